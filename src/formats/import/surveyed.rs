//! A world on measured elevation.

use std::path::Path;
use std::sync::Arc;

use super::detail::Detail;
use super::elevation::{Elevation, Label};
use super::post_grid::PostGrid;
use super::{Decisions, ImportOptions, aerial, cover, lakes, name_of, sketch};
use crate::formats::read::{self, Part, Source};
use crate::grid::Raster;
use crate::world::survey::Pages;
use crate::world::{Ecotope, Survey, World};
use crate::{Progress, Result};

/// Samples along a side of the overview that a world with pages embeds. No planning grid is finer.
const OVERVIEW_SIDE: usize = 2049;

/// Opens the elevation, and finds all the ground that it covers.
pub(super) fn open(
    path: &Path,
    decisions: &mut Decisions,
    progress: &Progress,
) -> Result<(Source, PostGrid)> {
    let source = read::open(path, &decisions.stated.read, progress)?;
    decisions.notes.extend_from_slice(&source.notes);
    decisions.assumed.read = source.reading.clone();
    let grid = PostGrid::of(&source, decisions)?;
    Ok((source, grid))
}

pub(super) fn new_world(
    path: &Path,
    decisions: &mut Decisions,
    progress: &Progress,
) -> Result<World> {
    let options = decisions.stated;
    let (source, whole) = open(path, decisions, &progress.part(0.0, 0.05))?;
    let grid = whole.cropped(options.area_m)?;
    grid.check_size(options)?;
    let is_paged = !options.embed && has_detail_to_page(&grid, source.size);
    let finest = grid.posts_at_most(if is_paged { Pages::MAX_SIDE } else { Survey::MAX_SIDE });
    decisions.notes.extend((finest != grid.posts).then(|| {
        let [was_m, is_m] = [grid.posts, finest].map(|posts| grid.extent_m[0] / (posts[0] - 1) as f64);
        format!("The data's {was_m:.1} m cells were averaged to {is_m:.1} m. Choose a smaller area to keep all the detail.")
    }));
    let grid = grid.with_at_most(if is_paged { OVERVIEW_SIDE } else { Survey::MAX_SIDE });
    let named = |error: crate::Error| error.within(path.display());
    let elevation =
        Elevation::read(&source, &grid, decisions, &progress.part(0.05, 0.3)).map_err(named)?;
    let name = source.export.as_ref().map_or_else(|| name_of(path), |export| export.name.clone());
    let (mut world, mut survey) = bare_world(name, &grid, &elevation, &mut decisions.notes)?;

    if is_paged {
        progress.begin("Paging the heights")?;
        let detail = Detail { source: &source, overview: &elevation, posts: finest };
        let folder = options.scratch_folder.clone().unwrap_or_else(std::env::temp_dir);
        let pages = Pages::write(&world.name, finest, &folder, |rows| {
            progress.part(0.3, 0.8).report(rows.start as f32 / finest[1] as f32)?;
            detail
                .heights(Part { first: [0, rows.start], size: [finest[0], rows.len()] })
                .map_err(named)
        })?;
        decisions.notes.push(format!(
            "Its {} x {} heights are too many to embed, so they are saved in {}. Keep that file beside the world, or average them into it (--embed).",
            finest[0],
            finest[1],
            pages.file_name()
        ));
        survey.pages = Some(Arc::new(pages));
    }
    drop((source, elevation));
    let notes = &mut decisions.notes;
    if let Some(file) = &options.land_cover {
        progress.begin("Reading the land cover")?;
        let cover = cover::read(file, options.classes.as_deref(), &grid, &survey, notes, progress)?;
        let count = lakes::draw(&mut world, &survey, &cover)?;
        notes.extend(
            (count > 0)
                .then(|| format!("Lakes were drawn round {count} of its patches of open water.")),
        );
        survey.cover = Some(cover);
    }
    progress.report(0.9)?;
    if let Some(file) = &options.aerial {
        progress.begin("Draping the aerial image")?;
        survey.aerial = Some(aerial::read(file, &grid, notes)?);
    }
    finished(world, survey, options)
}

/// A wild projection can spread a few cells over any number of posts, and those are not worth pages.
fn has_detail_to_page(grid: &PostGrid, [columns, rows]: [usize; 2]) -> bool {
    const MAX_POSTS_PER_CELL: usize = 16;
    let [across, down] = grid.posts_at_most(Pages::MAX_SIDE);
    grid.cells_spanned().min(columns.max(rows)) > Survey::MAX_SIDE
        && across * down / MAX_POSTS_PER_CELL <= columns.saturating_mul(rows)
}

/// A world with its measured lakes, and the survey of its heights.
pub(super) fn bare_world(
    name: String,
    grid: &PostGrid,
    elevation: &Elevation,
    notes: &mut Vec<String>,
) -> Result<(World, Survey)> {
    let mut survey = Survey::new(&elevation.heights_at(grid.posts))?;
    survey.epsg = grid.epsg;
    survey.reach = [0, 1].map(|axis| grid.extent_m[axis] / grid.size_m()[axis]);
    let mut world = World::new(name, grid.size_m(), Ecotope::built_ins()[0].clone());
    world.origin = grid.origin();
    if let Some(labels) = elevation.labels_at(grid.posts) {
        survey.dry = dry_land(&labels, &survey.heights_m);
        lakes::add_measured(&mut world, &labels, &elevation.lake_levels_m, notes);
    }
    Ok((world, survey))
}

pub(super) fn finished(mut world: World, survey: Survey, options: &ImportOptions) -> Result<World> {
    let table_folder = options.classes.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    sketch::paint_survey(&mut world, &survey, table_folder)?;
    world.survey = Some(Arc::new(survey));
    Ok(world)
}

/// The dry basins, and as much of the higher ground round them as interpolation can take below 0 m.
fn dry_land(labels: &Raster<Label>, heights_m: &Raster) -> Option<Raster<u8>> {
    let is_near = |reach: isize, column: usize, row: usize| {
        let is_basin = |dx: isize, dy: isize| {
            labels.clamped(column as isize + dx, row as isize + dy) == Label::DryBasin
        };
        (-reach..=reach).any(|dy| (-reach..=reach).any(|dx| is_basin(dx, dy)))
    };
    let is_dry = |column: usize, row: usize| match labels[[column, row]] {
        Label::DryBasin => true,
        Label::Land => is_near(if heights_m[[column, row]] >= 0.0 { 2 } else { 1 }, column, row),
        Label::Sea | Label::Lake(_) => false,
    };
    labels
        .cells()
        .contains(&Label::DryBasin)
        .then(|| Raster::par_from_fn(labels.size(), |column, row| is_dry(column, row).into()))
}
