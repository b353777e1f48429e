//! The result for a set of tablets, with its checks and warnings.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use spectra_core::{Column, vector};

use super::Corrected;
use crate::sets::{SAMPLE, STATUS, figures, median_of};
use crate::warning::affected_in;
use crate::{Affected, Error, OpticsWarning, Spectra};

/// What a [`ScatterCorrection`](crate::ScatterCorrection) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// µa per mm, with the names and reference columns of the input. A tablet with an error has NaN
    /// throughout; one that disagrees keeps its values.
    pub absorption: Spectra,
    /// How it went with each tablet.
    pub tablets: Vec<Result<Corrected, Error>>,
    /// The known factor, or else the median of the tablets' own; none if every tablet failed.
    pub collection_factor: Option<f64>,
    /// The relative residual above which a tablet disagrees.
    pub tolerance: f64,
    /// The wavelength of each channel, whatever the unit of the axis.
    pub wavelengths_nm: Vec<f64>,
}

impl Correction {
    /// µa·d, which has no unit and follows the amount of each substance under a unit of the face.
    ///
    /// Calibrate on this where tablets of one weight are pressed to different thicknesses: the
    /// denser ones have a higher µa at the same composition. The paper does not allow for that.
    pub fn times_thickness(&self) -> Spectra {
        let mut scaled = self.absorption.clone();
        let rows = scaled.values_mut().chunks_mut(self.absorption.axis().len());
        for (row, tablet) in rows.zip(&self.tablets) {
            if let Ok(tablet) = tablet {
                vector::scale(row, tablet.thickness.as_mm());
            }
        }
        scaled
    }

    /// The tablets that failed the check.
    pub fn disagreeing(&self) -> Vec<usize> {
        let fails = |row: &usize| self.tablets[*row].as_ref().is_ok_and(|tablet| tablet.disagrees);
        (0..self.tablets.len()).filter(fails).collect()
    }

    /// The median exponent of the tablets' power laws; none if every tablet failed.
    pub fn median_exponent(&self) -> Option<f64> {
        median_of(&self.tablets, |tablet| tablet.scattering.exponent.value)
    }

    /// A warning for each kind of tablet that needs a word.
    pub fn warnings(&self) -> Vec<OpticsWarning> {
        let disagree = self.affected(|tablet| tablet.worst_residual().filter(|_| tablet.disagrees));
        let unchecked = self.affected(|tablet| tablet.residuals.is_empty().then_some(()));
        let bright = self.affected(|tablet| Some(tablet.too_bright).filter(|&count| count > 0));
        let doubtful = self.affected(|tablet| Some(tablet.doubts).filter(|doubts| doubts.any()));
        let warnings = [
            OpticsWarning::about_failures(&self.absorption, &self.tablets),
            disagree.map(|(affected, (wavelength, residual))| OpticsWarning::Disagrees {
                affected,
                wavelength,
                residual,
            }),
            unchecked.map(|(affected, ())| OpticsWarning::Unchecked { affected }),
            bright.map(|(affected, channels)| OpticsWarning::TooBright { affected, channels }),
            doubtful
                .map(|(affected, doubts)| OpticsWarning::DoubtfulCorrection { affected, doubts }),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// A row for each tablet: `sample`, its power law as `musp_1um_per_mm` and `exponent`,
    /// `collection_factor`, `worst_residual_pct`, `worst_at_nm` and `status`. The status is `ok`,
    /// `unchecked`, `doubtful`, `disagrees`, or the tablet's error.
    pub fn checks(&self) -> Vec<Column> {
        let tablets = &self.tablets[..];
        alloc::vec![
            Column::text(SAMPLE, self.absorption.names()),
            figures("musp_1um_per_mm", tablets, |it| {
                Some(it.scattering.at_one_micrometre.value.as_per_mm())
            }),
            figures("exponent", tablets, |it| Some(it.scattering.exponent.value)),
            figures("collection_factor", tablets, |it| Some(it.collection_factor)),
            figures("worst_residual_pct", tablets, |it| Some(100.0 * it.worst_residual()?.1)),
            // The rounding undoes that of the way from nm to mm and back.
            figures("worst_at_nm", tablets, |it| {
                Some((it.worst_residual()?.0.as_nm() * 1e6).round() / 1e6)
            }),
            Column::text(STATUS, tablets.iter().map(status)),
        ]
    }

    fn affected<T>(&self, case: impl Fn(&Corrected) -> Option<T>) -> Option<(Affected, T)> {
        affected_in(&self.absorption, |row| case(self.tablets.get(row)?.as_ref().ok()?))
    }
}

fn status(outcome: &Result<Corrected, Error>) -> String {
    match outcome {
        Ok(tablet) if tablet.disagrees => "disagrees".into(),
        Ok(tablet) if tablet.doubts.any() || tablet.too_bright > 0 => "doubtful".into(),
        Ok(tablet) if tablet.residuals.is_empty() => "unchecked".into(),
        Ok(_) => "ok".into(),
        Err(cause) => cause.to_string(),
    }
}
