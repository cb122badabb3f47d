//! The textures that code paints: two kinds of noise, and sprays of leaves.

use glam::{Vec2, vec2};

use super::device::Device;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster};
use crate::view::models::plants::Growth;

const NOISE_SIDE: usize = 256;
const SPRAY_SIDE: usize = 128;
/// The sheet of sprays: one column for each kind of growth, and one of bark.
const SPRAY_COLUMNS: usize = 5;
/// Where wood reads the sheet of sprays: the two ends of one edge of a limb, and then of the next.
pub(super) const WOOD_UVS: [[f32; 2]; 4] = [[0.85, 0.0], [0.85, 1.0], [0.95, 0.0], [0.95, 1.0]];

type Picture = Raster<[u8; 4]>;

/// The picture and its halvings. `spread` multiplies alpha, so that thin leaves survive.
pub(super) fn upload(
    gpu: &Device,
    picture: Picture,
    halvings: usize,
    spread: f32,
) -> wgpu::TextureView {
    let halved = |larger: &Picture| {
        Some(Raster::from_fn(larger.size().map(|side| side / 2), |column, row| {
            let four = [[0, 0], [1, 0], [0, 1], [1, 1]]
                .map(|[right, below]| larger[[2 * column + right, 2 * row + below]]);
            let mean = |channel: usize| {
                four.iter().map(|texel| f32::from(texel[channel])).sum::<f32>() / 4.0
            };
            [mean(0), mean(1), mean(2), mean(3) * spread].map(|value| value.round_ties_even() as u8)
        }))
    };
    let levels: Vec<_> = std::iter::successors(Some(picture), halved).take(halvings + 1).collect();
    gpu.picture(&levels.iter().collect::<Vec<_>>(), wgpu::TextureFormat::Rgba8Unorm)
}

/// Four numbers from 0 to 1 for one cell of a lattice that wraps after `count` cells.
fn draws(key: Key, count: i64, column: i64, row: i64) -> [f32; 4] {
    let bits = key.at(column.rem_euclid(count), row.rem_euclid(count)).bits();
    [0, 16, 32, 48].map(|shift| f32::from((bits >> shift) as u16) / 65535.0)
}

/// Octaves of gradient noise that tile, starting from `cells` across.
fn fractal(name: &str, cells: i64, gain: f32) -> Raster {
    Raster::par_from_fn([NOISE_SIDE; 2], |column, row| {
        let counts = std::iter::successors(Some(cells), |count| Some(2 * count))
            .take_while(|&count| count <= NOISE_SIDE as i64 / 2);
        let octave = |count: i64| {
            let at = (vec2(column as f32, row as f32) + 0.5) * count as f32 / NOISE_SIDE as f32;
            let key = Key::new(count as u64).named(name);
            let corner = |right: f32, below: f32| {
                let cell = at.floor() + vec2(right, below);
                let [east, south, value, _] = draws(key, count, cell.x as i64, cell.y as i64);
                (vec2(east, south) - 0.5).dot(at - cell) + 0.3 * (value - 0.5)
            };
            let line = |below: f32| {
                lerp(corner(0.0, below), corner(1.0, below), smoothstep(0.0, 1.0, at.x.fract()))
            };
            lerp(line(0.0), line(1.0), smoothstep(0.0, 1.0, at.y.fract()))
        };
        (0..).zip(counts).map(|(index, count)| gain.powi(index) * octave(count)).sum()
    })
}

/// A value with its slopes, and another in alpha; each is 0 at mid-grey.
fn with_slopes(value: &Raster, steepness: f32, alpha: &Raster) -> Picture {
    Raster::from_fn(value.size(), |column, row| {
        let near = |right: usize, below: usize| {
            value[[(column + right) % NOISE_SIDE, (row + below) % NOISE_SIDE]]
        };
        let back = NOISE_SIDE - 1;
        [
            near(0, 0),
            steepness * (near(1, 0) - near(back, 0)),
            steepness * (near(0, 1) - near(0, back)),
            alpha[[column, row]],
        ]
        .map(|signed| (128.0 + 255.0 * signed) as u8)
    })
}

pub(super) fn soft_noise() -> Picture {
    with_slopes(
        &fractal("soil", 8, 0.72).map(|value| 0.8 * value),
        1.9,
        &fractal("cloud", 4, 0.56).map(|value| 0.85 * value),
    )
}

/// Tilted facets with cracks between them, and a tone for each.
pub(super) fn stone_noise() -> Picture {
    let [warp_east, warp_south] = ["east", "south"].map(|name| fractal(name, 8, 0.55));
    let facets = |column: usize, row: usize, count: i64| {
        let warp = 22.0 * vec2(warp_east[[column, row]], warp_south[[column, row]]);
        let at = (vec2(column as f32, row as f32) + warp) * count as f32 / NOISE_SIDE as f32;
        let mut stones: [_; 9] = std::array::from_fn(|index| {
            let cell = at.floor() + vec2((index % 3) as f32, (index / 3) as f32) - 1.0;
            let [east, south, tone, tilt] =
                draws(Key::new(count as u64), count, cell.x as i64, cell.y as i64);
            let from_centre = at - cell - vec2(east, south);
            (from_centre.length(), 0.5 * from_centre.dot(Vec2::from_angle(7.0 * tilt)), tone - 0.5)
        });
        stones.sort_by(|a, b| a.0.total_cmp(&b.0));
        let inside = stones[1].0 - stones[0].0;
        [stones[0].1 * smoothstep(0.0, 0.2, inside) + 0.45 * inside.min(0.5) - 0.12, stones[0].2]
    };
    let both = Raster::par_from_fn([NOISE_SIDE; 2], |column, row| {
        let (large, small) = (facets(column, row, 9), facets(column, row, 25));
        [
            0.8 * large[0] + 0.33 * small[0] + 0.4 * warp_east[[row, column]],
            0.5 * large[1] + 0.45 * small[1],
        ]
    });
    with_slopes(&both.map(|pair| pair[0]), 2.6, &both.map(|pair| pair[1]))
}

/// Where a spray reads the sheet; both coordinates run from -1 to 1.
pub(super) fn spray_uv(growth: Growth, along: f32, across: f32) -> [f32; 2] {
    [(growth as usize as f32 + 0.5 + 0.5 * across) / SPRAY_COLUMNS as f32, 0.5 + 0.5 * along]
}

/// A leaf, needle or twig: a line that is thickest in its middle.
struct Stroke {
    from: Vec2,
    to: Vec2,
    half_width: f32,
    /// 1 leaves the plant's colour as it is.
    shade: f32,
}

/// The strokes of one spray; x is across it and y along.
fn strokes(growth: Growth) -> Vec<Stroke> {
    let draw = |index: usize| draws(Key::new(growth as u64), i64::MAX, index as i64, 0);
    let spiral = |index: usize, count: usize| {
        Vec2::from_angle(2.4 * index as f32) * (index as f32 / count as f32).sqrt()
    };
    match growth {
        Growth::Leaves => (0..105)
            .map(|index| {
                let [east, south, turn, shade] = draw(index);
                let from = 0.66 * spiral(index, 105) + 0.22 * (vec2(east, south) - 0.5);
                let direction = Vec2::from_angle(from.to_angle() + 2.6 * (turn - 0.5));
                Stroke {
                    from,
                    to: from + 0.22 * direction,
                    half_width: 0.056,
                    shade: 0.65 + 0.7 * shade,
                }
            })
            .collect(),
        Growth::Needles => (0..64)
            .map(|index| {
                let [length, sweep, _, shade] = draw(index);
                let along = index as f32 / 64.0;
                let reach = (0.35 + 2.5 * along).min(1.3 - 1.15 * along) * (0.7 + 0.3 * length);
                let from = vec2(0.0, 1.72 * along - 0.98);
                let side = if index % 2 == 0 { 1.0 } else { -1.0 };
                Stroke {
                    from,
                    to: from + vec2(side * reach, 0.2 + 0.15 * sweep),
                    half_width: 0.035,
                    shade: 0.6 + 0.4 * shade + 0.4 * along,
                }
            })
            .collect(),
        Growth::Twigs => (0..30)
            .map(|index| {
                let [start, _, _, shade] = draw(index);
                let to = 0.95 * spiral(index + 8, 38);
                Stroke {
                    from: vec2(0.0, -0.9).lerp(vec2(0.0, to.y), 0.7 * start),
                    to,
                    half_width: 0.014,
                    shade: 0.8 + 0.4 * shade,
                }
            })
            .collect(),
        Growth::Blades => (0..22)
            .map(|index| {
                let [root, lean, length, shade] = draw(index);
                let from = vec2(1.1 * (root - 0.5), -1.5);
                Stroke {
                    from,
                    to: vec2(from.x + 0.8 * (lean - 0.5), 0.3 + 0.7 * length),
                    half_width: 0.04,
                    shade: 0.7 + 0.6 * shade,
                }
            })
            .collect(),
    }
}

/// The sheet of sprays. Mid-grey leaves a plant's colour as it is.
pub(super) fn sprays() -> Picture {
    let columns = [Growth::Leaves, Growth::Needles, Growth::Twigs, Growth::Blades].map(strokes);
    Raster::par_from_fn([SPRAY_COLUMNS * SPRAY_SIDE, SPRAY_SIDE], |column, row| {
        let Some(strokes) = columns.get(column / SPRAY_SIDE) else {
            let furrow = |width: usize, length: usize| {
                Key::new(0)
                    .at((column / width) as i64, ((row + 5 * (column / width)) / length) as i64)
                    .unit()
            };
            let grey = (64.0 + 80.0 * furrow(9, 7) + 48.0 * furrow(4, 2)) as u8;
            return [grey, grey, grey, 255];
        };
        let at =
            (vec2((column % SPRAY_SIDE) as f32, row as f32) + 0.5) * 2.0 / SPRAY_SIDE as f32 - 1.0;
        let covers = |stroke: &&Stroke| {
            let line = stroke.to - stroke.from;
            let share = (at - stroke.from).dot(line) / line.length_squared();
            at.distance(stroke.from + share * line)
                < stroke.half_width * (4.6 * share * (1.0 - share)).min(1.0)
        };
        strokes.iter().rfind(covers).map_or([128, 128, 128, 0], |stroke| {
            let grey = (128.0 * stroke.shade) as u8;
            [grey, grey, grey, 255]
        })
    })
}
