//! The result, and what is doubtful about it.

use std::fmt;
use std::ops::Range;

use spectra_core::{Error as CoreError, Task, parallel, vector};

use super::Mcr;
use super::alternate::{Factors, Outcome, gram};
use super::constraints::Constraints;
use crate::kept_axis::KeptAxis;
use crate::nnls::ROWS_PER_TASK;
use crate::{Matrix, MatrixView, Stop};

/// A component under this share of ‖D‖ has collapsed.
const COLLAPSED: f64 = 1e-6;
/// Profiles within this angle are collinear.
const COLLINEAR_DEGREES: f64 = 2.0;

/// How each resolved spectrum is scaled. Its amounts take the inverse, so the fit is the same.
///
/// A component is left alone if closure, a known spectrum or a known amount above 0 sets its scale.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Normalisation {
    /// √Σ s² = 1
    #[default]
    Length,
    /// max |s| = 1
    Height,
    /// Σ |s| = 1
    Sum,
    /// As the iteration leaves it, which is near the scale of the start.
    Unscaled,
}

/// A reason to doubt a resolution. Components count from 0 here, and from 1 in the message.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Concern {
    /// This component makes up less than a millionth of the data.
    Collapsed(usize),
    /// The spectra of these two lie within 2° of each other.
    CollinearSpectra(usize, usize),
    /// The amounts of these two lie within 2° of each other.
    CollinearAmounts(usize, usize),
    /// Unimodality could not be met together with the closure and the known amounts, which hold.
    NotUnimodal,
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (a, b, profiles) = match *self {
            Self::Collapsed(k) => return write!(f, "component {} has collapsed to nothing", k + 1),
            Self::NotUnimodal => {
                return f.write_str("unimodality conflicts with the closure or the known amounts");
            }
            Self::CollinearSpectra(a, b) => (a, b, "spectra"),
            Self::CollinearAmounts(a, b) => (a, b, "amounts"),
        };
        write!(f, "components {} and {} have nearly the same {profiles}", a + 1, b + 1)
    }
}

/// What [`Mcr`] finds.
#[derive(Clone, Debug, PartialEq)]
pub struct Resolved {
    amounts: Matrix,
    spectra: Matrix,
    axis: KeptAxis,
    runs: Vec<Range<usize>>,
    residual_rms: Vec<f64>,
    signal_pct: Vec<f64>,
    lack_of_fit_pct: f64,
    history: Vec<f64>,
    stop: Stop,
    concerns: Vec<Concern>,
}

impl Resolved {
    pub(super) fn new(
        settings: &Mcr,
        rules: Constraints,
        data: MatrixView<'_>,
        squares: f64,
        Outcome { factors, unimodal, history, stop }: Outcome,
    ) -> Result<Self, CoreError> {
        let grams = [gram(&factors.spectra), gram(&factors.amounts)];
        let size = |k| (grams[0][(k, k)] * grams[1][(k, k)] / squares).sqrt();
        let sizes: Vec<f64> = (0..settings.components).map(size).collect();
        let mut concerns = concerns(&grams, &sizes);
        concerns.extend((!unimodal).then_some(Concern::NotUnimodal));

        let Factors { mut amounts, spectra } = factors;
        let mut spectra = spectra.view().transposed();
        for (component, spectrum) in spectra.iter_rows_mut().enumerate() {
            let magnitudes = spectrum.iter().map(|value| value.abs());
            let divisor = match settings.normalisation {
                Normalisation::Length => vector::norm(spectrum),
                Normalisation::Height => magnitudes.fold(0.0, f64::max),
                Normalisation::Sum => magnitudes.sum(),
                Normalisation::Unscaled => 1.0,
            };
            if divisor > 0.0 && !rules.fixes_scale(component) {
                spectrum.iter_mut().for_each(|value| *value /= divisor);
                amounts.iter_rows_mut().for_each(|row| row[component] *= divisor);
            }
        }

        let left = residual_squares(data, &amounts, &spectra)?;
        Ok(Self {
            amounts,
            spectra,
            axis: KeptAxis::of(data),
            runs: rules.amounts.runs,
            residual_rms: left.iter().map(|left| (left / data.columns() as f64).sqrt()).collect(),
            signal_pct: sizes.iter().map(|size| 100.0 * size).collect(),
            lack_of_fit_pct: 100.0 * (vector::sum(&left) / squares).sqrt(),
            history,
            stop,
            concerns,
        })
    }

    /// C: samples × components.
    pub fn amounts(&self) -> MatrixView<'_> {
        self.amounts.view()
    }

    /// The amounts of each [run](Mcr::runs).
    pub fn amounts_by_run(&self) -> impl ExactSizeIterator<Item = MatrixView<'_>> {
        self.runs.iter().map(|run| self.amounts().slice_rows(run.clone()))
    }

    /// S: components × channels, with the axis of the data if they had one.
    pub fn spectra(&self) -> MatrixView<'_> {
        self.axis.on(self.spectra.view())
    }

    /// 100·‖E‖/‖D‖
    pub fn lack_of_fit_pct(&self) -> f64 {
        self.lack_of_fit_pct
    }

    /// 100·(1 − ‖E‖²/‖D‖²), with no centring.
    pub fn explained_variance_pct(&self) -> f64 {
        100.0 - self.lack_of_fit_pct.powi(2) / 100.0
    }

    /// For each component, 100·‖c·s‖/‖D‖. Components overlap, so these do not sum to 100.
    pub fn signal_pct(&self) -> &[f64] {
        &self.signal_pct
    }

    /// The root mean square of each sample's residual, in the unit of the spectra.
    pub fn residual_rms(&self) -> &[f64] {
        &self.residual_rms
    }

    /// The lack of fit after each iteration, in per cent. Values under 10⁻⁵ are rounding. With
    /// unimodality it can rise, and the result is then the best iteration's.
    pub fn history(&self) -> &[f64] {
        &self.history
    }

    /// The number of iterations taken.
    pub fn iterations(&self) -> usize {
        self.history.len()
    }

    /// Why the iterations ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Collapsed and collinear components, which mostly mean that there are too many.
    pub fn concerns(&self) -> &[Concern] {
        &self.concerns
    }
}

/// From the Gram matrices of the spectra and of the amounts, and each component's share of ‖D‖.
fn concerns([spectra, amounts]: &[Matrix; 2], sizes: &[f64]) -> Vec<Concern> {
    let (alive, collapsed): (Vec<usize>, Vec<usize>) =
        (0..sizes.len()).partition(|&k| sizes[k] >= COLLAPSED);
    let mut found: Vec<Concern> = collapsed.into_iter().map(Concern::Collapsed).collect();
    for (at, &a) in alive.iter().enumerate() {
        for &b in &alive[at + 1..] {
            let collinear = |gram: &Matrix| {
                let cosine = gram[(a, b)].abs() / (gram[(a, a)].sqrt() * gram[(b, b)].sqrt());
                cosine > COLLINEAR_DEGREES.to_radians().cos()
            };
            found.extend(collinear(spectra).then_some(Concern::CollinearSpectra(a, b)));
            found.extend(collinear(amounts).then_some(Concern::CollinearAmounts(a, b)));
        }
    }
    found
}

fn residual_squares(
    data: MatrixView<'_>,
    amounts: &Matrix,
    spectra: &Matrix,
) -> Result<Vec<f64>, CoreError> {
    let blocks = parallel::blocks(data.rows(), ROWS_PER_TASK);
    let task = Task::begin("finding residuals", blocks.len());
    let scratch = || vec![0.0; data.columns()];
    let parts = parallel::map_counted(&task, blocks, scratch, |residual, rows| {
        let squares = |row: usize| {
            residual.copy_from_slice(data.row(row));
            for (amount, spectrum) in amounts.row(row).iter().zip(spectra.iter_rows()) {
                vector::add_scaled(residual, -amount, spectrum);
            }
            vector::dot(residual, residual)
        };
        rows.map(squares).collect::<Vec<_>>()
    })?;
    Ok(parts.concat())
}
