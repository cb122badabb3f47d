//! Stamps on the relief. They go on before erosion, so that water runs over them and valleys lead away from them.

use super::placed::Placement;
use crate::eval::{Evaluator, Land};
use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Xy};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, combine};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, EcotopeCover};
use crate::world::{Ecotope, Stamp, StampHeights};

/// A stamp is whole within this share of the way to the edge of its frame.
const WHOLE: f32 = 0.86;
/// How much further out it may be whole, here and there.
const WANDER: f32 = 0.26;
/// The exponent of its outline, a superellipse: 2 is a circle.
const SQUARENESS: f32 = 2.3;
/// The mean slope of a frame, for each frame of height.
const USUAL_SLOPE: f32 = 2.2;

/// A stamp with its shape prepared.
pub(super) struct PlacedStamp {
    stamp: Stamp,
    shape: Shape,
    /// Of all that its heights depend on.
    digest: Key,
}

#[derive(Clone)]
enum Shape {
    Programme(Box<Ecotope>, Land),
    Heights(StampHeights),
}

impl PlacedStamp {
    /// `earlier` lends the lands that it has already prepared.
    pub fn new(stamp: &Stamp, evaluator: &Evaluator, earlier: &[Self]) -> Self {
        let known = earlier
            .iter()
            .find(|old| (&old.stamp.programme, old.stamp.seed) == (&stamp.programme, stamp.seed));
        let (shape, key) = match (stamp.ecotope(), &stamp.heights) {
            (Some(ecotope), _) => {
                let land = match known.map(|known| &known.shape) {
                    Some(Shape::Programme(_, land)) => land.clone(),
                    _ => Land::new(&ecotope.programme, stamp.seed.into()).on(evaluator),
                };
                let key = Key::new(stamp.seed.into()).named(&ecotope.programme.root().to_string());
                let key = ecotope.view.iter().fold(key, |key, value| key.with(value.to_bits()));
                (Shape::Programme(Box::new(ecotope), land), key)
            }
            (None, heights) => {
                let heights = heights.clone().expect("a valid stamp has a shape");
                let key = Key::new(0).with_values(heights.levels().cells());
                (Shape::Heights(heights), key)
            }
        };
        let mut placed = Self { stamp: stamp.clone(), shape, digest: key };
        let [low_m, high_m] = stamp.elevation_m;
        let key =
            key.with_values(&[low_m, high_m, stamp.edge, stamp.adds.into()]).with(stamp.id.into());
        placed.digest =
            placed.placement().values().iter().fold(key, |key, value| key.with(value.to_bits()));
        placed
    }

    fn placement(&self) -> Placement {
        let Stamp { centre, width_m, turn_degrees, mirrored, .. } = self.stamp;
        Placement { centre, width_m, turn_degrees, mirrored }
    }

    /// All the ground that it may change, however it is turned.
    fn bounds(&self) -> Bounds {
        Bounds::around(
            self.stamp.centre.into(),
            0.53 * self.stamp.width_m * f64::from(WHOLE + WANDER + 2.0 * self.stamp.edge),
        )
    }

    pub fn digest_over(&self, window: &Window, key: Key) -> Key {
        if self.bounds().meets(Bounds::of_window(window)) {
            key.with(self.digest.bits())
        } else {
            key
        }
    }

    /// How far out each sample is through the soft edge: 0 inside it, and 1 beyond. The edge wanders.
    fn outness(&self, window: &Window) -> Raster {
        let (in_frame, edge) = (self.placement().in_frame(), self.stamp.edge);
        let key = Key::new(self.stamp.id.into()).named("stamp");
        let wander = Grain::new(key, 0.3 * self.stamp.width_m, 4, 0.55).over(window);
        Raster::from_fn(window.size(), |column, row| {
            let offset = (2.0 * in_frame(Xy::new(window.x(column), window.y(row))) - 1.0).as_vec2();
            let powers = offset.abs().to_array().map(|along| libm::powf(along, SQUARENESS));
            let radius = libm::powf(powers[0] + powers[1], 1.0 / SQUARENESS);
            let wander = wander[[column, row]].clamp(-1.0, 1.0);
            let whole = WHOLE + WANDER * 0.5 * (1.0 - wander);
            ((radius - whole) / (2.0 * edge) * (1.25 + 0.25 * wander)).clamp(0.0, 1.0)
        })
    }

    /// Its share of each sample.
    pub fn shares(&self, window: &Window) -> Raster {
        self.outness(window).map(|&out| smoothstep(1.0, 0.0, out))
    }

    /// From 0 to 1.
    fn shape_over(&self, window: &Window) -> Raster {
        match &self.shape {
            Shape::Programme(ecotope, land) => self.placement().heights(ecotope, land, window),
            Shape::Heights(heights) => {
                let (in_frame, levels) = (self.placement().in_frame(), heights.levels());
                let last = Xy::from(levels.size().map(|samples| (samples - 1) as f64));
                Raster::from_fn(window.size(), |column, row| {
                    // Past its frame it is mirrored, for the soft edge to work with.
                    let at = in_frame(Xy::new(window.x(column), window.y(row))).abs();
                    let at = (1.0 - (1.0 - at).abs()) * last;
                    (levels.bicubic(at.x, at.y) / StampHeights::TOP).clamp(0.0, 1.0)
                })
            }
        }
    }

    pub fn apply(&self, window: &Window, heights_m: &mut Raster) {
        let ([left, top], part) = self.bounds().grown(window.spacing() / 2.0).part_of(window);
        if part.size().contains(&0) {
            return;
        }
        let (outness, shape, [low_m, high_m]) =
            (self.outness(&part), self.shape_over(&part), self.stamp.elevation_m);
        for line in 0..part.size()[1] {
            let samples = outness.row(line).iter().zip(shape.row(line));
            for (height_m, (&out, &own)) in
                heights_m.row_mut(top + line)[left..].iter_mut().zip(samples)
            {
                // Its high ground runs out furthest, in spurs.
                let share = smoothstep(1.0, 0.0, out - 1.3 * (own - 0.45) * out * (1.0 - out));
                let own_m = lerp(low_m, high_m, own);
                *height_m += share * if self.stamp.adds { own_m } else { own_m - *height_m };
            }
        }
    }

    /// The ecotope whose rock and look it has, unless those stay as the paint has them.
    pub fn ecotope(&self) -> Option<&Ecotope> {
        self.shape_ecotope().filter(|_| !self.stamp.adds)
    }

    pub fn age(&self) -> f32 {
        match &self.shape {
            Shape::Programme(_, land) if self.stamp.erosion.is_none() => {
                self.stamp.age() * Ecotope::bearable_wear(land)
            }
            _ => self.stamp.age(),
        }
    }

    /// The spacing of its height map's samples, if it has one.
    pub fn post_m(&self) -> Option<f32> {
        let samples = self.stamp.heights.as_ref()?.levels().width();
        Some(self.stamp.width_m as f32 / (samples - 1) as f32)
    }

    pub fn relief_m(&self) -> f32 {
        self.stamp.elevation_m[1] - self.stamp.elevation_m[0]
    }

    /// Whether the designer has asked that it not be worn at all.
    pub fn is_unworn(&self) -> bool {
        self.stamp.heights.is_some() && self.stamp.erosion == Some(0.0)
    }

    /// The ecotope of its programme, even if it only adds to the ground.
    pub fn shape_ecotope(&self) -> Option<&Ecotope> {
        match &self.shape {
            Shape::Programme(ecotope, _) => Some(ecotope),
            Shape::Heights(_) => None,
        }
    }

    /// About its mean slope.
    pub fn ruggedness(&self) -> f32 {
        (USUAL_SLOPE * self.relief_m() / self.stamp.width_m as f32).min(1.5)
    }

    /// A bound on the part of its relief that a lattice is too coarse to hold.
    pub fn unresolved_m(&self, lattice: &Window) -> Raster {
        let share = if matches!(self.shape, Shape::Heights(_)) {
            1.0
        } else {
            (12.0 * lattice.spacing() / self.stamp.width_m).min(1.0)
        };
        let near = self.bounds().grown(lattice.spacing());
        // Where it is smaller than a cell, even its base may lie between the samples.
        let missed_m = self
            .stamp
            .elevation_m
            .into_iter()
            .fold(0.0, |max_m: f32, height_m| max_m.max(height_m.abs()));
        let room_m = if self.stamp.width_m < 8.0 * lattice.spacing() {
            self.relief_m() + missed_m
        } else {
            share as f32 * self.relief_m()
        };
        Raster::from_fn(lattice.size(), |column, row| {
            room_m * f32::from(near.holds(Xy::new(lattice.x(column), lattice.y(row))))
        })
    }

    /// Lays its look over the paint, as the ecotope of this index.
    pub fn cover(&self, covers: &mut Covers, legend_index: u8) {
        let Some(ecotope) = self.ecotope() else { return };
        let lattice = covers.0[0].share.lattice();
        let shares = self.outness(&lattice).map(|&out| smoothstep(0.85, 0.15, out));
        covers.0.iter_mut().for_each(|under| {
            combine(&mut under.share.cells, &shares, |own, share| own * (1.0 - share))
        });
        covers.0.push(EcotopeCover {
            legend_index,
            ecotope: ecotope.clone(),
            share: Sheet::new(&lattice, shares),
            span_m: None,
        });
    }
}
