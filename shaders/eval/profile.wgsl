// Round landforms, and the home frame's hold on them. Mirrors src/eval/kernel/profile.rs and home.rs.

fn flank(distance: f32) -> f32 {
    let inward = saturate(1.0 - distance);
    return inward * inward * (0.6 + 0.4 * inward);
}

fn profile_height(profile: u32, squared: f32, shape: f32) -> f32 {
    switch profile {
        case PROFILE_BELL: { return exponential(-4.5 * squared); }
        case PROFILE_DOME: { return sqrt(max(1.0 - squared, 0.0)); }
        case PROFILE_CONE: {
            let rim = 0.03 + 0.27 * shape;
            let rim_height = flank(rim);
            let bowl = rim_height - (0.08 + 0.3 * shape) * rim_height * (1.0 - squared / (rim * rim));
            return -min(smooth_max(-flank(sqrt(squared)), -bowl, 0.03), 0.0) / rim_height;
        }
        case PROFILE_TOWER: {
            let inward = saturate(1.0 - squared);
            return ease(inward * mix(1.1, 2.6, shape)) * (0.45 + 0.55 * inward * inward);
        }
        case PROFILE_CRATER, default: {
            let outward = saturate((1.0 - sqrt(squared)) / 0.45);
            let bowl = smooth_max(squared * 4.3 - 1.0, -0.7, 0.25);
            return -smooth_max(-bowl, -0.3 * outward * outward * outward, 0.06);
        }
    }
}

// How much of a home shape shows at a position in frames.
fn presence(position: vec2f) -> f32 {
    let outside = max(abs(position - 0.5) - 0.5, vec2f(0.0)) * 2.0;
    return (1.0 - ease(outside.x)) * (1.0 - ease(outside.y));
}
