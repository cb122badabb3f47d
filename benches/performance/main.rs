//! Measures Landrace beside its peers in one run, and prints the tables of `docs/performance.md`.
//!
//! `cargo bench --bench performance [-- PART...]`, where a part is `programmes`, `starters`, `breeding`,
//! `editions`, `locality`, `placing`, `goals`, `towns`, `worlds`, `threads`, `growth`, `graphics` or `flight`.

mod breeding;
mod editions;
mod goals;
mod graphics;
mod placing;
mod programmes;
mod starters;
mod timing;
mod worlds;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 13] = [
        ("programmes", programmes::report),
        ("starters", starters::report),
        ("breeding", breeding::report),
        ("editions", editions::report),
        ("locality", editions::report_locality),
        ("placing", placing::report),
        ("goals", goals::report),
        ("towns", goals::report_towns),
        ("worlds", worlds::report),
        ("threads", worlds::report_threads),
        ("growth", worlds::report_growth),
        ("graphics", graphics::report),
        ("flight", graphics::report_flight),
    ];
    println!("{} threads", rayon::current_num_threads());
    for (name, report) in parts {
        if wanted.is_empty() || wanted.iter().any(|part| part == name) {
            report();
        }
    }
}
