// Operators that read their inputs at one sample. Mirrors src/eval/kernel/point.rs.
// Operands are guarded first, because WGSL may do anything with NaN and infinity.

fn divisor(b: f32) -> f32 {
    return select(b, 1.0, abs(b) < SMALLEST);
}

fn power(a: f32, b: f32) -> f32 {
    if abs(a) < SMALLEST {
        return select(0.0, 1.0, b == 0.0);
    }
    let exponent = b * logarithm(abs(a));
    if exponent > 88.72284 || (a < 0.0 && floor(b) != b) {
        return 0.0;
    }
    let size = min(exponential(exponent), LARGEST);
    return select(size, -size, a < 0.0 && floor(b * 0.5) != b * 0.5);
}

fn scarp(t: f32, cliff: f32) -> f32 {
    let skirt = saturate(t / 0.7);
    return 0.4 * skirt * skirt + 0.6 * ease((t - 0.7) / cliff + 0.5);
}

fn terrace(a: f32, steps: f32, sharpness: f32) -> f32 {
    let level = within(a * steps, 1e5);
    let bed = level + 0.22 * wave(level * 0.37) + 0.12 * wave(level * 0.23 + 0.3);
    let stepped = floor(bed) + scarp(bed - floor(bed), mix(0.6, 0.12, sharpness));
    return between(stepped / steps, a, 0.18 + 0.3 * (1.0 - sharpness));
}

fn gorge(across: f32) -> f32 {
    return 1.0 - 0.45 * ease(across * 2.6 - 0.1) - 0.2 * saturate(across) - 0.35 * ease(across * 3.4 - 2.4);
}

fn trough(height: f32, ice: f32) -> f32 {
    let under = saturate(height / ice);
    return height - ice * (0.9 * under * (1.0 - under * under * under) + 0.25 * (1.0 - ease(under)));
}

fn stretch(offset: f32) -> f32 {
    let excess = max(abs(offset) - 0.5, 0.0);
    return 0.5 + within(offset, 0.5) + sign(offset) * 0.3 * excess / (0.3 + excess);
}

fn point(which: u32, a: f32, b: f32, c: f32, p: f32, q: f32) -> f32 {
    switch which {
        case POINT_PLUS: { return a + b; }
        case POINT_MINUS: { return a - b; }
        case POINT_MULTIPLY: { return a * b; }
        case POINT_NEGATIVE: { return -a; }
        case POINT_SIN: { return sine(a); }
        case POINT_COS: { return cosine(a); }
        case POINT_TAN: { return sine(a) / divisor(cosine(a)); }
        case POINT_ATAN: { return arc_tangent(a); }
        case POINT_LOG: { return select(logarithm(max(abs(a), SMALLEST)), 0.0, abs(a) < SMALLEST); }
        case POINT_SQRT: { return sqrt(abs(a)); }
        case POINT_DIVIDE: { return select(a / divisor(b), 1.0, a == b && abs(b) >= SMALLEST); }
        case POINT_MOD: { return select(within(a - b * floor(a / divisor(b)), abs(b)), 0.0, min(abs(a), abs(b)) < SMALLEST || abs(a) == abs(b)); }
        case POINT_POWER: { return power(a, b); }
        case POINT_THRESHOLD: { return select(0.0, 1.0, a >= p); }
        case POINT_WEIGHTED: { return a * p + b * q; }
        case POINT_AFFINE: { return a * p + q; }
        case POINT_SMOOTHMAX: { return smooth_max(a, b, p); }
        case POINT_SMOOTHMIN: { return -smooth_max(-a, -b, p); }
        case POINT_BLEND: { return between(a, b, ease((c - p) * (0.5 / max(q, 1e-6)) + 0.5)); }
        case POINT_TERRACE: { return terrace(a, p, q); }
        case POINT_MESA: { return 0.62 * scarp((a - p) * 4.0 + 0.7, mix(0.5, 0.1, q)) + 0.38 * a; }
        case POINT_CANYON: { return a - q * gorge(abs(b - 0.5) / p); }
        case POINT_CURVE: { return (exponential(p * a) - 1.0) * q; }
        case POINT_BASIN: { return smooth_max(a, p + (a - p) * 0.14, 0.06); }
        case POINT_FOLD: { return 1.0 - 2.2 * abs(a - p); }
        case POINT_TROUGH: { return b + trough(a - b, p); }
        case POINT_ALLUVIUM: { return smooth_max(a, b + p + 0.1 * (a - b - p), 0.012); }
        case POINT_STRETCH: { return stretch(within((a - p) * q, 1e9)); }
        case POINT_SEA, default: { return (a - p) * (0.45 + 0.55 * ease(abs(a - p) * 7.0)); }
    }
}
