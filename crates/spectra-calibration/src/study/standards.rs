//! The training samples that a model used, and what is read from them.

use spectra_core::vector;

use crate::steps::selected;
use crate::{Band, Error, Model, Spectra, SpectrumView, StraightLine};

/// The selectivity is averaged over at most this many standards.
const SELECTIVITY_SAMPLES: usize = 50;

/// The samples that came through the steps and have a reference value. There is at least one.
pub(super) struct Standards {
    pub raw: Spectra,
    pub processed: Spectra,
    pub amounts: Vec<f64>,
}

impl Standards {
    pub fn of(model: &Model, training: &Spectra) -> Result<Self, Error> {
        let all = model.plan().apply_set(training)?;
        let known = training.optional_numbers(model.target())?;
        let mut rows = all.report.good_rows();
        rows.retain(|&row| known[row].is_some());
        Ok(Self {
            raw: selected(training, &rows)?,
            processed: selected(&all.spectra, &rows)?,
            amounts: rows.iter().filter_map(|&row| known[row]).collect(),
        })
    }

    pub fn responses(&self, band: Band) -> Result<Vec<f64>, Error> {
        self.processed.view().iter().map(|spectrum| Ok(band.read(spectrum)?)).collect()
    }

    /// The raw standards up to the top of the band's linear range.
    pub fn within_linear_range(&self, band: Band) -> Result<Spectra, Error> {
        let top = StraightLine::fit_linear_range(&self.amounts, &self.responses(band)?)?.range.1;
        let rows = Vec::from_iter((0..self.amounts.len()).filter(|&row| self.amounts[row] <= top));
        Ok(selected(&self.raw, &rows)?)
    }

    /// The raw standard that is most like a blank.
    pub fn lowest(&self) -> Result<SpectrumView<'_>, Error> {
        let rows = 0..self.amounts.len();
        let lowest = rows.min_by(|&a, &b| self.amounts[a].total_cmp(&self.amounts[b]));
        Ok(self.raw.spectrum(lowest.unwrap_or(0))?)
    }

    /// A spectrum of zeros has none, and is left out. So are all, if the model is not linear.
    pub fn mean_selectivity(&self, model: &Model) -> Option<f64> {
        let spread = self.raw.view().iter().step_by(self.raw.len().div_ceil(SELECTIVITY_SAMPLES));
        let each = spread.filter_map(|spectrum| Some(model.net_signal(spectrum).ok()?.selectivity));
        Some(vector::mean(&Vec::from_iter(each))).filter(|mean| mean.is_finite())
    }
}
