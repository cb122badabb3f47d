//! Breed terrain by picking favourites, paint worlds with it, and build them at any level of detail.
//!
//! A [`programme::Programme`] is a function of position. [`eval::Land`] fills any window of it with heights:
//!
//! ```
//! use landrace::{eval::Land, grid::Window, programme::Programme};
//!
//! let programme: Programme = "plus(fftGen(3), gauss(0.75))".parse()?;
//! let heights = Land::new(&programme, 0).heights(&Window::square(0.0, 0.0, 1.0, 129));
//! assert_eq!(heights.size(), [129, 129]);
//! # Ok::<(), landrace::Error>(())
//! ```

// Without the window and the command line, the crate-private code that serves them goes unused.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]
#![forbid(unsafe_code)]

mod support;

pub mod breed;
#[cfg(feature = "gpu")]
pub mod doctor;
pub mod eval;
pub mod formats;
pub mod grid;
pub mod layers;
pub mod meet;
pub mod programme;
pub mod vary;
pub mod view;
pub mod world;

#[cfg(feature = "app")]
#[doc(hidden)]
pub mod app;
#[cfg(feature = "app")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "gpu")]
#[doc(hidden)]
pub mod measure;

pub use support::error::{Error, Result};
pub use support::progress::Progress;
