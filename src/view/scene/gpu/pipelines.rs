//! Bind group layouts, and the pipelines, each made when it is first used.

use std::collections::HashMap;

use wgpu::{
    BindGroupLayout, BindingType, SamplerBindingType, TextureFormat, TextureSampleType,
    TextureViewDimension, VertexAttribute, VertexStepMode, vertex_attr_array,
};

use super::device::Device;
use super::shaders::Shader;

pub(super) const LIGHT_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const SCREEN_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

const GRID: &[VertexAttribute] = &vertex_attr_array![0 => Uint8x4];
const HEIGHTS: &[VertexAttribute] = &vertex_attr_array![1 => Float32x2];
const LEVEL: &[VertexAttribute] = &vertex_attr_array![1 => Float32];
const CORNERS: &[VertexAttribute] = &vertex_attr_array![0 => Float32x4];
const BUILT: &[VertexAttribute] =
    &vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4];
const FOLIAGE: &[VertexAttribute] =
    &vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4, 3 => Float32x2];
const PLANT: &[VertexAttribute] =
    &vertex_attr_array![4 => Float32x3, 5 => Float32, 6 => Float32, 7 => Uint16x2, 8 => Snorm8x4];

/// What a pipeline draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Terrain,
    MorphingTerrain,
    Grass,
    Built,
    Road,
    Plant,
    Impostor,
    Compose,
    Water,
}

/// How it draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::view::scene) enum DrawMode {
    /// Depth only.
    Shadow,
    /// For a slow driver following a moving camera.
    Draft,
    Fine,
}

/// The layouts of the groups that the shaders declare.
pub(super) struct Layouts {
    pub frame: BindGroupLayout,
    pub draw: BindGroupLayout,
    pub block: BindGroupLayout,
    pub drawn: BindGroupLayout,
}

impl Layouts {
    pub(super) fn new(gpu: &Device) -> Self {
        let layout = |types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry {
                    binding,
                    visibility,
                    ty,
                    count: None,
                })
                .collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            })
        };
        let uniforms = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let texture = |sample_type, view_dimension| BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled: false,
        };
        let [picture, exact] = [true, false].map(|filterable| {
            texture(TextureSampleType::Float { filterable }, TextureViewDimension::D2)
        });
        let shadows = texture(TextureSampleType::Depth, TextureViewDimension::D2Array);
        let [comparing, filtering] =
            [SamplerBindingType::Comparison, SamplerBindingType::Filtering]
                .map(BindingType::Sampler);
        Self {
            frame: layout(&[
                uniforms, shadows, comparing, filtering, filtering, picture, picture, picture,
                picture, picture,
            ]),
            draw: layout(&[uniforms]),
            block: layout(&[picture; 3]),
            drawn: layout(&[exact; 2]),
        }
    }
}

#[derive(Default)]
pub(super) struct Pipelines {
    modules: HashMap<Shader, wgpu::ShaderModule>,
    made: HashMap<(Kind, DrawMode), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub(super) fn get(
        &mut self,
        gpu: &Device,
        layouts: &Layouts,
        kind: Kind,
        mode: DrawMode,
    ) -> &wgpu::RenderPipeline {
        self.made.entry((kind, mode)).or_insert_with(|| {
            let shader = if matches!(kind, Kind::Compose | Kind::Water) {
                Shader::Finish
            } else {
                Shader::Solids
            };
            let module = self.modules.entry(shader).or_insert_with(|| {
                let source = wgpu::ShaderSource::Wgsl(shader.source().into());
                gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
                    label: Some("scene"),
                    source,
                })
            });
            make(gpu, layouts, module, kind, mode)
        })
    }
}

impl Kind {
    /// The vertex entry, the fragment entry, and that of the shadow pass if it needs one.
    fn entries(self) -> (&'static str, &'static str, Option<&'static str>) {
        match self {
            Self::Terrain => ("terrain_vertex", "terrain_fragment", None),
            Self::MorphingTerrain => ("terrain_vertex", "morphing_fragment", None),
            Self::Grass => ("grass_vertex", "grass_fragment", None),
            Self::Built => ("built_vertex", "built_fragment", None),
            Self::Road => ("road_vertex", "road_fragment", None),
            Self::Plant => ("plant_vertex", "plant_fragment", Some("plant_shadow")),
            Self::Impostor => ("impostor_vertex", "impostor_fragment", Some("impostor_shadow")),
            Self::Compose => ("screen_vertex", "compose_fragment", None),
            Self::Water => ("water_vertex", "water_fragment", None),
        }
    }

    fn buffers(self) -> &'static [(VertexStepMode, &'static [VertexAttribute])] {
        use VertexStepMode::{Instance, Vertex};
        match self {
            Self::Terrain | Self::MorphingTerrain => &[(Vertex, GRID), (Vertex, HEIGHTS)],
            Self::Grass => &[(Instance, CORNERS)],
            Self::Built | Self::Road => &[(Vertex, BUILT)],
            Self::Plant => &[(Vertex, FOLIAGE), (Instance, PLANT)],
            Self::Impostor => &[(Instance, PLANT)],
            Self::Compose => &[],
            Self::Water => &[(Vertex, GRID), (Vertex, LEVEL)],
        }
    }
}

fn make(
    gpu: &Device,
    layouts: &Layouts,
    module: &wgpu::ShaderModule,
    kind: Kind,
    mode: DrawMode,
) -> wgpu::RenderPipeline {
    let (vertex_entry, fragment_entry, shadow_entry) = kind.entries();
    let (is_shadow, is_solid) =
        (mode == DrawMode::Shadow, !matches!(kind, Kind::Compose | Kind::Water));
    let (third, fourth) = match kind {
        Kind::Terrain | Kind::Grass if !is_shadow => (Some(&layouts.block), None),
        Kind::MorphingTerrain => (Some(&layouts.block), Some(&layouts.block)),
        Kind::Compose => (None, Some(&layouts.drawn)),
        Kind::Water => (Some(&layouts.block), Some(&layouts.drawn)),
        _ => (None, None),
    };
    let mut groups = vec![Some(&layouts.frame), Some(&layouts.draw), third, fourth];
    while groups.pop_if(|group| group.is_none()).is_some() {}
    let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &groups,
        immediate_size: 0,
    });
    let buffers: Vec<_> = (kind.buffers().iter())
        .map(|&(step_mode, attributes)| {
            let array_stride = attributes.iter().map(|attribute| attribute.format.size()).sum();
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        })
        .collect();
    let compilation_options = wgpu::PipelineCompilationOptions {
        constants: &[("FINE", f64::from(mode == DrawMode::Fine))],
        ..Default::default()
    };
    let target = [Some(wgpu::ColorTargetState {
        format: if is_solid { LIGHT_FORMAT } else { SCREEN_FORMAT },
        blend: (kind == Kind::Water).then_some(wgpu::BlendState::ALPHA_BLENDING),
        write_mask: wgpu::ColorWrites::ALL,
    })];
    let closed = matches!(kind, Kind::Terrain | Kind::MorphingTerrain | Kind::Built) && !is_shadow;
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(fragment_entry),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex_entry),
            compilation_options: compilation_options.clone(),
            buffers: &buffers,
        },
        primitive: wgpu::PrimitiveState {
            topology: if kind == Kind::Impostor {
                wgpu::PrimitiveTopology::TriangleStrip
            } else {
                wgpu::PrimitiveTopology::TriangleList
            },
            cull_mode: closed.then_some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: is_solid.then(|| wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Greater),
            stencil: Default::default(),
            bias: wgpu::DepthBiasState {
                slope_scale: if is_shadow { -1.0 } else { 0.0 },
                ..Default::default()
            },
        }),
        multisample: Default::default(),
        fragment: if is_shadow { shadow_entry } else { Some(fragment_entry) }.map(|entry| {
            wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options,
                targets: if is_shadow { &[] } else { &target },
            }
        }),
        multiview_mask: None,
        cache: None,
    })
}
