// Sky, haze, and the step from light to screen colours.

const HAZE_THICKNESS_M = 1200.0;

// The colour of a great depth of air along a ray.
fn horizon(ray: vec3f) -> vec3f {
    let toward_sun = max(dot(ray, frame.to_sun), 0.0);
    let squared = toward_sun * toward_sun;
    let dusk = 1.0 - smoothstep(0.0, 0.35, frame.to_sun.y);
    let base = mix(vec3f(0.54, 0.72, 0.95), vec3f(0.80, 0.66, 0.62), dusk) * frame.daylight;
    return base + frame.sunlight * (0.07 * squared + 0.16 * squared * squared * squared * squared);
}

fn clear_sky(ray: vec3f) -> vec3f {
    let zenith = vec3f(0.06, 0.21, 0.58) * frame.daylight;
    let glow = pow(max(dot(ray, frame.to_sun), 0.0), 48.0);
    let height = max(ray.y, 0.0);
    let low = 0.5 * exp(-height * 11.0) + 0.5 * exp(-height * 3.0);
    return mix(zenith, horizon(ray), low) + frame.sunlight * 0.22 * glow * (1.0 - low);
}

fn cloud_density(uv: vec2f, blur: f32) -> f32 {
    return 0.8 * textureSampleLevel(soft_noise, tiling, uv, blur).a
        + 0.2 * textureSampleLevel(soft_noise, tiling, uv * 5.0, blur + 1.0).a;
}

fn sky(ray: vec3f) -> vec3f {
    let colour = clear_sky(ray);
    let height = max(ray.y, 0.0);
    let uv = ray.xz / (height + 0.12) * 0.11 + frame.cloud_shift;
    let density = cloud_density(uv, 0.0);
    let cover = smoothstep(0.53, 0.68, density) * smoothstep(0.01, 0.16, height);
    var lit = 0.7;
    if FINE {
        lit = saturate(0.62 + 5.0 * (density - cloud_density(uv + frame.to_sun.xz * 0.012, 1.0)) - 1.6 * max(density - 0.62, 0.0));
    }
    let cloud = vec3f(0.52, 0.6, 0.74) * frame.daylight + frame.sunlight * 0.62 * lit;
    return mix(colour, cloud, 0.92 * cover);
}

// Light from a place, after the air between has dimmed it and added its own.
fn hazed(colour: vec3f, place: vec3f) -> vec3f {
    let distance_m = length(place);
    let ray = place / distance_m;
    let thickness_m = HAZE_THICKNESS_M * frame.vertical_scale;
    let at_eye = max(frame.altitude_m, 0.0) / thickness_m;
    let at_place = max(frame.altitude_m + place.y, 0.0) / thickness_m;
    // The mean of an exponential atmosphere along the ray.
    let climb = max(abs(at_eye - at_place), 0.01);
    let density = exp(-min(at_eye, at_place)) * (1.0 - exp(-climb)) / climb;
    let through = exp(-distance_m * density * frame.haze_per_m * vec3f(0.38, 0.55, 0.8));
    let edge = 1.0 - smoothstep(0.45, 0.98, length(place.xz) / frame.view_distance_m);
    return mix(clear_sky(ray), colour, through * edge);
}

fn on_screen(light: vec3f, pixel: vec2f) -> vec3f {
    // Nearly straight through the middle tones, so that the land keeps the map's colours.
    let x = max(light, vec3f(0.0)) * 1.12;
    let toe = x * (brightness(x) + 0.055) / (brightness(x) + 0.07);
    let rolled = toe * pow(1.0 + toe * toe * toe, vec3f(-1.0 / 3.0));
    return 1.055 * pow(rolled, vec3f(1.0 / 2.4)) - 0.055 + (pixel_noise(pixel) - 0.5) / 255.0;
}
