use serde::{Deserialize, Serialize};
use spectra_core::{Error as CoreError, median, mixing, vector};
use spectra_fit::{LeastSquares, Parameter};

use crate::Error;

/// A ratio outside 1/this to this means that the standards do not lie between the pure phases.
const GREATEST_RATIO: f64 = 1e4;

/// How any scalar response r of a normalised spectrum depends on the amorphous fraction f:
/// r = ((1 − f)·r꜀ + f·C·rₐ)/((1 − f) + f·C).
///
/// r꜀ and rₐ are the responses of the pure crystalline and amorphous phases. C is the ratio of their
/// intensities before normalising; unless it is 1, the curve is not straight. Fractions are in per
/// cent, and are not clipped to 0-100, as that would bias the blanks.
///
/// Source: Pazesh et al., Int. J. Pharm. 511 (2016) 488, eqs. A.5-A.7. It is exact where the
/// normalising quantity is linear in the spectrum, as an area is, and approximate after SNV.
///
/// ```
/// use spectra_calibration::MixingCurve;
///
/// let curve = MixingCurve::fit(&[1.0, 2.0, 3.0, 5.0], &[0.0, 40.0, 200.0 / 3.0, 100.0])?;
/// assert!((curve.intensity_ratio() - 0.5).abs() < 1e-9);
/// assert!((curve.percent(4.0)? - 600.0 / 7.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MixingCurve {
    crystalline: f64,
    amorphous: f64,
    intensity_ratio: f64,
}

/// What the fit of C makes least.
#[derive(Clone, Copy)]
pub(crate) enum Misfit {
    /// The squared errors of the fractions (eq. A.7).
    Fractions,
    /// Those of the responses. For the CLS response, that is those of the whole spectra (eq. A.3).
    Responses,
}

impl MixingCurve {
    /// From the two pure responses and C.
    ///
    /// # Errors
    /// [`Error::Core`] unless the responses differ and C is above 0.
    pub fn new(crystalline: f64, amorphous: f64, intensity_ratio: f64) -> Result<Self, Error> {
        let contrast = amorphous - crystalline;
        let differ = contrast.abs() > 1e-12 * crystalline.abs().max(amorphous.abs());
        CoreError::check_setting(
            "the difference between the pure phases",
            contrast,
            differ,
            "more than rounding error",
        )?;
        CoreError::check_positive("the intensity ratio", intensity_ratio)?;
        Ok(Self { crystalline, amorphous, intensity_ratio })
    }

    /// From the responses of standards with known contents. r꜀ and rₐ are the means at 0 and at
    /// 100 %, and C makes the squared errors of the fractions least.
    ///
    /// # Errors
    /// [`Error::Standards`] without both pure phases and a mixture, or if no C suits the mixtures;
    /// [`Error::Core`] as [`new`](Self::new), or for a value that is not finite.
    pub fn fit(responses: &[f64], percents: &[f64]) -> Result<Self, Error> {
        Self::through_pure(responses, percents, 1.0)?.with_fitted_ratio(
            responses,
            percents,
            Misfit::Fractions,
        )
    }

    pub(crate) fn through_pure(
        responses: &[f64],
        percents: &[f64],
        intensity_ratio: f64,
    ) -> Result<Self, Error> {
        CoreError::check_length("the responses", percents.len(), responses.len())?;
        CoreError::check_finite("the responses", responses)?;
        let [crystalline, amorphous] = pure_rows(percents)?
            .map(|rows| vector::mean(&rows.iter().map(|&row| responses[row]).collect::<Vec<_>>()));
        Self::new(crystalline, amorphous, intensity_ratio)
    }

    pub(crate) fn with_fitted_ratio(
        self,
        responses: &[f64],
        percents: &[f64],
        misfit: Misfit,
    ) -> Result<Self, Error> {
        let shares: Vec<f64> = responses.iter().map(|&response| self.share(response)).collect();
        let fractions: Vec<f64> = percents.iter().map(|percent| percent / 100.0).collect();
        if !fractions.iter().any(|f| *f > 0.0 && *f < 1.0) {
            return Err(Error::Standards(
                "the intensity ratio needs a mixture among the standards, or must be given",
            ));
        }
        // Each mixture alone gives a C in closed form, and their median starts the search.
        let each =
            shares.iter().zip(&fractions).map(|(w, f)| (w * (1.0 - f) / (f * (1.0 - w))).ln());
        let start = median(&mut each.filter(|log| log.is_finite()).collect::<Vec<_>>());
        // A response beyond a pure phase's would reach the curve's pole at this C.
        let mut least = 1.0 / GREATEST_RATIO;
        let mut most = GREATEST_RATIO;
        for &share in &shares {
            let pole = share / (share - 1.0);
            if share < 0.0 {
                least = least.max(pole * 1.001);
            } else if share > 1.0 {
                most = most.min(pole / 1.001);
            }
        }
        let unsuited = || {
            Error::Standards(
                "no intensity ratio suits the standards: the mixtures do not lie between the pure phases",
            )
        };
        if !(least < most && start.is_finite()) {
            return Err(unsuited());
        }

        // The curve from shares to fractions is the curve from fractions to shares with 1/C.
        let (from, to, sign) = match misfit {
            Misfit::Fractions => (&shares, &fractions, -1.0),
            Misfit::Responses => (&fractions, &shares, 1.0),
        };
        let mut model = |log: &[f64], values: &mut [f64]| {
            values
                .iter_mut()
                .zip(from)
                .for_each(|(value, &x)| *value = bend(x, (sign * log[0]).exp()));
        };
        let [low, high] = [least, most].map(f64::ln);
        let found = LeastSquares::new(&[Parameter::new(start.clamp(low, high))
            .between(low, high)
            .step(1e-5)])
        .solve(&mut model, to)?;
        let log = found.values()[0];
        if !(found.summary().stop.is_converged() && low < log && log < high) {
            return Err(unsuited());
        }
        Ok(Self { intensity_ratio: log.exp(), ..self })
    }

    /// C: the amorphous phase's intensity over the crystalline one's.
    pub fn intensity_ratio(&self) -> f64 {
        self.intensity_ratio
    }

    /// The response at this amorphous content.
    pub fn response(&self, percent: f64) -> f64 {
        self.crystalline
            + (self.amorphous - self.crystalline) * bend(percent / 100.0, self.intensity_ratio)
    }

    /// The amorphous content with this response: 100·(r꜀ − r)/((C − 1)·r − (C·rₐ − r꜀)).
    ///
    /// # Errors
    /// If the response is at or beyond the pole of that formula, where no content gives it.
    pub fn percent(&self, response: f64) -> Result<f64, CoreError> {
        mixing::percent(self.share(response), self.intensity_ratio)
    }

    /// The change in per cent for each unit of response: 100·C·(rₐ − r꜀)/(C·(r − rₐ) − (r − r꜀))².
    ///
    /// # Errors
    /// As [`percent`](Self::percent).
    pub fn slope(&self, response: f64) -> Result<f64, CoreError> {
        Ok(100.0 * self.intensity_ratio
            / (mixing::denominator(self.share(response), self.intensity_ratio)?.powi(2)
                * (self.amorphous - self.crystalline)))
    }

    /// The amorphous phase's share of the signal.
    pub(crate) fn share(&self, response: f64) -> f64 {
        (response - self.crystalline) / (self.amorphous - self.crystalline)
    }
}

/// The share of the signal that a fraction gives.
fn bend(fraction: f64, ratio: f64) -> f64 {
    fraction * ratio / (1.0 - fraction + fraction * ratio)
}

/// The standards at 0 and at 100 %.
pub(crate) fn pure_rows(percents: &[f64]) -> Result<[Vec<usize>; 2], Error> {
    for &percent in percents {
        CoreError::check_setting(
            "a standard's content",
            percent,
            (0.0..=100.0).contains(&percent),
            "from 0 to 100 per cent",
        )?;
    }
    match [0.0, 100.0]
        .map(|pure| (0..percents.len()).filter(|&row| percents[row] == pure).collect::<Vec<_>>())
    {
        [crystalline, _] if crystalline.is_empty() => {
            Err(Error::Standards("the standards must include one at 0 %"))
        }
        [_, amorphous] if amorphous.is_empty() => Err(Error::Standards(
            "the standards must include one at 100 %; is the column in per cent?",
        )),
        rows => Ok(rows),
    }
}
