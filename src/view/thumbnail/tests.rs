use super::*;

#[test]
fn slopes_toward_the_north_west_are_lit_and_the_sea_is_blue() {
    let brightness =
        |pixel: [u8; 4]| pixel[..3].iter().map(|&channel| u32::from(channel)).sum::<u32>();
    let hill = picture(&"gauss(1)".parse().unwrap(), 0, &home_frame(65));
    assert!(brightness(hill[[22, 22]]) > brightness(hill[[42, 42]]) + 100);

    let island = picture(&"sea(gauss(1),0.4)".parse().unwrap(), 0, &home_frame(65));
    let is_blue = |[red, green, blue, _]: [u8; 4]| blue > green && green > red;
    assert!(is_blue(island[[2, 2]]) && !is_blue(island[[32, 32]]));
}

#[cfg(feature = "gpu")]
#[test]
fn the_gpu_paints_the_same_picture_without_reading_anything_back() {
    const SIDE: usize = 256;
    let gpu = crate::eval::gpu::Gpu::request().unwrap();
    let programmes = ["sea(erode(massif),0.45)", "terrace(hills)", "massif"]
        .map(|text| text.parse::<Programme>().unwrap());
    let lands = programmes.each_ref().map(|programme| {
        let land = Land::new(programme, 0);
        let shading = Shading::of(&Ecotope::new("", programme.clone()), &land);
        (land, shading)
    });
    let textures = Painter::new(gpu.clone()).unwrap().paint(&lands, &home_frame(SIDE));
    assert_eq!(gpu.traffic.bytes_down.load(std::sync::atomic::Ordering::Relaxed), 0);

    for (programme, texture) in programmes.iter().zip(textures) {
        let texture = texture.expect("the GPU takes this programme");
        let buffer = gpu
            .buffer(SIDE * SIDE * 4, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(SIDE as u32 * 4),
            ..Default::default()
        };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        gpu.queue.submit([encoder.finish()]);
        let (got, wanted) =
            (gpu.download::<u8>(&buffer).unwrap(), picture(programme, 0, &home_frame(SIDE)));
        let differing = got
            .iter()
            .zip(wanted.cells().as_flattened())
            .filter(|(a, b)| a.abs_diff(**b) > 2)
            .count();
        assert!(differing < got.len() / 1000, "{differing} channels differ in {programme}");
    }
}
