//! The designer's window.
