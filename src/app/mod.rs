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
mod gpu_thumbnails;
mod history;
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
mod worker;

use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::eval::Device;
use crate::{Error, Result};
pub use designer::{Designer, Launch};
pub use history::Work;

/// Opens the window, on `file` if one is given, and returns when it is closed.
pub fn run(file: Option<PathBuf>, device: Device) -> Result<()> {
    let opened = file.as_deref().map(opened::Opened::read).transpose()?;
    let seed = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
    let launch = Launch { home: storage::usual_home(), seed, device };
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("landrace")
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([1024.0, 640.0])
        .with_icon(icon());
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = Box::new(|creation: &eframe::CreationContext| {
        let mut designer = Designer::new(creation, launch);
        opened.into_iter().for_each(|opened| designer.receive(opened));
        Ok(Box::new(designer) as Box<dyn eframe::App>)
    });
    eframe::run_native("Landrace", options, create).map_err(|error| {
        Error::invalid(format!(
            "cannot open the window: {error}. It needs a display and a graphics driver; every command in `landrace --help` works without"
        ))
    })
}

/// Two peaks on a rounded amber tile.
fn icon() -> egui::IconData {
    const SIDE: usize = 64;
    let pixels = crate::grid::Raster::from_fn([SIDE; 2], |column, row| {
        let [x, y] = [column, row].map(|index| index as f32 + 0.5);
        let corner = [x, y].map(|at| ((at - 32.0).abs() - 18.0).max(0.0));
        let skyline = (14.0 + 1.7 * (x - 25.0).abs()).min(26.0 + 1.7 * (x - 43.0).abs());
        let peak = ((y - skyline) / 2.0).min(50.0 - y).clamp(0.0, 1.0);
        let [red, green, blue, _] =
            theme::HIGHLIGHT.lerp_to_gamma(egui::Color32::from_gray(30), peak).to_array();
        [red, green, blue, ((13.5 - corner[0].hypot(corner[1])) * 255.0) as u8]
    });
    egui::IconData {
        rgba: pixels.into_cells().into_flattened(),
        width: SIDE as u32,
        height: SIDE as u32,
    }
}
