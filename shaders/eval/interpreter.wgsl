// Runs one level of jobs, one invocation a sample. src/eval/gpu/batch.rs writes the words that are read here.

@group(0) @binding(0) var<storage, read> code: array<u32>;
// For each job, its first workgroup and its place in the code.
@group(0) @binding(1) var<storage, read> jobs: array<vec2u>;
@group(0) @binding(2) var<storage, read> tiles: array<f32>;
@group(0) @binding(3) var<storage, read_write> heap: array<f32>;

var<private> cursor: u32;

fn next_count() -> u32 {
    cursor++;
    return code[cursor - 1u];
}

fn next_float() -> f32 {
    return bitcast<f32>(next_count());
}

fn next_counts() -> vec2u {
    cursor += 2u;
    return vec2u(code[cursor - 2u], code[cursor - 1u]);
}

fn next_floats() -> vec2f {
    return bitcast<vec2f>(next_counts());
}

// Where a sample, moved by some cells, lies on a lattice.
fn next_spot(sample: vec2u, shift: vec2f) -> Spot {
    let column = next_count();
    let x = next_floats();
    let row = next_count();
    let y = next_floats();
    let position = vec2f(x.x, y.x) + vec2f(sample) * vec2f(x.y, y.y) + shift;
    return Spot(bitcast<vec2i>(vec2u(column, row)) + vec2i(floor(position)), position - floor(position));
}

fn next_frames(sample: vec2u) -> vec2f {
    let corner = next_floats();
    return clamp(corner + vec2f(sample) * next_float(), vec2f(-4.0), vec2f(5.0));
}

fn do_bands(sample: vec2u) -> f32 {
    let how = next_count();
    let layers = next_count();
    var sum = next_float();
    var weight = 1.0;
    for (var layer = 0u; layer < layers; layer++) {
        let spot = next_spot(sample, vec2f());
        let gain = next_float();
        let tile = next_counts();
        let folded = fold(how, read_tile(tile.x, tile.y, spot), weight);
        sum += gain * folded.x;
        weight = folded.y;
    }
    return sum;
}

fn do_pattern(sample: vec2u, inputs: vec3f) -> f32 {
    var octave: Octave;
    octave.pattern = next_count();
    octave.profile = next_count();
    let layers = next_count();
    octave.constants = next_floats();
    var state = start_pattern(octave, inputs.x, inputs.yz);
    for (; octave.index < layers; octave.index++) {
        let spot = next_spot(sample, vec2f());
        octave.gain = next_float();
        octave.key = next_count();
        state = add_octave(state, spot, octave);
    }
    return state.height;
}

fn do_lattice(sample: vec2u, shift_frames: vec2f) -> f32 {
    let start = next_count();
    let size = next_counts();
    let splines = next_counts();
    let wraps = next_count() == 1u;
    let gain = next_float();
    let shift = shift_frames * next_float();
    return gain * read_heap(start, size, splines, wraps, next_spot(sample, shift));
}

fn do_runs(sample: vec2u) -> f32 {
    let start = next_count();
    let stride = next_count();
    let runs = next_count();
    var sum = 0.0;
    for (var run = 0u; run < runs; run++) {
        let row = start + (sample.y + next_count()) * stride + sample.x;
        let columns = next_counts();
        let weight = next_float();
        for (var column = columns.x; column <= columns.y; column++) {
            sum += weight * heap[row + column];
        }
    }
    return within(sum, 0.5 * LARGEST);
}

fn perform(instruction: u32, sample: vec2u, inputs: vec3f) -> f32 {
    switch instruction {
        case DO_POINT: {
            let which = next_count();
            let constants = next_floats();
            return point(which, inputs.x, inputs.y, inputs.z, constants.x, constants.y);
        }
        case DO_BANDS: { return do_bands(sample); }
        case DO_PATTERN: { return do_pattern(sample, inputs); }
        case DO_RAMP: {
            let at = next_frames(sample);
            let level = next_float();
            let rise = next_floats() * (at - 0.5);
            return between(inputs.x, (level + rise.y) + rise.x, presence(at));
        }
        case DO_ROUND: {
            let at = next_frames(sample);
            let profile = next_count();
            let offset = at - next_floats();
            let size = next_floats();
            return between(inputs.x, profile_height(profile, min(dot(offset, offset) / (size.x * size.x), 1e6), size.y), presence(at));
        }
        case DO_LATTICE: { return do_lattice(sample, inputs.xy); }
        case DO_RUNS: { return do_runs(sample); }
        case DO_ROWWAVES: { return row_waves(next_count(), sample); }
        case DO_MODULUS: { return column_modulus(next_count(), sample); }
        case DO_GIVEN: {
            let width = next_count();
            return bitcast<f32>(code[cursor + sample.y * width + sample.x]);
        }
        case DO_CONSTANT, default: { return next_float(); }
    }
}

fn job_of(group: u32) -> vec2u {
    var low = 0u;
    var high = arrayLength(&jobs);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if jobs[middle].x <= group { low = middle; } else { high = middle; }
    }
    return jobs[low];
}

@compute @workgroup_size(WORKGROUP_SAMPLES)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) lane: u32) {
    let group = id.y * groups.x + id.x;
    let job = job_of(group);
    cursor = job.y;
    let size = next_counts();
    let output = next_count();
    let steps = next_count();
    let index = (group - job.x) * WORKGROUP_SAMPLES + lane;
    if index >= size.x * size.y {
        return;
    }
    let sample = vec2u(index % size.x, index / size.x);
    var registers: array<f32, REGISTERS>;
    var value = 0.0;
    for (var step = 0u; step < steps; step++) {
        let instruction = next_count();
        let named = (vec4u(next_count()) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
        value = within(perform(instruction, sample, vec3f(registers[named.y], registers[named.z], registers[named.w])), LARGEST);
        registers[named.x] = value;
    }
    heap[output + index] = value;
}
