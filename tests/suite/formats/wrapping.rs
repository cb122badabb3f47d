//! Maps that tile.

use landrace::formats::{ExtraMap, Target, export};
use landrace::grid::Raster;
use landrace::layers::Landscape;
use landrace::world::World;

use super::{gdal_band, options};

#[test]
fn a_wrapped_map_has_no_seam_and_its_streams_cross_the_edges() {
    let text = "version = 2\nedition = 3\nsize_m = [3000, 3000]\nstream_density = 0.9\nlegend = { g = 'grassland', h = 'hills' }\nsketch.rows = ['ghh', 'ghh', 'ggh']";
    let (folder, progress) = (tempfile::tempdir().unwrap(), landrace::Progress::new());
    let mut options = options(Target::Plain, 513);
    (options.wrap, options.maps, options.max_plants) =
        (true, vec![ExtraMap::Slope, ExtraMap::Moisture], 0);
    export(
        &Landscape::plan(&World::parse(text).unwrap(), &progress).unwrap(),
        folder.path(),
        &options,
        &progress,
    )
    .unwrap();
    let [heights, water, slope, moisture] = ["height", "water", "slope", "moisture"]
        .map(|name| gdal_band(folder.path(), &format!("{name}.tif"), 1));
    let (mut crossings, mut ends) = (0, 0);
    for cell in [|across: usize, along: usize| [across, along], |across, along| [along, across]] {
        let gap = |map: &Raster, a: usize, b: usize| {
            (0..513).map(|along| (map[cell(a, along)] - map[cell(b, along)]).abs()).sum::<f32>()
                / 513.0
        };
        for map in [&heights, &slope, &moisture] {
            assert!(gap(map, 0, 512) < 0.02 * gap(map, 0, 8), "the edges are one line");
        }
        // A crease would show in the shading, and a mirror would make the two sides alike.
        let bend = |[a, b, c]: [usize; 3]| {
            (0..513)
                .map(|along| {
                    (heights[cell(a, along)] - 2.0 * heights[cell(b, along)]
                        + heights[cell(c, along)])
                    .abs()
                })
                .sum::<f32>()
        };
        assert!(bend([511, 0, 1]) < 1.5 * bend([3, 4, 5]).max(bend([507, 508, 509])));
        assert!(gap(&heights, 10, 502) > gap(&heights, 0, 10));
        let is_wet = |across: usize, along: usize| {
            (along.saturating_sub(3)..(along + 4).min(513))
                .any(|near| !water[cell(across, near)].is_nan())
        };
        for along in (0..513).filter(|&along| !water[cell(0, along)].is_nan()) {
            *if is_wet(2, along) && is_wet(510, along) { &mut crossings } else { &mut ends } += 1;
        }
    }
    // A spring may lie on the edge, and a bend may only touch it.
    assert!(
        crossings > 4 * ends,
        "{crossings} wet samples go on across an edge, and {ends} do not"
    );
}
