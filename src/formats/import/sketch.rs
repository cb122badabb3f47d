//! The first sketch of an imported world.

use std::path::Path;

use crate::grid::Raster;
use crate::support::suggest;
use crate::world::{Cover, Ecotope, Survey, World, limits};
use crate::{Error, Result};

/// Finer than a brush, and still small enough to read and edit as text.
const MAX_SIDE: usize = 512;

/// Without land cover: the ecotope for ground up to each steepness, as rise over run.
const BY_STEEPNESS: [(&str, f32); 3] =
    [("grassland", 0.08), ("hills", 0.3), ("mountains", f32::INFINITY)];

/// Paints the ecotopes of the cover's classes, or without cover, ones that suit the lie of the land.
pub(super) fn paint_survey(world: &mut World, survey: &Survey, table_folder: &Path) -> Result<()> {
    let (names, choices) = match &survey.cover {
        Some(cover) => by_class(cover),
        None => by_relief(survey, world.size_m),
    };
    let ecotopes = names
        .into_iter()
        .map(|name| named_ecotope(name, table_folder))
        .collect::<Result<Vec<_>>>()?;
    paint(world, &ecotopes, &choices)
}

fn by_class(cover: &Cover) -> (Vec<&str>, Raster<u8>) {
    let mut names: Vec<&str> = cover.classes.iter().map(|class| class.ecotope.trim()).collect();
    names.sort_unstable();
    names.dedup();
    let mut choices = [0; 256];
    for class in &cover.classes {
        choices[usize::from(class.code)] =
            names.partition_point(|name| *name < class.ecotope.trim()) as u8;
    }
    (names, cover.codes.map(|&code| choices[usize::from(code)]))
}

fn by_relief(survey: &Survey, size_m: [f64; 2]) -> (Vec<&'static str>, Raster<u8>) {
    const PATCH_CELLS: f32 = 3.0;
    let heights = &survey.heights_m;
    let stride = heights.width().max(heights.height()).div_ceil(MAX_SIDE);
    let size = heights.size().map(|side| side.div_ceil(stride));
    let at = |column: usize, row: usize, [dx, dy]: [isize; 2]| {
        heights.clamped((column * stride) as isize + dx, (row * stride) as isize + dy)
    };
    let post_m = survey.embedded_post_m(size_m);
    let run_m = 2.0 * post_m[0] as f32;
    let steepness = Raster::from_fn(size, |column, row| {
        let rise = |[dx, dy]: [isize; 2]| at(column, row, [dx, dy]) - at(column, row, [-dx, -dy]);
        libm::hypotf(rise([1, 0]), rise([0, 1])) / run_m
    });
    let steepness = steepness.blurred(PATCH_CELLS);
    let choices = Raster::from_fn(size, |column, row| match at(column, row, [0, 0]) {
        ..0.0
            if !survey.is_dry_at(
                [(column * stride) as f64 * post_m[0], (row * stride) as f64 * post_m[1]],
                size_m,
            ) =>
        {
            BY_STEEPNESS.len() as u8
        }
        _ => BY_STEEPNESS.partition_point(|(_, max)| *max < steepness[[column, row]]) as u8,
    });
    (BY_STEEPNESS.iter().map(|(name, _)| *name).chain(["ocean"]).collect(), choices)
}

/// A built-in ecotope, or one in a file whose path starts from `folder`.
pub(crate) fn named_ecotope(name: &str, folder: &Path) -> Result<Ecotope> {
    if name.contains(['.', '/', '\\']) {
        return Ecotope::load(folder.join(name.replace('\\', "/")));
    }
    Ecotope::built_in(name).ok_or_else(|| {
        Error::invalid(format!(
            "`{name}` is not a built-in ecotope.{}",
            suggest::did_you_mean(name, Ecotope::built_in_names())
        ))
    })
}

/// Replaces the sketch with `choices` among `ecotopes`, shrunk by majority if it is large.
/// The legend keeps only the ecotopes that are used, with their anchors if they had any.
pub(super) fn paint(world: &mut World, ecotopes: &[Ecotope], choices: &Raster<u8>) -> Result<()> {
    let shrink = (choices.width().max(choices.height()) as f64 / MAX_SIDE as f64).max(1.0);
    let size = choices.size().map(|side| ((side as f64 / shrink).round() as usize).max(1));
    let span = |axis: usize, index: usize| {
        index * choices.size()[axis] / size[axis]..(index + 1) * choices.size()[axis] / size[axis]
    };
    let majority = Raster::par_from_fn(size, |column, row| {
        let mut counts = vec![0u32; ecotopes.len()];
        span(1, row)
            .flat_map(|row| &choices.row(row)[span(0, column)])
            .for_each(|&choice| counts[usize::from(choice)] += 1);
        (0..counts.len()).max_by_key(|&choice| counts[choice]).unwrap_or(0)
    });
    let used: Vec<usize> =
        (0..ecotopes.len()).filter(|choice| majority.cells().contains(choice)).collect();
    limits::at_most("ecotopes", used.len(), limits::MAX_ECOTOPES)?;
    let entry = |ecotope: &Ecotope| {
        world
            .legend
            .iter()
            .find(|entry| entry.ecotope == *ecotope)
            .cloned()
            .unwrap_or_else(|| ecotope.clone().into())
    };
    world.legend = used.iter().map(|&choice| entry(&ecotopes[choice])).collect();
    world.sketch = majority.map(|choice| used.partition_point(|other| other < choice) as u8);
    Ok(())
}
