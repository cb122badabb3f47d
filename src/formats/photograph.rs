//! Taking a look from a photograph of land.

use std::path::Path;

use glam::{Vec3, Vec3Swizzles};

use super::read::swatches::opaque;
use super::read::{Part, Picture};
use crate::grid::Raster;
use crate::programme::Look;
use crate::support::colour::{oklab, srgb};
use crate::{Error, Result};

/// Pixels along the longer side that are looked at.
const SIDE: usize = 96;
const CLUSTERS: usize = 8;
/// The most pixels of a picture that are held at once.
const MAX_PIXELS: usize = 1 << 28;

/// Pixels of about one colour, in Oklab.
#[derive(Clone, Copy)]
struct Cluster {
    colour: Vec3,
    share: f32,
}

/// `look` in the colours of a photograph, with its share of woods and snow. The sky and deep shadows are left out.
pub fn look_from_photograph(path: &Path, look: Look) -> Result<Look> {
    let named = |error: Error| error.within(path.display());
    let picture = Picture::open(path)?;
    if picture.size[0].saturating_mul(picture.size[1]) > MAX_PIXELS {
        return Err(named(Error::invalid(
            "the picture is too large to take a look from. Scale it down first",
        )));
    }
    let whole = Part::whole(picture.size);
    let land = land_colours(&picture.read(whole).map_err(named)?);
    if land.is_empty() {
        return Err(named(Error::invalid(
            "the picture is wholly transparent. Choose one that shows land",
        )));
    }
    Ok(look_of(clusters(&land), look))
}

fn land_colours(pixels: &Raster<[u8; 4]>) -> Vec<Vec3> {
    let step = pixels.width().max(pixels.height()).div_ceil(SIDE).max(1);
    let column = |column: usize| -> Vec<Vec3> {
        let rows = (0..pixels.height()).step_by(step);
        rows.filter_map(|row| opaque(pixels[[column, row]])).map(oklab).collect()
    };
    let columns: Vec<Vec<Vec3>> = (0..pixels.width()).step_by(step).map(column).collect();
    let is_blue = |colour: &&Vec3| colour.z < -0.03 && colour.y < 0.015;
    let is_sky = |colour: &&Vec3| {
        is_blue(colour) || (colour.x > 0.8 && colour.z < 0.015 && colour.y < 0.015)
    };
    let below_sky = columns.iter().flat_map(|column| column.iter().skip_while(is_sky));
    let mut land: Vec<Vec3> = below_sky.filter(|colour| !is_blue(colour)).copied().collect();
    // A picture that is nearly all blue or white is of ice or snow, and not of the sky.
    if 6 * land.len() < columns.iter().map(Vec::len).sum() {
        land = columns.concat();
    }
    land.sort_by(|a, b| a.x.total_cmp(&b.x));
    land.split_off(land.len() / 12)
}

/// Lloyd's k-means, from colours that are far apart. The darkest cluster comes first.
fn clusters(colours: &[Vec3]) -> Vec<Cluster> {
    const ROUNDS: usize = 12;
    // Light and shade make one ground many lightnesses, so hue counts for more.
    let apart = |a: Vec3, b: Vec3| ((a - b) * Vec3::new(0.5, 1.0, 1.0)).length_squared();
    let nearest = |means: &[Vec3], colour: Vec3| {
        let gaps = means.iter().map(|&mean| apart(mean, colour)).enumerate();
        gaps.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let mut means = vec![colours[colours.len() / 2]];
    while means.len() < CLUSTERS {
        let furthest =
            colours.iter().max_by(|a, b| nearest(&means, **a).1.total_cmp(&nearest(&means, **b).1));
        means.push(furthest.copied().unwrap_or_default());
    }
    let mut counts = [0.0_f32; CLUSTERS];
    for _ in 0..ROUNDS {
        let mut sums = [Vec3::ZERO; CLUSTERS];
        counts.fill(0.0);
        for &colour in colours {
            let (index, _) = nearest(&means, colour);
            (sums[index], counts[index]) = (sums[index] + colour, counts[index] + 1.0);
        }
        means = sums.iter().zip(counts).map(|(sum, count)| *sum / count.max(1.0)).collect();
    }
    let clusters = means
        .into_iter()
        .zip(counts)
        .map(|(colour, count)| Cluster { colour, share: count / colours.len() as f32 });
    let mut clusters: Vec<Cluster> = clusters.filter(|cluster| cluster.share > 0.02).collect();
    clusters.sort_by(|a, b| a.colour.x.total_cmp(&b.colour.x));
    clusters
}

fn look_of(mut clusters: Vec<Cluster>, look: Look) -> Look {
    let total = |clusters: &[Cluster]| clusters.iter().map(|cluster| cluster.share).sum::<f32>();
    let is_green = |colour: Vec3| colour.y < -0.03 && colour.z > 0.0;
    let green: f32 = clusters.iter().filter(|it| is_green(it.colour)).map(|it| it.share).sum();
    // What fills the picture is its ground, even if that is white or dark green.
    let mut take = |is_it: &dyn Fn(Vec3) -> bool| {
        let (taken, rest): (Vec<Cluster>, Vec<Cluster>) =
            clusters.iter().partition(|it| is_it(it.colour));
        if total(&rest) > 0.15 {
            clusters = rest;
        }
        taken
    };
    let snow = take(&|colour| colour.x > 0.86 && colour.yz().length() < 0.025);
    let woods = take(&|colour| is_green(colour) && colour.x < 0.48);
    let at_share = |share: f32| {
        let mut left = share * total(&clusters);
        clusters
            .iter()
            .find(|it| {
                left -= it.share;
                left <= 0.0
            })
            .unwrap_or(&clusters[0])
            .colour
    };
    // The views add light and shade of their own.
    let middle = at_share(0.5);
    let unlit = |colour: Vec3| srgb(colour.with_x((0.5 * (colour.x + middle.x)).clamp(0.33, 0.97)));
    let greyest = clusters
        .iter()
        .map(|it| it.colour)
        .min_by(|a, b| a.yz().length().total_cmp(&b.yz().length()))
        .unwrap_or(middle);
    let rock = if green > 0.2 { greyest } else { at_share(0.15) };
    let foliage = woods
        .last()
        .map_or(oklab(Look::PLAIN_FOLIAGE).lerp(middle, 0.3), |it| it.colour + 0.07 * Vec3::X);
    Look {
        ground: [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| unlit(at_share(share))),
        rock: unlit(if is_green(rock) { rock * Vec3::new(1.0, 0.0, 0.3) } else { rock }),
        foliage: srgb(foliage),
        snow_line: if snow.is_empty() { 1.0 } else { 0.8 - 0.8 * total(&snow) },
        moisture: 0.05 + 0.65 * green.sqrt(),
        tree_cover: 0.8 * total(&woods),
        ..look
    }
}
