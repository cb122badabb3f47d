//! The files that cover the whole world, whether or not the maps are tiled.

use std::path::Path;

use super::job::Job;
use super::placements::{self, Axes};
use super::{Target, geojson, gltf};
use crate::formats::write_png;
use crate::grid::Window;
use crate::support::atomic;
use crate::view::map::{self, MapStyle};
use crate::{Progress, Result};

const USUAL_PREVIEW_SIZE: usize = 1025;

type Writer<'a> = Box<dyn Fn(&Path, &Progress) -> Result<()> + Sync + 'a>;

/// Each file's name, and how to write it.
pub(super) fn files<'a>(job: &'a Job) -> Vec<(&'static str, Writer<'a>)> {
    let (landscape, size_m) = (job.landscape, job.landscape.world().size_m);
    let axes = Axes::new(job.options.target, landscape);
    let plants: Writer = Box::new(move |path, progress| {
        let squares = if job.omitted_plants.is_some() {
            Vec::new()
        } else {
            placements::squares([0.0; 2], size_m)
        };
        placements::write_plants(path, landscape, axes, &squares, progress)
    });
    let preview: Writer = Box::new(move |path, _| {
        let size = job.options.preview_size.unwrap_or(job.options.size.min(USUAL_PREVIEW_SIZE));
        write_png(
            path,
            &map::render(landscape, &Window::spanning(size_m, size), &MapStyle::default()),
        )
    });
    let mut files = vec![("preview.png", preview)];
    if job.options.target.is_geographic() {
        for (name, features) in geojson::FILES {
            files.push((
                name,
                Box::new(move |path, _| geojson::write(path, features(landscape), &job.frame)),
            ));
        }
        files.push(("plants.csv", plants));
    } else {
        files.push((
            "splines.json",
            Box::new(move |path, _| placements::write_splines(path, landscape, axes)),
        ));
        files.push((
            "building_placements.csv",
            Box::new(move |path, _| placements::write_buildings(path, landscape, axes)),
        ));
        files.push(("plant_placements.csv", plants));
    }
    if job.options.target == Target::Gltf && job.options.tiles.is_some() {
        files.push((
            gltf::INDEX,
            Box::new(|path, _| atomic::write(path, format!("{:#}\n", gltf::index(job)).as_bytes())),
        ));
    }
    files
}
