use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use spectra_core::{BatchWarning, Column, Trouble};

use super::FittedCurve;
use super::responses::Responses;
use crate::sets::{ABSORPTION, SAMPLE, SCATTERING, STATUS, UNCONVERGED, figures, median_of};
use crate::warning::affected_in;
use crate::{Error, OpticsWarning, PerLength, Spectra, SpectrumView, Time};

/// What a [`PhotonBatch`](crate::PhotonBatch) finds. At least one curve has a fit.
#[derive(Clone, Debug, PartialEq)]
pub struct FittedCurves {
    pub(super) curves: Spectra,
    pub(super) fits: Vec<Result<FittedCurve, Error>>,
    pub(super) responses: Option<Responses>,
}

impl FittedCurves {
    /// The curves, without any response that was among them.
    pub fn curves(&self) -> &Spectra {
        &self.curves
    }

    /// Each curve's fit, or why it has none.
    pub fn fits(&self) -> &[Result<FittedCurve, Error>] {
        &self.fits
    }

    /// The response that went with a curve, if it had one.
    pub fn response(&self, curve: usize) -> Option<SpectrumView<'_, f64>> {
        self.responses.as_ref()?.of(curve)
    }

    /// The number of curves that have no fit.
    pub fn bad(&self) -> usize {
        self.fits.iter().filter(|fit| fit.is_err()).count()
    }

    /// The number of fits that did not converge.
    pub fn unconverged(&self) -> usize {
        self.fits.iter().flatten().filter(|fit| !fit.stop.is_converged()).count()
    }

    /// The number of fits that have doubts.
    pub fn doubtful(&self) -> usize {
        self.fits.iter().flatten().filter(|fit| fit.doubts.any()).count()
    }

    /// The median of a `figure` over all fits.
    pub fn median(&self, figure: impl Fn(&FittedCurve) -> f64) -> f64 {
        median_of(&self.fits, figure).unwrap_or(f64::NAN)
    }

    /// A warning for each of those three kinds of curve that there is.
    pub fn warnings(&self) -> Vec<OpticsWarning> {
        let fitted = |row: usize| self.fits[row].as_ref().ok();
        let mut warnings = Vec::from_iter(OpticsWarning::about_failures(&self.curves, &self.fits));

        let short = |row| fitted(row).map(|fit| fit.stop).filter(|stop| !stop.is_converged());
        let rows = 0..self.fits.len();
        let names = rows.clone().filter(|&row| short(row).is_some()).map(|r| self.curves.name(r));
        if let Some(mut warning) = BatchWarning::about(Trouble::Unconverged, rows.len(), names) {
            warning.cause = rows.into_iter().find_map(short).map(|stop| stop.to_string());
            warnings.push(OpticsWarning::Batch(warning));
        }

        let doubts = |row| fitted(row).map(|fit| fit.doubts).filter(|doubts| doubts.any());
        if let Some((affected, doubts)) = affected_in(&self.curves, doubts) {
            warnings.push(OpticsWarning::DoubtfulFit { affected, doubts });
        }
        warnings
    }

    /// A row for each curve, which [`TimeResolved`](crate::TimeResolved) can read.
    ///
    /// The columns are `sample`, `mua_per_mm`, `musp_per_mm`, `mua_se`, `musp_se`, `delay_ps`,
    /// `delay_se`, `background`, `reduced_chi_square`, `status` and `doubts`. The reference columns
    /// follow, with the prefix `given_` where a name is taken.
    pub fn table(&self) -> Vec<Column> {
        let fits = &self.fits[..];
        let doubts = |fit: &Result<FittedCurve, _>| {
            fit.as_ref().map_or_else(|_| String::new(), |fit| fit.doubts.to_string())
        };
        let mut columns = vec![
            Column::text(SAMPLE, self.curves.names()),
            figures(ABSORPTION, fits, |fit| Some(fit.absorption.value.as_per_mm())),
            figures(SCATTERING, fits, |fit| Some(fit.scattering.value.as_per_mm())),
            figures("mua_se", fits, |fit| fit.absorption.standard_error.map(PerLength::as_per_mm)),
            figures("musp_se", fits, |fit| fit.scattering.standard_error.map(PerLength::as_per_mm)),
            figures("delay_ps", fits, |fit| Some(fit.delay.value.as_ps())),
            figures("delay_se", fits, |fit| fit.delay.standard_error.map(Time::as_ps)),
            figures("background", fits, |fit| Some(fit.background.value)),
            figures("reduced_chi_square", fits, |fit| Some(fit.reduced_chi_square)),
            Column::text(STATUS, fits.iter().map(status)),
            Column::text("doubts", fits.iter().map(doubts)),
        ];
        for given in self.curves.columns() {
            let taken = columns.iter().any(|own| own.name().eq_ignore_ascii_case(given.name()));
            let name = format!("{}{}", if taken { "given_" } else { "" }, given.name());
            columns.push(match given.as_numbers() {
                Some(numbers) => Column::numbers(name, numbers.iter().copied()),
                None => Column::text(name, given.labels()),
            });
        }
        columns
    }
}

fn status(fit: &Result<FittedCurve, Error>) -> String {
    match fit {
        Ok(fit) if !fit.stop.is_converged() => UNCONVERGED.into(),
        Ok(fit) if fit.doubts.any() => "doubtful".into(),
        Ok(_) => "ok".into(),
        Err(cause) => cause.to_string(),
    }
}
