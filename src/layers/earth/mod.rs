//! The earth layer.
