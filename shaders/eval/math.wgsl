// Elementary functions. WGSL promises little for its own sin, log and atan, so these use only arithmetic.

const PI: f32 = 3.14159265;

fn within(value: f32, limit: f32) -> f32 {
    return clamp(value, -limit, limit);
}

fn ease(value: f32) -> f32 {
    let t = saturate(value);
    return t * t * (3.0 - 2.0 * t);
}

fn ease_out(value: f32) -> f32 {
    let t = saturate(value);
    return t * (2.0 - t);
}

// Exact at both ends, which the built-in mix need not be.
fn between(a: f32, b: f32, share: f32) -> f32 {
    return select(select(a * (1.0 - share) + b * share, b, share == 1.0), a, share == 0.0);
}

fn smooth_max(a: f32, b: f32, softness: f32) -> f32 {
    let overlap = max(softness - abs(a - b), 0.0);
    return max(a, b) + overlap * overlap * (0.25 / max(softness, SMALLEST));
}

// The sine of x less some half turns, negated after an odd number of them.
fn reduced_sin(x: f32, half_turns: f32, whole: f32) -> f32 {
    // The clamps keep a compiler from adding pi's three parts back together.
    let coarse = within(x - half_turns * 3.140625, 16.0);
    let r = within(coarse - half_turns * 9.675026e-4, 8.0) - half_turns * 1.509958e-7;
    let r2 = r * r;
    let tail = -1.0 / 6.0 + r2 * (1.0 / 120.0 + r2 * (-1.0 / 5040.0 + r2 * (1.0 / 362880.0 - r2 / 39916800.0)));
    return (r + r * r2 * tail) * f32(1 - 2 * (i32(whole) & 1));
}

fn sine(angle: f32) -> f32 {
    let x = within(angle, LARGEST_ANGLE);
    let whole = round(x / PI);
    return reduced_sin(x, whole, whole);
}

fn cosine(angle: f32) -> f32 {
    let x = within(angle, LARGEST_ANGLE);
    let whole = round(x / PI + 0.5);
    return reduced_sin(x, whole - 0.5, whole);
}

fn wave(turns: f32) -> f32 {
    let t = turns - round(turns);
    let parabola = t * (8.0 - 16.0 * abs(t));
    return parabola * (0.776 + 0.224 * abs(parabola));
}

fn arc_tangent(x: f32) -> f32 {
    let a = abs(x);
    var base = 0.0;
    var t = a;
    if a > 2.4142137 {
        base = PI / 2.0;
        t = -1.0 / a;
    } else if a > 0.41421357 {
        base = PI / 4.0;
        t = (a - 1.0) / (a + 1.0);
    }
    let t2 = t * t;
    let far = 1.0 / 9.0 + t2 * (-1.0 / 11.0 + t2 * (1.0 / 13.0 - t2 / 15.0));
    let tail = -1.0 / 3.0 + t2 * (1.0 / 5.0 + t2 * (-1.0 / 7.0 + t2 * far));
    return (base + (t + t * t2 * tail)) * sign(x);
}

fn turns_of(x: f32, y: f32) -> f32 {
    let angle = arc_tangent(abs(y) / max(abs(x), SMALLEST));
    return select(angle, PI - angle, x < 0.0) * select(0.5, -0.5, y < 0.0) / PI;
}

fn logarithm(x: f32) -> f32 {
    let bits = bitcast<i32>(x);
    let exponent = (bits - 0x3F3504F3) >> 23u;
    let mantissa = bitcast<f32>(bits - (exponent << 23u));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    return f32(exponent) * 0.69314718 + s * (2.0 + s2 * (2.0 / 3.0 + s2 * (0.4 + s2 * (2.0 / 7.0 + s2 * (2.0 / 9.0)))));
}

fn exponential(power: f32) -> f32 {
    let x = within(power, 80.0);
    let doublings = round(x * 1.44269504);
    let r = within(x - doublings * 0.693359375, 1.0) + doublings * 2.1219444e-4;
    let tail = 1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0 + r / 5040.0));
    return ldexp(1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * tail))), i32(doublings));
}

// Four of these fill a vector in order. DirectX's FXC often rejects a write by a variable index.
fn pushed(values: vec4f, last: f32) -> vec4f {
    return vec4f(values.yzw, last);
}
