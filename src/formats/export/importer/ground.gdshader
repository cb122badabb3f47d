// The world's colours, with grain for the view from close by.
shader_type spatial;

uniform sampler2D colours : source_color, filter_linear_mipmap_anisotropic, repeat_disable;
varying vec2 place_m;

float dice(vec2 cell) {
	return fract(sin(dot(mod(cell, 289.0), vec2(12.9898, 78.233))) * 43758.5453) - 0.5;
}

// Value noise that fades out where a pixel is too wide to show it.
float grain(vec2 at) {
	vec2 cell = floor(at);
	vec2 share = smoothstep(0.0, 1.0, at - cell);
	float north = mix(dice(cell), dice(cell + vec2(1.0, 0.0)), share.x);
	float south = mix(dice(cell + vec2(0.0, 1.0)), dice(cell + 1.0), share.x);
	return mix(north, south, share.y) * (1.0 - smoothstep(0.3, 1.0, length(fwidth(at))));
}

void vertex() {
	place_m = VERTEX.xz;
}

void fragment() {
	ALBEDO = texture(colours, UV).rgb * (1.0 + 0.1 * grain(0.45 * place_m) + 0.1 * grain(1.7 * place_m) + 0.12 * grain(7.0 * place_m));
	ROUGHNESS = 1.0;
	SPECULAR = 0.05;
}
