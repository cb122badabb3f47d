use std::time::Duration;

use glam::{dvec3, vec2, vec3};

use super::cache::SceneCache;
use super::camera::Camera;
use super::controller::CameraController;
use super::gpu::{DrawMode, Frame, Renderer};
use super::ground::{HeightSource, Tuning, TuningMap};
use super::terrain::Piece;
use super::tile::Tile;
use super::*;
use crate::Progress;
use crate::grid::{Key, Raster, Window};
use crate::layers::Landscape;
use crate::world::{Ecotope, Point, World};

const SIZE_PX: [usize; 2] = [256, 144];

/// Steep, rough and red, so that any blue in a picture of it is sky.
fn crags() -> Ecotope {
    let mut ecotope = Ecotope::new("Crags", "fftGen(1.9)".parse().unwrap());
    (ecotope.frame_m, ecotope.elevation_m, ecotope.tree_cover) = (2000.0, [50.0, 700.0], 0.0);
    ecotope.materials = crate::world::Materials::new("sandstone", "sandstone", None);
    ecotope
}

fn ground() -> HeightSource {
    HeightSource::new(&Subject::Ecotope(crags()))
}

fn frame_over(
    ground: &HeightSource,
    [east, south]: Point,
    above_m: f64,
    ahead_m: f64,
) -> Frame<'static> {
    let options = ShotOptions { size: SIZE_PX, haze: 0.0, ..Default::default() };
    let eye = dvec3(east, f64::from(ground.top_at([east, south])) + above_m, south);
    let camera = Camera::looking_at(eye, eye + dvec3(0.3 * ahead_m, -above_m, -ahead_m), 1.0);
    Frame { camera, mode: DrawMode::Draft, ..options.frame(ground) }
}

fn complete(cache: &mut SceneCache, frame: &Frame) {
    cache.complete(&frame.camera, &frame.lens, &Progress::new()).unwrap();
}

/// One update, after which every job is run at once.
fn tick(cache: &mut SceneCache, frame: &Frame, seconds: f32) {
    for job in cache.update(&frame.camera, &frame.lens, seconds) {
        cache.store(job.run(&cache.ground));
    }
}

fn piece_at(cache: &SceneCache, at: Point) -> Option<&Piece> {
    cache
        .terrain
        .pieces
        .iter()
        .find(|piece| Tile::containing(at, piece.block.tile.level) == piece.block.tile)
}

#[test]
fn skirts_reach_past_every_neighbour_while_blocks_come_and_go() {
    let mut cache = SceneCache::new(ground());
    let (mut steps_between_levels, mut steps_while_morphing) = (0, 0);
    for step in 0..60 {
        let frame = frame_over(
            &cache.ground,
            [700.0 + 9.0 * step as f64, 900.0 - 14.0 * step as f64],
            25.0,
            200.0,
        );
        tick(&mut cache, &frame, 0.1);
        for piece in cache.terrain.pieces.iter().filter(|_| step % 4 == 3) {
            let (min, size_m) = (piece.block.tile.min(), piece.block.tile.size_m());
            for index in 0..4 * 32 {
                let (along, side) =
                    (((index % 32) as f64 + 0.25 * (step % 3 + 1) as f64) / 32.0, index / 32);
                let share =
                    [[along, -1e-6], [along, 1.0 + 1e-6], [-1e-6, along], [1.0 + 1e-6, along]]
                        [side];
                let at = [0, 1].map(|axis| min[axis] + share[axis] * size_m);
                let Some(other) = piece_at(&cache, at) else { continue };
                let step_m =
                    piece.block.height_at(at, piece.morph) - other.block.height_at(at, other.morph);
                assert!(
                    step_m < piece.skirt_m,
                    "a step of {step_m} m under a skirt of {} m",
                    piece.skirt_m
                );
                steps_between_levels +=
                    usize::from(step_m > 0.05 && piece.block.tile.level != other.block.tile.level);
                steps_while_morphing += usize::from(step_m > 0.05 && piece.morph < 1.0);
            }
        }
    }
    assert!(
        steps_between_levels > 1000 && steps_while_morphing > 100,
        "the land was too tame to show anything"
    );
}

#[test]
fn no_sky_shows_between_blocks_of_different_detail() {
    let (mut renderer, mut cache) = (Renderer::new().unwrap(), SceneCache::new(ground()));
    let (mut with_skirts, mut without) = (0, 0);
    for place in [[300.0, 400.0], [1500.0, 1100.0], [-900.0, 2500.0]] {
        let frame = frame_over(&cache.ground, place, 300.0, 330.0);
        complete(&mut cache, &frame);
        let frame = Frame { lens: frame.camera.lens([640, 360]), ..frame };
        let mut sky_pixels = |cache: &SceneCache| {
            renderer
                .draw(cache, &frame)
                .unwrap()
                .0
                .cells()
                .iter()
                .filter(|[red, _, blue, _]| blue > red && *blue > 150)
                .count()
        };
        with_skirts += sky_pixels(&cache);
        cache.terrain.pieces.iter_mut().for_each(|piece| piece.skirt_m = 0.0);
        without += sky_pixels(&cache);
    }
    assert_eq!(with_skirts, 0);
    assert!(without > 20, "only {without} pixels of gap without skirts, so the test shows nothing");
}

#[test]
fn the_surface_never_jumps_on_the_screen() {
    let mut cache = SceneCache::new(ground());
    let mut frame = frame_over(&cache.ground, [1000.0, 1000.0], 250.0, 500.0);
    complete(&mut cache, &frame);
    let probes: Vec<Point> = (0..300)
        .map(|index| {
            [0, 1].map(|axis| {
                400.0 + 1400.0 * Key::new(index).with(axis).unit() - 900.0 * axis as f64
            })
        })
        .collect();
    let heights = |cache: &SceneCache| {
        probes.iter().map(|&at| cache.terrain.top_at(at).unwrap()).collect::<Vec<_>>()
    };
    let (first, mut before) = (heights(&cache), heights(&cache));
    for _ in 0..150 {
        frame.camera.eye.z -= 4.0;
        tick(&mut cache, &frame, 1.0 / 60.0);
        let now = heights(&cache);
        for ((&at, &now_m), before_m) in probes.iter().zip(&now).zip(&before) {
            let jump_px = (now_m - before_m).abs() * frame.lens.focal_px
                / frame.camera.relative(at, now_m).length();
            let in_view = frame
                .camera
                .frustum(&frame.lens)
                .touches_ball(frame.camera.relative(at, now_m), 0.0);
            assert!(jump_px < 0.5 || !in_view, "the ground jumped {jump_px} px");
        }
        before = now;
    }
    assert!(
        first.iter().zip(&before).filter(|(a, b)| (*a - *b).abs() > 0.1).count() > 50,
        "coming closer showed no new detail"
    );
}

#[test]
fn land_flown_away_from_and_back_to_is_the_same() {
    let (mut renderer, mut cache) = (Renderer::new().unwrap(), SceneCache::new(ground()));
    let home = frame_over(&cache.ground, [500.0, 500.0], 120.0, 100.0);
    let mut visit = |cache: &mut SceneCache, frame: &Frame| {
        for _ in 0..22 {
            complete(cache, frame);
        }
        renderer.forget_shadows();
        renderer.draw(cache, frame).unwrap().0
    };
    let before = visit(&mut cache, &home);
    let underfoot = piece_at(&cache, home.camera.place()).unwrap().block.tile;
    let far = frame_over(&cache.ground, [200_000.0, -90_000.0], 120.0, 100.0);
    let away = visit(&mut cache, &far);
    assert!(!cache.terrain.nodes.contains_key(&underfoot), "the first land was never dropped");
    assert!(away.cells() != before.cells());
    assert!(visit(&mut cache, &home).cells() == before.cells());
}

#[test]
fn a_change_in_flight_spares_visited_land_and_leaves_no_seam() {
    let plain = ground();
    let mut tunings = TuningMap::default();
    tunings.claim(&plain, [0.0, 0.0]);
    tunings.newest = Tuning { height: 2.0, roughness: 0.0, water: 0.5 };
    let tuned = plain.tuned(tunings);
    let line = Window::new([0.0, 300.0], 2.0, [6000, 1]);
    let [old, new] = [&plain, &tuned].map(|ground| ground.surface(&line));
    let [old_m, new_m] = [old.heights_m.cells(), new.heights_m.cells()];
    assert_eq!(old_m[..1000], new_m[..1000]);
    let steepest = |heights: &[f32]| {
        heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
    };
    assert!(steepest(new_m) < 1.5 * steepest(old_m));
    let bumps = |heights: &[f32]| {
        heights[3000..]
            .windows(3)
            .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs())
            .sum::<f32>()
    };
    assert!(bumps(new_m) < 0.1 * bumps(old_m));
    assert!(
        old.water_m.cells().iter().all(|level| level.is_nan())
            && new.water_m.cells().contains(&0.0)
    );
}

#[test]
fn a_view_too_large_for_the_cap_is_made_coarser() {
    let [free, capped] = [usize::MAX / 2, 16 << 20].map(|cap_bytes| {
        let mut cache = SceneCache::new(ground());
        cache.cap_bytes = cap_bytes;
        let frame = frame_over(&cache.ground, [800.0, 800.0], 10.0, 300.0);
        let mut peak = 0;
        for _ in 0..60 {
            tick(&mut cache, &frame, 1.0);
            peak = peak.max(cache.bytes());
        }
        complete(&mut cache, &frame);
        assert!(piece_at(&cache, frame.camera.place()).unwrap().block.tile.level < 7);
        peak
    });
    assert!(free > 24 << 20 && capped <= 16 << 20, "{free} and {capped} bytes");
}

#[test]
fn a_picture_drawn_in_parts_matches_the_whole() {
    let mut renderer = OffscreenRenderer::open().unwrap();
    let options = ShotOptions { size: [520, 300], passes: 1, ..Default::default() };
    let [whole, parted] = [520, 260].map(|part_px| {
        renderer.part_px = part_px;
        renderer.shot(&Subject::Ecotope(crags()), &options, &Progress::new()).unwrap()
    });
    let apart: u32 =
        whole.cells().iter().zip(parted.cells()).map(|(a, b)| u32::from(a[0].abs_diff(b[0]))).sum();
    assert!(apart < 2 * 520 * 300, "{apart}");
    assert!(whole.map(|pixel| f32::from(pixel[0])).range()[0] < 100.0);
}

#[test]
fn a_walker_keeps_eye_height_and_no_camera_goes_underground() {
    let slope = |[east, _]: Point| 0.5 * east as f32;
    let mut controller = CameraController::over(&ground());
    for mode in [CameraMode::Walk, CameraMode::Fly, CameraMode::Orbit] {
        controller.switch(mode, 1.0, slope);
        let start = controller.camera(1.0, slope).eye;
        for _ in 0..200 {
            controller.advance(
                &Motion {
                    push: vec3(0.0, -1.0, 1.0),
                    turn: vec2(0.01, -0.002),
                    ..Default::default()
                },
                0.05,
                slope,
            );
            let camera = controller.camera(1.0, slope);
            let above_m = camera.eye.y - f64::from(slope(camera.place()));
            assert!(
                above_m > 1.69 && (mode != CameraMode::Walk || above_m < 1.71),
                "{mode:?} is {above_m} m up"
            );
        }
        assert!(controller.camera(1.0, slope).eye.distance(start) > 10.0);
    }
}

#[test]
fn a_walker_slides_along_a_thin_wall_however_fast() {
    let mut controller = CameraController::over(&ground());
    controller.switch(CameraMode::Walk, 1.0, |_| 0.0);
    let [east, south] = controller.place();
    let wall = |at: Point| (south - 3.0..south - 2.5).contains(&at[1]);
    let run = Motion { push: vec3(1.0, 0.0, 1.0), hurry: true, ..Default::default() };
    for _ in 0..10 {
        let start = controller.place();
        controller.advance(&run, 0.25, |_| 0.0);
        controller.keep_out(start, wall);
    }
    let end = controller.place();
    assert!(
        (south - 2.5..south - 2.3).contains(&end[1]) && end[0] > east + 20.0,
        "{end:?} from {east}, {south}"
    );
}

/// Shows the view, as the window would, until it is at rest.
fn settled(live: &mut LiveView, settings: Settings) -> Raster<[u8; 4]> {
    let mut last = None;
    loop {
        let (picture, status) = live.show(settings, Motion::default(), None, || ());
        assert_eq!(status.failure, None);
        last = picture.or(last);
        if let (Some(picture), false) = (&last, status.busy) {
            return picture.clone();
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn the_live_view_streams_to_rest_and_shows_an_edit() {
    let (mut live, settings) =
        (LiveView::default(), Settings { size_px: SIZE_PX, ..Default::default() });
    let mut ecotope = crags();
    let mut redness_of = |ecotope: &Ecotope| {
        let world = World::new("Edited", [2000.0; 2], ecotope.clone());
        live.set_subject(Subject::World(Landscape::plan(&world, &Progress::new()).unwrap()));
        let picture = settled(&mut live, settings);
        assert_eq!(picture.size(), SIZE_PX);
        picture
            .row(SIZE_PX[1] - 10)
            .iter()
            .map(|[red, green, ..]| i32::from(*red) - i32::from(*green))
            .sum::<i32>()
    };
    assert!(redness_of(&ecotope) > 0);
    (ecotope.materials, ecotope.moisture) =
        (crate::world::Materials::new("meadow", "meadow", None), 0.8);
    assert!(redness_of(&ecotope) < 0);
}
