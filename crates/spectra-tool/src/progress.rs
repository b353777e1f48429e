//! One progress bar for whatever task is running. It shows only on a terminal.

use std::io::{self, IsTerminal};
use std::sync::{LazyLock, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};
use spectra_core::{Advance, Control};

/// The bar, and the report that it shows.
static SHOWN: LazyLock<Mutex<Option<(ProgressBar, Advance)>>> = LazyLock::new(Mutex::default);

pub fn shown_for(control: Control) -> Control {
    if io::stderr().is_terminal() { control.on_progress(show) } else { control }
}

/// Takes the bar off the screen. The next report brings it back.
pub fn clear() {
    if let Some((bar, _)) = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take() {
        bar.finish_and_clear();
    }
}

fn show(advance: Advance) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let is_over = |(_, last): &mut (_, Advance)| {
        last.task != advance.task || last.total != advance.total || last.done >= last.total
    };
    if let Some((bar, _)) = shown.take_if(is_over) {
        bar.finish_and_clear();
    }
    let (bar, last) = shown.get_or_insert_with(|| (new_bar(advance), advance));
    // Threads report out of order.
    if advance.done >= last.done {
        bar.set_position(advance.done as u64);
        *last = advance;
    }
}

fn new_bar(advance: Advance) -> ProgressBar {
    let bar = ProgressBar::new(advance.total as u64).with_message(advance.task);
    if let Ok(style) = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left") {
        bar.set_style(style);
    }
    bar
}
