//! Results go to standard output; everything else goes to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};
use spectra_core::Progress;

use crate::failure::Failure;

static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn tell(kind: &str, message: impl Display) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// Prints a warning, and keeps it for the JSON object and the report.
pub fn warn(message: impl Display) {
    tell("warning", &message);
    if let Ok(mut warnings) = WARNINGS.lock() {
        warnings.push(message.to_string());
    }
}

/// Warns once about all the spectra of a batch that `happened` to, and names the first.
pub fn warn_about(total: usize, happened: &str, mut cases: impl Iterator<Item = String>) {
    if let Some(first) = cases.next() {
        warn(format!("{} of {total} spectra {happened}; the first is {first}", 1 + cases.count()));
    }
}

pub fn warnings() -> Vec<String> {
    WARNINGS.lock().map(|warnings| warnings.clone()).unwrap_or_default()
}

/// Runs `work` under a progress bar, which shows only on a terminal.
pub fn with_progress<R>(label: &'static str, work: impl FnOnce(Progress<'_>) -> R) -> R {
    let bar = ProgressBar::no_length().with_message(label);
    if let Ok(style) = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left") {
        bar.set_style(style);
    }
    let result = work(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(bar.position().max(done as u64));
    });
    bar.finish_and_clear();
    result
}
