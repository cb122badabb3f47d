//! The files that an export has for each tile. One that is not tiled is a single tile.

use super::Target;
use super::folder::Folder;
use super::gltf::Scenes;
use super::job::Job;
use super::stream::Stream;
use crate::{Progress, Result};

pub(super) fn file_names(job: &Job, tile: [usize; 2]) -> Vec<String> {
    let scenes = (job.options.target == Target::Gltf).then(|| Scenes::of_tile(job, tile));
    let maps = job.maps().map(|map| job.map_name(map, tile));
    scenes.iter().flat_map(Scenes::file_names).chain(maps).collect()
}

/// Returns how many of the tiles an earlier run had made.
pub(super) fn write(
    job: &Job,
    tiles: &[[usize; 2]],
    folder: &Folder,
    progress: &Progress,
) -> Result<usize> {
    let mut kept = 0;
    for (index, &tile) in tiles.iter().enumerate() {
        progress.begin(&match job.options.tiles {
            Some(_) => format!("Writing tile {} of {}", index + 1, tiles.len()),
            None => "Writing the files".into(),
        })?;
        let write = || write_tile(job, tile, folder, &share(progress, index, tiles.len()));
        let name = format!("x{}_y{}", tile[0], tile[1]);
        kept += usize::from(folder.part(&name, &file_names(job, tile), write)?);
    }
    Ok(kept)
}

fn write_tile(job: &Job, tile: [usize; 2], folder: &Folder, progress: &Progress) -> Result<()> {
    if job.options.target == Target::Gltf {
        let scenes = Scenes::of_tile(job, tile);
        scenes.write(&folder.all_staged(&scenes.file_names()), progress)?;
    }
    for (index, pass) in job.passes.iter().enumerate() {
        let files: Vec<_> =
            pass.maps.iter().map(|map| (map, folder.staged(&job.map_name(map, tile)))).collect();
        let stream = Stream { job, grid: &pass.grid, tile: pass.grid.tile(tile) };
        stream.write(&files, &share(progress, index, job.passes.len()))?;
    }
    // Pages that could not be read were stood in for by their overview.
    job.landscape.world().pages().map_or(Ok(()), |pages| pages.check())
}

/// The progress of step `index` of `count` equal ones.
fn share(progress: &Progress, index: usize, count: usize) -> Progress {
    progress.part(index as f32 / count as f32, (index + 1) as f32 / count as f32)
}
