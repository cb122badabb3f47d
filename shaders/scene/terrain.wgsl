// The ground: a block's mesh and textures, with detail finer than its texels added by noise.

@group(3) @binding(0) var parent_colour: texture_2d<f32>;
@group(3) @binding(1) var parent_shape: texture_2d<f32>;

struct Ground {
    @builtin(position) clip: vec4f,
    @location(0) place: vec3f,
    @location(1) share: vec2f,
}

// `grid` is column, row, and 1 at the foot of a skirt; `heights` are the parent's and the block's own.
@vertex
fn terrain_vertex(@location(0) grid: vec4u, @location(1) heights: vec2f) -> Ground {
    let share = vec2f(grid.xy) / BLOCK_CELLS;
    let height_m = mix(heights.x, heights.y, draw.morph) - f32(grid.z) * draw.skirt_m;
    let place = placed(vec3f(share.x * draw.size_m, height_m, share.y * draw.size_m));
    return Ground(to_clip(place), place, share);
}

// A change of tone, and a tilt of the normal.
struct Grain {
    tone: f32,
    tilt: vec3f,
}

var<private> ground_bias: f32;

fn soft(uv: vec2f) -> vec4f {
    return textureSampleBias(soft_noise, tiling, uv, ground_bias) - 0.5;
}

fn stone(uv: vec2f) -> vec4f {
    return textureSampleBias(stone_noise, tiling, uv, ground_bias) - 0.5;
}

// Every period divides that at which the eye's position wraps.
fn soil(at: vec2f, grass: f32) -> Grain {
    let middle = soft(at / 64.0);
    let near = soft(at / 8.0);
    var tone = 0.34 * middle.x + 0.3 * near.x;
    var tilt = 0.22 * middle.yz + 0.25 * near.yz;
    if FINE {
        let far = soft(at / 512.0);
        let fine = soft(at / 2.0);
        let pebbles = stone(at / 2.0);
        let stony = (1.0 - grass) * smoothstep(0.0, 0.25, near.w + middle.x);
        tone += 0.25 * far.x + mix(0.3, 0.9, grass) * fine.x + stony * (0.4 * pebbles.w + 0.4 * pebbles.x);
        tilt += 0.08 * far.yz + 0.35 * fine.yz + 0.6 * stony * pebbles.yz;
    }
    return Grain(tone * mix(0.9, 1.25, grass), vec3f(-tilt.x, 0.0, -tilt.y));
}

// One face of a cliff, on which stones are wider than they are high.
fn cliff_face(at: vec2f) -> vec3f {
    let large = stone(at / vec2f(256.0, 200.0));
    let small = stone(at / vec2f(32.0, 17.0) + 0.12 * large.yz);
    let chips = stone(at / vec2f(4.0, 2.7));
    let tone = 0.42 * large.w + 0.35 * large.x + 0.26 * small.w + 0.34 * small.x + 0.25 * chips.w + 0.4 * chips.x;
    return vec3f(tone, 1.25 * large.yz + 0.8 * small.yz + 0.6 * chips.yz);
}

fn rock(at: vec3f, normal: vec3f) -> Grain {
    let facing_east = smoothstep(0.3, 0.7, normal.x * normal.x / (dot(normal.xz, normal.xz) + 1e-5));
    let east = cliff_face(at.zy) * facing_east;
    let south = cliff_face(at.xy) * (1.0 - facing_east);
    return Grain(east.x + south.x, -vec3f(south.y, east.z + south.z, east.y));
}

fn lit_ground(ground: Ground, colour: vec3f, shape: vec4f) -> vec4f {
    let smooth_normal = stretched(block_normal(shape));
    let at = ground.place + frame.eye;
    ground_bias = slant_bias(ground.place, smooth_normal);
    let grass = grassiness(colour);
    let snow = smoothstep(0.55, 0.75, colour.b);
    var grain = soil(at.xz, grass);
    if FINE {
        let steep = (1.0 - smoothstep(0.70, 0.86, block_normal(shape).y)) * (1.0 - 0.8 * grass);
        let cliff = rock(at, smooth_normal);
        grain = Grain(mix(grain.tone, cliff.tone, steep), mix(grain.tilt, cliff.tilt, steep));
    }
    // Grass dries toward yellow where it is lighter.
    let tint = 1.0 + grain.tone * (1.0 - 0.8 * snow) * mix(vec3f(1.0), vec3f(1.35, 1.0, 0.8), grass);
    let albedo = with_sight(colour * max(tint, vec3f(0.2)) * (1.0 - 0.3 * snow), ground.place);
    let normal = normalize(smooth_normal + grain.tilt * (1.0 - 0.6 * snow));
    let facing = saturate(dot(normal, frame.to_sun)) * smoothstep(-0.05, 0.08, dot(smooth_normal, frame.to_sun));
    let sun = facing * sunshine(ground.place, smooth_normal, ground.clip.xy);
    let open = 2.0 * shape.z;
    return shaded(albedo, skylight(normal) * open, sun * mix(1.0, open, 0.25));
}

@fragment
fn terrain_fragment(ground: Ground) -> @location(0) vec4f {
    let uv = block_uv(ground.share);
    return lit_ground(ground, textureSampleLevel(block_colour, clamping, uv, 0.0).rgb, textureSampleLevel(block_shape, clamping, uv, 0.0));
}

// For a block on its way in or out, whose look passes to its parent's as its shape does.
@fragment
fn morphing_fragment(ground: Ground) -> @location(0) vec4f {
    let uv = block_uv(ground.share);
    let parent_uv = block_uv(0.5 * (ground.share + draw.quadrant));
    let colour = mix(textureSampleLevel(parent_colour, clamping, parent_uv, 0.0), textureSampleLevel(block_colour, clamping, uv, 0.0), draw.morph);
    let shape = mix(textureSampleLevel(parent_shape, clamping, parent_uv, 0.0), textureSampleLevel(block_shape, clamping, uv, 0.0), draw.morph);
    return lit_ground(ground, colour.rgb, shape);
}
