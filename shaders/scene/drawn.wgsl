// Reading back what the first pass drew.

@group(3) @binding(0) var drawn_light: texture_2d<f32>;
@group(3) @binding(1) var drawn_depth: texture_2d<f32>;

// The ray through a pixel, one metre long along the camera's axis.
fn ray_through(pixel: vec2f) -> vec3f {
    let tangents = (pixel / frame.size_px * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0)) * frame.lens.xy + frame.lens.zw;
    return frame.forward + frame.right * tangents.x + frame.up * tangents.y;
}

fn texel_of(pixel: vec2f) -> vec2i {
    return vec2i(clamp(pixel, vec2f(0.0), frame.size_px - 1.0));
}

const SKY_DEPTH_M = 1e8;

// Metres along the camera's axis.
fn depth_at(pixel: vec2f) -> f32 {
    return frame.near_m / max(textureLoad(drawn_depth, texel_of(pixel), 0).r, 0.5 * frame.near_m / SKY_DEPTH_M);
}
