//! The spectra that a step is tried on, and their variations.

use alloc::vec::Vec;

use crate::{Axis, AxisUnit, CoreError, Matrix, Spectra};

const ROWS: usize = 37;
const POINTS: usize = 160;

/// Two bands on a curved baseline, with noise and a spike each, between 0 and 1.
pub(super) fn simulated() -> Spectra {
    let position = |i: usize| 1100.0 + 2.0 * i as f64;
    let band = |x: f64, centre: f64, width: f64| 1.0 / (1.0 + (2.0 * (x - centre) / width).powi(2));
    let values = Matrix::from_fn(ROWS, POINTS, |row, i| {
        let x = position(i);
        let [first, second, bend] = [0, 1, 2].map(|k| 0.1 + 0.15 * scattered(3 * row + k));
        let baseline = 0.2 + bend * ((x - 1100.0) / 320.0).powi(2);
        let spike = if i == 30 + 3 * row { 0.1 } else { 0.0 };
        let noise = 3e-3 * (scattered((row + 1) * POINTS + i) - 0.5);
        baseline + first * band(x, 1200.0, 18.0) + second * band(x, 1310.0, 25.0) + spike + noise
    });
    Axis::new(Vec::from_iter((0..POINTS).map(position)), AxisUnit::Nanometre)
        .and_then(|axis| Spectra::new(axis, values))
        .expect("the axis is finite, and as long as each row")
}

/// Reference values, for a step that learns from them.
pub(super) fn target(rows: usize) -> Vec<f64> {
    (0..rows).map(|row| (row * row % 11) as f64).collect()
}

/// A number from 0 to 1 that looks random: the output function of SplitMix64.
fn scattered(index: usize) -> f64 {
    let mut bits = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits ^ (bits >> 31)) as f64 / u64::MAX as f64
}

/// The same measurements, listed from the other end.
pub(super) fn reversed(spectra: &Spectra) -> Result<Spectra, CoreError> {
    let last = spectra.axis().len() - 1;
    let positions = Vec::from_iter(spectra.axis().values().iter().rev().copied());
    let values =
        Matrix::from_fn(spectra.len(), last + 1, |row, i| spectra.matrix()[(row, last - i)]);
    Spectra::new(Axis::new(positions, spectra.axis().unit())?, values)
}

/// The same values between the same ends, with a spacing that grows by half.
pub(super) fn stretched(spectra: &Spectra) -> Result<Spectra, CoreError> {
    let axis = spectra.axis().view();
    let span = axis.last() - axis.first();
    let stretch = |x: &f64| {
        let share = (x - axis.first()) / span;
        x - 0.2 * span * share * (1.0 - share)
    };
    let positions = Vec::from_iter(axis.values().iter().map(stretch));
    Spectra::new(Axis::new(positions, axis.unit())?, spectra.matrix().cast())
}

/// The first values alone, spread between the same ends.
pub(super) fn shortened(spectra: &Spectra, points: usize) -> Result<Spectra, CoreError> {
    let axis = spectra.axis().view();
    let values = Matrix::from_fn(spectra.len(), points, |row, i| spectra.matrix()[(row, i)]);
    Spectra::new(Axis::evenly_spaced(axis.first(), axis.last(), points, axis.unit())?, values)
}
