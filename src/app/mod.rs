//! The designer's window. It holds no terrain logic, and does nothing slow on its own thread.
//!
//! Each view owns its state, reads the work, and requests an `Action`; `designer` applies them.

mod action;
mod bars;
mod camera;
mod commands;
mod designer;
mod dialogs;
mod documents;
mod ecotope_editor;
mod gallery;
mod history;
mod icon;
mod icons;
mod inspector;
mod keys;
mod look;
mod map;
mod notices;
mod opened;
mod pictures;
mod projection;
mod season;
mod shelf;
mod storage;
mod tasks;
mod theme;
mod view3d;
mod viewshed;
mod widgets;
mod window;
mod worker;

pub use designer::{Designer, Launch};
pub use history::Work;
pub use window::run;
