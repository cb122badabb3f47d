// Sea, lakes and rivers, laid over the composed picture.

const REFLECTION_STEPS = 13;
// The share of red, green and blue lost in a metre.
const SEA_LOSS_PER_M = vec3f(0.55, 0.14, 0.11);
const FRESH_LOSS_PER_M = vec3f(0.5, 0.29, 0.31);

struct Water {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    @location(1) share: vec2f,
}

@vertex
fn water_vertex(@location(0) grid: vec4u, @location(1) level_m: f32) -> Water {
    let share = vec2f(grid.xy) / BLOCK_CELLS;
    // A hair of overlap closes the pinholes where a fine block meets a coarse one.
    let across = (share * 1.001 - 0.0005) * draw.size_m;
    let place = placed(vec3f(across.x, level_m, across.y));
    return Water(to_clip(place), place, share);
}

// Where a place falls in the picture, and whether it lies behind land that is farther than `nearest_m`.
fn probe(place: vec3f, nearest_m: f32) -> vec3f {
    let clip = to_clip(place);
    let pixel = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * frame.size_px;
    let depth_m = depth_at(pixel);
    return vec3f(pixel, f32(clip.w > depth_m && depth_m > nearest_m));
}

// Walks the reflected ray across the picture in growing steps, then halves the last; alpha is how sure the hit is.
fn mirrored_land(start: vec3f, ray: vec3f, noise: f32) -> vec4f {
    let start_m = dot(start, frame.forward);
    var travelled_m = (1.0 + 0.01 * start_m) * (1.0 + noise);
    var hit = vec3f(0.0);
    for (var step = 0; step < REFLECTION_STEPS && hit.z == 0.0; step++) {
        hit = probe(start + ray * travelled_m, start_m);
        travelled_m *= 2.0;
    }
    var span_m = travelled_m * vec2f(0.25, 0.5);
    for (var step = 0; step < 3; step++) {
        let middle_m = 0.5 * (span_m.x + span_m.y);
        let closer = probe(start + ray * middle_m, start_m);
        span_m = select(vec2f(middle_m, span_m.y), vec2f(span_m.x, middle_m), closer.z > 0.0);
        hit = select(hit, closer, closer.z > 0.0);
    }
    let light = textureLoad(drawn_light, texel_of(hit.xy), 0).rgb;
    return vec4f(hazed(light, ray_through(hit.xy) * depth_at(hit.xy)), hit.z * smoothstep(0.0, 0.05, hit.y / frame.size_px.y));
}

@fragment
fn water_fragment(water: Water) -> @location(0) vec4f {
    let pixel = water.clip.xy;
    let at = water.place.xz + frame.eye.xz;
    let depth_m = textureSampleLevel(block_depth, clamping, block_uv(water.share), 0.0).r;
    let shore_width_m = max(fwidth(depth_m), 0.04);
    let swell = textureSample(soft_noise, tiling, at / vec2f(256.0, 128.0)) - 0.5;
    let ripple = textureSample(soft_noise, tiling, at / vec2f(32.0, 16.0)) - 0.5;
    let gusts = textureSample(soft_noise, tiling, at / 4096.0).a;

    // A coarse block's mesh may lie a little over its own river, so the ground gets some slack.
    let under = textureLoad(drawn_light, vec2i(pixel), 0);
    let own_m = dot(water.place, frame.forward);
    let slack_m = select(0.0, min(2.0 * draw.size_m / BLOCK_CELLS, 0.02 * own_m), under.a > 0.0);
    let behind_m = depth_at(pixel) - own_m;
    if depth_m <= 0.0 || behind_m < -slack_m {
        discard;
    }

    let ray = normalize(water.place);
    let open = smoothstep(1.0, 14.0, depth_m);
    let slope = (swell.yz * mix(0.02, 0.2, open) + ripple.yz * mix(0.09, 0.24, open)) * (0.3 + 1.4 * gusts);
    let normal = normalize(vec3f(-slope.x, 1.0, -slope.y));
    var bounce = reflect(ray, normal);
    bounce.y = abs(bounce.y);
    // Waves too small to see tip far water toward the viewer, so it mirrors higher, bluer sky.
    let chop = mix(0.03, 0.16, open);
    var mirrored = clear_sky(normalize(bounce + vec3f(0.0, chop, 0.0)));
    if FINE {
        let land = mirrored_land(water.place, bounce, pixel_noise(pixel));
        mirrored = mix(mirrored, land.rgb, land.a * (1.0 - 0.45 * open));
    }

    let sun = sunshine(water.place, normal, pixel);
    let light = skylight(normal) + frame.sunlight * frame.to_sun.y * (0.55 + 0.45 * sun);
    // The sea lies at zero. It is clearer than fresh water, and only it has surf.
    let sea = f32(abs(water.place.y + frame.eye.y) < 0.02 + 1e-5 * own_m);
    // From afar a stream must read as water, however shallow.
    let murk_m = mix(0.5 + 7.0 * smoothstep(20.0, 500.0, own_m), 0.35, sea);
    let path_m = depth_m * mix(2.5, 1.0, sea) * (1.8 - 0.8 * abs(ray.y)) + murk_m;
    let shallows = mix(vec3f(0.02, 0.062, 0.075), vec3f(0.018, 0.115, 0.135), sea);
    let body = mix(shallows, vec3f(0.006, 0.042, 0.095), smoothstep(2.0, 36.0, depth_m)) * light;
    var colour = mix(body, under.rgb, exp(-path_m * mix(FRESH_LOSS_PER_M, SEA_LOSS_PER_M, sea)));
    let fresnel = 0.02 + 0.98 * pow(1.0 - saturate(chop - dot(ray, normal)), 5.0);
    colour = mix(colour, mirrored, fresnel);
    let glint = max(dot(bounce, frame.to_sun), 0.0);
    colour += frame.sunlight * sun * (2.5 * pow(glint, 500.0) + 0.12 * pow(glint, 30.0)) * (0.15 + fresnel);

    
    let surf = sea * (1.0 - smoothstep(0.1, 0.75, depth_m + 1.3 * ripple.x + 0.9 * swell.x + 0.2)) * smoothstep(-0.25, 0.2, ripple.w + swell.x);
    colour = mix(colour, 0.7 * light, 0.6 * surf);
    return vec4f(on_screen(hazed(with_sight(colour, water.place), water.place), pixel), saturate(depth_m / shore_width_m));
}
