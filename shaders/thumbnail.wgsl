// Shaded relief from bare values in the evaluator's heap. Mirrors src/view/thumbnail/shade.rs.

struct Settings {
    ground: array<vec4f, 5>,
    rock: vec4f,
    foliage: vec4f,
    bed_counts: vec4f,
    bed_weights: vec4f,
    bare_slope: f32,
    snow_line: f32,
    strata: f32,
    tree_cover: f32,
    softness: f32,
    // Negative where there is no sea.
    sea_level: f32,
    relief_m: f32,
    spacing_m: f32,
    exaggeration: f32,
    middle: f32,
    scale: f32,
    heap_offset: i32,
    step: i32,
    width: i32,
    height: i32,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage, read> heap: array<f32>;
@group(0) @binding(2) var<storage, read_write> picture: array<u32>;

fn height_at(sample: vec2i) -> f32 {
    let size = vec2i(settings.width, settings.height);
    let inside = clamp(sample, vec2i(0), size - 1);
    let offset = (heap[settings.heap_offset + inside.y * size.x + inside.x] - settings.middle) * settings.scale;
    let excess = clamp(abs(offset) - (0.5 - HEADROOM), 0.0, 1e6);
    return 0.5 + select(offset, sign(offset) * (0.5 - HEADROOM + HEADROOM * excess / (HEADROOM + excess)), excess > 0.0);
}

// Mirrors `light` in src/view/lighting.rs.
fn light(rise: vec2f, sunlit: f32, openness: f32) -> vec3f {
    let slope = length(rise);
    let gain = 1.0 + (settings.exaggeration - 1.0) / (1.0 + 3.0 * settings.exaggeration * slope);
    let facing = (SUN.z - gain * dot(rise, SUN.xy)) / sqrt(1.0 + gain * gain * slope * slope);
    let direct = 0.5 * (facing + sqrt(facing * facing + 0.02)) * mix(0.4, 1.0, sunlit);
    return SUNLIGHT * direct + SKYLIGHT * (openness - 0.08 * min(slope, 2.0));
}

// Mirrors `Palette::colour_with_woods` in src/layers/ground/splat.rs.
fn ground_colour(rise: f32, slope: f32, hollow: f32) -> vec3f {
    let softness = settings.softness;
    let held = clamp(hollow, -0.4, 0.4);
    let zone = clamp(rise - 0.35 * held, 0.0, 0.999) * 4.0;
    let turf = mix(settings.ground[u32(zone)].rgb, settings.ground[u32(zone) + 1u].rgb, fract(zone));
    let beds = 4.0 * abs(fract(rise * settings.bed_counts) - 0.5) - 1.0;
    let rock = settings.rock.rgb + 25.5 * settings.strata * dot(beds, settings.bed_weights);
    let bare = smoothstep(1.0 - softness, 1.0 + softness, slope / settings.bare_slope - 0.15 * held);
    let drift = rise + 0.25 * hollow - 0.07 * (slope - 0.8) - settings.snow_line;
    let slides = smoothstep(1.0 + 2.0 * softness, 2.0 + 2.0 * softness, slope);
    let snow = f32(settings.snow_line < 1.0) * smoothstep(-0.09 * softness, 0.09 * softness, drift) * (1.0 - slides);
    let woods = smoothstep(-0.25, 0.55, settings.tree_cover - 0.25 + 2.0 * hollow) * smoothstep(0.0, 0.2, settings.tree_cover)
        * (1.0 - smoothstep(0.7, 1.1, slope)) * smoothstep(0.0, 0.25, settings.snow_line - rise);
    return mix(mix(mix(turf, rock, bare), SNOW, snow), 0.92 * settings.foliage.rgb, 0.85 * woods);
}

fn fading(depth: f32) -> f32 {
    return 1.0 / (1.0 + depth * (1.0 + 0.7 * depth));
}

fn lit(here: f32, slope: vec2f, hollow: f32, horizon: f32) -> vec3f {
    let lighting = light(slope, 1.0 - smoothstep(0.55, 0.95, horizon), 1.0 - 0.5 * clamp(hollow, -0.35, 0.7));
    let shore = max(settings.sea_level, 0.0);
    let ground = ground_colour((here - shore) / max(1.0 - shore, 1e-3), length(slope), hollow);
    if settings.sea_level < 0.0 {
        return ground * lighting;
    }
    let depth_m = (shore - here) * settings.relief_m;
    let land = mix(BEACH, ground, smoothstep(0.0, min(0.01 * settings.relief_m, 6.0), -depth_m)) * lighting;
    let open = mix(DEEPS, SHALLOWS, fading(max(depth_m, 0.0) / DEEP_M));
    return mix(land, mix(open, 0.92 * land, fading(max(depth_m, 0.0) / CLEAR_M)), smoothstep(-0.5, 1.0, depth_m));
}

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = vec2u(vec2i(settings.width, settings.height));
    if any(id.xy >= size) {
        return;
    }
    let at = vec2i(id.xy);
    let here = height_at(at);
    var ring_steps = RING_STEPS;
    var shadow_steps = SHADOW_STEPS;
    var ring = 0.0;
    var horizon = 0.0;
    for (var tap = 0; tap < 8; tap++) {
        ring += height_at(at + ring_steps[tap] * settings.step) - here;
        let samples = shadow_steps[tap] * settings.step;
        horizon = max(horizon, (height_at(at - samples) - here) / (f32(samples) * sqrt(2.0)));
    }
    let rise = vec2f(height_at(at + vec2i(1, 0)) - height_at(at - vec2i(1, 0)), height_at(at + vec2i(0, 1)) - height_at(at - vec2i(0, 1)));
    let on_edge = (id.xy == vec2u(0u)) | (id.xy + 1u == size);
    let slope_per_height = settings.relief_m / settings.spacing_m;
    let slope = rise * select(vec2f(0.5), vec2f(1.0), on_edge) * slope_per_height;
    let colour = lit(here, slope, ring * slope_per_height / f32(16 * settings.step), horizon * slope_per_height);
    picture[at.y * settings.width + at.x] = pack4x8unorm(vec4f(colour / 255.0, 1.0));
}
