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
fn the_gpu_paints_the_same_picture() {
    const SIDE: usize = 256;
    let gpu = crate::eval::Evaluator::for_gallery(crate::eval::Device::Gpu);
    let programmes = ["sea(erode(massif),0.45)", "terrace(hills)", "massif"]
        .map(|text| text.parse::<Programme>().unwrap());
    let lands = programmes.each_ref().map(|programme| {
        let land = Land::new(programme, 0);
        let shading = Shading::of(&Ecotope::at_true_scale(programme, &land), &land);
        (land, shading)
    });
    let pictures = GpuPainter::on(&gpu).unwrap().paint(&lands, &home_frame(SIDE));
    for (programme, got) in programmes.iter().zip(pictures) {
        let got = got.expect("the GPU takes this programme").into_cells().into_flattened();
        let wanted = picture(programme, 0, &home_frame(SIDE));
        let differing = got
            .iter()
            .zip(wanted.cells().as_flattened())
            .filter(|(a, b)| a.abs_diff(**b) > 2)
            .count();
        assert!(differing < got.len() / 1000, "{differing} channels differ in {programme}");
    }
}
