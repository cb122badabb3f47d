//! The files that cover the whole world, whether or not the maps are tiled.

use std::path::{Path, PathBuf};

use super::job::Job;
use super::placements::{self, Axes};
use super::{Target, geojson, gltf, importer};
use crate::formats::write_png;
use crate::grid::Window;
use crate::support::atomic;
use crate::view::map::{self, MapStyle};
use crate::{Progress, Result};

const USUAL_PREVIEW_SIZE: usize = 1025;

type Writer<'a> = Box<dyn Fn(&Path, &Progress) -> Result<()> + Sync + 'a>;

/// Files that are made together: their names, and how to write them to as many paths.
pub(super) type Files<'a> =
    (Vec<String>, Box<dyn Fn(&[PathBuf], &Progress) -> Result<()> + Sync + 'a>);

pub(super) fn files<'a>(job: &'a Job) -> Vec<Files<'a>> {
    let alone = |(name, write): (&str, Writer<'a>)| -> Files<'a> {
        (vec![name.into()], Box::new(move |paths, progress| write(&paths[0], progress)))
    };
    single_files(job).into_iter().map(alone).chain(importer::files(job)).collect()
}

fn single_files<'a>(job: &'a Job) -> Vec<(&'static str, Writer<'a>)> {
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
        let size_m = landscape.seams().map_or(size_m, |seams| seams.period);
        write_png(
            path,
            &map::render(landscape, &Window::spanning(size_m, size), &MapStyle::default()),
        )
    });
    let mut files = vec![("preview.png", preview)];
    if job.options.target.is_geographic() {
        for (name, features) in geojson::files(landscape) {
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
