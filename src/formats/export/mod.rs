//! A landscape as files for an engine or a GIS, at any size.
//!
//! Imports run one way. The `options` give a `grid`, `layers` and a `catalogue` of maps, which make up a `Job`.
//! The writers only read that, and `tiles` and `overall` say which of them makes each file.

mod block;
mod catalogue;
mod engine;
mod folder;
mod geojson;
mod gltf;
mod grid;
mod importer;
mod job;
mod layers;
mod manifest;
mod maps;
mod options;
mod overall;
mod placements;
mod scene;
mod sizes;
mod stream;
mod text;
mod tiles;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use folder::{Folder, MANIFEST};
use grid::Grid;
use job::Job;
pub use options::{ExportOptions, ExtraMap, Target};

use crate::layers::{Landscape, Quality};
use crate::support::atomic;
use crate::{Progress, Result};

const INSTRUCTIONS: &str = "import.txt";

/// What an export did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files of this run, including tiles that it found already made.
    pub files: Vec<PathBuf>,
    /// What the designer should know, such as a size that was changed.
    pub notes: Vec<String>,
    /// What to type into the engine's importer; empty for GIS files.
    pub instructions: String,
}

/// Writes a landscape's files into the folder `destination`, in memory that does not grow with their size.
///
/// If it fails or is cancelled, the files that were there stay as they were. A tiled export that
/// is run again keeps the tiles that it has already made.
pub fn export(
    landscape: &Landscape,
    destination: &Path,
    options: &ExportOptions,
    progress: &Progress,
) -> Result<Report> {
    progress.begin("Preparing the export")?;
    let known_findings = options.wrap.then(|| landscape.findings());
    let (world, wrapped);
    let (landscape, progress) = if options.wrap {
        world = landscape.world();
        let seams = Grid::new(options, world.size_m)?.seams(options.target);
        wrapped =
            Landscape::plan_within(world, Some(seams), Quality::Final, &progress.part(0.0, 0.3))?;
        (&wrapped, &progress.part(0.3, 1.0))
    } else {
        (landscape, progress)
    };
    let job = Job::new(landscape, options)?;
    let setup = match options.target {
        Target::Unreal => Some(engine::unreal::setup(&job)),
        Target::Unity => Some(engine::unity::setup(&job)),
        Target::Godot => Some(engine::godot::setup(&job)),
        Target::Gltf => Some(gltf::setup(&job)),
        Target::Plain | Target::Gis => None,
    };
    let overall = overall::files(&job);
    let overall_names: Vec<String> = overall.iter().flat_map(|(names, _)| names.clone()).collect();
    let all_names = names(&job);
    let fingerprint = options.tiles.map(|_| job.fingerprint()).transpose()?;
    let folder = Folder::open(destination, &all_names, fingerprint)?;

    let tiles: Vec<[usize; 2]> =
        job.grid.all_tiles().filter(|&tile| options.only.is_none_or(|only| only == tile)).collect();
    let writes_overall = tiles.contains(&[0, 0]);
    let write_overall = || {
        // The maps take longest, so they alone move the bar.
        let quiet = progress.part(0.0, 0.0);
        let write = || {
            overall.par_iter().try_for_each(|(names, write)| {
                quiet.check().and_then(|()| write(&folder.all_staged(names), &quiet))
            })
        };
        if writes_overall { folder.part("overall", &overall_names, write) } else { Ok(false) }
    };
    let (kept, overall_done) = rayon::join(
        || tiles::write(&job, &tiles, &folder, &progress.part(0.0, 0.95)),
        write_overall,
    );
    let kept = kept?;
    overall_done?;

    let mut names: Vec<String> =
        tiles.iter().flat_map(|&tile| tiles::file_names(&job, tile)).collect();
    let manifest = manifest::text(&job, &all_names, setup.as_ref());
    if writes_overall {
        let texts = setup.iter().map(|setup| (INSTRUCTIONS, setup.instructions.clone()));
        names.extend(overall_names);
        for (name, text) in texts.chain([(MANIFEST, manifest.clone())]) {
            atomic::write(&folder.staged(name), text.as_bytes())?;
            names.push(name.into());
        }
    }
    progress.report(1.0)?;
    folder.publish(&names)?;
    if !writes_overall {
        // Jobs on a farm finish together, so each replaces the manifest in one step of its own.
        atomic::write(&destination.join(MANIFEST), manifest.as_bytes())?;
        names.push(MANIFEST.into());
    }
    if options.only.is_none() {
        folder.sweep();
    }
    let mut notes = job.notes();
    if let Some(known) = known_findings {
        notes.extend(
            landscape.findings().iter().filter(|new| !known.contains(new)).map(ToString::to_string),
        );
    }
    notes.extend(
        (kept > 0)
            .then(|| format!("{kept} of {} tiles were already made, and were kept.", tiles.len())),
    );
    let instructions = setup.map(|setup| setup.instructions).unwrap_or_default();
    Ok(Report {
        files: names.iter().map(|name| destination.join(name)).collect(),
        notes,
        instructions,
    })
}

/// The names of the files that a whole [`export`] would write.
pub(crate) fn export_names(landscape: &Landscape, options: &ExportOptions) -> Result<Vec<String>> {
    Job::new(landscape, options).map(|job| names(&job))
}

fn names(job: &Job) -> Vec<String> {
    let has_instructions = !job.options.target.is_geographic();
    let descriptions = has_instructions.then_some(INSTRUCTIONS).into_iter().chain([MANIFEST]);
    let overall = overall::files(job)
        .into_iter()
        .flat_map(|(names, _)| names)
        .chain(descriptions.map(String::from));
    job.grid.all_tiles().flat_map(|tile| tiles::file_names(job, tile)).chain(overall).collect()
}
