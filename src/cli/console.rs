//! Results on standard output; progress, notes and errors on standard error.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::{consts, flag};

use crate::{Error, Progress, Result};

const REFRESH: Duration = Duration::from_millis(100);
const BAR_STEPS: f32 = 1000.0;
/// What shells report for a process stopped by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// While this is set, Ctrl-C ends the process; while it is clear, Ctrl-C only sets it.
static INTERRUPTIBLE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(true));
    for signal in [consts::SIGINT, consts::SIGTERM] {
        // Without the handlers a signal ends the process at once, which still harms no old file.
        let _ = flag::register_conditional_shutdown(signal, INTERRUPTED, flag.clone())
            .and_then(|_| flag::register(signal, flag.clone()));
    }
    flag
});

/// Prints one line of results. A reader that has seen enough, such as `head`, is no failure.
pub(super) fn result(line: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"))(error))
        }
        _ => Ok(()),
    }
}

/// Prints the path of a file that was written.
pub(super) fn wrote(path: &Path) -> Result<()> {
    result(path.display())
}

/// Prints a remark. If standard error is closed there is nobody left to tell.
pub(super) fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Says why a command failed. After a double click on Windows there is no terminal, so a box says it.
pub(super) fn failure(error: &Error) {
    note(format_args!("error: {error}"));
    #[cfg(windows)]
    if std::os::windows::io::AsRawHandle::as_raw_handle(&std::io::stderr()).is_null()
        && std::env::args_os().skip(1).all(|word| Path::new(&word).is_file())
    {
        rfd::MessageDialog::new().set_title("Landrace").set_description(error.to_string()).show();
    }
}

/// Says why work moved from the GPU to the CPU, if it did.
pub(super) fn notice(evaluator: &crate::eval::Evaluator) {
    evaluator.take_notice().into_iter().for_each(note);
}

/// Does long work while showing its progress. Ctrl-C cancels it cleanly, and a second one stops at once.
pub(super) fn watch<T>(work: impl FnOnce(&Progress) -> Result<T>) -> Result<T> {
    let progress = &Progress::new();
    INTERRUPTIBLE.store(false, Ordering::Relaxed);
    let outcome = std::thread::scope(|scope| {
        let (_until_done, done) = channel();
        scope.spawn(move || show(progress, &done));
        work(progress)
    });
    INTERRUPTIBLE.store(true, Ordering::Relaxed);
    outcome
}

/// A bar on a terminal; in a log, a line for each stage.
fn show(progress: &Progress, done: &Receiver<()>) {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let mut logged = String::new();
    while done.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
        if INTERRUPTIBLE.load(Ordering::Relaxed) {
            progress.cancel();
        }
        let stage = progress.stage();
        if std::io::stderr().is_terminal() {
            bar.set_position((progress.fraction() * BAR_STEPS) as u64);
            bar.set_message(stage);
        } else if stage != logged {
            note(format_args!("{:3.0}% {stage}", 100.0 * progress.fraction()));
            logged = stage;
        }
    }
    bar.finish_and_clear();
}
