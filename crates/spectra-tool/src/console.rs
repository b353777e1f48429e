//! Results go to standard output; everything else goes to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Mutex;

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
    crate::progress::clear();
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

pub fn warn_each(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(warn);
}

pub fn warnings() -> Vec<String> {
    WARNINGS.lock().map(|warnings| warnings.clone()).unwrap_or_default()
}
