// The second pass: contact shade, haze and sky over what the first pass drew.

const SHADE_PAIRS = 4;

@vertex
fn screen_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

// How much of the sky nearby things hide. Inverse depth is linear across a plane, so opposite
// samples that average nearer than the pixel mean a corner, and no normal is needed.
fn contact_shade(pixel: vec2f, depth_m: f32) -> f32 {
    let reach_m = 1.3 + 0.012 * min(depth_m, 900.0);
    let reach_px = min(reach_m * frame.focal_px / depth_m, 0.07 * frame.focal_px);
    let noise = pixel_noise(pixel);
    var shade = 0.0;
    for (var pair = 0; pair < SHADE_PAIRS; pair++) {
        let turn = (f32(pair) + noise) / f32(SHADE_PAIRS);
        let radius = 0.15 + 0.85 * fract(f32(pair) * 0.618 + noise * 7.0);
        let step = round(vec2f(cos(turn * 0.5 * TAU), sin(turn * 0.5 * TAU)) * reach_px * radius);
        let ends = vec2f(depth_at(pixel + step), depth_at(pixel - step));
        let rise_m = depth_m - 2.0 / (1.0 / ends.x + 1.0 / ends.y);
        let touching = 1.0 - smoothstep(1.5 * reach_m, 4.0 * reach_m, depth_m - min(ends.x, ends.y));
        let inside = all(abs(step) < min(pixel, frame.size_px - pixel));
        shade += f32(inside) * touching * saturate(rise_m / (reach_px * radius * depth_m / frame.focal_px) - 0.05);
    }
    return shade / f32(SHADE_PAIRS);
}

@fragment
fn compose_fragment(@builtin(position) clip: vec4f) -> @location(0) vec4f {
    let ray = ray_through(clip.xy);
    let depth_m = depth_at(clip.xy);
    let drawn = textureLoad(drawn_light, vec2i(clip.xy), 0);
    var light = drawn.rgb;
    if FINE {
        light *= 1.0 - contact_shade(clip.xy, depth_m) * (0.2 + 0.6 * abs(drawn.a));
    }
    light = hazed(light, ray * depth_m);
    if depth_m >= SKY_DEPTH_M {
        let direction = normalize(ray);
        light = sky(direction) + frame.sunlight * 8.0 * smoothstep(0.99988, 0.99995, dot(direction, frame.to_sun));
    }
    return vec4f(on_screen(light, clip.xy), 1.0);
}
