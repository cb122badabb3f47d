// Sun, shadow and the light of the sky.

const SHADOW_SIDE_PX = 2048.0;
// Mirrors `DEPTH_M` in shadows.rs.
const SHADOW_DEPTH_M = 6000.0;

// The share of the sun that reaches a place.
fn sunshine(place: vec3f, normal: vec3f, pixel: vec2f) -> f32 {
    let sun_from_scene = transpose(mat3x3f(frame.sun_right, frame.sun_up, frame.to_sun));
    let at = sun_from_scene * place;
    let noise = pixel_noise(pixel);
    // A ragged limit hides the step from one cascade to the next.
    let limit = 0.97 - 0.1 * noise;
    var layer = 3;
    var cascade = frame.cascades[3];
    var share = frame.cascade_shares[3];
    for (var index = 2; index >= 0; index--) {
        let apart = abs(at.xy - frame.cascades[index].xy);
        if max(apart.x, apart.y) < limit * frame.cascades[index].w {
            layer = index;
            cascade = frame.cascades[index];
            share = frame.cascade_shares[index];
        }
    }
    let texel_m = 2.0 * cascade.w / (SHADOW_SIDE_PX * share);
    let lift_m = 1.4 * texel_m + select(0.004, 0.0006, FINE) * length(place);
    let local = at + sun_from_scene * normal * lift_m - cascade.xyz;
    let across = local.xy / cascade.w;
    let uv = (vec2f(0.5, -0.5) * across + 0.5) * share;
    let depth = 0.5 + 0.5 * (local.z + texel_m) / (cascade.w + SHADOW_DEPTH_M);
    var lit: f32;
    if FINE {
        let step = vec2f(cos(noise * TAU), sin(noise * TAU)) * ((0.5 + 1.1 * fract(7.0 * noise)) / SHADOW_SIDE_PX);
        lit = 0.5 * (textureSampleCompareLevel(shadow_maps, shadow_sampler, uv + step, layer, depth)
            + textureSampleCompareLevel(shadow_maps, shadow_sampler, uv - step, layer, depth));
    } else {
        lit = textureSampleCompareLevel(shadow_maps, shadow_sampler, uv, layer, depth);
    }
    return mix(lit, 1.0, smoothstep(0.9, 1.0, max(abs(across.x), abs(across.y))));
}

// Blue from above, and sunlight thrown back by the ground from below and from the sides.
fn skylight(normal: vec3f) -> vec3f {
    let above = vec3f(0.24, 0.32, 0.44) * frame.daylight;
    let below = vec3f(0.26, 0.22, 0.16) * frame.sunlight * (0.15 + frame.to_sun.y);
    return mix(below, above, 0.5 + 0.5 * normal.y);
}

// Alpha is the share of the light that is ambient, which nearby things may hide.
fn shaded(albedo: vec3f, ambient: vec3f, sun: f32) -> vec4f {
    let light = ambient + frame.sunlight * sun;
    return vec4f(albedo * light, max(brightness(ambient) / (brightness(light) + 1e-4), 0.01));
}

// A negative alpha tells the water that this stands on the ground and is not the ground itself.
fn as_object(colour: vec4f) -> vec4f {
    return vec4f(colour.rgb, -colour.a);
}

// Warm where the observer sees the ground, dim and cold where not.
fn with_sight(albedo: vec3f, place: vec3f) -> vec3f {
    let uv = (place.xz - frame.sight.xy) * frame.sight.zw;
    let inside = frame.sight.z > 0.0 && all(uv > vec2f(0.0)) && all(uv < vec2f(1.0));
    let seen = textureSampleLevel(sight_map, clamping, uv, 0.0).r;
    let tinted = mix(mix(albedo, vec3f(brightness(albedo)), 0.55) * vec3f(0.36, 0.42, 0.62), mix(albedo, vec3f(0.8, 0.55, 0.04), 0.3), seen);
    return select(albedo, tinted, inside);
}
