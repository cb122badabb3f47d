//! Submitting batches to the device, and fetching what they made.

use std::sync::{Mutex, PoisonError};

use wgpu::BufferUsages as Usage;

use super::batch::{Batch, HEAP_FLOATS, Placed, WORKGROUP_SAMPLES, tile_offset};
use super::device::{Gpu, Traffic};
use super::shader;
use crate::Result;
use crate::eval::Land;
use crate::eval::cpu::tamed;
use crate::eval::tiles::Tile;
use crate::grid::{Raster, Window};

/// The side of the largest piece of a window in one job; along it `f32` still places samples well.
const PIECE_SAMPLES: usize = 520;
/// Work per submission is kept short, or a system's watchdog may reset the device.
const BATCH_FLOATS: usize = HEAP_FLOATS / 8;
const GROUPS_ACROSS: usize = 4096;

#[derive(Debug)]
pub(crate) struct Interpreter {
    pub gpu: Gpu,
    pipeline: wgpu::ComputePipeline,
    tiles: wgpu::Buffer,
    uploaded_tiles: Mutex<Vec<Tile>>,
}

/// Bare values left on the device.
pub(crate) struct Resident {
    pub heap: wgpu::Buffer,
    /// Where each window starts in the heap, in floats; `None` for one that needs the CPU.
    pub offsets: Vec<Option<usize>>,
}

/// Part of one request.
struct Piece {
    request: usize,
    first: [usize; 2],
    size: [usize; 2],
    placed: Placed,
}

impl Interpreter {
    pub(crate) fn new(gpu: Gpu) -> Result<Self> {
        let pipeline = gpu.compute_pipeline("tape interpreter", &shader::source())?;
        let tiles =
            gpu.buffer(tile_offset(None) * size_of::<f32>(), Usage::STORAGE | Usage::COPY_DST);
        Ok(Self { gpu, pipeline, tiles, uploaded_tiles: Mutex::default() })
    }

    /// Evaluates picture-sized windows in one submission, and leaves them on the device.
    pub(crate) fn keep(&self, requests: &[(&Land, Window)]) -> Result<Resident> {
        let mut batch = Batch::default();
        let offsets = requests
            .iter()
            .map(|(land, window)| Some(batch.add(land.machine(), &tamed(window))?.offset))
            .collect();
        let (heap, encoder) = self.encode(&batch);
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.check().map(|()| Resident { heap, offsets })
    }

    /// Evaluates windows of any size; `None` stands for one that needs the CPU.
    pub(crate) fn read(&self, requests: &[(&Land, Window)]) -> Result<Vec<Option<Raster>>> {
        let mut rasters: Vec<_> =
            requests.iter().map(|(_, window)| Some(Raster::filled(window.size(), 0.0))).collect();
        let (mut batch, mut pieces) = (Batch::default(), Vec::new());
        for (request, (land, window)) in requests.iter().enumerate() {
            let window = tamed(window);
            let [columns, rows] = window.size().map(|length| (0..length).step_by(PIECE_SAMPLES));
            for first in rows.flat_map(|row| columns.clone().map(move |column| [column, row])) {
                let size = [0, 1].map(|axis| PIECE_SAMPLES.min(window.size()[axis] - first[axis]));
                let Some(placed) =
                    batch.add(land.machine(), &window.crop(first.map(|index| index as i64), size))
                else {
                    rasters[request] = None;
                    break;
                };
                pieces.push(Piece { request, first, size, placed });
                if batch.heap_floats > BATCH_FLOATS {
                    self.fetch(
                        &std::mem::take(&mut batch),
                        &std::mem::take(&mut pieces),
                        &mut rasters,
                    )?;
                }
            }
        }
        self.fetch(&batch, &pieces, &mut rasters)?;
        Ok(rasters)
    }

    fn fetch(&self, batch: &Batch, pieces: &[Piece], rasters: &mut [Option<Raster>]) -> Result<()> {
        if pieces.is_empty() {
            return Ok(());
        }
        let bytes = |piece: &Piece| piece.size[0] * piece.size[1] * size_of::<f32>();
        let (heap, mut encoder) = self.encode(batch);
        let staging =
            self.gpu.buffer(pieces.iter().map(bytes).sum(), Usage::MAP_READ | Usage::COPY_DST);
        let mut filled_bytes = 0;
        for piece in pieces {
            encoder.copy_buffer_to_buffer(
                &heap,
                (piece.placed.offset * size_of::<f32>()) as u64,
                &staging,
                filled_bytes,
                bytes(piece) as u64,
            );
            filled_bytes += bytes(piece) as u64;
        }
        self.gpu.queue.submit([encoder.finish()]);
        let mut values = self.gpu.download::<f32>(&staging)?.into_iter();
        for piece in pieces {
            let part = Raster::from_cells(
                piece.size,
                values.by_ref().take(piece.size[0] * piece.size[1]).collect(),
            );
            if let Some(raster) = &mut rasters[piece.request] {
                raster.paste(piece.first, &part);
            }
        }
        Ok(())
    }

    /// The heap, and the commands that fill it: one dispatch for each level.
    fn encode(&self, batch: &Batch) -> (wgpu::Buffer, wgpu::CommandEncoder) {
        self.upload_tiles(&batch.tiles);
        let gpu = &self.gpu;
        let heap = gpu
            .buffer(batch.heap_floats.max(1) * size_of::<f32>(), Usage::STORAGE | Usage::COPY_SRC);
        let code = gpu.upload(&batch.code, Usage::STORAGE);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for jobs in &batch.levels {
            let mut groups = 0;
            let mut table = Vec::new();
            for &(start, samples) in jobs {
                table.push([groups as u32, start as u32]);
                groups += samples.div_ceil(WORKGROUP_SAMPLES);
            }
            let table = gpu.upload(&table, Usage::STORAGE);
            let resources =
                [&code, &table, &self.tiles, &heap].map(wgpu::Buffer::as_entire_binding);
            gpu.dispatch(
                &mut pass,
                &self.pipeline,
                &resources,
                [groups.min(GROUPS_ACROSS), groups.div_ceil(GROUPS_ACROSS)]
                    .map(|count| count as u32),
            );
        }
        drop(pass);
        (heap, encoder)
    }

    fn upload_tiles(&self, tiles: &[Tile]) {
        let mut uploaded = self.uploaded_tiles.lock().unwrap_or_else(PoisonError::into_inner);
        for &tile in tiles {
            if !uploaded.contains(&tile) {
                let bytes = bytemuck::cast_slice(tile.padded().cells());
                self.gpu.queue.write_buffer(
                    &self.tiles,
                    (tile_offset(Some(tile)) * size_of::<f32>()) as u64,
                    bytes,
                );
                Traffic::count(&self.gpu.traffic.bytes_up, bytes.len());
                uploaded.push(tile);
            }
        }
    }
}
