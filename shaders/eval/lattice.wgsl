// Reading the periodic tiles, and what earlier dispatches left in the heap.

fn spline_weights(spline: u32, t: f32) -> vec4f {
    let u = 1.0 - t;
    switch spline {
        case SPLINE_LINEAR: { return vec4f(0.0, u, t, 0.0); }
        case SPLINE_CATMULLROM: { return vec4f(-0.5 * t * u * u, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + u * u * (1.5 * u - 2.5), -0.5 * u * t * t); }
        case SPLINE_SMOOTH: { return vec4f(u * u * u / 6.0, 2.0 / 3.0 + t * t * (0.5 * t - 1.0), 2.0 / 3.0 + u * u * (0.5 * u - 1.0), t * t * t / 6.0); }
        case SPLINE_SMOOTHSLOPE, default: { return vec4f(-0.5 * u * u, t * (1.5 * t - 2.0), u * (2.0 - 1.5 * u), 0.5 * t * t); }
    }
}

fn wrapped(cell: vec2i, period: i32) -> vec2i {
    let near = cell - vec2i(floor(vec2f(cell) / f32(period))) * period;
    return near + select(vec2i(0), vec2i(period), near < vec2i(0)) - select(vec2i(0), vec2i(period), near >= vec2i(period));
}

fn read_tile(start: u32, period: u32, spot: Spot) -> f32 {
    let first = vec2u(wrapped(spot.cell - 1, i32(period)));
    let across = spline_weights(SPLINE_SMOOTH, spot.fraction.x);
    var rows: vec4f;
    for (var row = 0u; row < 4u; row++) {
        let at = start + (first.y + row) * (period + 3u) + first.x;
        rows = pushed(rows, dot(across, vec4f(tiles[at], tiles[at + 1u], tiles[at + 2u], tiles[at + 3u])));
    }
    return dot(rows, spline_weights(SPLINE_SMOOTH, spot.fraction.y));
}

// The noise of one octave as it is added, and the weight that it hands to the next.
fn fold(how: u32, noise: f32, weight: f32) -> vec2f {
    switch how {
        case FOLD_RIDGED: {
            let root = max(1.0 - 0.4 * abs(noise), 0.0);
            return vec2f((root * root - 0.52) * 3.5 * weight, saturate(0.15 + 1.45 * root * root * weight));
        }
        case FOLD_BILLOW: { return vec2f((abs(noise) - 0.8) * 1.66 * weight, saturate(0.12 + 1.3 * abs(noise) * weight)); }
        case FOLD_PLAIN, default: { return vec2f(noise, weight); }
    }
}

fn read_heap(start: u32, size: vec2u, splines: vec2u, wraps: bool, spot: Spot) -> f32 {
    // Rounding may put a sample on a lattice line into the cell beyond the last.
    let cell = select(clamp(spot.cell, vec2i(1), vec2i(size) - 3), spot.cell, wraps);
    let fraction = spot.fraction + vec2f(spot.cell - cell);
    // A lattice that wraps is a power of two round.
    let mask = select(vec2i(-1), vec2i(size) - 1, wraps);
    let columns = vec4u((cell.x + vec4i(-1, 0, 1, 2)) & vec4i(mask.x));
    let across = spline_weights(splines.x, fraction.x);
    var rows: vec4f;
    for (var row = 0; row < 4; row++) {
        let at = start + u32((cell.y + row - 1) & mask.y) * size.x + columns;
        rows = pushed(rows, dot(across, vec4f(heap[at.x], heap[at.y], heap[at.z], heap[at.w])));
    }
    return dot(rows, spline_weights(splines.y, fraction.y));
}

// The Fourier transform's factor for sample `index` at the centred frequency `place`.
fn twiddle(place: u32, index: u32) -> vec2f {
    let half = REFERENCE_CELLS / 2u;
    let angle = f32(i32(((place + half) * index + half) % REFERENCE_CELLS) - i32(half)) * (PI / f32(half));
    return vec2f(cosine(angle), -sine(angle));
}

// The transform along one row: real parts in the upper half of the output, imaginary in the lower.
fn row_waves(start: u32, sample: vec2u) -> f32 {
    let row = start + (sample.y % REFERENCE_CELLS) * REFERENCE_CELLS;
    // Summing differences from one value keeps rounding small beside a large mean.
    let level = heap[row];
    var sum = vec2f(select(0.0, level * f32(REFERENCE_CELLS), sample.x == REFERENCE_CELLS / 2u), 0.0);
    for (var index = 0u; index < REFERENCE_CELLS; index++) {
        sum += (heap[row + index] - level) * twiddle(sample.x, index);
    }
    return select(sum.y, sum.x, sample.y < REFERENCE_CELLS);
}

fn column_modulus(start: u32, sample: vec2u) -> f32 {
    let imaginary = REFERENCE_CELLS * REFERENCE_CELLS;
    let level = vec2f(heap[start + sample.x], heap[start + sample.x + imaginary]);
    var sum = select(vec2f(), level * f32(REFERENCE_CELLS), sample.y == REFERENCE_CELLS / 2u);
    for (var index = 0u; index < REFERENCE_CELLS; index++) {
        let at = start + index * REFERENCE_CELLS + sample.x;
        let value = vec2f(heap[at], heap[at + imaginary]) - level;
        let turn = twiddle(sample.y, index);
        sum += vec2f(value.x * turn.x - value.y * turn.y, value.x * turn.y + value.y * turn.x);
    }
    return min(length(clamp(sum, vec2f(-LARGEST), vec2f(LARGEST))), 0.5 * LARGEST);
}
