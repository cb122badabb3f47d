//! urban
