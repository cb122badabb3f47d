//! What a look lays on one spot of ground, and the colour of that. Every view and export goes by this.
//!
//! shaders/thumbnail.wgsl mirrors it for ground of which only the shape is known.

use glam::Vec3A;

use crate::grid::sample::{lerp, smoothstep, split};
use crate::programme::Look;
use crate::support::colour::rgb;

pub(crate) const SNOW: [u8; 3] = rgb(0xEEF1F6);
pub(crate) const BEACH: [u8; 3] = rgb(0xE0D1A6);

/// What is known of one spot. All but its height and slope may be left at 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct GroundSample {
    /// From 0 at the shore or the lowest ground to 1 at the highest.
    pub rise: f32,
    /// Rise over run.
    pub slope: f32,
    /// Positive in hollows and negative on crests, as a rise over run.
    pub hollow: f32,
    /// From -1 where the soil is deep to 1 where there is none.
    pub outcrop: f32,
    /// The share that lies under scree or silt.
    pub sediment: f32,
    /// From 0 to 1 along the lines where water runs after rain.
    pub wash: f32,
    /// How much moister it is than its ecotope.
    pub damp: f32,
    /// The share under trees.
    pub canopy: f32,
    /// Noise of deviation 1 that frays every border: broad, and fine.
    pub blotch: f32,
    pub speckle: f32,
}

/// From the top down, the share that each layer takes of what those above it have left.
#[derive(Clone, Copy)]
pub(crate) struct Splat {
    pub snow: f32,
    pub rubble: f32,
    pub rock: f32,
    pub litter: f32,
    /// Growth that the damp feeds.
    pub lush: f32,
    /// Where on the look's ramp the rest is, from 0 to 1.
    pub zone: f32,
}

/// A look made ready for samples of one spacing. Colours are sRGB, from 0 to 255.
#[derive(Clone, Copy)]
pub(crate) struct Palette {
    look: Look,
    ground: [Vec3A; 5],
    rock: Vec3A,
    foliage: Vec3A,
    /// Half the range of slopes over which soil gives way to rock, beside the look's bare slope.
    pub softness: f32,
    /// How many beds of each thickness the whole rise has, and how much of each the spacing shows.
    pub beds: [(f32, f32); 4],
}

pub(crate) fn colour(srgb: [u8; 3]) -> Vec3A {
    Vec3A::from(srgb.map(f32::from))
}

impl Palette {
    /// `relief_m` is the height of the whole rise.
    pub(crate) fn new(look: Look, relief_m: f32, spacing_m: f32) -> Self {
        let shown = |count: f32| smoothstep(0.8, 2.0, relief_m / count / spacing_m);
        let fine =
            [(61.0, 0.5), (173.0, 0.4)].map(|(count, weight)| (count, weight * shown(count)));
        Self {
            look,
            ground: look.ground.map(colour),
            rock: colour(look.rock),
            foliage: colour(look.foliage),
            // A wide sample holds both rock and soil, where a narrow one holds either.
            softness: lerp(0.14, 0.45, smoothstep(0.5, 10.0, spacing_m)),
            beds: [(9.0, 1.0), (23.0, 0.6), fine[0], fine[1]],
        }
    }

    /// With the gentle ground tinted, as a season does.
    pub(crate) fn tinted(self, tint: Vec3A) -> Self {
        Self { ground: self.ground.map(|ground| ground * tint), ..self }
    }

    #[inline(always)]
    pub(crate) fn splat(&self, site: &GroundSample) -> Splat {
        let look = &self.look;
        let hollow = site.hollow.clamp(-0.4, 0.4);
        let fraying = (0.6 - self.softness) * (0.4 * site.speckle + 0.15 * site.blotch);
        let exposure = site.slope / look.bare_slope + 0.14 * site.outcrop + fraying
            - 0.2 * site.canopy
            - 0.15 * hollow;
        let drift = site.rise + 0.25 * site.hollow - 0.07 * (site.slope - 0.8)
            + 0.012 * (site.blotch + site.speckle)
            - look.snow_line;
        let edge = 0.09 * self.softness;
        let slides = smoothstep(
            1.0 + 2.0 * self.softness,
            2.0 + 2.0 * self.softness,
            site.slope + 0.15 * site.speckle,
        );
        Splat {
            snow: f32::from(look.has_snow()) * smoothstep(-edge, edge, drift) * (1.0 - slides),
            // It lies where it fell and in the chutes above, until woods or turf take it.
            rubble: smoothstep(0.0, 0.7, site.outcrop + 0.15 * site.blotch - site.canopy)
                * (site.sediment * smoothstep(0.3, 0.55, site.slope + 0.04 * site.speckle))
                    .max(0.6 * site.wash),
            rock: (1.0 - site.sediment)
                * smoothstep(1.0 - self.softness, 1.0 + self.softness, exposure),
            litter: 0.7 * smoothstep(0.25, 0.95, site.canopy + 0.06 * site.speckle),
            lush: smoothstep(
                0.03,
                0.6,
                site.damp + 0.25 * look.moisture * site.wash + 0.02 * site.speckle,
            ),
            // Plants climb the hollows, and leave the crests bare.
            zone: (site.rise - 0.35 * hollow + 0.02 * site.blotch + 0.016 * site.speckle)
                .clamp(0.0, 0.999),
        }
    }

    /// Unlit.
    #[inline(always)]
    pub(crate) fn colour(&self, site: &GroundSample) -> Vec3A {
        let splat = self.splat(site);
        let step = ((4.0 * splat.zone) as usize).min(3);
        let turf = self.ground[step].lerp(self.ground[step + 1], 4.0 * splat.zone - step as f32);
        // Running water sorts dry ground into pale washes.
        let washed = 1.0 + 0.09 * site.wash * smoothstep(0.35, 0.1, self.look.moisture);
        let mut ground = (turf * washed)
            .lerp(1.22 * self.foliage, 0.75 * splat.lush)
            .lerp(0.9 * self.foliage, splat.litter);
        if splat.rock > 0.0 {
            let bed = |(count, weight): (f32, f32)| {
                let within = split(f64::from((site.rise + 0.004 * site.blotch) * count)).1;
                weight * (4.0 * (within - 0.5).abs() - 1.0)
            };
            let stripe = 25.5 * self.look.strata * self.beds.map(bed).iter().sum::<f32>();
            ground = ground.lerp(self.rock + stripe, splat.rock);
        }
        ground.lerp(1.06 * self.rock.lerp(turf, 0.45), splat.rubble).lerp(colour(SNOW), splat.snow)
    }

    /// As [`colour`](Self::colour), under a guess at the woods that the layers would plant.
    #[inline(always)]
    pub(crate) fn colour_with_woods(&self, site: &GroundSample) -> Vec3A {
        self.colour(site).lerp(0.92 * self.foliage, 0.85 * self.woodedness(site))
    }

    /// The guess: woods keep to hollows, and stop short of rock and snow.
    #[inline(always)]
    pub(crate) fn woodedness(&self, site: &GroundSample) -> f32 {
        let look = &self.look;
        smoothstep(-0.25, 0.55, look.tree_cover - 0.25 + 2.0 * site.hollow + 0.2 * site.blotch)
            * smoothstep(0.0, 0.2, look.tree_cover)
            * smoothstep(1.1, 0.7, site.slope)
            * smoothstep(0.0, 0.25, look.snow_line - site.rise)
    }
}

/// What a look adds to the colours of leaves.
pub(crate) fn foliage_shift(look: &Look) -> Vec3A {
    0.85 * (colour(look.foliage) - colour(Look::PLAIN_FOLIAGE))
}
