//! What the gallery and the 3D view ask of whichever adapter this machine has.

use landrace::Progress;
use landrace::layers::Landscape;
use landrace::view::scene::{ShotOptions, Subject, measure_flight, measure_frame};
use landrace::world::World;

use crate::timing::heading;
use crate::worlds::test_world;

const MIB: f64 = 1024.0 * 1024.0;

pub fn report() {
    let (adapter, stretches) = match landrace::measure::gpu_galleries(321) {
        Ok(figures) => figures,
        Err(error) => return println!("\nGraphics not measured: {error}"),
    };
    heading(
        &format!("The gallery on the GPU ({adapter})"),
        &["Work", "Pipelines compiled", "Dispatches", "Bytes up", "Bytes down", "Time"],
    );
    for work in stretches {
        println!(
            "| {} | {} | {} | {} | {} | {:.2} s |",
            work.what,
            work.pipelines,
            work.dispatches,
            work.bytes_up,
            work.bytes_down,
            work.time.as_secs_f64()
        );
    }

    heading("The 3D view on the same adapter", &["Work", "Result"]);
    let progress = Progress::new();
    let forest =
        Landscape::plan(&World::load(test_world(9400.0, 0)).expect("a valid world"), &progress)
            .expect("it plans");
    let plants = forest.plants_in([0.0; 2], forest.world().size_m).len();
    let mut options = ShotOptions::default();
    (options.size, options.eye, options.look) =
        ([1280, 720], Some([3000.0, 3000.0, 150.0]), Some([4500.0, 4000.0]));
    let frame = measure_frame(Subject::World(forest), &options, &progress).expect("it draws");
    println!(
        "| Opening a world of {plants} plants at 1280 x 720 | {:.1} s, {:.0} MiB |",
        frame.opening_time.as_secs_f64(),
        frame.memory_bytes as f64 / MIB
    );
    println!(
        "| One frame | {} plants, {} triangles, {} draw calls |",
        frame.plants, frame.triangles, frame.draw_calls
    );
    println!("| CPU time a frame, driver aside | {:.2} ms |", frame.cpu_time.as_secs_f64() * 1e3);
    println!(
        "| Frames a second, at rest and moving | {:.1} and {:.1} |",
        1.0 / frame.frame_time.as_secs_f64(),
        1.0 / frame.moving_frame_time.as_secs_f64()
    );
}

/// Takes minutes on a software driver.
pub fn report_flight() {
    heading("Endless flight", &["Work", "Result"]);
    let progress = Progress::new();
    let flight = measure_flight(
        Subject::Programme("erode(massif)".parse().expect("a valid programme")),
        200_000.0,
        &progress,
    )
    .expect("it flies");
    let mib =
        |bytes: [usize; 10]| bytes.map(|bytes| format!("{:.0}", bytes as f64 / MIB)).join(", ");
    println!("| A 200 km flight: MiB of blocks at each tenth | {} |", mib(flight.memory_bytes));
    println!(
        "| The same, MiB of the whole process | {} |",
        flight.resident_bytes.map_or("not known".into(), mib)
    );
    println!(
        "| Error in position at its start and end | {:.4} and {:.4} pixels |",
        flight.position_error_px[0], flight.position_error_px[1]
    );
}
