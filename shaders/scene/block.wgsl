// The textures of one terrain block.

const BLOCK_CELLS = 32.0;
const BLOCK_TEXELS = 128.0;

@group(2) @binding(0) var block_colour: texture_2d<f32>;
// The normal's x and z, and how open the ground is to the sky.
@group(2) @binding(1) var block_shape: texture_2d<f32>;
// Metres of water; negative on dry land.
@group(2) @binding(2) var block_depth: texture_2d<f32>;

// Samples lie on the block's edges, so 0 and 1 are the centres of the outer texels.
fn block_uv(share: vec2f) -> vec2f {
    return (share * BLOCK_TEXELS + 0.5) / (BLOCK_TEXELS + 1.0);
}

fn block_normal(shape: vec4f) -> vec3f {
    let level = shape.xy * 2.0 - 1.0;
    return vec3f(level.x, sqrt(max(1.0 - dot(level, level), 0.003)), level.y);
}

// Green ground is taken for grass.
fn grassiness(albedo: vec3f) -> f32 {
    return smoothstep(0.92, 1.15, albedo.g / (albedo.r + 1e-3)) * smoothstep(1.3, 1.9, albedo.g / (albedo.b + 1e-3));
}
