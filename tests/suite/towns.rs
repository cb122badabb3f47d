//! towns
