//! What is picked is what is built: its colours as well as its heights.

use landrace::Progress;
use landrace::breed::{Breeder, Hold, Population, Steering};
use landrace::eval::Land;
use landrace::formats::{look_from_photograph, read_heights, write_png};
use landrace::grid::{Raster, Window};
use landrace::layers::Landscape;
use landrace::programme::Programme;
use landrace::view::{map, thumbnail};
use landrace::world::{Ecotope, Material, World};

use crate::common::{landrace, likeness, project_file, read_r32, succeed};

type Picture = Raster<[u8; 4]>;

/// CIE L*a*b* of a colour in sRGB, by the standard's formulae.
fn lab(srgb: [f32; 3]) -> [f32; 3] {
    let [r, g, b] = srgb.map(|level| ((level / 255.0 + 0.055) / 1.055).powf(2.4));
    let rows = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];
    let [x, y, z] = rows.map(|row: [f32; 3]| (row[0] * r + row[1] * g + row[2] * b).cbrt());
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

fn gap(a: [f32; 3], b: [f32; 3]) -> f32 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f32>().sqrt()
}

fn mean(pixels: impl Iterator<Item = [u8; 4]>) -> [f32; 3] {
    let pixels: Vec<_> = pixels.collect();
    lab([0, 1, 2].map(|channel| {
        pixels.iter().map(|pixel| f32::from(pixel[channel])).sum::<f32>() / pixels.len() as f32
    }))
}

fn tone(picture: &Picture) -> [f32; 3] {
    mean(picture.cells().iter().copied())
}

fn finished(ecotope: &Ecotope) -> Picture {
    thumbnail::finished(ecotope, 0, 65, &Progress::new()).unwrap()
}

fn first_tone(programme: &Programme) -> [f32; 3] {
    tone(&thumbnail::picture(programme, 0, &Window::square(0.0, 0.0, 1.0, 33)))
}

fn programme(text: &str) -> Programme {
    text.parse().unwrap()
}

fn plan(world: &World) -> Landscape {
    Landscape::plan(world, &Progress::new()).unwrap()
}

#[test]
fn a_listed_programme_builds_the_world_of_its_thumbnail() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| succeed(landrace().current_dir(&folder).args(arguments));
    let bytes = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    run(&["breed", "-o", "p.toml", "--seed", "4"]);
    let listed = run(&["list", "p.toml"]);
    for (number, text) in (1..).zip(listed.lines()).step_by(4) {
        let (place, size) = (format!("p.toml#{number}"), ["--size", "129", "--seed", "3"]);
        run(&[&["render", text, "-o", "h.r32", "--shaded", "shaded.png"], &size[..]].concat());
        run(&["ecotope", &place, "-o", "e.toml"]);
        for world in [text, &place, "e.toml"] {
            run(&[&["map", world, "-o", "map.png"], &size[..]].concat());
            assert!(bytes("map.png") == bytes("shaded.png"), "{world}");
        }
        run(&[&["build", &place, "-o", "out"], &size[..]].concat());
        let built = read_heights(&folder.path().join("out/height.tif")).unwrap().cells;
        assert!(likeness(built.cells(), &read_r32(&folder.path().join("h.r32"))) >= 0.95, "{text}");
    }
}

#[test]
fn the_first_picture_and_the_exported_colour_are_those_of_the_finished_one() {
    for programme in Breeder::default().first(&Steering::default(), 2).programmes() {
        let ecotope = Ecotope::of_thumbnail(programme);
        let (shown, landscape) = (finished(&ecotope), plan(&World::of_ecotope(ecotope)));
        assert!(gap(first_tone(programme), tone(&shown)) < 10.0, "{programme}");
        let window = Window::spanning(landscape.world().size_m, 65);
        let surface = landscape.surface(&window);
        let dry = |picture: &Picture| {
            let pixels = picture.cells().iter().zip(surface.water_m.cells());
            mean(pixels.filter(|(_, level_m)| level_m.is_nan()).map(|(pixel, _)| *pixel))
        };
        let (lit, unlit) = (dry(&shown), dry(&map::albedo(&landscape, &window, &surface, true)));
        assert!(gap(lit, unlit) < 12.0, "{lit:?} {unlit:?} {programme}");
    }
}

#[test]
fn the_shore_of_a_thumbnail_is_its_ecotopes_at_any_elevation_and_seed() {
    let islands = programme("sea(hills(2, 0.3, 5), 0.5)");
    for (elevation_m, seed) in [(None, 0), (Some([-30.0, 400.0]), 6)] {
        let mut ecotope = Ecotope::of_thumbnail(&islands);
        ecotope.elevation_m = elevation_m.unwrap_or(ecotope.elevation_m);
        let mut world = World::of_ecotope(ecotope);
        world.seed = seed;
        let built = plan(&world).heights(&Window::spanning(world.size_m, 129));
        let raw = Land::new(&islands, seed).raw(&Window::square(0.0, 0.0, 1.0, 129));
        let differing =
            built.cells().iter().zip(raw.cells()).filter(|(a, b)| (**a < 0.0) != (**b < 0.0));
        assert!(differing.count() < 129 * 129 / 25);
    }
}

#[test]
fn children_keep_their_parents_look_and_ten_picks_change_it() {
    let green = programme("erode(hills(2, 0.3, 1), 0.6, 7, 2)");
    let (mut breeder, steering) = (Breeder::default(), Steering::default());
    let start = Population::new(vec![green.clone()]).unwrap();
    for child in breeder.next(&start, std::slice::from_ref(&green), &steering, 0).programmes() {
        let apart = gap(first_tone(&green.with_look(child.look())), first_tone(&green));
        assert!(apart < 9.0, "{apart} {child}");
    }
    let (red, white, purple) = ([170.0, 75.0, 55.0], [235.0; 3], [135.0, 85.0, 160.0]);
    for (seed, wanted) in (0..).zip([red, white, purple].map(lab)) {
        let (mut population, mut pick) = (start.clone(), green.clone());
        for _ in 0..10 {
            population = breeder.next(&population, &[pick], &steering, seed);
            let miss = |programme: &&Programme| gap(first_tone(programme), wanted).to_bits();
            pick = population.programmes().iter().min_by_key(miss).unwrap().clone();
        }
        let apart = gap(tone(&finished(&Ecotope::of_thumbnail(&pick))), wanted);
        assert!(gap(first_tone(&green), wanted) > 40.0 && apart < 16.0, "{apart} {pick}");
    }
}

#[test]
fn shape_or_look_can_be_held_and_a_terrace_melts_no_snow() {
    let parent = programme("erode(massif(0.8, 0.4, 3), 0.3, 12, 4)");
    let start = Population::new(vec![parent.clone()]).unwrap();
    let children = |hold: Hold| {
        let mut steering = Steering::default();
        steering.hold = hold;
        let next = Breeder::default().next(&start, std::slice::from_ref(&parent), &steering, 1);
        assert_eq!(Population::parse(&next.to_text()).unwrap(), next);
        next.programmes().to_vec()
    };
    let shape = |programme: &Programme| programme.with_look(parent.look());
    assert!(
        children(Hold::Look)
            .iter()
            .all(|child| child.look() == parent.look() && shape(child) != shape(&parent))
    );
    assert!(
        children(Hold::Shape)
            .iter()
            .all(|child| child.look() != parent.look() && shape(child) == shape(&parent))
    );
    assert!(children(Hold::Nothing).iter().all(|child| child.look().snow_line < 0.9));
    let terraced = programme(&format!("terrace({}, 5, 0.5)", shape(&parent)));
    assert_eq!(terraced.look(), parent.look());
}

#[test]
fn a_look_is_taken_from_the_land_of_a_photograph_and_not_its_sky() {
    let folder = tempfile::tempdir().unwrap();
    let (file, usual) = (folder.path().join("outback.png"), programme("hills").look());
    let pixel = |column: usize, row: usize| match (row, (column * 7 + row * 13) as u8 % 24) {
        (..45, _) => [110, 160, 235, 255],
        (_, shade) => [175 + shade, 88 + shade, 52 + shade, 255],
    };
    write_png(&file, &Raster::from_fn([160, 100], pixel)).unwrap();
    let look = look_from_photograph(&file, usual).unwrap();
    for colour in look.ground {
        assert!(gap(lab(colour.map(f32::from)), lab([187.0, 100.0, 64.0])) < 6.0, "{look:?}");
    }
    assert!(look.tree_cover == 0.0 && look.snow_line == 1.0 && look.moisture < 0.2);
}

#[test]
fn worlds_and_ecotopes_define_materials_that_show_and_are_exported() {
    let text = "version = 2\nedition = 3\nsize_m = [600, 600]\n[legend.a]\nname = 'Heath'\nprogramme = 'hills'\nelevation_m = [20, 60]\n\
        tree_cover = 0\nmaterials = { flat = 'heather', steep = 'rock' }\n[sketch]\nrows = ['a']\n[[material]]\nname = 'heather'\ncolour = '#8a5a9a'\n";
    let world = World::parse(text).unwrap();
    assert_eq!(World::parse(&world.to_text().unwrap()).unwrap(), world);
    let mut alone = Ecotope::parse(&world.legend[0].ecotope.to_text().unwrap()).unwrap();
    assert_eq!(alone.own_materials, [Material::new("heather", [0x8a, 0x5a, 0x9a])]);
    alone.frame_m = 600.0;
    for landscape in [plan(&world), plan(&World::of_ecotope(alone))] {
        let window = Window::spanning([600.0; 2], 33);
        let surface = landscape.surface(&window);
        assert!(
            gap(
                tone(&map::albedo(&landscape, &window, &surface, false)),
                lab([138.0, 90.0, 154.0])
            ) < 10.0
        );
        let heather =
            landscape.ground_materials().iter().position(|it| it.name == "heather").unwrap();
        assert!(
            landscape.materials(&window, &surface).weights[heather].cells().iter().sum::<f32>()
                > 0.8 * 33.0 * 33.0
        );
    }
}

#[test]
fn a_bad_colour_material_or_photograph_is_named_and_nothing_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let ecotope = "name = 'E'\nprogramme = 'hills'\nelevation_m = [0, 9]\n";
    write("kept.toml", ecotope);
    write("broken.jpg", "not a picture");
    write("colour.toml", &format!("{ecotope}[[material]]\nname = 'tuff'\ncolour = '#12zz56'"));
    write("unknown.toml", &format!("{ecotope}materials = {{ flat = 'gras', steep = 'rock' }}"));
    write("path.toml", &format!("{ecotope}[[material]]\nname = '../up'\ncolour = '#123456'"));
    write(
        "seasons.toml",
        &format!("{ecotope}[[material]]\nname = 'tuff'\ncolours = ['#123456', '#123456']"),
    );
    let cases: [(&[&str], &str); 11] = [
        (&["look(hills, green, rock=reddish)"], "`reddish`"),
        (&["look(hills, green, ground=112233-445566)"], "`ground`"),
        (&["look(hills, green, snow=7)"], "`snow`"),
        (&["look(hills, green, stratta=1)"], "`strata`"),
        (&["colour.toml"], "#12zz56"),
        (&["unknown.toml"], "`gras`"),
        (&["path.toml"], "`../up`"),
        (&["seasons.toml"], "`tuff`"),
        (&["hills", "--look", "broken.jpg"], "broken.jpg"),
        (&["hills", "--look", "missing.png"], "missing.png"),
        (&["hills", "--look", "savana"], "Savanna"),
    ];
    for (arguments, named) in cases {
        let output = landrace()
            .current_dir(&folder)
            .args(["ecotope", "-o", "kept.toml"])
            .args(arguments)
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(named), "{message}");
        assert_eq!(std::fs::read_to_string(folder.path().join("kept.toml")).unwrap(), ecotope);
    }
}

#[test]
fn a_programme_from_the_first_release_has_the_palette_of_its_thumbnail() {
    let starter = Population::load(project_file("populations/published.toml")).unwrap();
    assert!(starter.to_text().starts_with("version = 1"));
    let cracked =
        Ecotope::parse("name = 'Old'\nprogramme = 'cells'\nelevation_m = [40, 490]").unwrap();
    assert_eq!(
        (cracked.look().ground[2], cracked.look().rock),
        ([0x9C, 0x80, 0x94], [0x70, 0x64, 0x7E])
    );
    assert!(cracked.to_text().unwrap().starts_with("version = 1"));
}

#[test]
fn the_gallerys_quicker_picture_has_the_colours_of_the_finished_one() {
    for programme in
        Breeder::default().first(&Steering::default(), 5).programmes().iter().step_by(3)
    {
        let ecotope = Ecotope::of_thumbnail(programme);
        let quick = thumbnail::in_gallery(&ecotope, 65, &Progress::new()).unwrap();
        let apart = gap(tone(&quick), tone(&finished(&ecotope)));
        assert!(apart < 2.0, "{apart} {programme}");
    }
}

#[test]
fn a_cross_shows_both_parents_by_place_and_one_shape_in_the_other_look() {
    let parents =
        ["canyon(hills(1, 0.3, 4), hills(1.5, 0.3, 5))", "dunes(8, 0.1, 6)"].map(programme);
    let start = Population::new(parents.to_vec()).unwrap();
    let frame = Window::square(0.0, 0.0, 1.0, 129);
    // Detail in each of 64 squares, which is a parent's own where that parent shows.
    let squares = |programme: &Programme| -> Vec<Vec<f32>> {
        let heights = Land::new(programme, 0).heights(&frame);
        let step = |square: usize, cell: usize| {
            let [column, row] = [16 * (square % 8) + cell % 16, 16 * (square / 8) + cell / 16];
            heights[[column + 1, row + 1]] - heights[[column, row]]
        };
        (0..64).map(|square| (0..256).map(|cell| step(square, cell)).collect()).collect()
    };
    let own = parents.each_ref().map(squares);
    for seed in 0..3 {
        let next = Breeder::default().next(&start, &parents, &Steering::default(), seed);
        let shows_both = |child: &&Programme| {
            let child = squares(child);
            own.iter().all(|own| {
                own.iter().zip(&child).filter(|(a, b)| likeness(a, b) > 0.9).count() >= 10
            })
        };
        assert!(next.programmes().iter().any(|child| shows_both(&child)), "seed {seed}");
        let is_swapped = |child: &Programme| {
            let (kind, ground) = (Ecotope::of_thumbnail(child).name, child.look().ground);
            parents.iter().any(|mate| {
                mate.look().ground == ground && Ecotope::of_thumbnail(mate).name != kind
            })
        };
        assert!(next.programmes().iter().any(is_swapped), "seed {seed}");
    }
}

#[test]
fn a_place_in_a_small_gallery_of_two_parents_can_be_rerolled() {
    let text =
        "version = 1\n[[generation]]\npicks = ['hills(1)', 'massif(1)']\nprogrammes = ['hills(2)']";
    let small = Population::parse(text).unwrap();
    assert_ne!(Breeder::default().reroll(&small, 0, &Steering::default(), 0), small);
}
