// Shaded relief from bare values in the evaluator's heap. Mirrors src/view/thumbnail/shade.rs.

struct Settings {
    ground: array<vec4f, 5>,
    rock: vec3f,
    rock_slope: f32,
    snow_height: f32,
    strata: f32,
    // Negative where there is no sea.
    sea_level: f32,
    slope_per_height: f32,
    middle: f32,
    scale: f32,
    heap_offset: i32,
    step: i32,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage, read> heap: array<f32>;
@group(0) @binding(2) var picture: texture_storage_2d<rgba8unorm, write>;

fn height_at(sample: vec2i) -> f32 {
    let size = vec2i(textureDimensions(picture));
    let inside = clamp(sample, vec2i(0), size - 1);
    let offset = (heap[settings.heap_offset + inside.y * size.x + inside.x] - settings.middle) * settings.scale;
    let excess = clamp(abs(offset) - (0.5 - HEADROOM), 0.0, 1e6);
    return 0.5 + select(offset, sign(offset) * (0.5 - HEADROOM + HEADROOM * excess / (HEADROOM + excess)), excess > 0.0);
}

fn bed(phase: f32) -> f32 {
    return abs(fract(phase) - 0.5) * 4.0 - 1.0;
}

fn lit(here: f32, slope: vec2f, hollow: f32, horizon: f32) -> vec3f {
    let steepness = length(slope);
    let facing = (SUN.z - dot(slope, SUN.xy)) / sqrt(1.0 + steepness * steepness);
    let sun = max(facing * 0.85 / SUN.z, 0.0) * (1.0 - 0.6 * smoothstep(0.55, 0.95, horizon));
    let sky = 1.0 - 0.5 * clamp(hollow, -0.35, 0.7) - 0.08 * min(steepness, 2.0);
    let light = SUNLIGHT * sun + SKYLIGHT * sky;

    let shore = max(settings.sea_level, 0.0);
    let height = (here - shore) / (1.0 - shore);
    let zone = clamp(height - 0.35 * clamp(hollow, -0.4, 0.4), 0.0, 0.999) * 4.0;
    let cover = mix(settings.ground[u32(zone)].rgb, settings.ground[u32(zone) + 1u].rgb, fract(zone));
    let rock = settings.rock + settings.strata * 0.5 * (bed(here * 9.0) + 0.6 * bed(here * 23.0));
    let bare = smoothstep(0.55 * settings.rock_slope, 1.45 * settings.rock_slope, steepness);
    let snow = smoothstep(-0.04, 0.04, height + 0.25 * hollow - 0.07 * (steepness - 0.8) - settings.snow_height);
    let land = mix(mix(cover, rock, bare), SNOW, snow);
    if settings.sea_level < 0.0 {
        return land * light;
    }
    let depth = max(shore - here, 0.0);
    let water = mix(SHALLOWS, DEEPS, depth / (depth + 0.045)) * (0.9 + 0.1 * sun);
    return mix(mix(BEACH, land, smoothstep(0.002, 0.014, here - shore)) * light, water, smoothstep(-0.001, 0.004, shore - here));
}

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(picture);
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
    let slope = rise * select(vec2f(0.5), vec2f(1.0), on_edge) * settings.slope_per_height;
    let colour = lit(here, slope, ring * settings.slope_per_height / f32(16 * settings.step), horizon * settings.slope_per_height);
    textureStore(picture, at, vec4f(colour, 1.0));
}
