//! From a click, or from launch, to a finished gallery.

use std::process::Command;

use landrace::breed::{Breeder, Steering};
use landrace::grid::Window;
use landrace::view::thumbnail::{in_gallery, picture_of};
use landrace::{Progress, world::Ecotope};
use rayon::prelude::*;

use crate::timing::{LANDRACE, best_run, heading, seconds, spread};

const LINEAGES: u64 = 6;
const GENERATIONS: usize = 32;

pub fn report() {
    heading("The gallery", &["Work", "Time"]);
    let steering = Steering::default();
    let (mut all, mut late, mut sharpening) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..LINEAGES {
        let mut breeder = Breeder::default();
        let mut population = breeder.first(&steering, seed);
        for generation in 1..=GENERATIONS {
            // One parent and two by turns, from places that wander over the gallery.
            let pick = |which: usize| {
                population.programmes()[(seed as usize + 5 * generation + 7 * which) % 12].clone()
            };
            let parents: Vec<_> = (0..1 + generation % 2).map(pick).collect();
            let breed_s =
                seconds(|| population = breeder.next(&population, &parents, &steering, seed));
            let draw_s = |samples: usize| {
                let window = Window::square(0.0, 0.0, 1.0, samples);
                seconds(|| {
                    population
                        .programmes()
                        .par_iter()
                        .map(|programme| picture_of(programme, &breeder.land(programme), &window))
                        .collect::<Vec<_>>()
                })
            };
            let click_s = breed_s + draw_s(129);
            all.push(click_s);
            if generation % 4 == 0 {
                let finish = |programme| {
                    in_gallery(&Ecotope::of_thumbnail(programme), 257, &Progress::new())
                };
                let all = || {
                    population
                        .programmes()
                        .par_iter()
                        .with_max_len(1)
                        .map(finish)
                        .collect::<Vec<_>>()
                };
                sharpening.push(click_s + seconds(all));
            }
            if generation >= 28 {
                late.push(click_s);
            }
        }
    }
    println!(
        "| Breed to 12 shaded thumbnails of 129 x 129, {} clicks | {} |",
        all.len(),
        spread(&all)
    );
    println!("| The same at generations 28 to {GENERATIONS} | {} |", spread(&late));
    println!("| Breed to all 12 finished by the layers, at 257 x 257 | {} |", spread(&sharpening));

    // The window runs on the user's display or, failing that, under the caller's `xvfb-run`.
    let launch = best_run(3, || {
        let mut command = Command::new(LANDRACE);
        command
            .env("LANDRACE_TIME_LAUNCH", "1")
            .env("LANDRACE_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/launch"));
        command
    });
    println!(
        "| Launch to a window with a full gallery, and exit | {} |",
        launch.map_or("not run: there is no display".into(), |run| format!("{:.2} s", run.seconds))
    );
}
