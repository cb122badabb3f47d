//! An opened raster, whatever its format: what it says of itself, and any part of its cells.

use super::{ReadOptions, cell_count};
use crate::formats::place::{Crs, Placement};
use crate::formats::{HeightMap, HeightUnit};
use crate::grid::Raster;
use crate::{Error, Result};

/// The scale and offset of numbers that are stored as they are.
pub(super) const UNSCALED: [f64; 2] = [1.0, 0.0];

/// A stated no-data value as a float. The lowest float is often printed with too few digits to survive.
pub(super) fn void_mark(value: f64) -> f32 {
    let is_extreme = (value.abs() / f64::from(f32::MAX) - 1.0).abs() < 1e-5;
    if is_extreme { f32::MAX.copysign(value as f32) } else { value as f32 }
}

/// A rectangle of a raster's cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub first: [usize; 2],
    pub size: [usize; 2],
}

impl Part {
    pub(crate) fn whole(size: [usize; 2]) -> Self {
        Self { first: [0, 0], size }
    }

    /// Its columns (axis 0) or rows (axis 1).
    pub(crate) fn span(&self, axis: usize) -> std::ops::Range<usize> {
        self.first[axis]..self.first[axis] + self.size[axis]
    }
}

/// What a manifest says of one of its height maps.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub name: String,
    /// The part of the world that the map shows. Its samples may stop just short of this, or go on past it.
    pub size_m: [f64; 2],
    pub spacing_m: [f64; 2],
    /// What the lowest and highest level stand for.
    pub range_m: [f32; 2],
    pub origin: Option<[f64; 2]>,
    pub epsg: Option<u16>,
}

/// Cells that stay on the disk until a part of them is wanted.
pub(super) trait Stored: Send + Sync {
    /// The numbers as stored, with NaN where a mask hides them.
    fn read(&self, part: Part) -> Result<Raster>;

    /// Whether any of the part may have a value.
    fn touches(&self, _: Part) -> bool {
        true
    }
}

enum Cells {
    Loaded(Raster),
    Stored(Box<dyn Stored>),
}

/// An opened raster of one number a cell.
pub(crate) struct Source {
    pub size: [usize; 2],
    pub placement: Option<Placement>,
    /// The highest level, for formats that hold levels of grey and not heights.
    pub top_level: Option<f32>,
    /// What the manifest says, if this is one of our own exports.
    pub export: Option<Export>,
    /// Each setting that applies to this raster, as it was stated or judged.
    pub reading: ReadOptions,
    /// What was assumed.
    pub notes: Vec<String>,
    /// The stored number that marks a void.
    pub(super) nodata: Option<f32>,
    /// What turns stored numbers into true ones: a factor, then an offset.
    pub(super) scale: [f64; 2],
    cells: Cells,
}

impl Source {
    fn of(size: [usize; 2], cells: Cells) -> Self {
        Self {
            size,
            placement: None,
            top_level: None,
            export: None,
            reading: ReadOptions::default(),
            notes: Vec::new(),
            nodata: None,
            scale: UNSCALED,
            cells,
        }
    }

    pub(super) fn loaded(cells: Raster) -> Self {
        Self::of(cells.size(), Cells::Loaded(cells))
    }

    pub(super) fn stored(size: [usize; 2], cells: impl Stored + 'static) -> Self {
        Self::of(size, Cells::Stored(Box::new(cells)))
    }

    pub(super) fn placed(self, placement: Option<Placement>, nodata: Option<f32>) -> Self {
        Self { placement, nodata, ..self }
    }

    pub(super) fn of_levels(self, top_level: Option<f32>) -> Self {
        Self { top_level, ..self }
    }

    /// With what the designer says laid over what the files say.
    pub(super) fn with_options(mut self, options: &ReadOptions) -> Result<Self> {
        if let Some(code) = options.epsg {
            let placement = self.placement.as_mut().ok_or_else(|| {
                Error::invalid(
                    "it has no coordinates for --epsg to name. Leave that out, or add a world file",
                )
            })?;
            placement.crs = Some(Crs::of_epsg(code).ok_or_else(|| {
                Error::invalid(format!(
                    "EPSG:{code} is not a system that is known here. Check the code"
                ))
            })?);
        }
        self.reading.height_unit = options.height_unit.or(self.reading.height_unit);
        if options.height_unit.is_some() || self.scale != UNSCALED && self.placement.is_some() {
            self.top_level = None;
        }
        if self.top_level.is_some() {
            self.reading.white_is_low =
                options.white_is_low.or(self.reading.white_is_low).or(Some(false));
        }
        if self.placement.is_none() {
            self.reading.south_first =
                options.south_first.or(self.reading.south_first).or(Some(false));
        }
        Ok(self)
    }

    /// Takes the unit from a band's free text.
    pub(super) fn state_unit(&mut self, text: &str) {
        const LONGEST_QUOTED: usize = 30;
        match HeightUnit::of_text(text) {
            Some(unit) => self.reading.height_unit = Some(unit),
            None if text.trim().is_empty() => {}
            None => {
                let shown: String = text.chars().take(LONGEST_QUOTED).collect();
                self.notes.push(format!(
                    "The file's unit of height, `{}`, is not known here (--height-unit).",
                    shown.escape_debug()
                ));
            }
        }
    }

    /// How many cells it holds in memory.
    pub(super) fn cells_held(&self) -> usize {
        let is_held = matches!(self.cells, Cells::Loaded(_)) || self.reading.picture.is_some();
        if is_held { self.size[0] * self.size[1] } else { 0 }
    }

    /// Whether any of the part may have a value.
    pub(crate) fn touches(&self, part: Part) -> bool {
        match &self.cells {
            Cells::Loaded(_) => true,
            Cells::Stored(cells) => cells.touches(part),
        }
    }

    /// The true values in `part`, north row first, with NaN for voids.
    pub(crate) fn read(&self, mut part: Part) -> Result<Raster> {
        cell_count(part.size)?;
        if self.reading.south_first == Some(true) {
            part.first[1] = self.size[1] - part.span(1).end;
        }
        Ok(self.true_values(match &self.cells {
            Cells::Loaded(cells) => cells.crop(part.first, part.size),
            Cells::Stored(cells) => cells.read(part)?,
        }))
    }

    fn true_values(&self, mut cells: Raster) -> Raster {
        let [factor, offset] = match self.top_level {
            Some(top) if self.reading.white_is_low == Some(true) => [-1.0, top.into()],
            _ => self.scale,
        };
        let (nodata, is_scaled) = (self.nodata.unwrap_or(f32::NAN), [factor, offset] != UNSCALED);
        for cell in cells.cells_mut() {
            let value = if is_scaled { (f64::from(*cell) * factor + offset) as f32 } else { *cell };
            *cell = if value.is_finite() && *cell != nodata { value } else { f32::NAN };
        }
        if self.reading.south_first == Some(true) {
            let width = cells.width();
            cells.cells_mut().reverse();
            cells.cells_mut().chunks_exact_mut(width).for_each(<[f32]>::reverse);
        }
        cells
    }

    /// All the cells, without a second copy of those that are in memory already.
    pub(crate) fn take_cells(&mut self) -> Result<Raster> {
        match &mut self.cells {
            Cells::Loaded(cells) => {
                let cells = std::mem::take(cells);
                Ok(self.true_values(cells))
            }
            Cells::Stored(_) => self.read(Part::whole(self.size)),
        }
    }

    pub(super) fn into_map(mut self) -> Result<HeightMap> {
        let cells = self.take_cells()?;
        let [factor, offset] = self.scale;
        if let (Some(top), Some(Export { range_m: [low, high], .. })) =
            (self.top_level, &self.export)
        {
            self.notes.push(format!(
                "By its manifest, its levels 0 and {top} stand for {low} and {high} m."
            ));
        }
        Ok(HeightMap {
            cell_m: None,
            cells,
            notes: self.notes,
            placement: self.placement,
            nodata: self.nodata.map(|value| (f64::from(value) * factor + offset) as f32),
            unit: self.reading.height_unit,
        })
    }
}
