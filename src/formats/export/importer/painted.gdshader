// A colour at each vertex. Godot multiplies it by each plant's own tint.
shader_type spatial;

void fragment() {
	// The colours are linear, and the Compatibility renderer wants sRGB.
	ALBEDO = OUTPUT_IS_SRGB ? pow(COLOR.rgb, vec3(1.0 / 2.2)) : COLOR.rgb;
	ROUGHNESS = 0.9;
	SPECULAR = 0.1;
}
