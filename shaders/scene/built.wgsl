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

@fragment
fn built_fragment(wall: Wall) -> @location(0) vec4f {
    let flat_normal = normalize(wall.normal);
    var normal = flat_normal;
    var albedo = wall.colour;
    if FINE {
        // Weathering: broad stains that run down walls, and a fine grain.
        let at = wall.place + frame.eye;
        let level = abs(normal.y) > 0.5;
        let east = abs(normal.x) > abs(normal.z);
        let uv = select(vec2f(select(at.x, at.z, east), at.y), at.xz, level);
        let stain = textureSample(soft_noise, tiling, uv / select(vec2f(16.0, 30.0), vec2f(32.0), level)) - 0.5;
        let grain = textureSample(soft_noise, tiling, uv / 4.0) - 0.5;
        let slope = 0.16 * stain.yz + 0.2 * grain.yz;
        let on_wall = select(vec3f(slope.x, slope.y, 0.0), vec3f(0.0, slope.y, slope.x), east);
        normal = normalize(normal - select(on_wall, vec3f(slope.x, 0.0, slope.y), level));
        albedo *= 1.0 + 0.3 * stain.x + 0.2 * grain.x;
    }
    let facing = saturate(dot(normal, frame.to_sun)) * smoothstep(0.0, 0.1, dot(flat_normal, frame.to_sun));
    let sun = facing * sunshine(wall.place, flat_normal, wall.clip.xy);
    return as_object(shaded(with_sight(albedo, wall.place), skylight(normal), sun));
}
