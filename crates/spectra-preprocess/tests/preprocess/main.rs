//! Tests of the steps, through the public interface.

mod contract;
mod control;
mod despike;
mod learned;
mod oracle;
mod own_steps;
mod recipes;
mod replicates;
mod steps;
mod text;

use spectra_preprocess::{Pipeline, Spectrum};

/// One spectrum through the steps in `text`.
#[track_caller]
fn through(text: &str, spectrum: &Spectrum) -> Spectrum {
    text.parse::<Pipeline>().unwrap().apply(spectrum).unwrap()
}
