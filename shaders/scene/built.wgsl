// Buildings, bridges and roads.

struct Wall {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    @location(2) colour: vec3f,
}

@vertex
fn built_vertex(@location(0) local: vec3f, @location(1) normal: vec3f, @location(2) colour: vec4f) -> Wall {
    let place = placed(local);
    return Wall(to_clip(place), place, stretched(normal), linear(colour.rgb));
}

// A road slides toward the eye along the line of sight, so that a coarse block does not bury it.
@vertex
fn road_vertex(@location(0) local: vec3f, @location(1) normal: vec3f, @location(2) colour: vec4f) -> Wall {
    let place = placed(local);
    return Wall(to_clip(place * 0.992), place, stretched(normal), linear(colour.rgb));
}

// A change of tone and two slopes: broad stains that run down walls, and a fine grain.
fn weathering(uv: vec2f, level: bool, bias: f32) -> vec3f {
    let stain = textureSampleBias(soft_noise, tiling, uv / select(vec2f(16.0, 30.0), vec2f(32.0), level), bias) - 0.5;
    let grain = textureSampleBias(soft_noise, tiling, uv / 4.0, bias) - 0.5;
    return vec3f(0.4 * stain.x + 0.22 * grain.x, 0.14 * stain.yz + 0.2 * grain.yz);
}

// Uneven paving, which dust has covered in places.
fn paving(uv: vec2f, bias: f32) -> vec3f {
    let stones = textureSampleBias(stone_noise, tiling, uv / 2.0, bias) - 0.5;
    let clear = smoothstep(-0.25, 0.15, textureSampleBias(soft_noise, tiling, uv / 16.0, bias).a - 0.5);
    return (0.3 + 0.7 * clear) * vec3f(0.45 * stones.w + 0.55 * stones.x, 0.55 * stones.yz);
}

// What is built and green is taken for a hedge.
fn hedge(uv: vec2f, bias: f32) -> vec3f {
    let twigs = textureSampleBias(stone_noise, tiling, uv / 2.0, bias) - 0.5;
    return vec3f(0.15 + 1.3 * twigs.w + 0.8 * twigs.x, 2.2 * twigs.yz);
}

fn lit_wall(wall: Wall, paved: bool) -> vec4f {
    let flat_normal = normalize(wall.normal);
    let ray = normalize(wall.place);
    var normal = flat_normal;
    var albedo = wall.colour;
    if FINE {
        let at = wall.place + frame.eye;
        let level = abs(normal.y) > 0.5;
        let east = abs(normal.x) > abs(normal.z);
        let uv = select(vec2f(select(at.x, at.z, east), at.y), at.xz, level);
        let bias = slant_bias(wall.place, normal);
        var wear = weathering(uv, level, bias);
        if paved {
            wear += paving(uv, bias);
        } else {
            wear += grassiness(albedo) * hedge(uv, bias);
        }
        let on_wall = select(vec3f(wear.y, wear.z, 0.0), vec3f(0.0, wear.z, wear.y), east);
        normal = normalize(normal - select(on_wall, vec3f(wear.y, 0.0, wear.z), level));
        albedo *= max(1.0 + wear.x, 0.2);
    }
    let facing = saturate(dot(normal, frame.to_sun)) * smoothstep(0.0, 0.1, dot(flat_normal, frame.to_sun));
    let sun = facing * sunshine(wall.place, flat_normal, wall.clip.xy);
    // A faint sheen of sky, which shows on what is dark: glass and slate.
    let slant = 1.0 - saturate(-dot(ray, flat_normal));
    let sheen = skylight(reflect(ray, flat_normal)) * (0.04 + 0.25 * slant * slant * slant) * f32(!paved);
    return as_object(shaded(with_sight(albedo, wall.place), skylight(normal), sun) + vec4f(sheen, 0.0));
}

@fragment
fn built_fragment(wall: Wall) -> @location(0) vec4f {
    return lit_wall(wall, false);
}

@fragment
fn road_fragment(wall: Wall) -> @location(0) vec4f {
    return lit_wall(wall, true);
}
