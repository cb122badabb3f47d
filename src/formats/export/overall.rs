//! The files that cover the whole world, whether or not the maps are tiled.

use std::path::{Path, PathBuf};

use super::gltf::{self, Scenes};
use super::job::Job;
use super::{Target, geojson, importer, placements, scene};
use crate::formats::write_png;
use crate::grid::Window;
use crate::support::atomic;
use crate::view::map::{self, MapStyle};
use crate::{Progress, Result};

const USUAL_PREVIEW_SIZE: usize = 1025;

/// Files that are made together: their names, and how to write them to as many paths.
type Files<'a> = (Vec<String>, Box<dyn Fn(&[PathBuf], &Progress) -> Result<()> + Sync + 'a>);

fn file<'a>(name: &str, write: impl Fn(&Path, &Progress) -> Result<()> + Sync + 'a) -> Files<'a> {
    (vec![name.into()], Box::new(move |paths, progress| write(&paths[0], progress)))
}

fn text_file<'a>(name: &str, text: impl Fn() -> String + Sync + 'a) -> Files<'a> {
    file(name, move |path, _| atomic::write(path, text().as_bytes()))
}

pub(super) fn files<'a>(job: &'a Job) -> Vec<Files<'a>> {
    let (landscape, target) = (job.landscape, job.options.target);
    let plants =
        move |path: &Path, progress: &Progress| placements::write_plants(path, job, progress);
    let mut files = vec![file("preview.png", move |path, _| {
        let size = job.options.preview_size.unwrap_or(job.options.size.min(USUAL_PREVIEW_SIZE));
        let window = Window::spanning(job.period_m(), size);
        write_png(path, &map::render(landscape, &window, &MapStyle::default()))
    })];
    if target.is_geographic() {
        files.extend(geojson::files(landscape).map(|(name, features)| {
            file(name, move |path, _| geojson::write(path, features(landscape), &job.frame))
        }));
        files.push(file("plants.csv", plants));
        return files;
    }
    files.push(text_file("splines.json", move || placements::splines(job).to_string()));
    files.push(file("building_placements.csv", move |path, _| {
        placements::write_buildings(path, job)
    }));
    files.push(file("plant_placements.csv", plants));
    if target == Target::Gltf && job.options.tiles.is_some() {
        files.push(text_file(gltf::INDEX, move || format!("{:#}\n", gltf::index(job))));
    }
    for script in importer::scripts(target) {
        files.push(text_file(script.name, move || script.text.into()));
    }
    files.push(text_file("scene.json", move || format!("{}\n", scene::description(job))));
    if target != Target::Gltf {
        let scenes = Scenes::of_world(job);
        let names = scenes.file_names();
        files.push((names, Box::new(move |paths, progress| scenes.write(paths, progress))));
    }
    for (index, species) in landscape.drawn_species().iter().enumerate() {
        let names = scene::model_names(job, index, species);
        files.push((names, Box::new(move |paths, _| scene::write_models(job, index, paths))));
    }
    files
}
