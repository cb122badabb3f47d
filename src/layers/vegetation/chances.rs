//! Probability maps: where woods stand, which species make them up, and what limits each.

use super::{PlantDeclarations, Vegetation, VegetationInputs, crown_seedbeds};
use crate::grid::noise::{Grain, Wobble};
use crate::grid::plane::line::{length, resampled, segments, spline};
use crate::grid::plane::{Bounds, around_segment, enclosed};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, broadly_blurred, combine};
use crate::grid::{Key, Raster, Window};
use crate::layers::cover::CoverPlants;
use crate::layers::finding::Finding;
use crate::layers::habitat::Habitat;
use crate::support::parallel::{par_filter_map, par_map};
use crate::world::{Clearing, Forest, PlantForm, Point, Species};

/// A cell's score from itself, its nearest, its diagonal and its third neighbours, after Wells and Darken.
const SMOOTHING_WEIGHTS: [f32; 4] = [50.0, 6.82, 3.41, 2.27];
/// The chance of a tree sprouting in a seedbed under a closed canopy.
const CLOSED_CANOPY: f32 = 0.85;
/// Drawn forests are tended: their soil is at least this moist.
const TENDED_MOISTURE: f32 = 0.5;
/// Chances below this are dropped.
const FAINTEST: f32 = 2e-5;

/// What the species compete over, on the habitat's lattice.
struct Niches<'a> {
    habitat: &'a Habitat,
    lattice: Window,
    moisture: Raster,
    /// Before any forest is tended.
    moisture_range: [f32; 2],
    /// Whether land cover says what grows, whatever the climate.
    is_surveyed: bool,
    /// The chance of some tree, and of some lower plant.
    trees: Raster,
    scrub: Raster,
    /// The last drawn forest that covers each cell, counted from 1.
    forests: Raster<u32>,
    key: Key,
}

impl Vegetation {
    pub(in crate::layers) fn plan(inputs: &VegetationInputs) -> Self {
        let PlantDeclarations { species, forests, clearings, land_cover, .. } = &inputs.declared;
        let mut niches = Niches::wild(inputs);
        for (index, forest) in forests.iter().enumerate() {
            niches.add_forest(forest, index as u32 + 1);
        }
        let lattice = niches.lattice;
        let claims = par_map(species, |species| niches.claims(species, forests));
        // Trees share the woods among them, and the lower plants share the scrub.
        let mut totals = [(); 2].map(|()| Raster::filled(lattice.size(), 0.0));
        for (species, [claim, _]) in species.iter().zip(&claims) {
            combine(&mut totals[usize::from(species.form.is_tree())], claim, |sum, claim| {
                sum + claim
            });
        }
        let uncleared = uncleared(clearings, &lattice);
        let names: Vec<&String> = species.iter().map(|species| &species.name).collect();
        let surveyed = land_cover.as_ref().map(|land| CoverPlants::new(land, &names));
        let chance_of = |(index, [claim, regime]): (usize, [Raster; 2])| {
            let species = &species[index];
            let won =
                |claim| niches.won(species, claim, &totals[usize::from(species.form.is_tree())]);
            let (hits, regime) = match (species.form, &surveyed) {
                (PlantForm::Boulder, _) => niches.rubble(species),
                (_, Some(cover)) => {
                    (niches.surveyed(won(claim), species, |at| cover.share(index, at)), regime)
                }
                _ if claim.cells().iter().all(|&claim| claim == 0.0) => return None,
                _ => (won(claim), regime),
            };
            let mut chance = smoothed(&hits);
            combine(&mut chance, &regime, |chance, regime| chance * smoothstep(0.0, 0.5, regime));
            combine(
                &mut chance,
                &uncleared,
                |chance, kept| if chance < FAINTEST { 0.0 } else { chance * kept },
            );
            let grows = chance.cells().iter().any(|&chance| chance > 0.0);
            grows.then(|| (index, Sheet::new(&lattice, chance)))
        };
        let chances = par_filter_map(claims.into_iter().enumerate(), chance_of);

        let mut canopy = Raster::filled(lattice.size(), 0.0);
        for (index, chance) in chances.iter().filter(|(index, _)| species[*index].form.is_tree()) {
            let crown = crown_seedbeds(&species[*index]);
            combine(&mut canopy, &chance.cells, |sum, chance| sum + crown * chance);
        }
        let canopy = Sheet::new(&lattice, canopy.map(|crowns| crowns / (crowns + 0.5)));
        let findings = niches.bare_forests(forests, &chances);
        Self { canopy, species: species.clone(), chances, findings }
    }
}

/// 0 in the cells that lie well inside a clearing, and otherwise 1. The plants themselves are held to the exact line.
fn uncleared(clearings: &[Clearing], lattice: &Window) -> Raster {
    let mut kept = Raster::filled(lattice.size(), 1.0);
    for clearing in clearings {
        let radius_m = clearing.radius_m - 0.5 * lattice.spacing();
        for leg in segments(&clearing.points) {
            around_segment(lattice, leg, radius_m, |cell, _, _| kept.cells_mut()[cell] = 0.0);
        }
    }
    kept
}

impl<'a> Niches<'a> {
    /// The woods and scrub that the ecotopes and the water give.
    fn wild(inputs: &'a VegetationInputs) -> Self {
        let (habitat, key) = (&*inputs.habitat, Key::new(inputs.declared.seed).named("vegetation"));
        let lattice = habitat.heights_m.lattice();
        let (covers, settings) = (inputs.earth.covers(), inputs.settings);
        let painted = || {
            [
                covers.mean_of(|ecotope| ecotope.tree_cover).smooth(&lattice),
                covers.mean_of(|ecotope| smoothstep(0.0, 0.05, ecotope.moisture)).smooth(&lattice),
                habitat.moisture(&lattice),
            ]
        };
        let grains = || {
            [("woods", settings.patch_m, 5), ("thickets", settings.thicket_m, 3)].map(
                |(name, cell_m, octaves)| {
                    Grain::new(key.named(name), cell_m, octaves, 0.62).over(&lattice)
                },
            )
        };
        let ([cover, fertility, moisture], [woods, thickets]) = rayon::join(painted, grains);
        let room = Raster::par_from_fn(lattice.size(), |column, row| {
            let cell = [column, row];
            let (relative_m, green, cover) =
                (habitat.relative_m.cells[cell], habitat.green.cells[cell], cover[cell]);
            // Woods keep to hollows, shade and slopes too steep to graze.
            let favour = settings.chance * woods[cell]
                - settings.liking_for_hollows * relative_m / (relative_m.abs() + 5.0)
                - settings.liking_for_shade * habitat.sunniness.cells[cell]
                + settings.liking_for_slopes
                    * (smoothstep(0.05, 0.4, habitat.slope.cells[cell]) - 0.5);
            let rank = 0.5 + 0.5 * favour / (0.75 + favour * favour).sqrt();
            let margin = rank + 1.12 * cover - 1.06;
            let wood = smoothstep(settings.edge[0], settings.edge[1], margin).powi(3)
                * smoothstep(0.0, 0.05, cover);
            let bank = settings.bank_trees
                * smoothstep(0.25, 1.0, green * (0.72 + 0.3 * thickets[cell])).powi(4);
            let trees = (CLOSED_CANOPY * wood).max(bank)
                + settings.lone_trees * (cover + 0.8 * green) * (1.0 + thickets[cell]).max(0.1);
            let fringe = smoothstep(-0.2, 0.0, margin) * smoothstep(0.0, 0.05, cover);
            let marsh = smoothstep(0.88, 1.0, moisture[cell]);
            let scrub = (settings.open_scrub * fertility[cell]
                + settings.fringe_scrub * fringe
                + settings.bank_scrub * green
                + settings.marsh_scrub * marsh)
                * (0.7 + 0.6 * thickets[cell]).max(0.05);
            [trees.min(CLOSED_CANOPY), scrub]
        });
        let forests = Raster::filled(lattice.size(), 0);
        Self {
            habitat,
            lattice,
            moisture_range: moisture.range(),
            is_surveyed: inputs.declared.land_cover.is_some(),
            moisture,
            trees: room.map(|room| room[0]),
            scrub: room.map(|room| room[1]),
            forests,
            key,
        }
    }

    fn add_forest(&mut self, forest: &Forest, number: u32) {
        const EDGE_POINTS: f64 = 600.0;
        let girth_m = length(&forest.outline).max(1.0);
        let wobble = Wobble::new(self.key.named("forest").with(forest.id.into()));
        let edge = wobble.roughened(
            &resampled(&spline(&forest.outline, true), girth_m / EDGE_POINTS),
            (0.012 * girth_m).min(70.0),
        );
        let ([left, top], part) = Bounds::of(&edge).grown(100.0).part_of(&self.lattice);
        let inside = enclosed(&part, &edge);
        // The edge frays inward, and glades open here and there.
        let depth = inside.map(|&inside| f32::from(inside));
        let depth = broadly_blurred(&depth, ((0.008 * girth_m).min(45.0) / part.spacing()) as f32);
        let fraying = Grain::new(self.key.named("glades"), 70.0, 3, 0.7).over(&part);
        for (index, _) in inside.cells().iter().enumerate().filter(|(_, inside)| **inside) {
            let cell = [left + index % inside.width(), top + index / inside.width()];
            // Crowns overlap, so the ground they cover grows more slowly than their number.
            let closed =
                smoothstep(0.5, 0.85, depth.cells()[index] + 0.13 * fraying.cells()[index]).powi(2);
            self.trees[cell] = CLOSED_CANOPY
                * lerp(0.02, 1.0, closed)
                * forest.density
                * lerp(0.15, 1.0, forest.density * forest.density);
            self.moisture[cell] =
                self.moisture[cell].max(TENDED_MOISTURE + 0.6 * self.moisture[cell].min(0.15));
            self.forests[cell] = number;
            if !forest.species.is_empty() {
                self.scrub[cell] = self.trees[cell];
            }
        }
    }

    /// A species' share of the woods or of the scrub, given the `total` of all claims to that.
    fn won(&self, species: &Species, mut claim: Raster, total: &Raster) -> Raster {
        let room = if species.form.is_tree() { &self.trees } else { &self.scrub };
        combine(&mut claim, room, |claim, room| room * claim);
        combine(&mut claim, total, |share, total| share / (total + 0.002));
        claim
    }

    /// The chances that land cover gives a species, but for what it has `won` in drawn forests.
    fn surveyed(&self, won: Raster, species: &Species, share: impl Fn(Point) -> f32) -> Raster {
        Raster::from_fn(won.size(), |column, row| match self.forests[[column, row]] {
            0 => chance_for_cover(share([self.lattice.x(column), self.lattice.y(row)]), species),
            _ => won[[column, row]],
        })
    }

    /// The chance of a kind of stone in each cell, and where it can lie at all.
    fn rubble(&self, stone: &Species) -> (Raster, Raster) {
        /// The chance of a stone of abundance 1 in a seedbed of bare scree.
        const THICKEST: f32 = 0.035;
        let mut hits = self.habitat.rubble.cells.clone();
        let falls = Grain::new(self.key.named("rockfalls"), 45.0, 2, 0.7).over(&self.lattice);
        combine(&mut hits, &falls, |rubble, fall| {
            THICKEST * stone.abundance * rubble * (0.7 + 0.6 * fall).max(0.0).powi(2)
        });
        (hits, self.habitat.heights_m.cells.map(|&height_m| f32::from(height_m >= 0.0)))
    }

    /// How strongly a species claims each cell, and how well the relief suits it there.
    fn claims(&self, species: &Species, forests: &[Forest]) -> [Raster; 2] {
        let habitat = self.habitat;
        let [driest, wettest] = self.moisture_range.map(|moisture| moisture - species.water_need);
        let is_unsuited = driest.max(-wettest) > 1.001 * species.water_tolerance;
        if species.form == PlantForm::Boulder
            || (is_unsuited && forests.is_empty() && !self.is_surveyed)
        {
            return [(); 2].map(|()| Raster::filled(self.lattice.size(), 0.0));
        }
        let asked = |forest: &Forest| {
            (!forest.species.is_empty())
                .then(|| forest.species.iter().any(|name| species.is_called(name)))
        };
        let asked: Vec<Option<bool>> =
            [None].into_iter().chain(forests.iter().map(asked)).collect();
        let [lowest_m, highest_m] = species.elevation_m;
        let belt_m = habitat.belt_m();
        // Broadleaved trees give out well below the conifers, and scrub goes on above both.
        let line_m = habitat.tree_line_m
            + belt_m
                * match species.form {
                    PlantForm::Conifer => 0.05,
                    form if form.is_tree() => -0.22,
                    _ => 0.25,
                };
        let fade_m = (0.08 * (highest_m - lowest_m)).clamp(1.0, 120.0);
        let foot_m = if lowest_m > 10.0 { fade_m } else { 1.0 };
        let steepest = libm::tanf(species.max_slope_degrees.min(85.0).to_radians());
        let stands = Grain::new(self.key.named("stands").named(&species.name), 150.0, 2, 0.6)
            .over(&self.lattice);
        let (mut claims, mut regimes) =
            (Raster::filled(self.lattice.size(), 0.0), Raster::filled(self.lattice.size(), 0.0));
        let count = claims.cells().len();
        let [heights_m, slopes, sunniness, moisture, stands] = [
            &habitat.heights_m.cells,
            &habitat.slope.cells,
            &habitat.sunniness.cells,
            &self.moisture,
            &stands,
        ]
        .map(Raster::cells);
        let heights_m = &heights_m[..count];
        let slopes = &slopes[..count];
        let sunniness = &sunniness[..count];
        let moisture = &moisture[..count];
        let stands = &stands[..count];
        // What each cell's drawn forest says: 1 for a species that it asks for, 0 for any other, and NaN if it names none.
        let (forests, is_conifer) =
            (&self.forests.cells()[..count], species.form == PlantForm::Conifer);
        let asked: Vec<f32> = forests
            .iter()
            .map(|&forest| asked[forest as usize].map_or(f32::NAN, f32::from))
            .collect();
        let (claim, regime, asked) =
            (&mut claims.cells_mut()[..count], &mut regimes.cells_mut()[..count], &asked[..count]);
        // Without a branch or a bounds check, so that it vectorises.
        for cell in 0..count {
            let (height_m, is_wild) = (heights_m[cell], asked[cell].is_nan());
            let is_tended = (forests[cell] > 0) & (!is_wild | is_conifer);
            let climate = smoothstep(line_m, line_m - 0.3 * belt_m, height_m)
                .powi(2)
                .max(f32::from(is_tended));
            regime[cell] = climate
                * f32::from(height_m >= 0.0)
                * smoothstep(0.0, foot_m, height_m - lowest_m)
                * smoothstep(0.0, fade_m, highest_m - height_m)
                * smoothstep(steepest, 0.7 * steepest, slopes[cell]);
            let thirst = (moisture[cell] - species.water_need) / species.water_tolerance;
            let wild_liking = species.abundance * (1.0 - thirst * thirst).max(0.0).powi(2);
            let stand = (1.0 + 0.55 * stands[cell]).max(0.15);
            claim[cell] = regime[cell]
                * if is_wild { wild_liking } else { asked[cell] }
                * stand
                * stand
                * (1.0 + 0.8 * species.sun_preference * sunniness[cell]);
        }
        // Scrub and conifers root in thinner soil than broadleaved trees do.
        let needed = if species.form.is_tree() && !is_conifer { 0.9 } else { 0.55 };
        for values in [&mut regimes, &mut claims] {
            combine(values, &habitat.soil.cells, |own, soil| {
                own * smoothstep(0.2 * needed, needed, soil)
            });
        }
        [claims, regimes]
    }

    /// The drawn forests in which next to nothing can grow.
    fn bare_forests(&self, forests: &[Forest], chances: &[(usize, Sheet)]) -> Vec<Finding> {
        let mut sums = vec![[0.0_f32; 2]; forests.len() + 1];
        for (cell, &forest) in
            self.forests.cells().iter().enumerate().filter(|(_, forest)| **forest > 0)
        {
            sums[forest as usize][0] += self.trees.cells()[cell];
            sums[forest as usize][1] +=
                chances.iter().map(|(_, chance)| chance.cells.cells()[cell]).sum::<f32>();
        }
        let reason = |(forest, &[wanted, grown]): (&Forest, &[f32; 2])| {
            let why = if wanted == 0.0 {
                "it is too small, outside the world, or under another forest"
            } else {
                "its ground is under water, or too steep or too high for its species"
            };
            (forest.density > 0.0 && grown <= 0.1 * wanted).then(|| {
                Finding::not_honoured(
                    forest.outline[0],
                    format!("forest {} is nearly bare: {why}", forest.id),
                )
            })
        };
        forests.iter().zip(&sums[1..]).filter_map(reason).collect()
    }
}

/// The chance that makes a species' crowns cover about this share of the ground.
fn chance_for_cover(share: f32, species: &Species) -> f32 {
    /// Real scrub is far denser than any engine would place it.
    const MAX_SCRUB: f32 = 0.12;
    let crowns = share / (1.0 - 0.8 * share);
    (crowns / crown_seedbeds(species))
        .min(share * if species.form.is_tree() { CLOSED_CANOPY } else { MAX_SCRUB })
}

/// The third-nearest-neighbour smoothing that lets species mingle at their borders.
fn smoothed(hits: &Raster) -> Raster {
    const TAPS: [([isize; 2], usize); 13] = [
        ([0, 0], 0),
        ([1, 0], 1),
        ([-1, 0], 1),
        ([0, 1], 1),
        ([0, -1], 1),
        ([1, 1], 2),
        ([1, -1], 2),
        ([-1, 1], 2),
        ([-1, -1], 2),
        ([2, 0], 3),
        ([-2, 0], 3),
        ([0, 2], 3),
        ([0, -2], 3),
    ];

    let padded = hits.with_margin(2);
    let mut scores = Raster::filled(hits.size(), 0.0);
    for row in 0..hits.height() {
        for ([east, south], ring) in TAPS {
            let line = &padded.row((row + 2).wrapping_add_signed(south))
                [2_usize.wrapping_add_signed(east)..];
            scores
                .row_mut(row)
                .iter_mut()
                .zip(line)
                .for_each(|(score, hit)| *score += SMOOTHING_WEIGHTS[ring] / 100.0 * hit);
        }
    }
    scores
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smoothing_gives_the_published_scores() {
        let lone =
            smoothed(&Raster::from_fn([7, 7], |column, row| f32::from([column, row] == [3, 3])));
        let scores =
            [[3, 3], [3, 4], [2, 2], [5, 3], [5, 4]].map(|cell| (1e4 * lone[cell]).round());
        assert_eq!(scores, [5000.0, 682.0, 341.0, 227.0, 0.0]);
        assert!((smoothed(&Raster::filled([7, 7], 1.0))[[0, 0]] - 1.0).abs() < 1e-5);
    }
}
