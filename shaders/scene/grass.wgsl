// Blades of grass on the finest blocks, placed by hashing and coloured by the ground under them.

// Mirrors `REACH_M` and `BLADES_PER_CELL` in the renderer.
const GRASS_REACH_M = 42.0;
const BLADES_PER_CELL = 72u;

struct Blade {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
}

// One instance is one cell of the block's mesh; `corners` are its heights, in reading order.
@vertex
fn grass_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) cell: u32, @location(0) corners: vec4f) -> Blade {
    let blade = vertex / 3u;
    let corner = vertex % 3u;
    let tuft = hashed(cell * 1024u + blade / 4u);
    let own = hashed(cell * 1024u + 512u + blade);
    let within = tuft.xy;
    let share = (vec2f(vec2u(cell % 32u, cell / 32u)) + within) / BLOCK_CELLS;
    let height_m = mix(mix(corners.x, corners.y, within.x), mix(corners.z, corners.w, within.x), within.y);
    let root = placed(vec3f(share.x * draw.size_m, height_m, share.y * draw.size_m));

    let uv = block_uv(share);
    let ground = textureSampleLevel(block_colour, clamping, uv, 0.0).rgb;
    let dry = textureSampleLevel(block_depth, clamping, uv, 0.0).r < 0.0;
    let lush = textureSampleLevel(soft_noise, tiling, (root.xz + frame.eye.xz) / 32.0, 0.0).r;
    let distance_m = length(root);
    // Later blades give way sooner, so that far cells can be drawn with fewer.
    let reach_m = GRASS_REACH_M * (1.0 - 0.8 * f32(blade) / f32(BLADES_PER_CELL));
    let grows = f32(dry && tuft.z < grassiness(ground) - 0.02) * (1.0 - smoothstep(0.6 * reach_m, reach_m, distance_m)) * draw.morph;
    let tall_m = grows * (0.08 + 0.42 * lush * lush + 0.14 * own.z) * (0.6 + 0.7 * tuft.w);

    let lean = own.xy - 0.5;
    let half_width_m = grows * (0.008 + 0.0016 * distance_m);
    let tip = f32(corner == 2u);
    let place = root + vec3f(lean.x, 0.0, lean.y) * (0.12 + 1.3 * tip * tall_m)
        + frame.right * half_width_m * (f32(corner == 1u) - f32(corner == 0u)) + vec3f(0.0, tip * tall_m - 0.02, 0.0);

    let up = vec3f(0.0, 1.0, 0.0);
    let straw = mix(vec3f(0.85, 1.0, 0.9), vec3f(1.4, 1.2, 1.1), own.w * own.w * own.w);
    let albedo = with_sight(ground * straw * mix(0.55, 1.0 + 0.45 * own.z, tip), root);
    let sun = (frame.to_sun.y + 0.25 * own.x * tip) * sunshine(root + 0.1 * up, up, vec2f(0.0));
    return Blade(to_clip(place), as_object(shaded(albedo, skylight(up), sun)));
}

@fragment
fn grass_fragment(blade: Blade) -> @location(0) vec4f {
    return blade.colour;
}
