//! The fits of a set as figures and maps.

use spectra_core::{Column, Error as Core, median};
use spectra_fit::{Peak, PeakBatchPlan};

use super::layout::{ABSENT, AT_LIMIT, CONVERGED, Layout, PeakMeasure, R2};
use crate::{Error, JobError, JobWarning, Map, ResultTable, Tally};

/// What [`Driver::fit_peaks`](crate::Driver::fit_peaks) finds. Bands count from 0 here, and from 1
/// in tables and in the names of maps.
#[derive(Debug)]
pub struct PeakResults {
    pub(super) plan: PeakBatchPlan,
    pub(super) layout: Layout,
    pub(super) table: ResultTable,
    pub(super) warnings: Vec<JobWarning>,
}

impl PeakResults {
    /// The bands by rising centre, each with its start and limits.
    pub fn bands(&self) -> &[Peak] {
        self.plan.bands()
    }

    /// The plan that made the fits. It gives any one of them again in full, as for a drawing.
    pub fn plan(&self) -> &PeakBatchPlan {
        &self.plan
    }

    /// How many spectra there are, and which need a word.
    pub fn tally(&self) -> &Tally {
        self.table.tally()
    }

    /// The tally's warnings, and those about the fits as a whole.
    pub fn warnings(&self) -> &[JobWarning] {
        &self.warnings
    }

    /// How many fits converged.
    ///
    /// # Errors
    /// As [`ResultTable::column`].
    pub fn converged_count(&self) -> Result<usize, JobError> {
        Ok(self.table.column(CONVERGED)?.into_iter().filter(|&flag| flag == 1.0).count())
    }

    /// Each spectrum's R², which is NaN where there is no fit.
    ///
    /// # Errors
    /// As [`ResultTable::column`].
    pub fn r_squared(&self) -> Result<Vec<f64>, JobError> {
        self.table.column(R2)
    }

    /// The median of the R² of all fits.
    ///
    /// # Errors
    /// As [`ResultTable::column`].
    pub fn median_r_squared(&self) -> Result<f64, JobError> {
        let mut all = self.r_squared()?;
        all.retain(|r2| !r2.is_nan());
        Ok(median(&mut all))
    }

    /// A row for each band: `peak`, the median of each measure over the spectra that have the
    /// band, and in how many it is `present` and `at_limit`.
    ///
    /// # Errors
    /// As [`ResultTable::column`].
    pub fn band_table(&self) -> Result<Vec<Column>, JobError> {
        let mut medians = vec![Vec::new(); PeakMeasure::ALL.len()];
        let mut present = Vec::new();
        let mut at_limit = Vec::new();
        for (band, start) in self.bands().iter().enumerate() {
            let statuses = self.table.column(self.layout.status(band))?;
            present.push(statuses.iter().filter(|&&status| status > ABSENT).count() as f64);
            at_limit.push(statuses.iter().filter(|&&status| status == AT_LIMIT).count() as f64);
            for (&measure, medians) in PeakMeasure::ALL.iter().zip(&mut medians) {
                let mut values = self.table.column(self.layout.value(band, measure))?;
                let mut statuses = statuses.iter();
                values.retain(|_| statuses.next().is_some_and(|&status| status > ABSENT));
                let never_seen = values.is_empty() && measure == PeakMeasure::Centre;
                medians.push(if never_seen { start.centre() } else { median(&mut values) });
            }
        }
        let mut columns = vec![Column::numbers("peak", (1..=self.layout.bands).map(|n| n as f64))];
        let named = PeakMeasure::ALL.iter().zip(medians);
        columns
            .extend(named.map(|(measure, medians)| Column::numbers(measure.to_string(), medians)));
        columns
            .extend([Column::numbers("present", present), Column::numbers("at_limit", at_limit)]);
        Ok(columns)
    }

    /// One measure of one band in each pixel. It is NaN where the fit failed or did not converge.
    /// An absent peak has a height and an area of 0, but no centre and no width.
    ///
    /// # Errors
    /// [`JobError::NotACube`]; [`JobError::Core`] for a band that was not fitted; as
    /// [`ResultTable::column`].
    pub fn map(&self, band: usize, measure: PeakMeasure) -> Result<Map, JobError> {
        Core::check_index("band", band, self.layout.bands)?;
        let mut values = self.table.column(self.layout.value(band, measure))?;
        if matches!(measure, PeakMeasure::Centre | PeakMeasure::Fwhm) {
            self.blank(&mut values, self.layout.status(band), ABSENT)?;
        }
        self.blank(&mut values, CONVERGED, 0.0)?;
        self.table.folded(values)
    }

    /// The summed height of all bands but the one near `position`, and which that is. Keles maps a
    /// polymer so, beside its water.
    ///
    /// # Errors
    /// [`JobError::Imaging`] if no band lies near; as [`map`](Self::map).
    pub fn map_without(&self, position: f64) -> Result<(usize, Map), JobError> {
        let left_out = self.plan.band_near(position).ok_or(Error::NoBand(position))?;
        // A spectrum with no fit has NaN here, even if there is no other band.
        let mut sums = self.table.column(CONVERGED)?;
        sums.iter_mut().for_each(|flag| *flag = if *flag == 1.0 { 0.0 } else { f64::NAN });
        for band in (0..self.layout.bands).filter(|&band| band != left_out) {
            let heights = self.table.column(self.layout.value(band, PeakMeasure::Height))?;
            sums.iter_mut().zip(heights).for_each(|(sum, height)| *sum += height);
        }
        Ok((left_out, self.table.folded(sums)?))
    }

    /// Every map with its name, one at a time: `r2`, and then `peak1-centre` and so on for each
    /// measure of each band.
    pub fn maps(&self) -> impl Iterator<Item = Result<(String, Map), JobError>> {
        let measures = (0..self.layout.bands).flat_map(move |band| {
            PeakMeasure::ALL.iter().map(move |&measure| {
                let name = self.table.columns()[self.layout.value(band, measure)].clone();
                Ok((name, self.map(band, measure)?))
            })
        });
        self.table.maps(R2..R2 + 1).chain(measures)
    }

    /// Makes `values` NaN wherever `column` holds `mark`.
    fn blank(&self, values: &mut [f64], column: usize, mark: f64) -> Result<(), JobError> {
        for (value, held) in values.iter_mut().zip(self.table.column(column)?) {
            if held == mark {
                *value = f64::NAN;
            }
        }
        Ok(())
    }
}
