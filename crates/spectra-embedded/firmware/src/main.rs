//! An instrument's firmware in small: test the model at start-up, then measure and predict.
//!
//! `SPECTRA_MODEL=/path/to/assay.bin cargo run --release --bin spectra-firmware`

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m_semihosting::hprintln;
use spectra_embedded::{Error, Model};

static BLOCK: &[u8] = include_bytes!(env!("SPECTRA_MODEL"));

/// The most that this firmware has room for. `spectra export` prints what a model needs.
const SCRATCH: usize = 2 * 600 + 32;

#[cortex_m_rt::entry]
fn main() -> ! {
    let outcome = run();
    if let Err(error) = outcome {
        hprintln!("error: {}", error);
    }
    spectra_firmware::exit(outcome.is_ok())
}

#[inline(never)]
fn run() -> Result<(), Error> {
    // As if the block lay in a region of flash that is written later, of which the compiler knows nothing.
    let model = Model::parse(black_box(BLOCK))?;
    let mut scratch = [0.0; SCRATCH];
    model.self_test(&mut scratch)?;

    // The model's own spectrum stands in for the detector, which writes straight into the scratch.
    scratch.iter_mut().zip(model.known_spectrum()).for_each(|(point, value)| *point = value);
    let found = model.predict_in_place(model.channels(), &mut scratch)?;

    // Printing floats would take more flash than the model's arithmetic does.
    let [value, lower, upper] =
        [found.value, found.lower, found.upper].map(|it| (1000.0 * it) as i32);
    hprintln!(
        "{} x 1000: {} ({} to {}), outlier: {}",
        model.target(),
        value,
        lower,
        upper,
        found.outlier
    );
    Ok(())
}
