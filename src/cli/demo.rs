//! `landrace demo`: the whole loop, by the same library calls that the designer makes.

use std::path::PathBuf;

use super::arguments::{self, DeviceArgument};
use super::{breed, console};
use crate::Result;
use crate::breed::{Breeder, Population, Steering};
use crate::eval::Evaluator;
use crate::formats::{ExportOptions, MAX_SIDE, export};
use crate::layers::Landscape;
use crate::programme::{Programme, Scenery};
use crate::world::{Ecotope, Forest, Lake, Link, River, Town, World};

const SIDE_M: f64 = 6000.0;

/// Breed, keep ecotopes, paint and build a world; then open it, if there is a display
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace demo -o my-first-world")]
pub(super) struct Demo {
    /// The folder to write into
    #[arg(short, long, value_name = "DIR", default_value = "landrace-demo")]
    output: PathBuf,
    /// Another gallery, and so another world
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Samples along a side of the height map
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().size, value_parser = arguments::side::<MAX_SIDE>)]
    size: usize,
    /// Do not open the designer afterwards
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    device: DeviceArgument,
}

impl Demo {
    pub(super) fn run(self) -> Result<()> {
        let file = |name: &str| self.output.join(name);
        console::note("1. Breeding: a first gallery, and the children of two of its thumbnails");
        let [first, population] = self.breed();
        breed::save_sheet(&first, &file("gallery.png"))?;
        breed::save(&population, &file("population.toml"), Some(&file("children.png")))?;

        console::note("2. Keeping two thumbnails as ecotopes");
        let peaks = Ecotope {
            elevation_m: [70.0, 900.0],
            ..Ecotope::new("Peaks", pick(&population, Scenery::Alpine))
        };
        let downs = Ecotope {
            elevation_m: [25.0, 190.0],
            frame_m: 2200.0,
            ..Ecotope::new("Downs", pick(&population, Scenery::Hills))
        };
        for (ecotope, path) in
            [(&peaks, file("ecotopes/peaks.toml")), (&downs, file("ecotopes/downs.toml"))]
        {
            ecotope.save(&path)?;
            console::wrote(&path)?;
        }

        console::note(
            "3. Painting a coast with them, and drawing a river, a lake, a forest and two towns",
        );
        let mut world = painted(&peaks, &downs)?;
        world.seed = self.seed;
        draw(&mut world)?;
        world.save(file("world.toml"))?;
        console::wrote(&file("world.toml"))?;

        console::note("4. Building earth, water, vegetation, roads and towns");
        let options = ExportOptions { size: self.size, ..ExportOptions::default() };
        let report = console::watch(|progress| {
            let landscape = Landscape::plan(&world, &progress.part(0.0, 0.4))?;
            export(&landscape, &self.output, &options, &progress.part(0.4, 1.0))
        })?;
        report.files.iter().try_for_each(|file| console::wrote(file))?;

        console::note(format_args!(
            "Look at {} and {}.",
            file("gallery.png").display(),
            file("preview.png").display()
        ));
        if !self.no_open && has_display() {
            // The demo's work is done, so a window that will not open is no failure of it.
            crate::app::run(Some(file("world.toml")), self.device.chosen)
                .unwrap_or_else(console::note);
        }
        Ok(())
    }

    /// The population after one generation, and after two.
    fn breed(&self) -> [Population; 2] {
        let (evaluator, steering) =
            (Evaluator::for_gallery(self.device.chosen), Steering::default());
        let mut breeder = Breeder::new(evaluator.clone());
        let first = breeder.first(&steering, self.seed);
        let parents = [pick(&first, Scenery::Alpine), pick(&first, Scenery::Hills)];
        let second = breeder.next(&first, &parents, &steering, self.seed);
        console::notice(&evaluator);
        [first, second]
    }
}

/// Stands in for the designer's eye: the first thumbnail of this kind, or else the first with no sea.
fn pick(population: &Population, scenery: Scenery) -> Programme {
    let all = population.programmes();
    all.iter()
        .min_by_key(|programme| {
            (
                programme.scenery() != scenery,
                programme.suggested_scenery() != scenery,
                programme.has_sea(),
            )
        })
        .unwrap_or(&all[0])
        .clone()
}

fn painted(peaks: &Ecotope, downs: &Ecotope) -> Result<World> {
    let built_in = |name: &str| Ecotope::built_in(name).expect("the name is a built-in one");
    let coast = [
        [0.0, 5900.0],
        [1500.0, 5800.0],
        [3000.0, 6250.0],
        [4600.0, 5900.0],
        [5900.0, 5000.0],
        [6300.0, 3700.0],
    ];
    let strokes: [(&Ecotope, &[[f64; 2]], f64); 6] = [
        (downs, &[[300.0, 3300.0], [900.0, 2300.0], [3000.0, 1500.0], [5500.0, 1500.0]], 1100.0),
        (peaks, &[[0.0, 1900.0], [800.0, 700.0], [2300.0, 300.0]], 1150.0),
        (peaks, &[[4100.0, 200.0], [5700.0, 500.0]], 950.0),
        (&built_in("beach"), &coast, 950.0),
        (&built_in("ocean"), &coast, 760.0),
        (&built_in("ocean"), &[[SIDE_M, SIDE_M], [5300.0, 5400.0]], 900.0),
    ];
    let mut world = World::new("Demo coast", [SIDE_M; 2], built_in("grassland"));
    for (ecotope, line, radius_m) in strokes {
        line.windows(2).try_for_each(|ends| world.paint(ecotope, ends[0], ends[1], radius_m))?;
    }
    Ok(world)
}

fn draw(world: &mut World) -> Result<()> {
    world.add(River {
        width_m: 28.0,
        ..River::new(vec![
            [3100.0, 900.0],
            [3200.0, 2200.0],
            [2900.0, 3400.0],
            [3200.0, 4500.0],
            [3100.0, 5700.0],
        ])
    })?;
    world.add(Lake::new(vec![
        [4150.0, 2750.0],
        [4500.0, 2620.0],
        [4780.0, 2800.0],
        [4620.0, 3050.0],
        [4250.0, 3030.0],
    ]))?;
    world.add(Forest::new(vec![
        [350.0, 3500.0],
        [1300.0, 2900.0],
        [2200.0, 2700.0],
        [2100.0, 3250.0],
        [1200.0, 3900.0],
        [500.0, 4400.0],
    ]))?;
    world.add(Town { diameter_m: 1000.0, ..Town::new("Harbour", [4000.0, 4250.0]) })?;
    world.add(Town { diameter_m: 700.0, ..Town::new("Westfield", [2000.0, 4100.0]) })?;
    world.add(Link::new("Harbour", "Westfield")).map(drop)
}

fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}
