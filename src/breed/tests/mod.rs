//! Breeding.
