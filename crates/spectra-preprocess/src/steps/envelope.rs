//! Baselines that stay below the spectrum: SNIP and the rubber band.

use super::least_squares::{estimators, powers};
use super::prelude::*;
use crate::Remarks;

/// Subtracts a baseline found by clipping peaks (SNIP): for k = 1 to `half_window`, each point
/// becomes min(zᵢ, (zᵢ₋ₖ + zᵢ₊ₖ)/2).
///
/// It counts channels, whatever their spacing; `half_window` should be about half the base width of
/// the widest band. Source: Ryan et al., Nucl. Instrum. Methods B 34 (1988) 396, without their
/// logarithmic transform. As in pybaselines, each end is first extended along the line through its
/// last `half_window` points. Text: `snip(half-window=20)`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Snip, Spectrum};
///
/// let band = Spectrum::from_fn(&Axis::channels(200)?, |x| 0.1 * x + (-(x - 90.0).powi(2) / 9.0).exp());
/// assert!((Pipeline::new().then(Snip::new(15)).apply(&band)?.values()[90] - 1.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails unless the half window is at least 2, and under half the spectrum.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Snip {
    half_window: usize,
}

impl Snip {
    /// Clips with windows of up to this many points to either side.
    pub fn new(half_window: usize) -> Self {
        Self { half_window }
    }
}

impl Parse for Snip {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        arguments.required("half-window").map(Self::new)
    }
}

impl Preprocessor for Snip {
    const NAME: &str = "snip";

    fn settings(&self) -> Settings {
        Settings::of("half-window", self.half_window)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let reach = self.half_window;
        let len = axis.len();
        check_count(
            "half-window",
            reach,
            2,
            (len - 1) / 2,
            "at least 2, and under half the spectrum",
        )?;
        let line = estimators(powers(Axis::channels(reach)?.values(), 1).view())?;
        let padded = len + 2 * reach;
        let middle = (reach - 1) as f64 / 2.0;

        let operation =
            Operation::with_scratch(axis, 2 * padded, move |input: &[T], output, scratch| {
                let (baseline, before) = scratch.split_at_mut(padded);
                copy_converted(input, &mut baseline[reach..]);
                for (fitted, filled) in [(reach, 0), (len, len + reach)] {
                    let [mean, slope] =
                        [0, 1].map(|k| vector::dot(line.row(k), &baseline[fitted..fitted + reach]));
                    for (i, value) in baseline.iter_mut().enumerate().skip(filled).take(reach) {
                        *value = mean + slope * (i as f64 - fitted as f64 - middle) / middle;
                    }
                }
                for k in 1..=reach {
                    before.copy_from_slice(baseline);
                    for ((value, left), right) in
                        baseline[k..].iter_mut().zip(&*before).zip(&before[2 * k..])
                    {
                        *value = value.min((left + right) / 2.0);
                    }
                }
                for ((result, value), baseline) in
                    output.iter_mut().zip(input).zip(&baseline[reach..])
                {
                    *result = T::of(value.widen() - baseline);
                }
                Ok(Remarks::default())
            });
        Ok(operation.cancelling(64.0))
    }
}

/// Subtracts the lower convex hull of the points (xᵢ, yᵢ): a rubber band stretched under the spectrum.
///
/// The result is never negative. It cannot follow a baseline that bulges upward. The hull is found
/// by Andrew's monotone chain (Inf. Process. Lett. 9 (1979) 216). Text: `rubberband`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, RubberBand, Spectrum};
///
/// let bands = Spectrum::new(Axis::channels(5)?, [4.0, 5.0, 0.0, 3.0, 2.0])?;
/// assert_eq!(Pipeline::new().then(RubberBand).apply(&bands)?.values(), [0.0, 3.0, 0.0, 2.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for fewer than 2 points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RubberBand;

impl Parse for RubberBand {
    fn parse(_: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self)
    }
}

impl Preprocessor for RubberBand {
    const NAME: &str = "rubberband";

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        check_points(axis, 2, "at least 2")?;
        let positions = axis.clone();
        let operation =
            Operation::with_scratch(axis, axis.len(), move |input: &[T], output, hull| {
                let x = positions.values();
                let y = |i: usize| input[i].widen();
                let above_chord = |i: usize, from: usize, to: usize| {
                    (y(i) - y(from)) - (y(to) - y(from)) * ((x[i] - x[from]) / (x[to] - x[from]))
                };
                let mut corners = 0;
                for i in 0..x.len() {
                    while corners >= 2
                        && above_chord(hull[corners - 1] as usize, hull[corners - 2] as usize, i)
                            >= 0.0
                    {
                        corners -= 1;
                    }
                    hull[corners] = i as f64;
                    corners += 1;
                }
                for chord in hull[..corners].windows(2) {
                    let from = chord[0] as usize;
                    let to = chord[1] as usize;
                    for (i, result) in output.iter_mut().enumerate().take(to + 1).skip(from) {
                        let height = above_chord(i, from, to);
                        *result = T::of(if height < 0.0 { 0.0 } else { height });
                    }
                }
                Ok(Remarks::default())
            });
        Ok(operation.cancelling(16.0))
    }
}
