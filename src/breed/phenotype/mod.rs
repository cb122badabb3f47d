//! What breeding can tell about a programme by looking at it.

pub(super) mod character;
pub(super) mod flaws;
pub(super) mod place;
pub(super) mod stats;

use std::sync::Arc;

use super::niche::Niche;
use crate::eval::{Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::slope::slopes;
use crate::grid::{Raster, Window};
use crate::programme::{Node, Op, Programme, Scenery};
use character::{Character, TRAITS};

/// Samples a side at which the litter is looked at.
pub(super) const PREVIEW_SAMPLES: usize = 65;
/// The rise over run up to which ground can be walked.
const WALKABLE_SLOPE: f32 = 0.45;

/// A programme as seen at low detail.
#[derive(Clone)]
pub(super) struct Phenotype {
    pub programme: Programme,
    pub land: Land,
    /// What kind of shape it is, whatever its look.
    pub scenery: Scenery,
    pub niche: Niche,
    /// Where its crests and creases lie, which is what shading shows.
    pub relief: Vec<f32>,
    /// Where the high and low ground lie, for [`stats::likeness`].
    pub layout: Vec<f32>,
    pub character: Character,
    /// Whether it has no flaw plain enough to see at this detail.
    pub promising: bool,
    pub sea_share: f32,
    preview: Raster,
}

impl Phenotype {
    /// From bare values over the home frame, [`PREVIEW_SAMPLES`] a side.
    pub(super) fn new(programme: Programme, land: Land, raw: Raster) -> Self {
        let scenery = programme.suggested_scenery();
        let is_dry = |value: &f32| !programme.has_sea() || *value >= 0.0;
        let thinned =
            Raster::from_fn([PREVIEW_SAMPLES / 2 + 1; 2], |column, row| raw[[2 * column, 2 * row]]);
        Self {
            niche: Niche::of(&programme),
            relief: stats::standardised(&stats::difference(&thinned, &thinned.blurred(1.5))),
            layout: stats::ranks(thinned.cells()),
            character: Character::of(&raw),
            promising: flaws::is_promising(&raw),
            sea_share: raw.cells().iter().filter(|value| !is_dry(value)).count() as f32
                / raw.cells().len() as f32,
            preview: raw,
            scenery,
            programme,
            land,
        }
    }

    pub(super) fn walkable_share(&self) -> f32 {
        walkable_share(
            &self.preview,
            self.programme.scenery(),
            if self.programme.has_sea() { 0.0 } else { f32::MIN },
        )
    }

    /// From 0 for the smoothest usable land to 1 for the most rugged.
    pub(super) fn roughness(&self) -> f32 {
        const FINE_DETAIL: [f32; 2] = [-3.3, -1.7];
        ((self.character.0[1] - FINE_DETAIL[0]) / (FINE_DETAIL[1] - FINE_DETAIL[0])).clamp(0.0, 1.0)
    }

    /// What a wish for roughness goes by: fine detail, and also how much of it is steep.
    pub(super) fn ruggedness(&self) -> f32 {
        /// The mean step between samples of the steepest usable land, as a share of its relief.
        const STEEPEST: f32 = 0.07;
        let ([low, high], steps) = (self.preview.range(), slopes(&self.preview, 1.0).into_cells());
        let mean = steps.iter().sum::<f32>() / (steps.len() as f32 * (high - low).max(1e-9));
        0.3 * self.roughness() + 0.7 * (mean / STEEPEST).min(1.0)
    }

    /// From 0 for lumps of plain noise to 1 for land with crests, creases or cliffs. Noise has even slopes and
    /// no skew, and so has an average of many landforms.
    pub(super) fn structure(&self) -> f32 {
        const NOISE_UNEVENNESS: f32 = 1.05;
        let [.., unevenness, fine_skew, coarse_skew] = self.character.0;
        (1.2 * (unevenness - NOISE_UNEVENNESS).max(0.0)
            + 0.8 * (fine_skew.abs() + coarse_skew.abs()))
        .min(1.0)
    }

    /// Above 0 where most of the frame is smooth, and all that there is to see lies in a crease or two.
    pub(super) fn blankness(&self) -> f32 {
        let sizes: Vec<f32> = self.relief.iter().map(|bump| bump.abs()).collect();
        (0.42 - stats::quantile(&sizes, 0.5)).max(0.0)
    }

    /// The traits that a preference is learned over: character, then the kind of place.
    pub(super) fn traits(&self) -> Vec<f32> {
        const SCENERY_WEIGHT: f32 = 0.35;
        let kind =
            Scenery::ALL.map(|scenery| if scenery == self.scenery { SCENERY_WEIGHT } else { 0.0 });
        (0..TRAITS).map(|index| self.character.0[index].clamp(-6.0, 6.0)).chain(kind).collect()
    }
}

/// The largest connected stretch of gentle, dry ground, at the relief that its ecotope would get.
fn walkable_share(raw: &Raster, scenery: Scenery, shore: f32) -> f32 {
    let ([low, high], side) = (raw.range(), raw.width());
    let steepest_step = WALKABLE_SLOPE * (high - low) / (scenery.relief() * (side - 1) as f32);
    let mut open: Vec<bool> = slopes(raw, 1.0)
        .into_cells()
        .into_iter()
        .zip(raw.cells())
        .map(|(slope, &value)| value >= shore && slope <= steepest_step)
        .collect();
    let (mut largest, mut pending) = (0, Vec::new());
    for start in 0..open.len() {
        let mut size = 0;
        pending.push(start);
        while let Some(cell) = pending.pop() {
            if open.get_mut(cell).is_some_and(std::mem::take) {
                size += 1;
                pending.extend([cell + side, cell.wrapping_sub(side)]);
                pending.extend(
                    (cell % side > 0)
                        .then(|| cell - 1)
                        .into_iter()
                        .chain((cell % side + 1 < side).then_some(cell + 1)),
                );
            }
        }
        largest = largest.max(size);
    }
    largest as f32 / open.len() as f32
}

/// As [`fidelity`]. Rivers cut the same valleys at any detail and are slow to route, so hills stand in for them.
pub(super) fn fidelity_of(phenotype: &Phenotype, thumbnail: &Raster) -> f32 {
    fn without_rivers(node: &Arc<Node>) -> Arc<Node> {
        Arc::new(match node.op.erodes() {
            true => Node { salt: node.salt, ..Node::new(Op::Hills, Vec::new()) },
            false => Node {
                inputs: node.inputs.iter().map(without_rivers).collect(),
                ..Node::clone(node)
            },
        })
    }
    let root = phenotype.programme.root();
    match Programme::from_root(without_rivers(root)) {
        Ok(stand_in) if stand_in.root() != root => {
            let land = Land::new(&stand_in, 0);
            fidelity(&land, &land.raw_here(&home_frame(THUMBNAIL_SAMPLES)))
        }
        _ => fidelity(&phenotype.land, thumbnail),
    }
}

/// The rank correlation that a thumbnail would have with the same frame at high detail, from a few patches of it.
pub(super) fn fidelity(land: &Land, thumbnail: &Raster) -> f32 {
    const PATCH_CORNERS: [[usize; 2]; 4] = [[60, 60], [21, 30], [99, 27], [58, 104]];
    const PATCH_SAMPLES: usize = 8;
    const FINER: usize = 4;
    let mut sorted: Vec<f32> = thumbnail.cells().iter().step_by(7).copied().collect();
    sorted.sort_unstable_by(f32::total_cmp);
    let rank = |value: f32| {
        (sorted.partition_point(|&v| v < value) + sorted.partition_point(|&v| v <= value)) as f32
            / (2 * sorted.len()) as f32
    };
    let fine = Window::new([0.0; 2], 1.0 / (FINER * (THUMBNAIL_SAMPLES - 1)) as f64, [0; 2]);
    let mut squares = 0.0;
    for corner in PATCH_CORNERS {
        let patch = land.raw_here(&fine.crop(
            corner.map(|index| (index * FINER) as i64),
            [FINER * (PATCH_SAMPLES - 1) + 1; 2],
        ));
        for (column, row) in
            (0..PATCH_SAMPLES).flat_map(|row| (0..PATCH_SAMPLES).map(move |column| (column, row)))
        {
            squares += (rank(patch[[column * FINER, row * FINER]])
                - rank(thumbnail[[corner[0] + column, corner[1] + row]]))
            .powi(2);
        }
    }
    1.0 - 6.0 * squares / (PATCH_CORNERS.len() * PATCH_SAMPLES * PATCH_SAMPLES) as f32
}
