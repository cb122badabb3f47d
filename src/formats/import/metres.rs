//! From a raster's numbers to metres.

use super::Decisions;
use crate::formats::HeightUnit;
use crate::formats::read::Source;
use crate::grid::Raster;
use crate::{Error, Result};

/// What levels of grey span when nobody says.
const USUAL_ELEVATION_M: [f32; 2] = [0.0, 1000.0];
/// Floats within this range are shares, as `render` and other tools write them, and not metres.
const SHARES: [f32; 2] = [-0.25, 1.25];
/// No ground on Earth is higher.
const HIGHEST_M: f32 = 8900.0;

/// A straight line from numbers to metres.
#[derive(Clone, Copy)]
pub(super) struct Metres {
    from: f32,
    to_m: f32,
    pub factor: f32,
    /// Whether the numbers were heights, and not levels that had to be given a range.
    pub is_measured: bool,
}

impl Metres {
    pub(super) fn of(
        [low, high]: [f32; 2],
        source: &Source,
        decisions: &mut Decisions,
    ) -> Result<Self> {
        let has_no_unit = source.placement.is_none() && source.reading.height_unit.is_none();
        let is_shares = has_no_unit && low >= SHARES[0] && high <= SHARES[1];
        let levels = source.top_level.or(is_shares.then_some(1.0)).map(|top| [0.0, top]);
        let exported_m =
            source.export.as_ref().map(|export| export.range_m).filter(|_| levels.is_some());
        let (from, to) = match (levels, decisions.stated.elevation_m.or(exported_m)) {
            (_, Some([low_m, high_m])) if low_m >= high_m => {
                return Err(Error::invalid("give the lower elevation first"));
            }
            (levels, Some(elevation_m)) => {
                (levels.unwrap_or([low, high.max(low + 1.0)]), elevation_m)
            }
            (Some(levels), None) => {
                let [low_m, high_m] = USUAL_ELEVATION_M;
                decisions.notes.push(format!("The raster is not in metres, so its levels 0 and {} were made {low_m} and {high_m} m (--elevation).", levels[1]));
                (levels, USUAL_ELEVATION_M)
            }
            (None, None) => {
                let unit = unit(source, high, &mut decisions.notes);
                decisions.assumed.read.height_unit = Some(unit);
                return Ok(Self {
                    from: 0.0,
                    to_m: 0.0,
                    factor: unit.metres() as f32,
                    is_measured: true,
                });
            }
        };
        decisions.assumed.elevation_m = Some(to);
        Ok(Self {
            from: from[0],
            to_m: to[0],
            factor: (to[1] - to[0]) / (from[1] - from[0]),
            is_measured: levels.is_none(),
        })
    }

    pub(super) fn of_value(self, value: f32) -> f32 {
        self.to_m + (value - self.from) * self.factor
    }

    pub(super) fn apply(self, cells: &mut Raster) {
        cells.cells_mut().iter_mut().for_each(|cell| *cell = self.of_value(*cell));
    }
}

/// Where the file does not say, heights are in the unit of the ground, as surveys in feet nearly always have them.
fn unit(source: &Source, highest: f32, notes: &mut Vec<String>) -> HeightUnit {
    if let Some(unit) = source.reading.height_unit {
        notes.extend(
            (unit != HeightUnit::Metres)
                .then(|| format!("The heights were in {}.", unit.in_words())),
        );
        return unit;
    }
    let crs = source
        .placement
        .iter()
        .flat_map(|placement| &placement.crs)
        .find(|crs| !crs.is_geographic());
    match crs.and_then(|crs| HeightUnit::of_length(crs.linear_unit_m())) {
        Some(feet @ (HeightUnit::Feet | HeightUnit::SurveyFeet)) => {
            notes.push(format!(
                "The ground is in {} and the file gives no unit for heights, so they were taken to be feet too. If they are metres, give --height-unit m.",
                feet.in_words()
            ));
            feet
        }
        _ => {
            notes.extend((highest > HIGHEST_M).then(|| {
                format!("The file gives no unit for heights. They were taken as metres, and reach {highest:.0}, which is higher than Everest (--height-unit).")
            }));
            HeightUnit::Metres
        }
    }
}
