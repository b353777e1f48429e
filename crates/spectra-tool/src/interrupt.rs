//! Ctrl-C, and a request to terminate, cancel the work so that it can remove its unfinished files.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use spectra_core::Control;

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);

/// Work that is waiting, as for a pipe, cannot see that it is cancelled. It is ended after this long.
const PATIENCE: Duration = Duration::from_secs(2);

/// The signal that has come, or 0.
#[derive(Clone)]
pub struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    pub fn cancelling(control: Control) -> io::Result<Self> {
        let interrupt = Self(Arc::default());
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&interrupt.0), signal as usize)?;
        }
        let watched = interrupt.clone();
        thread::Builder::new().spawn(move || {
            while watched.0.load(Ordering::Relaxed) == 0 {
                thread::sleep(BETWEEN_LOOKS);
            }
            control.cancel();
            thread::sleep(PATIENCE);
            watched.obey();
        })?;
        Ok(interrupt)
    }

    /// If a signal has come, ends the process by it, so that a shell stops its script too.
    pub fn obey(&self) {
        let signal = self.0.load(Ordering::Relaxed);
        if signal != 0 {
            // Should this fail, the command goes on to exit with its error.
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}
