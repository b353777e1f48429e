//! What casts doubt on the fits of a set as a whole.

use spectra_core::vector::add_scaled;
use spectra_fit::{FittedSpectra, PeakFit, PeakStatus};

use crate::{Affected, Chunk, Driver, JobWarning};

/// The mean spectrum stands on a background if its lowest tenth is over this share of its highest point.
const BACKGROUND_SHARE: f64 = 0.05;

pub(super) struct Doubts {
    peaks: usize,
    at_limit: usize,
    sunken_rows: Vec<usize>,
    sum_of_spectra: Vec<f64>,
}

impl Doubts {
    pub fn new(driver: &Driver<'_>) -> Self {
        let sum_of_spectra = vec![0.0; driver.axis().len()];
        Self { peaks: 0, at_limit: 0, sunken_rows: Vec::new(), sum_of_spectra }
    }

    pub fn add(&mut self, chunk: Chunk<'_>, found: &FittedSpectra) {
        let spectra = chunk.sound().view().iter().zip(chunk.sound_rows());
        for ((spectrum, at), fit) in spectra.zip(found.fits()) {
            add_scaled(&mut self.sum_of_spectra, 1.0, spectrum.values());
            let Ok(fit) = fit else { continue };
            self.peaks += fit.peaks().len();
            self.at_limit +=
                fit.peaks().iter().filter(|it| it.status == PeakStatus::AtLimit).count();
            if fit.baseline_is_sunken(spectrum) {
                self.sunken_rows.push(chunk.rows().start + at);
            }
        }
    }

    pub fn warnings(self, driver: &Driver<'_>, settings: &PeakFit) -> Vec<JobWarning> {
        let mut warnings = Vec::new();
        if self.at_limit > 0 {
            warnings.push(JobWarning::PeaksAtLimit { count: self.at_limit, total: self.peaks });
        }
        let sunken = self.sunken_rows.iter().map(|&row| (driver.name(row), None));
        let sunken = Affected::among(driver.raw_outline().spectra, sunken);
        warnings.extend(sunken.map(JobWarning::SunkenBaseline));
        let mut levels = self.sum_of_spectra;
        levels.sort_by(f64::total_cmp);
        let is_raised =
            levels[levels.len() / 10] > BACKGROUND_SHARE * levels[levels.len() - 1].abs();
        if is_raised && settings.baseline_degree().is_none() {
            warnings.push(JobWarning::UnfittedBackground);
        }
        warnings
    }
}
