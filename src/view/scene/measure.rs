//! Scripted views that return their figures, for benchmarks.

use std::time::{Duration, Instant};

use glam::dvec3;

use super::block::CELLS;
use super::cache::SceneCache;
use super::camera::Camera;
use super::gpu::{DrawMode, Frame, FrameStats, Renderer};
use super::ground::{HeightSource, Subject};
use super::live::MIN_MOVING_PIXELS;
use super::shot::ShotOptions;
use crate::world::limits;
use crate::{Progress, Result};

/// Frames in each timed turn of the head.
const TIMED_FRAMES: usize = 9;
const TURN_PER_FRAME_RADIANS: f32 = 0.02;

const FLIGHT_SIZE_PX: [usize; 2] = [480, 270];
const FLIGHT_STEP_M: f64 = 500.0;
const FLIGHT_CLEARANCE_M: f64 = 150.0;

/// What one view costs. Each figure of a frame is the median over a slow turn of the camera.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrameFigures {
    /// The graphics adapter.
    pub adapter: String,
    /// Whether that adapter draws on the CPU.
    pub software: bool,
    /// Making all the blocks and plants that the view needs.
    pub opening_time: Duration,
    /// The plants that pass culling by tile and size.
    pub plants: usize,
    /// Shadow passes included.
    pub triangles: usize,
    /// Shadow passes included.
    pub draw_calls: usize,
    /// Choosing, culling, uploading and recording: all until the frame is handed to the driver.
    pub cpu_time: Duration,
    /// A whole frame at full size and quality.
    pub frame_time: Duration,
    /// A whole frame at the lowest quality that a moving view falls to.
    pub moving_frame_time: Duration,
    /// Blocks and props, on the CPU and the GPU together.
    pub memory_bytes: usize,
}

/// Opens the view that `options` describe, and times it.
pub fn measure_frame(
    subject: impl Into<Subject>,
    options: &ShotOptions,
    progress: &Progress,
) -> Result<FrameFigures> {
    options.validate()?;
    let mut renderer = Renderer::new()?;
    let started = Instant::now();
    let mut cache = SceneCache::new(HeightSource::new(&subject.into()));
    let fine = Frame { hurried: true, ..options.frame(&cache.ground) };
    cache.complete(&fine.camera, &fine.lens, &progress.part(0.0, 0.3))?;
    let (opening_time, memory_bytes) = (started.elapsed(), cache.bytes());
    let frames = turn(&mut renderer, &mut cache, fine, &progress.part(0.3, 0.9))?;
    let shrink = (MIN_MOVING_PIXELS / (options.size[0] * options.size[1]) as f32).sqrt().min(1.0);
    let lens = fine.camera.lens(options.size.map(|side| (side as f32 * shrink).ceil() as usize));
    let drafts = turn(
        &mut renderer,
        &mut cache,
        Frame { lens, mode: DrawMode::Draft, ..fine },
        &progress.part(0.9, 1.0),
    )?;
    Ok(FrameFigures {
        adapter: renderer.adapter_name().into(),
        software: renderer.is_software(),
        opening_time,
        plants: median(&frames, |(stats, _)| stats.plants),
        triangles: median(&frames, |(stats, _)| stats.triangles),
        draw_calls: median(&frames, |(stats, _)| stats.draw_calls),
        cpu_time: median(&frames, |(stats, _)| stats.cpu_time),
        frame_time: median(&frames, |(_, time)| *time),
        moving_frame_time: median(&drafts, |(_, time)| *time),
        memory_bytes,
    })
}

/// Draws while the camera turns. The land that comes into view is made between frames, as the workers would.
fn turn(
    renderer: &mut Renderer,
    cache: &mut SceneCache,
    mut frame: Frame,
    progress: &Progress,
) -> Result<Vec<(FrameStats, Duration)>> {
    (0..TIMED_FRAMES)
        .map(|index| {
            frame.camera.heading_radians += TURN_PER_FRAME_RADIANS;
            cache.complete(&frame.camera, &frame.lens, &Progress::new())?;
            let started = Instant::now();
            cache.update(&frame.camera, &frame.lens, 0.0);
            let choosing = started.elapsed();
            let (_, mut stats) = renderer.draw(cache, &frame)?;
            stats.cpu_time += choosing;
            progress.report((index + 1) as f32 / TIMED_FRAMES as f32)?;
            Ok((stats, started.elapsed()))
        })
        .collect()
}

fn median<T, V: Ord>(items: &[T], value: impl Fn(&T) -> V) -> V {
    let mut values: Vec<_> = items.iter().map(value).collect();
    values.sort();
    values.swap_remove(items.len() / 2)
}

/// What a long flight took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlightFigures {
    /// One every 500 m, each with all its land made.
    pub frames: usize,
    /// The most that blocks and props took in each tenth of the way.
    pub memory_bytes: [usize; 10],
    /// The memory of the whole process after each tenth, where the system tells it.
    pub resident_bytes: Option<[usize; 10]>,
    /// The cap on `memory_bytes`.
    pub cap_bytes: usize,
    /// In the first frame and in the last, the farthest that a vertex lies on the screen from
    /// where double precision puts it.
    pub position_error_px: [f64; 2],
    /// The whole flight.
    pub time: Duration,
}

/// Flies south-east from the middle of the subject for `distance_m`, drawing as it goes.
pub fn measure_flight(
    subject: impl Into<Subject>,
    distance_m: f64,
    progress: &Progress,
) -> Result<FlightFigures> {
    limits::within("the flight's distance", distance_m, 10.0 * FLIGHT_STEP_M..=1e8)?;
    let mut renderer = Renderer::new()?;
    let started = Instant::now();
    let mut cache = SceneCache::new(HeightSource::new(&subject.into()));
    let frames = (distance_m / FLIGHT_STEP_M) as usize + 1;
    let (mut memory_bytes, mut resident, mut position_error_px) =
        ([0; 10], Some([0; 10]), [0.0; 2]);
    let mut frame = Frame {
        mode: DrawMode::Draft,
        hurried: true,
        ..ShotOptions { size: FLIGHT_SIZE_PX, ..Default::default() }.frame(&cache.ground)
    };
    for index in 0..frames {
        let [east, south] = cache.ground.home_size_m().map(|side| {
            0.5 * side + index as f64 * FLIGHT_STEP_M * std::f64::consts::FRAC_1_SQRT_2
        });
        let eye =
            dvec3(east, f64::from(cache.ground.top_at([east, south])) + FLIGHT_CLEARANCE_M, south);
        frame.camera = Camera::looking_at(eye, eye + dvec3(3.0, -1.0, 3.0), 1.0);
        cache.complete(&frame.camera, &frame.lens, &Progress::new())?;
        renderer.draw(&cache, &frame)?;
        let tenth = index * 10 / frames;
        memory_bytes[tenth] = memory_bytes[tenth].max(cache.bytes());
        resident = resident.zip(resident_bytes()).map(|(mut tenths, now)| {
            tenths[tenth] = now;
            tenths
        });
        if index == 0 || index + 1 == frames {
            position_error_px[index.min(1)] = position_error(&cache, &frame);
        }
        progress.report(index as f32 / frames as f32)?;
    }
    Ok(FlightFigures {
        frames,
        memory_bytes,
        resident_bytes: resident,
        cap_bytes: cache.cap_bytes,
        position_error_px,
        time: started.elapsed(),
    })
}

fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: usize = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kibibytes << 10)
}

/// Places every visible vertex as the shader does, and again in double precision.
fn position_error(cache: &SceneCache, frame: &Frame) -> f64 {
    let camera = &frame.camera;
    let clip_from_scene = camera.frustum(&frame.lens).clip_from_scene;
    let mut worst_px = 0.0f64;
    for block in cache.terrain.pieces.iter().map(|piece| &piece.block) {
        let ([west, north], cell_m) = (block.tile.min(), block.tile.size_m() / CELLS as f64);
        for (index, [_, height_m]) in block.heights_m.cells().iter().enumerate() {
            let local = dvec3(
                (index % (CELLS + 1)) as f64 * cell_m,
                (*height_m).into(),
                (index / (CELLS + 1)) as f64 * cell_m,
            );
            let drawn = clip_from_scene
                * (camera.relative([west, north], 0.0) + local.as_vec3()).extend(1.0);
            let exact = clip_from_scene.as_dmat4()
                * (dvec3(west, 0.0, north) + local - camera.eye).extend(1.0);
            if exact.x.abs().max(exact.y.abs()) < exact.w {
                let apart = (drawn / drawn.w).as_dvec4() - exact / exact.w;
                worst_px = worst_px.max(
                    0.5 * (apart.x * frame.lens.size_px[0] as f64)
                        .hypot(apart.y * frame.lens.size_px[1] as f64),
                );
            }
        }
    }
    worst_px
}
