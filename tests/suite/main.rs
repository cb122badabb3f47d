//! End-to-end tests, in one binary so that the window's crates are linked once.
#![cfg(feature = "app")]

mod app;
mod cli;
mod common;
mod files;
mod formats;
mod goals;
mod layout;
mod looks;
mod nature;
mod programmes;
mod scene;
mod settlements;
mod towns;
