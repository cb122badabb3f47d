//! The `landrace` binary.

fn main() -> std::process::ExitCode {
    landrace::cli::run()
}
