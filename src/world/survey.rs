//! Real ground under a world: measured elevation, and optionally land cover and an aerial image.
//!
//! It is embedded in the world file, packed, so that the file can be mailed alone.

use serde::{Deserialize, Serialize};

use super::cover::Cover;
use crate::grid::Raster;
use crate::support::jpeg;
use crate::{Error, Result};

mod packed;
pub(super) use packed::Packed;

/// Heights are kept to 1/128 m, which floats hold exactly, so saving never changes them.
const STEPS_PER_M: f32 = 128.0;

/// Measured ground. Each raster has samples on all four edges of the world.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SurveyFile", into = "SurveyFile")]
#[non_exhaustive]
pub struct Survey {
    /// Elevation, without voids.
    pub heights_m: Raster,
    /// What grows or stands on the ground.
    pub cover: Option<Cover>,
    pub(crate) aerial: Option<Aerial>,
    /// The metric grid that the data came in, which exports then keep.
    pub(crate) epsg: Option<u16>,
}

// It holds no NaN, and `Eq` lets two worlds that share one survey compare by its address.
impl Eq for Survey {}

/// A picture of the ground, kept both as saved and as decoded so that it is compressed only once.
#[derive(Clone, PartialEq)]
pub(crate) struct Aerial {
    jpeg: Vec<u8>,
    colours: Raster<[u8; 3]>,
}

impl Survey {
    /// The most samples along a side of any of its rasters.
    pub(crate) const MAX_SIDE: usize = 4097;
    /// No ground on Earth or Mars is further from sea level.
    pub(crate) const MAX_HEIGHT_M: f32 = 30_000.0;

    /// A survey of these heights, which span the world from corner to corner.
    pub fn new(heights_m: &Raster) -> Result<Self> {
        packed::check_size(heights_m.size())?;
        if !heights_m.cells().iter().all(|height| height.abs() <= Self::MAX_HEIGHT_M) {
            return Err(Error::invalid(format!(
                "a survey's heights must be numbers within {} m of sea level. Check their unit",
                Self::MAX_HEIGHT_M
            )));
        }
        let heights_m = heights_m.map(|height| (height * STEPS_PER_M).round() / STEPS_PER_M + 0.0);
        Ok(Self { heights_m, cover: None, aerial: None, epsg: None })
    }

    /// The height at a place in a world of `size_m`, on a smooth surface through the posts.
    #[inline]
    pub(crate) fn height_at(&self, at_m: [f64; 2], size_m: [f64; 2]) -> f32 {
        let [column, row] = cell_of(at_m, size_m, self.heights_m.size());
        self.heights_m.bicubic(column, row)
    }

    /// The distance between posts in a world of `size_m`.
    pub(crate) fn post_spacing_m(&self, size_m: [f64; 2]) -> f64 {
        size_m[0] / (self.heights_m.width() - 1) as f64
    }

    /// The colour of the aerial image, where there is one.
    pub(crate) fn aerial_at(&self, at_m: [f64; 2], size_m: [f64; 2]) -> Option<[u8; 3]> {
        let colours = &self.aerial.as_ref()?.colours;
        let [x, y] = cell_of(at_m, size_m, colours.size());
        // JPEG blurs the black that marks ground outside the image.
        const UNSEEN_BELOW: u8 = 8;
        Some(colours.blend(x, y)).filter(|colour| colour.iter().any(|&level| level >= UNSEEN_BELOW))
    }
}

/// Where a place falls in a raster that spans the world from corner to corner.
#[inline]
pub(crate) fn cell_of(at_m: [f64; 2], size_m: [f64; 2], samples: [usize; 2]) -> [f64; 2] {
    [0, 1].map(|axis| at_m[axis] / size_m[axis] * (samples[axis] - 1) as f64)
}

impl Raster<[u8; 3]> {
    /// The colour between samples.
    pub(crate) fn blend(&self, x: f64, y: f64) -> [u8; 3] {
        use crate::grid::sample::{lerp, split};
        let ((column, across), (row, down)) = (split(x), split(y));
        let at = |dx: isize, dy: isize| {
            self.clamped((column as isize).saturating_add(dx), (row as isize).saturating_add(dy))
                .map(f32::from)
        };
        let [a, b, c, d] = [at(0, 0), at(1, 0), at(0, 1), at(1, 1)];
        [0, 1, 2]
            .map(|i| (lerp(lerp(a[i], b[i], across), lerp(c[i], d[i], across), down) + 0.5) as u8)
    }
}

impl Aerial {
    /// Black stands for ground that the image does not show.
    pub(crate) fn new(colours: &Raster<[u8; 3]>) -> Result<Self> {
        Self::from_jpeg(jpeg::encode(colours.size(), colours.cells()))
    }

    fn from_jpeg(jpeg: Vec<u8>) -> Result<Self> {
        let (size, colours) = jpeg::decode(&jpeg, Survey::MAX_SIDE)?;
        Ok(Self { jpeg, colours: Raster::from_cells(size, colours) })
    }
}

impl std::fmt::Debug for Aerial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.colours.fmt(f)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SurveyFile {
    #[serde(skip_serializing_if = "Option::is_none")]
    epsg: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aerial_jpeg: Option<String>,
    heights: Packed,
    #[serde(skip_serializing_if = "Option::is_none")]
    cover: Option<Cover>,
}

impl From<Survey> for SurveyFile {
    fn from(survey: Survey) -> Self {
        Self {
            epsg: survey.epsg,
            aerial_jpeg: survey.aerial.map(|aerial| packed::to_text(&aerial.jpeg)),
            heights: Packed::of_steps(
                &survey.heights_m.map(|height| (height * STEPS_PER_M).round() as i32),
            ),
            cover: survey.cover,
        }
    }
}

impl TryFrom<SurveyFile> for Survey {
    type Error = Error;

    fn try_from(file: SurveyFile) -> Result<Self> {
        let aerial = file
            .aerial_jpeg
            .map(|text| Aerial::from_jpeg(packed::from_text(&text)?))
            .transpose()?;
        let bare = Self::new(&file.heights.steps()?.map(|&steps| steps as f32 / STEPS_PER_M))?;
        Ok(Self { cover: file.cover, aerial, epsg: file.epsg, ..bare })
    }
}
