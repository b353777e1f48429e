//! Predicts recorded spectra with several models, and prints the results' bits for the desk to compare.
//!
//! SPECTRA_RECORDING names a file: the number of bytes of spectra as a `u32`, the spectra as `f32`,
//! and then blocks, each after one spare byte so that every alignment comes up.

#![no_std]
#![no_main]

use cortex_m_semihosting::hprintln;
use spectra_embedded::Model;

static RECORDING: &[u8] = include_bytes!(env!("SPECTRA_RECORDING"));

#[cortex_m_rt::entry]
fn main() -> ! {
    spectra_firmware::exit(replay().is_some())
}

fn replay() -> Option<()> {
    let (len, rest) = RECORDING.split_first_chunk()?;
    let (spectra, mut blocks) = rest.split_at_checked(u32::from_le_bytes(*len) as usize)?;
    let mut spectrum = [0.0; 4096];
    let mut scratch = [0.0; 13 * 4096];
    while blocks.split_off_first().is_some() {
        let model = Model::parse(blocks).ok()?;
        blocks.split_off(..model.size())?;
        let scratch = scratch.get_mut(..model.scratch_len())?;
        model.self_test(scratch).ok()?;
        let spectrum = spectrum.get_mut(..model.channels())?;
        for stored in spectra.as_chunks().0.chunks(model.channels()) {
            spectrum
                .iter_mut()
                .zip(stored)
                .for_each(|(point, &bytes)| *point = f32::from_le_bytes(bytes));
            let found = model.predict(spectrum, scratch).ok()?;
            let [value, upper, t2, q] =
                [found.value, found.upper, found.t2, found.q].map(f32::to_bits);
            hprintln!("{} {} {} {} {}", value, upper, t2, q, u8::from(found.outlier));
        }
    }
    Some(())
}
