//! `manifest.json`: what an export holds, for scripts and importers.

use serde_json::{Value, json};

use super::engine::Setup;
use super::job::Job;
use super::placements::Axes;
use super::tiles;

const VERSION: u32 = 1;

/// The same text whichever tiles this run builds.
pub(super) fn text(job: &Job, files: &[String], setup: Option<&Setup>) -> String {
    let (world, grid, target) = (job.landscape.world(), &job.grid, job.options.target);
    let ranges = job.maps().filter_map(|map| Some((map.stem.clone(), json!(map.levels?))));
    let mut manifest = json!({
        "version": VERSION,
        "generator": concat!("landrace ", env!("CARGO_PKG_VERSION")),
        "name": world.name,
        "seed": world.seed,
        "season": world.season.name(),
        "target": target.name(),
        "size_m": world.size_m,
        "extent_m": grid.extent_m(),
        "samples": grid.samples,
        "spacing_m": grid.spacing_m(),
        "height_range_m": job.height_levels(),
        "origin": job.frame.origin,
        "axes": Axes::of(job).description(),
        "level_ranges": ranges.collect::<serde_json::Map<_, _>>(),
        "ecotopes": world.all_ecotopes().map(|ecotope| ecotope.name).collect::<Vec<_>>(),
        "species": job.landscape.species().iter().map(|species| &species.name).collect::<Vec<_>>(),
        "materials": job.layer_names(),
        "notes": job.notes(),
        "files": files,
    });
    if let Some(code) = world.survey.as_ref().and_then(|survey| survey.epsg) {
        manifest["epsg"] = json!(code);
    }
    if let Some(seams) = job.landscape.seams() {
        manifest["wraps_every_m"] = json!(seams.period);
    }
    if job.options.tiles.is_some() {
        manifest["shared_borders"] = json!(grid.overlap == 1);
        manifest["tiles"] = grid.all_tiles().map(|tile| describe_tile(job, tile)).collect();
    }
    if let Some(setup) = setup {
        manifest[target.name()] = setup.settings.clone();
    }
    format!("{manifest:#}\n")
}

fn describe_tile(job: &Job, tile: [usize; 2]) -> Value {
    let part = job.grid.tile(tile);
    json!({
        "column": tile[0], "row": tile[1], "first_sample": part.first, "samples": part.size,
        "corner_m": job.grid.position_m(part.first), "files": tiles::file_names(job, tile),
    })
}
