//! The `landrace` binary.

// A double click opens no console.
#![windows_subsystem = "windows"]

use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(windows)]
    use_terminal();
    landrace::cli::run()
}

/// Lets a windowed program print in the terminal that started it, if one did. Redirected streams stay as they are.
#[cfg(windows)]
fn use_terminal() {
    const PARENT_PROCESS: u32 = u32::MAX;
    #[link(name = "kernel32")]
    // SAFETY: the function takes a plain number, and merely fails if there is no such console.
    unsafe extern "system" {
        safe fn AttachConsole(process: u32) -> i32;
    }
    AttachConsole(PARENT_PROCESS);
}
