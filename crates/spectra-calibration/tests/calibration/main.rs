//! Tests of calibration, through the public interface.

mod bad_input;
mod block;
mod control;
mod export;
mod merit;
mod methods;
mod model_file;
mod over_chunks;
mod own_methods;
mod published;
mod stored;
mod study;
mod transfer;
mod two_phase;
mod uncertainty;
mod validation;

use spectra_calibration::{Pipeline, Spectra};

fn meat() -> Spectra {
    spectra_io::read(spectra_testkit::shipped_data("tecator.csv")).unwrap()
}

fn reference(file: &str) -> Spectra {
    spectra_io::read(spectra_testkit::reference_data(file)).unwrap()
}

fn steps(text: &str) -> Pipeline {
    text.parse().unwrap()
}
