//! Records a pass's draw calls, and counts them.

use std::ops::Range;

use wgpu::IndexFormat;

use super::FrameStats;
use super::buffers::{BLOCK_INDICES, BlockBuffers, Grid, PropBuffers, SURFACE_INDICES};
use super::culling::Calls;
use super::device::Device;
use super::flora::Flora;
use super::pipelines::{DrawMode, Kind, Layouts, Pipelines};
use super::uniforms::DrawUniforms;
use crate::view::scene::block::Block;
use crate::view::scene::props::Role;

/// What every pass of a frame draws with.
#[derive(Clone, Copy)]
pub(super) struct DrawResources<'a> {
    pub gpu: &'a Device,
    pub layouts: &'a Layouts,
    pub grid: &'a Grid,
    pub flora: &'a Flora,
    pub draws: &'a wgpu::BindGroup,
    pub instances: &'a wgpu::Buffer,
}

pub(super) struct Recorder<'a> {
    pub pass: wgpu::RenderPass<'a>,
    pub resources: DrawResources<'a>,
    pub pipelines: &'a mut Pipelines,
    pub stats: &'a mut FrameStats,
    pub mode: DrawMode,
    /// The pipeline that is set.
    pub kind: Option<Kind>,
}

impl Recorder<'_> {
    /// Sets the pipeline, and the index of the draw's uniforms.
    fn begin(&mut self, kind: Kind, draw: usize) {
        if self.kind.replace(kind) != Some(kind) {
            let DrawResources { gpu, layouts, .. } = self.resources;
            self.pass.set_pipeline(self.pipelines.get(gpu, layouts, kind, self.mode));
        }
        self.pass.set_bind_group(
            1,
            self.resources.draws,
            &[(draw * size_of::<DrawUniforms>()) as u32],
        );
        self.stats.draw_calls += 1;
    }

    fn indexed(&mut self, indices: Range<u32>, instances: Range<u32>) {
        self.stats.triangles += indices.len() / 3 * instances.len();
        self.pass.draw_indexed(indices, 0, instances);
    }

    fn buffers<'b>(&self, block: &'b Block) -> &'b BlockBuffers {
        BlockBuffers::of(block, self.resources.gpu, self.resources.layouts, self.resources.grid)
    }

    /// Everything but the water; what stands on the ground comes first, since it hides the ground.
    pub(super) fn solids(&mut self, calls: &Calls) {
        self.structures(calls);
        self.terrain(calls);
        self.plants(calls);
        for (draw, block, cells, blades) in &calls.grass {
            let buffers = self.buffers(block);
            self.begin(Kind::Grass, *draw);
            self.pass.set_bind_group(2, &buffers.textures, &[]);
            self.pass
                .set_vertex_buffer(0, buffers.cell_corners(block, self.resources.gpu).slice(..));
            self.pass.draw(0..3 * blades, cells.clone());
            self.stats.triangles += *blades as usize * cells.len();
        }
    }

    fn structures(&mut self, calls: &Calls) {
        for roads in [false, true] {
            for &(draw, props, index) in calls
                .structures
                .iter()
                .filter(|(_, props, index)| (props.structures[*index].role == Role::Road) == roads)
            {
                let mesh = &PropBuffers::of(props, self.resources.gpu).structures[index];
                self.begin(if roads { Kind::Road } else { Kind::Built }, draw);
                self.pass.set_vertex_buffer(0, mesh.vertices.slice(..));
                self.pass.set_index_buffer(mesh.indices.slice(..), IndexFormat::Uint32);
                self.indexed(0..mesh.index_count, 0..1);
            }
        }
    }

    fn terrain(&mut self, calls: &Calls) {
        let is_shadow = self.mode == DrawMode::Shadow;
        self.pass.set_vertex_buffer(0, self.resources.grid.vertices.slice(..));
        self.pass.set_index_buffer(self.resources.grid.indices.slice(..), IndexFormat::Uint16);
        for &(draw, piece) in &calls.pieces {
            if is_shadow && piece.block.drowned {
                continue;
            }
            let buffers = self.buffers(&piece.block);
            let parent = piece.parent.as_ref().filter(|_| !is_shadow);
            self.begin(if parent.is_some() { Kind::MorphingTerrain } else { Kind::Terrain }, draw);
            if !is_shadow {
                self.pass.set_bind_group(2, &buffers.textures, &[]);
            }
            if let Some(parent) = parent {
                self.pass.set_bind_group(3, &self.buffers(parent).textures, &[]);
            }
            self.pass.set_vertex_buffer(1, buffers.heights.slice(..));
            self.indexed(0..if is_shadow { SURFACE_INDICES } else { BLOCK_INDICES }, 0..1);
        }
    }

    fn plants(&mut self, calls: &Calls) {
        let flora = self.resources.flora;
        self.pass.set_vertex_buffer(0, flora.vertices.slice(..));
        self.pass.set_vertex_buffer(1, self.resources.instances.slice(..));
        self.pass.set_index_buffer(flora.indices.slice(..), IndexFormat::Uint32);
        for (indices, instances) in
            flora.meshes.iter().zip(&calls.plants).filter(|(_, instances)| !instances.is_empty())
        {
            self.begin(Kind::Plant, 0);
            self.indexed(indices.clone(), instances.clone());
        }
        for &(draw, props, count) in &calls.impostors {
            self.begin(Kind::Impostor, draw);
            self.pass
                .set_vertex_buffer(0, PropBuffers::of(props, self.resources.gpu).plants.slice(..));
            self.pass.draw(0..4, 0..count);
            self.stats.triangles += 2 * count as usize;
            self.stats.plants += if self.mode == DrawMode::Shadow { 0 } else { count as usize };
        }
    }

    /// The sky and the haze, and then the water from far to near.
    pub(super) fn air_and_water(&mut self, calls: &Calls, drawn: &wgpu::BindGroup) {
        self.begin(Kind::Compose, 0);
        self.pass.set_bind_group(3, drawn, &[]);
        self.pass.draw(0..3, 0..1);
        self.stats.triangles += 1;
        self.pass.set_vertex_buffer(0, self.resources.grid.vertices.slice(..));
        for &(draw, piece) in calls.pieces.iter().rev() {
            let buffers = self.buffers(&piece.block);
            if let Some(water) = &buffers.water {
                self.begin(Kind::Water, draw);
                self.pass.set_bind_group(2, &buffers.textures, &[]);
                self.pass.set_vertex_buffer(1, water.vertices.slice(..));
                self.pass.set_index_buffer(water.indices.slice(..), IndexFormat::Uint16);
                self.indexed(0..water.index_count, 0..1);
            }
        }
    }
}
