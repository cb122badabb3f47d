// Plants: meshes of leaf cards when near, and one picture that faces the viewer when far.

// Mirrors `PITCHES` in impostors.rs.
const IMPOSTOR_PITCHES = 4.0;

// Mirrors `PlantInstance`.
struct Plant {
    @location(4) foot: vec3f,
    @location(5) height_m: f32,
    // Half the side of the picture, as a share of the height.
    @location(6) reach: f32,
    // Species and turn.
    @location(7) kind: vec2u,
    @location(8) shift: vec4f,
}

struct Foliage {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    @location(2) colour: vec3f,
    @location(3) uv: vec2f,
    @location(4) shift: vec4f,
}

// No two plants of a species are quite one colour.
fn plant_tint(plant: Plant) -> vec3f {
    let own = hashed(plant.kind.y);
    return (0.52 + 0.42 * own.x) * vec3f(0.95 + 0.45 * own.y, 1.0, 0.9 + 0.35 * own.z);
}

// An sRGB colour as the land's look has it. Bark stays as it is.
fn shifted(colour: vec3f, shift: vec4f) -> vec3f {
    let share = max(shift.w, smoothstep(0.88, 1.04, colour.g / (colour.r + 1e-3)));
    return saturate(colour + share * shift.rgb);
}

// Only what is green changes its hue much.
fn tinted(albedo: vec3f, tint: vec3f) -> vec3f {
    return albedo * mix(vec3f(tint.g), tint, 0.15 + 0.85 * grassiness(albedo));
}

fn plant_girth(plant: Plant) -> f32 {
    return 0.85 + 0.3 * hashed(plant.kind.y).w;
}

@vertex
fn plant_vertex(@location(0) local: vec3f, @location(1) normal: vec3f, @location(2) colour: vec4f, @location(3) uv: vec2f, plant: Plant) -> Foliage {
    let angle = f32(plant.kind.y) * (TAU / 65536.0);
    let turn = mat3x3f(cos(angle), 0.0, sin(angle), 0.0, 1.0, 0.0, -sin(angle), 0.0, cos(angle));
    let girth = plant_girth(plant);
    let place = placed(plant.foot) + turn * (local * vec3f(girth, 1.0, girth) * plant.height_m);
    return Foliage(to_clip(place), place, turn * normal, tinted(linear(shifted(colour.rgb, plant.shift)), plant_tint(plant)), uv, plant.shift);
}

@vertex
fn impostor_vertex(@builtin(vertex_index) vertex: u32, plant: Plant) -> Foliage {
    let foot = placed(plant.foot);
    let size_px = plant.height_m * frame.focal_px / mix(1.0, length(foot), frame.perspective);
    // It shrinks away before it is culled, and gives way to the mesh.
    let size_m = plant.height_m * smoothstep(1.0, 1.4, size_px / frame.plant_cull_px) * f32(size_px < 1.01 * frame.plant_mesh_px);
    let centre = foot + vec3f(0.0, 0.5 * size_m, 0.0);
    let toward = normalize(mix(frame.to_sun, -centre, frame.perspective));
    let right = normalize(vec3f(toward.z, 0.0, -toward.x) + 1e-3 * frame.right);
    let up = cross(toward, right);
    let corner = vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0 - 1.0;
    let across = right * corner.x * plant_girth(plant) + up * corner.y;
    let place = centre + across * plant.reach * size_m;

    let pitch = round(asin(saturate(toward.y)) / (0.25 * TAU) * (IMPOSTOR_PITCHES - 0.6));
    let mirrored = select(corner.x, -corner.x, (plant.kind.y & 64u) != 0u);
    let uv = vec2f((pitch + 0.5 + 0.5 * mirrored) / IMPOSTOR_PITCHES, (f32(plant.kind.x) + 0.5 - 0.5 * corner.y) / frame.species_count);
    // Shadow is looked up on the sunny side of the crown, clear of the plant's own picture.
    let sunny = place + frame.to_sun * 0.3 * size_m;
    return Foliage(to_clip(place), sunny, 1.5 * across + 0.55 * toward + vec3f(0.0, 0.35, 0.0), plant_tint(plant), uv, plant.shift);
}

fn lit_foliage(foliage: Foliage, albedo: vec3f) -> vec4f {
    let normal = normalize(foliage.normal);
    // Leaves let light through, so it wraps round the crown and glows against the sun.
    let wrapped = saturate(0.3 + 0.7 * dot(normal, frame.to_sun));
    let against = saturate(dot(normalize(foliage.place), frame.to_sun));
    let sun = (wrapped + 0.35 * against * against) * (0.15 + 0.85 * sunshine(foliage.place, frame.to_sun, foliage.clip.xy));
    return as_object(shaded(with_sight(albedo, foliage.place), skylight(normal) * 1.35, sun));
}

@fragment
fn plant_fragment(foliage: Foliage) -> @location(0) vec4f {
    let leaf = textureSample(leaves, clamping, foliage.uv);
    if leaf.a < 0.5 {
        discard;
    }
    return lit_foliage(foliage, foliage.colour * leaf.rgb * 2.0);
}

@fragment
fn impostor_fragment(foliage: Foliage) -> @location(0) vec4f {
    let picture = textureSample(impostors, clamping, foliage.uv);
    if picture.a < 0.2 + 0.5 * pixel_noise(foliage.clip.xy) {
        discard;
    }
    return lit_foliage(foliage, tinted(linear(shifted(picture.rgb, foliage.shift)), foliage.colour));
}

@fragment
fn plant_shadow(foliage: Foliage) {
    if textureSample(leaves, clamping, foliage.uv).a < 0.5 {
        discard;
    }
}

@fragment
fn impostor_shadow(foliage: Foliage) {
    if textureSample(impostors, clamping, foliage.uv).a < 0.4 {
        discard;
    }
}
