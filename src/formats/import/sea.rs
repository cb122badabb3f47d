//! Which of a survey's low and empty cells are sea, and which are dry land below sea level.

use super::{Sea, patches, percent};
use crate::grid::Raster;

pub(super) const DEPTH_M: f32 = 12.0;
/// Less of the map than this is no sea.
const MIN_SHARE: f64 = 0.005;

fn is_enough(count: usize, cells: &Raster) -> bool {
    count as f64 >= MIN_SHARE * cells.cells().len() as f64
}

/// Sets to 0 the voids that reach the edge and that the land slopes down to, or all or none of those
/// if that is `stated`. Gives whether any became sea; `None` if there are no such voids to ask about.
pub(super) fn flood_margin(
    cells: &mut Raster,
    stated: Option<bool>,
    notes: &mut Vec<String>,
) -> Option<bool> {
    /// A coast lies at under this share of the land's mean height, and within these heights.
    const LOW_SHARE: f32 = 0.3;
    const COAST_M: [f32; 2] = [3.0, 100.0];
    let size = cells.size();
    let is_margin = |patch: &Vec<usize>| patches::around(patch, size).any(|next| next.is_none());
    let margins: Vec<Vec<usize>> =
        patches::of(cells.map(|cell| cell.is_nan())).filter(is_margin).collect();
    let known = || cells.cells().iter().filter(|cell| !cell.is_nan());
    if known().next().is_none() || !is_enough(margins.iter().map(Vec::len).sum(), cells) {
        return None;
    }
    let mean_m = known().map(|&cell| f64::from(cell)).sum::<f64>() / known().count() as f64;
    let coast_m = (LOW_SHARE * mean_m as f32).clamp(COAST_M[0], COAST_M[1]);
    let has_coast = |patch: &Vec<usize>| {
        let rim = || patches::heights_around(patch, cells).filter(|height| !height.is_nan());
        // Where a survey has a sea bed, its margin is only where it stops.
        2 * rim().filter(|height| (-COAST_M[0]..=coast_m).contains(height)).count() > rim().count()
    };
    let sea: Vec<usize> = margins
        .into_iter()
        .filter(|patch| stated.unwrap_or_else(|| has_coast(patch)))
        .flatten()
        .collect();
    sea.iter().for_each(|&cell| cells.cells_mut()[cell] = 0.0);
    notes.extend(stated.is_none().then(|| match sea.len() {
        0 => "The land does not slope down to the voids at its edge, so they were not taken as sea (--margin).".into(),
        count => format!("The land slopes down to the voids round it, so they were taken as sea: {} of the cells (--margin).", percent(count, cells.cells().len())),
    }));
    Some(!sea.is_empty())
}

/// The ground at and below 0 m, sorted.
pub(super) struct Lowland {
    /// Cells that record the sea's surface, at exactly 0, and need a bed under them.
    pub surface: Vec<usize>,
    /// Cells of the basins that stay dry.
    pub dry: Vec<usize>,
    /// The rule that this comes to; `None` if there is no such ground.
    pub rule: Option<Sea>,
}

/// Unless a rule is `stated`, the sea is what is level at 0 m; or if nothing is, what is joined to the edge.
pub(super) fn sort(cells: &Raster, stated: Option<Sea>, notes: &mut Vec<String>) -> Lowland {
    const MIN_SURFACE_CELLS: usize = 16;
    let (size, heights) = (cells.size(), cells.cells());
    let zeros = |patch: &[usize]| patch.iter().filter(|&&cell| heights[cell] == 0.0).count();
    let is_surface = |patch: &[usize]| zeros(patch) >= MIN_SURFACE_CELLS.max(patch.len() / 10);
    let basins: Vec<Vec<usize>> = patches::of(cells.map(|&cell| cell <= 0.0)).collect();
    let surface_cells: usize =
        basins.iter().filter(|patch| is_surface(patch)).map(|patch| zeros(patch)).sum();
    let rule =
        stated.unwrap_or(if is_enough(surface_cells, cells) { Sea::Level } else { Sea::Edge });
    let is_sea = |patch: &Vec<usize>| match rule {
        Sea::All => true,
        Sea::Edge => patches::around(patch, size).any(|next| next.is_none()),
        Sea::Level => is_surface(patch),
        Sea::None => false,
    };
    let (sea, dry): (Vec<_>, Vec<_>) = basins.into_iter().partition(is_sea);
    let is_sunken = |cell: &&usize| heights[**cell] < 0.0;
    let [drowned, kept] =
        [&sea, &dry].map(|basins| basins.iter().flatten().filter(is_sunken).count());
    let mut surface: Vec<usize> =
        sea.into_iter().flatten().filter(|&cell| heights[cell] == 0.0).collect();
    if !is_enough(surface.len(), cells) {
        surface.clear();
    }
    let share = |count: usize| percent(count, heights.len());
    notes.extend((!surface.is_empty()).then(|| {
        format!(
            "{} of the cells are at exactly 0 m; they became sea, up to {DEPTH_M} m deep (--sea).",
            share(surface.len())
        )
    }));
    notes.extend((stated.is_none() && is_enough(drowned, cells)).then(|| {
        format!("{} of the cells are below 0 m and open to the sea or the edge, so they are sea. If they are dry land, give --sea none.", share(drowned))
    }));
    notes.extend((kept > 0).then(|| format!("{kept} cells ({}) are below 0 m but are not sea, so they stay dry at their true height (--sea).", share(kept))));
    let dry = dry
        .into_iter()
        .filter(|patch| patch.iter().any(|cell| is_sunken(&cell)))
        .flatten()
        .collect();
    let has_any = drowned + kept > 0 || is_enough(surface_cells, cells);
    Lowland { surface, dry, rule: has_any.then_some(rule) }
}
