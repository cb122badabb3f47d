//! The GPU's copies of blocks and props, and the buffers that every frame refills.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages, TextureFormat};

use super::device::Device;
use super::pipelines::Layouts;
use crate::grid::Raster;
use crate::view::scene::block::{Block, CELLS};
use crate::view::scene::props::Props;

const SIDE: u16 = CELLS as u16 + 1;
/// The indices of a block's surface, which come before those of its skirts.
pub(super) const SURFACE_INDICES: u32 = (6 * CELLS * CELLS) as u32;
pub(super) const BLOCK_INDICES: u32 = SURFACE_INDICES + (6 * 4 * CELLS) as u32;
/// -1 as a half float.
const DRY_DEPTH: u16 = 0xBC00;

/// The vertices round a block's edge, clockwise from above.
fn rim() -> impl Iterator<Item = [usize; 2]> {
    (0..4 * CELLS).map(|index| {
        let step = index % CELLS;
        [[step, 0], [CELLS, step], [CELLS - step, CELLS], [0, CELLS - step]][index / CELLS]
    })
}

/// The two triangles of a cell, cut from north-west to south-east.
fn cell_indices(cell: usize) -> [u16; 6] {
    let corner = (cell / CELLS) as u16 * SIDE + (cell % CELLS) as u16;
    [0, SIDE, SIDE + 1, 0, SIDE + 1, 1].map(|step| corner + step)
}

/// The mesh that all blocks share.
pub(super) struct Grid {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    dry: wgpu::TextureView,
}

impl Grid {
    pub(super) fn new(gpu: &Device) -> Self {
        let surface =
            (0..SIDE * SIDE).map(|index| [(index % SIDE) as u8, (index / SIDE) as u8, 0, 0]);
        let vertices: Vec<_> =
            surface.chain(rim().map(|[column, row]| [column as u8, row as u8, 1, 0])).collect();
        let mut indices: Vec<_> = (0..CELLS * CELLS).flat_map(cell_indices).collect();
        let tops: Vec<_> = rim().map(|[column, row]| row as u16 * SIDE + column as u16).collect();
        for this in 0..tops.len() {
            let next = (this + 1) % tops.len();
            let [this_foot, next_foot] = [this, next].map(|index| SIDE * SIDE + index as u16);
            indices.extend([tops[this], tops[next], next_foot, tops[this], next_foot, this_foot]);
        }
        Self {
            vertices: gpu.buffer(&vertices, BufferUsages::VERTEX),
            indices: gpu.buffer(&indices, BufferUsages::INDEX),
            dry: gpu.picture(&[&Raster::filled([1, 1], DRY_DEPTH)], TextureFormat::R16Float),
        }
    }
}

/// Vertices and indices.
pub(super) struct MeshBuffers {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub index_count: u32,
}

impl MeshBuffers {
    fn new<V: Pod, I: Pod>(gpu: &Device, vertices: &[V], indices: &[I]) -> Self {
        Self {
            vertices: gpu.buffer(vertices, BufferUsages::VERTEX),
            indices: gpu.buffer(indices, BufferUsages::INDEX),
            index_count: indices.len() as u32,
        }
    }
}

/// A block on the GPU.
pub(in crate::view::scene) struct BlockBuffers {
    pub(super) heights: wgpu::Buffer,
    pub(super) textures: wgpu::BindGroup,
    /// Only the cells that have water at or near every corner.
    pub(super) water: Option<MeshBuffers>,
    cell_corners: OnceLock<wgpu::Buffer>,
}

impl BlockBuffers {
    pub(super) fn of<'a>(
        block: &'a Block,
        gpu: &Device,
        layouts: &Layouts,
        grid: &Grid,
    ) -> &'a Self {
        block.buffers.get_or_init(|| {
            let heights: Vec<_> = block
                .heights_m
                .cells()
                .iter()
                .copied()
                .chain(rim().map(|vertex| block.heights_m[vertex]))
                .collect();
            let views = [
                gpu.picture(&[&block.colours], TextureFormat::Rgba8UnormSrgb),
                gpu.picture(&[&block.shape], TextureFormat::Rgba8Unorm),
                block.water.as_ref().map_or_else(
                    || grid.dry.clone(),
                    |water| gpu.picture(&[&water.depths_m], TextureFormat::R16Float),
                ),
            ];
            let water = block.water.as_ref().and_then(|water| {
                let levels = water.levels_m.cells();
                let is_wet = |cell: &[u16; 6]| {
                    cell.iter().all(|&vertex| !levels[usize::from(vertex)].is_nan())
                };
                let indices: Vec<_> =
                    (0..CELLS * CELLS).map(cell_indices).filter(is_wet).flatten().collect();
                (!indices.is_empty()).then(|| MeshBuffers::new(gpu, levels, &indices))
            });
            Self {
                heights: gpu.buffer(&heights, BufferUsages::VERTEX),
                textures: gpu
                    .group(&layouts.block, views.iter().map(wgpu::BindingResource::TextureView)),
                water,
                cell_corners: OnceLock::new(),
            }
        })
    }

    /// The four heights of each cell, which grass stands on.
    pub(super) fn cell_corners(&self, block: &Block, gpu: &Device) -> &wgpu::Buffer {
        self.cell_corners.get_or_init(|| {
            let corners = Raster::from_fn([CELLS; 2], |column, row| {
                [[0, 0], [1, 0], [0, 1], [1, 1]]
                    .map(|[right, below]| block.heights_m[[column + right, row + below]][1])
            });
            gpu.buffer(corners.cells(), BufferUsages::VERTEX)
        })
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BuiltVertex {
    position: [f32; 3],
    normal: [f32; 3],
    colour: [u8; 4],
}

/// A tile's props on the GPU.
pub(in crate::view::scene) struct PropBuffers {
    pub(super) plants: wgpu::Buffer,
    pub(super) structures: Vec<MeshBuffers>,
}

impl PropBuffers {
    pub(super) fn of<'a>(props: &'a Props, gpu: &Device) -> &'a Self {
        props.buffers.get_or_init(|| {
            let structures = props.structures.iter().map(|structure| {
                let mesh = &structure.mesh;
                let vertices: Vec<_> = (mesh
                    .positions
                    .iter()
                    .zip(&mesh.normals)
                    .zip(&mesh.colours))
                .map(|((&position, &normal), &colour)| BuiltVertex { position, normal, colour })
                .collect();
                MeshBuffers::new(gpu, &vertices, &mesh.indices)
            });
            Self {
                plants: gpu.buffer(&props.plants, BufferUsages::VERTEX),
                structures: structures.collect(),
            }
        })
    }
}

/// A buffer that is written anew for each frame, and grows to fit.
pub(super) struct DynamicBuffer {
    pub buffer: wgpu::Buffer,
}

impl DynamicBuffer {
    pub(super) fn new(gpu: &Device, usage: BufferUsages) -> Self {
        Self { buffer: gpu.empty_buffer(1 << 16, usage) }
    }

    pub(super) fn fill<T: Pod>(&mut self, gpu: &Device, items: &[T]) {
        if size_of_val(items) as u64 > self.buffer.size() {
            self.buffer =
                gpu.empty_buffer(size_of_val(items).next_power_of_two(), self.buffer.usage());
        }
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(items));
    }

    /// A binding of one item, for use with a dynamic offset.
    pub(super) fn one<T>(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::Buffer(wgpu::BufferBinding {
            buffer: &self.buffer,
            offset: 0,
            size: wgpu::BufferSize::new(size_of::<T>() as u64),
        })
    }
}
