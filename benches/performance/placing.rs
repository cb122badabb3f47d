//! How soon the map answers a handle or a slider, and how soon breeding in place shows its drafts.

use landrace::Progress;
use landrace::breed::Breeder;
use landrace::grid::Window;
use landrace::layers::{Planner, Quality};
use landrace::vary::{DRAFT_SAMPLES, Site, USUAL_STRENGTH, picture, variations};
use landrace::world::{Ecotope, Point, Stamp, World};
use rayon::prelude::*;

use crate::timing::{heading, project_file, seconds, spread};

/// On the island's volcano.
const REGION: Point = [4500.0, 4300.0];

pub fn report() {
    heading("Putting land in place, on the island", &["Work", "Time"]);
    let mut world =
        World::load(project_file("examples/worlds/island.toml")).expect("an example world");
    let mesa = Ecotope::of_thumbnail(&"mesa(hills(1))".parse().expect("a valid programme"));
    let mut stamp = Stamp::of(&mesa, [2600.0, 5000.0]);
    stamp.scale_to(1500.0);
    let id = world.add(stamp).expect("it is valid").id;
    let mut planner = Planner::default();
    planner.plan(&world, Quality::Final, &Progress::new()).expect("it plans");
    let draft = |world: &World, window: &Window| {
        picture(world, &planner, window, Quality::Draft, &Progress::new()).expect("it plans")
    };

    type Edit = fn(&mut World, f32);
    let edits: [(&str, Edit); 2] = [
        ("A stamp's handle", |world, step| world.stamps[0].turn_degrees = 3.0 * step),
        ("A region's slider", |world, step| {
            world
                .edit_region(REGION, |region| region.ecotope.elevation_m[1] += 5.0 * step)
                .expect("it is valid")
        }),
    ];
    for (name, edit) in edits {
        let time = |step: u8| {
            let mut edited = world.clone();
            seconds(|| {
                edit(&mut edited, step.into());
                draft(&edited, &Window::spanning(world.size_m, 257))
            })
        };
        println!(
            "| {name} to a 257 x 257 draft | {} |",
            spread(&(1..=30).map(time).collect::<Vec<_>>())
        );
    }
    for (name, site) in [
        ("a region", Site::Region(REGION)),
        ("a stamp", Site::Stamp(id)),
        ("the world", Site::World),
    ] {
        let time = |seed| {
            seconds(|| {
                let window = site.window(&world, DRAFT_SAMPLES);
                let twelve =
                    variations(&world, site, &mut Breeder::default(), USUAL_STRENGTH, seed)
                        .expect("it breeds");
                twelve
                    .par_iter()
                    .with_max_len(1)
                    .map(|world| draft(world, &window))
                    .collect::<Vec<_>>()
            })
        };
        println!(
            "| Twelve variations of {name}, bred and drafted | {} |",
            spread(&(0..7).map(time).collect::<Vec<_>>())
        );
    }
}
