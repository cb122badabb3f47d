//! The natural layers, from a sketch to land, water and plants.

mod bred;
mod earth;
mod edits;
mod erosion;
mod invariants;
mod locality;
mod placing;
mod range;
mod replanning;
mod walls;
mod waters;

use std::sync::LazyLock;

use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::Landscape;
use landrace::world::{Ecotope, Edition, World};

use crate::common::project_file;

static ISLAND: LazyLock<Landscape> = LazyLock::new(|| plan(&example("island")));
static TWIN_TOWNS: LazyLock<Landscape> = LazyLock::new(|| plan(&example("twin-towns")));

fn example(name: &str) -> World {
    World::load(project_file(&format!("examples/worlds/{name}.toml"))).expect("the example loads")
}

fn plan(world: &World) -> Landscape {
    Landscape::plan(world, &Progress::new()).expect("the world plans")
}

fn ecotope(name: &str) -> Ecotope {
    Ecotope::built_in(name).expect("it is built in")
}

/// A built-in ecotope as one edition has it.
fn ecotope_of(edition: Edition, name: &str) -> Ecotope {
    let text = format!(
        "version = 2\nedition = {edition}\nsize_m = [100, 100]\n[legend]\na = '{name}'\n[sketch]\nrows = ['a']"
    );
    World::parse(&text).expect("it is built in").legend.remove(0).ecotope
}

/// A world small enough to plan in a moment.
fn small_world(ground: &str) -> World {
    World::new("Test", [1100.0; 2], ecotope(ground))
}

fn whole(landscape: &Landscape, samples: usize) -> Window {
    Window::spanning(landscape.world().size_m, samples)
}
