// A colour at each vertex. A plant's own tint comes as the custom data of its instance.
shader_type spatial;

void vertex() {
	COLOR.rgb *= INSTANCE_CUSTOM.r > 0.0 ? INSTANCE_CUSTOM.rgb : vec3(1.0);
}

void fragment() {
	// The colours are linear, and the Compatibility renderer wants sRGB.
	ALBEDO = OUTPUT_IS_SRGB ? pow(COLOR.rgb, vec3(1.0 / 2.2)) : COLOR.rgb;
	ROUGHNESS = 0.9;
	SPECULAR = 0.1;
}
