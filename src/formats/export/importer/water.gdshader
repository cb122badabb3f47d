// Clear from above, and a mirror at a low angle.
shader_type spatial;

uniform vec3 colour : source_color = vec3(0.13, 0.33, 0.42);
varying vec2 place_m;

void vertex() {
	place_m = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xz;
}

void fragment() {
	vec2 ripples = sin(place_m * 1.3 + 2.0 * sin(place_m.yx * 0.37) + TIME) / (1.0 + 0.02 * length(VERTEX));
	NORMAL = normalize(NORMAL + (VIEW_MATRIX * vec4(0.05 * ripples.x, 0.0, 0.05 * ripples.y, 0.0)).xyz);
	ALBEDO = colour;
	ALPHA = mix(1.0, 0.75, abs(dot(NORMAL, VIEW)));
	ROUGHNESS = 0.12;
}
