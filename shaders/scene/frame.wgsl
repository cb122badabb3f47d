// What every pass knows. Positions are metres from the eye: x east, y up, z south.

// False while a slow driver follows a moving camera.
override FINE: bool = true;

const TAU = 6.2831853;

// Mirrors `FrameUniforms`.
struct Frame {
    clip_from_scene: mat4x4f,
    right: vec3f,
    // Pixels per metre at a distance of one metre; in a shadow pass, at any distance.
    focal_px: f32,
    up: vec3f,
    // 1 for the camera, 0 for the sun.
    perspective: f32,
    forward: vec3f,
    near_m: f32,
    // Scale and shift from clip space to the tangents of a ray.
    lens: vec4f,
    // x and z wrap at the period of the ground's detail.
    eye: vec3f,
    vertical_scale: f32,
    to_sun: vec3f,
    // Differs between the passes that are averaged into one picture.
    pass_noise: f32,
    sunlight: vec3f,
    daylight: f32,
    sun_right: vec3f,
    haze_per_m: f32,
    sun_up: vec3f,
    view_distance_m: f32,
    // Centre in the sun's axes, and radius.
    cascades: array<vec4f, 4>,
    // The share of each shadow map's side that is in use.
    cascade_shares: vec4f,
    // The line-of-sight overlay's corner and inverse size; zero size when there is none.
    sight: vec4f,
    size_px: vec2f,
    cloud_shift: vec2f,
    plant_mesh_px: f32,
    plant_cull_px: f32,
    species_count: f32,
    // The eye's height over the lowest land, where the haze is thickest.
    altitude_m: f32,
}

// Mirrors `DrawUniforms`.
struct Draw {
    corner: vec3f,
    size_m: f32,
    // Where this block lies in its parent.
    quadrant: vec2f,
    // 0 shows the parent's surface, 1 the block's own.
    morph: f32,
    skirt_m: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var shadow_maps: texture_depth_2d_array;
@group(0) @binding(2) var shadow_sampler: sampler_comparison;
@group(0) @binding(3) var tiling: sampler;
@group(0) @binding(4) var clamping: sampler;
// Both hold a value and its two slopes; alpha is cloud in the first and a tone per stone in the second.
@group(0) @binding(5) var soft_noise: texture_2d<f32>;
@group(0) @binding(6) var stone_noise: texture_2d<f32>;
@group(0) @binding(7) var leaves: texture_2d<f32>;
@group(0) @binding(8) var impostors: texture_2d<f32>;
@group(0) @binding(9) var sight_map: texture_2d<f32>;
@group(1) @binding(0) var<uniform> draw: Draw;

fn to_clip(place: vec3f) -> vec4f {
    return frame.clip_from_scene * vec4f(place, 1.0);
}

// A point given in true metres from the draw's corner.
fn placed(local: vec3f) -> vec3f {
    return draw.corner + vec3f(local.x, local.y * frame.vertical_scale, local.z);
}

fn stretched(normal: vec3f) -> vec3f {
    return normalize(vec3f(normal.x * frame.vertical_scale, normal.y, normal.z * frame.vertical_scale));
}

// A surface seen at a slant would blur along both its axes; this mip bias keeps most of its grain.
fn slant_bias(place: vec3f, normal: vec3f) -> f32 {
    return 0.6 * log2(max(abs(dot(normalize(place), normal)), 0.04)) - 0.3;
}

fn linear(srgb: vec3f) -> vec3f {
    return srgb * (srgb * (srgb * 0.305306 + 0.682171) + 0.012523);
}

fn brightness(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.25, 0.65, 0.1));
}

// From 0 to 1, evenly spread over neighbouring pixels and over passes.
fn pixel_noise(pixel: vec2f) -> f32 {
    return fract(52.98292 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))) + frame.pass_noise);
}

// Four numbers from 0 to 1.
fn hashed(seed: u32) -> vec4f {
    var bits = (seed ^ (seed >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return unpack4x8unorm(bits ^ (bits >> 16u));
}
