// Fields made from a hash of each lattice cell. Mirrors src/eval/kernel/pattern.rs.

struct Spot {
    cell: vec2i,
    fraction: vec2f,
}

struct Octave {
    pattern: u32,
    profile: u32,
    index: u32,
    key: u32,
    gain: f32,
    constants: vec2f,
}

struct State {
    height: f32,
    // What the sites of one octave add up to; for midpoint displacement, the cell's corners.
    sums: vec4f,
    cell: vec2i,
    // The rest is for gullies.
    uphill: vec2f,
    mask: f32,
    crest: f32,
}

fn hash(cell: vec2i, key: u32) -> u32 {
    let row = bitcast<u32>(cell.y) * 0x85EBCA77u;
    var bits = (bitcast<u32>(cell.x) * 0x9E3779B1u) ^ (((row << 13u) | (row >> 19u)) + key);
    bits = (bits ^ (bits >> 16u)) * 0x7FEB352Du;
    bits = (bits ^ (bits >> 15u)) * 0x846CA68Bu;
    return bits ^ (bits >> 16u);
}

fn uniform_from(bits: u32) -> f32 {
    return f32(bits >> 8u) / 16777216.0;
}

fn start_pattern(octave: Octave, height: f32, slope: vec2f) -> State {
    if octave.pattern != PATTERN_GULLIES {
        return State();
    }
    let held = clamp(slope, vec2f(-1e9), vec2f(1e9));
    let steepness = max(length(held), 1e-9);
    let onset = steepness * octave.constants.x;
    return State(height, vec4f(), vec2i(), held / steepness, mix(ease(onset), ease_out(onset), 0.6), within((height - 0.5) * 1.6, 0.6));
}

fn scatter(sum: f32, offset: vec2f, dice: vec4f, octave: Octave) -> f32 {
    var radius = octave.constants.x * (0.65 + 0.35 * dice.z);
    switch octave.profile {
        case PROFILE_CONE: { radius = 0.35 + 0.4 * dice.z; }
        case PROFILE_TOWER: { radius = 0.3 + 0.32 * dice.z; }
        case PROFILE_CRATER: { radius = 0.22 + 0.45 * dice.z * dice.z; }
        default: {}
    }
    let from_centre = offset - (dice.xy - 0.5) * min(2.0 - 2.0 * radius, 1.0);
    let squared = dot(from_centre, from_centre) / (radius * radius);
    if dice.w > octave.constants.y || squared >= 1.0 {
        return sum;
    }
    let height = profile_height(octave.profile, squared, octave.constants.x);
    switch octave.profile {
        case PROFILE_BELL: { return sum + height * saturate(4.0 - 4.0 * squared); }
        case PROFILE_DOME: { return max(sum, height); }
        case PROFILE_CONE: { return max(sum, height * radius / 0.75); }
        case PROFILE_TOWER: { return max(sum, height * (0.35 + 0.35 * dice.w + 0.3 * dice.z)); }
        default: { return sum + height * radius; }
    }
}

fn heading(turns: f32) -> vec2f {
    return vec2f(wave(turns + 0.25), wave(turns));
}

fn visit(state: State, spot: Spot, site: vec2i, octave: Octave) -> vec4f {
    let bits = hash(spot.cell + site, octave.key);
    let dice = vec4f((vec4u(bits) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u)) * (1.0 / 255.0);
    let offset = spot.fraction - vec2f(site);
    let falloff = 1.0 - offset * offset * (3.0 - 2.0 * abs(offset));
    let weight = falloff.x * falloff.y;
    var sums = state.sums;
    switch octave.pattern {
        case PATTERN_UNIFORM: { sums.x += weight * uniform_from(bits); }
        case PATTERN_RAMPS: { sums.x += weight * (0.2 + 0.6 * dice.y + dot(offset, heading(dice.x))); }
        case PATTERN_SCATTER: { sums.x = scatter(sums.x, offset, dice, octave); }
        case PATTERN_BLOCKS: {
            let distance = min(length(offset - 0.1 - 0.8 * dice.xy), 1.1);
            sums = vec4f(min(sums.x, distance), min(sums.y, max(sums.x, distance)), select(sums.z, dice.z, distance < sums.x), 0.0);
        }
        case PATTERN_DUNES: {
            let wind = octave.constants.x + 0.11 * f32(octave.index & 1u) + 0.13 * (dice.x - 0.5);
            sums += vec4f(weight * heading(dot(offset, heading(wind)) * DUNES_PER_CELL + dice.y), 0.0, 0.0);
        }
        case PATTERN_FOLDS: {
            let across = heading(octave.constants.x + 0.05 * (dice.x - 0.5)) * (FOLDS_PER_CELL * (0.75 + 0.5 * dice.z));
            sums.x += weight * wave(dot(offset, across) + dice.y);
        }
        default: {
            let from_pivot = offset + 0.5 - dice.xy;
            let phase = (from_pivot.y * state.uphill.x - from_pivot.x * state.uphill.y) * GULLIES_PER_CELL;
            sums += vec4f(weight * heading(phase), 0.0, 0.0);
        }
    }
    return sums;
}

fn close_gullies(state: State, gain: f32) -> State {
    let waves = state.sums.xy / max(length(state.sums.xy), 0.45);
    let cut = between(state.crest, waves.x * 0.6, state.mask);
    let turn = -0.9 * within(waves.y * 30.0, 1.0);
    let uphill = (state.uphill + turn * vec2f(-state.uphill.y, state.uphill.x)) / sqrt(1.0 + turn * turn);
    let mask = mix(state.mask, ease_out(state.mask), 0.5) * ease(abs(waves.y) * 1.3);
    return State(state.height + gain * cut, vec4f(), vec2i(), uphill, mask, 0.75 * cut);
}

fn inside_cell(corners: vec4f, at: vec2f) -> f32 {
    return mix(mix(corners.x, corners.y, at.x), mix(corners.z, corners.w, at.x), at.y);
}

fn subdivide(state: State, rounded: Spot, octave: Octave) -> State {
    // Rounding must not put a sample outside the cell that is being halved.
    var next = State();
    next.cell = select(2 * state.cell + clamp(rounded.cell - 2 * state.cell, vec2i(0), vec2i(1)), rounded.cell, octave.index == 0u);
    let spot = Spot(next.cell, rounded.fraction + vec2f(rounded.cell - next.cell));
    for (var corner = 0; corner < 4; corner++) {
        let step = vec2i(corner & 1, corner >> 1u);
        let cell = spot.cell + step;
        let average = inside_cell(state.sums, vec2f((spot.cell & vec2i(1)) + step) * 0.5);
        let lift = 1.0 + within(average, 0.8);
        let displacement = (uniform_from(hash(cell, octave.key)) - octave.constants.x) * lift * lift * octave.gain;
        next.sums = pushed(next.sums, average + select(0.0, displacement, octave.index == 0u || ((cell.x | cell.y) & 1) == 1));
    }
    next.height = inside_cell(next.sums, spot.fraction);
    return next;
}

fn add_octave(before: State, spot: Spot, octave: Octave) -> State {
    if octave.pattern == PATTERN_MIDPOINT {
        return subdivide(before, spot, octave);
    }
    let blocks = octave.pattern == PATTERN_BLOCKS;
    var state = before;
    state.sums = select(vec4f(), vec4f(2.0, 2.0, 0.0, 0.0), blocks);
    for (var row = select(0, -1, blocks); row < 2; row++) {
        for (var column = select(0, -1, blocks); column < 2; column++) {
            state.sums = visit(state, spot, vec2i(column, row), octave);
        }
    }
    let sums = state.sums;
    var value = sums.x;
    switch octave.pattern {
        case PATTERN_GULLIES: { return close_gullies(state, octave.gain); }
        case PATTERN_FOLDS: { value = 0.25 + 0.1 * sums.x + 0.55 * ease(1.0 - abs(sums.x - 0.42) * 2.2) + 0.3 * ease(1.0 - abs(sums.x + 0.45) * 2.2); }
        case PATTERN_BLOCKS: { value = ease_out((sums.y - sums.x) / (0.12 + 0.7 * octave.constants.x)) * (0.45 + 0.55 * sums.z) - 0.5; }
        case PATTERN_DUNES: {
            let along = turns_of(sums.x, sums.y) + 0.5;
            let back = along / 0.7;
            let face = (1.0 - along) / 0.3;
            let height = select(face * face * (1.6 - 0.6 * face), back * back * (2.0 - back), along < 0.7);
            value = (height - 0.42) * ease_out(length(sums.xy) * 1.15);
        }
        default: {}
    }
    state.height += octave.gain * value;
    return state;
}
