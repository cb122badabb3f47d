//! OpenEXR: the height is the channel `Y`, or `R`, or else the first.

use std::io::Cursor;
use std::path::Path;

use exr::prelude::{MetaData, ReadChannels, ReadLayers, read};

use super::{MAX_CELLS, Source, bytes_of, cell_count, damaged, reserved};
use crate::Result;
use crate::grid::Raster;

/// No compression that EXR offers does better than this on a whole file.
const MAX_RATIO: usize = 4096;

pub(super) fn open(path: &Path) -> Result<Source> {
    let bytes = bytes_of(path, 4 * MAX_CELLS)?;
    for header in &MetaData::read_from_buffered(&bytes[..], false).map_err(damaged)?.headers {
        let count = cell_count([header.layer_size.0, header.layer_size.1])?;
        let decoded_bytes = count.saturating_mul(header.channels.bytes_per_pixel);
        if decoded_bytes / MAX_RATIO > bytes.len() {
            return Err(damaged("it is too short for the size in its header"));
        }
        // The decoder would abort where memory runs out, so ask first.
        reserved::<u8>(decoded_bytes)?;
    }
    let reader = read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let layer =
        reader.non_parallel().from_buffered(Cursor::new(bytes)).map_err(damaged)?.layer_data;
    let channels = &layer.channel_data.list;
    let named = |name: &str| channels.iter().find(|channel| channel.name.eq_case_insensitive(name));
    let size = [layer.size.0, layer.size.1];
    let channel = named("Y").or_else(|| named("R")).or(channels.first());
    let channel = channel.filter(|channel| channel.sample_data.len() == size[0] * size[1]);
    let samples = &channel
        .ok_or_else(|| damaged("it has no channel with a value for every pixel"))?
        .sample_data;
    let mut cells = reserved(samples.len())?;
    cells.extend(samples.values_as_f32());
    Ok(Source::loaded(Raster::from_cells(size, cells)))
}
