//! Headerless `.raw`, `.r8`, `.r16` and `.r32`. What nobody states is judged from the samples.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::evidence::{self, CLEAR_GAIN};
use super::label;
use super::layout::Layout;
use crate::formats::read::{ReadOptions, SampleType, Source, damaged, manifest};
use crate::formats::{Choice, extension};
use crate::support::text;
use crate::{Error, Result};

pub(in super::super) const EXTENSIONS: &[&str] = &["raw", "r8", "r16", "r32"];

/// This much of the middle of a file is the evidence.
const EVIDENCE_BYTES: u64 = 4 << 20;
/// Rougher than this is no land.
const NOISE: f64 = 0.8;
/// Signed samples within this range are metres, as in SRTM; others are levels.
const GROUND_M: std::ops::RangeInclusive<f32> = -11_000.0..=9000.0;
const VOIDS: [f32; 4] = [f32::MIN, -32_768.0, -32_767.0, -9999.0];

pub(in super::super) fn open(path: &Path, options: &ReadOptions) -> Result<Source> {
    let is_stated =
        options.raw_size.is_some() || options.raw_type.is_some() || options.big_endian.is_some();
    if !is_stated && label::beside(path).is_some() {
        return label::open(path);
    }
    let (length, bytes) = middle(path)?;
    let exported = manifest::grid_of(path).map(|(_, samples, _)| samples);
    let mut types = possible_types(path, options, &bytes);
    let fits = |size: [usize; 2], sample: &SampleType| {
        (size[0] as u64)
            .checked_mul(size[1] as u64)
            .and_then(|count| count.checked_mul(sample.bytes() as u64))
            == Some(length)
    };
    let hinted = [exported, size_beside(path), size_in_name(path)].into_iter().flatten();
    let stated = options
        .raw_size
        .or(hinted.into_iter().find(|&size| types.iter().any(|sample| fits(size, sample))));
    types.retain(|sample| {
        stated.map_or(length.is_multiple_of(sample.bytes() as u64), |size| fits(size, sample))
    });
    let is_export = exported.is_some() && stated == exported && !is_stated;
    let orders = options.big_endian.map_or(vec![false, true], |stated| vec![stated]);
    let (sample, big_endian, values) = if is_export {
        (SampleType::U16, false, Vec::new())
    } else {
        smoothest(&bytes, &types, &orders).ok_or_else(|| no_shape_fits(length, stated))?
    };
    let count = (length / sample.bytes() as u64) as usize;
    let size = stated
        .or_else(|| evidence::shape(&values, count))
        .ok_or_else(|| no_shape_fits(length, None))?;

    let mut source = Layout::packed(size, sample, big_endian).open(path)?;
    match sample {
        SampleType::U8 => source.top_level = Some(u8::MAX.into()),
        SampleType::U16 => source.top_level = Some(u16::MAX.into()),
        SampleType::I16
            if options.height_unit.is_none()
                && values.iter().any(|value| !value.is_nan() && !GROUND_M.contains(value)) =>
        {
            (source.top_level, source.scale) = (Some(u16::MAX.into()), [1.0, 32_768.0]);
        }
        _ => {}
    }
    source.reading = ReadOptions {
        raw_size: Some(size),
        raw_type: Some(sample),
        big_endian: Some(big_endian),
        ..ReadOptions::default()
    };
    if !is_export {
        source.notes.push(format!(
            "The file has no header. It was read as {} x {} (--raw-size), {} (--raw-type){}, with the {} row first (--first-row).",
            size[0],
            size[1],
            sample.label(),
            match (sample.bytes(), big_endian) {
                (1, _) => "",
                (_, true) => ", big-endian (--byte-order)",
                (_, false) => ", little-endian (--byte-order)",
            },
            if options.south_first == Some(true) { "south" } else { "north" },
        ));
        let is_noise =
            evidence::roughness(&values) > NOISE && values.iter().any(|value| *value != values[0]);
        source.notes.extend(
            is_noise.then(|| "Read so, it is noise and not land. Check those options.".into()),
        );
    }
    Ok(source)
}

fn no_shape_fits(length: u64, stated: Option<[usize; 2]>) -> Error {
    Error::invalid(match stated {
        Some([columns, rows]) => format!(
            "its {length} bytes are not {columns} x {rows} samples. Check --raw-size and --raw-type"
        ),
        None => format!(
            "its {length} bytes give no land at any width that divides them. It may be cut short. If it is complete, give --raw-size and --raw-type, or put its size in its name, as in land_640x480"
        ),
    })
}

/// The file's length, and its evidence.
fn middle(path: &Path) -> Result<(u64, Vec<u8>)> {
    let mut file = File::open(path).map_err(Error::reading(path))?;
    let length = file.metadata().map_err(Error::reading(path))?.len();
    if length == 0 {
        return Err(damaged("it is empty"));
    }
    let (start, mut bytes) = (length.saturating_sub(EVIDENCE_BYTES) / 16 * 8, Vec::new());
    let read = file
        .seek(SeekFrom::Start(start))
        .and_then(|_| file.take(EVIDENCE_BYTES).read_to_end(&mut bytes));
    read.map(|_| (length, bytes)).map_err(Error::reading(path))
}

/// The likeliest comes first.
fn possible_types(path: &Path, options: &ReadOptions, bytes: &[u8]) -> Vec<SampleType> {
    use SampleType::{F32, I16, U8, U16};
    // An 8-bit picture that was widened to 16 bits has each byte twice, and as bytes would seem smoother still.
    let is_widened =
        || bytes.len().is_multiple_of(2) && bytes.chunks_exact(2).all(|pair| pair[0] == pair[1]);
    match (options.raw_type, extension(path).as_str()) {
        (Some(stated), _) => vec![stated],
        (_, "r8") => vec![U8],
        (_, "r16") => vec![U16, I16],
        (_, "r32") => vec![F32],
        _ if options.raw_size.is_none() && is_widened() => vec![U16],
        _ => vec![U16, I16, F32, U8],
    }
}

/// The type and byte order that give the smoothest rows, and the values that they give, with NaN for voids.
fn smoothest(
    bytes: &[u8],
    types: &[SampleType],
    orders: &[bool],
) -> Option<(SampleType, bool, Vec<f32>)> {
    let (mut best, mut min_roughness) = (None, f64::INFINITY);
    for &big_endian in orders {
        let values_as = |sample: SampleType| values(bytes, sample, big_endian);
        // The wrong sign makes cliffs where the land crosses zero, but leaves it smooth for its huge range.
        let [unsigned, signed] = [SampleType::U16, SampleType::I16].map(|sample| {
            if types.contains(&sample) {
                evidence::difference(&values_as(sample), 1)
            } else {
                f64::INFINITY
            }
        });
        let wrong_sign =
            if signed < CLEAR_GAIN * unsigned { SampleType::U16 } else { SampleType::I16 };
        for &sample in types.iter().filter(|&&sample| sample != wrong_sign || types.len() == 1) {
            let values = values_as(sample);
            // Floats read wrongly have exponents of every size.
            let is_wild =
                |value: &&f32| value.abs() >= 1e7 || (**value != 0.0 && value.abs() < 1e-12);
            let is_absurd = sample == SampleType::F32
                && values.iter().filter(is_wild).count() > values.len() / 20;
            let roughness = if is_absurd { f64::INFINITY } else { evidence::roughness(&values) };
            if best.is_none() || roughness < CLEAR_GAIN * min_roughness {
                (best, min_roughness) = (Some((sample, big_endian, values)), roughness);
            }
        }
    }
    best
}

fn values(bytes: &[u8], sample: SampleType, big_endian: bool) -> Vec<f32> {
    let mut values = Vec::new();
    sample.decode(bytes, sample.bytes(), big_endian, &mut values);
    values.iter_mut().filter(|value| VOIDS.contains(value)).for_each(|value| *value = f32::NAN);
    values
}

/// From the JSON file that Unreal keeps beside a raw one.
fn size_beside(path: &Path) -> Option<[usize; 2]> {
    let json: serde_json::Value =
        serde_json::from_str(&text::read(&path.with_extension("json")).ok()?).ok()?;
    let side = |key: &str| usize::try_from(json.get(key)?.as_u64()?).ok();
    Some([side("width")?, side("height")?])
}

fn size_in_name(path: &Path) -> Option<[usize; 2]> {
    let name = path.file_stem()?.to_string_lossy().to_lowercase();
    name.rsplit(|c: char| c != 'x' && !c.is_ascii_digit()).find_map(|word| {
        let (width, height) = word.split_once('x')?;
        Some([width.parse().ok()?, height.parse().ok()?])
    })
}
