//! Fitting many spectra with one meaning for each peak.

use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Axis, Progress, Real, SpectraView, Task, parallel};

use super::bands::{Bands, sight};
use super::listing::Listing;
use super::{FittedPeak, FittedSpectrum, Peak, PeakFit, PeakPlan, PeakScratch, start};
use crate::{Error, Line};

/// The fits of a set of spectra. Peak `k` is the same band in each of them.
#[derive(Clone, Debug, PartialEq)]
pub struct FittedSpectra {
    bands: Vec<Peak>,
    fits: Vec<Result<FittedSpectrum, Error>>,
}

impl FittedSpectra {
    /// The bands by rising centre, each with its start and limits.
    pub fn bands(&self) -> &[Peak] {
        &self.bands
    }

    /// The index of the band nearest to `position`, if it is within that band's width.
    pub fn band_near(&self, position: f64) -> Option<usize> {
        band_near(&self.bands, position)
    }

    /// For each spectrum, its fit, or why it has none.
    pub fn fits(&self) -> &[Result<FittedSpectrum, Error>] {
        &self.fits
    }

    /// One number for each spectrum, ready for [`Cube::fold`](spectra_core::Cube::fold). It is NaN
    /// where there is no fit, or the fit did not converge.
    pub fn values(&self, of: impl Fn(&[FittedPeak]) -> f64) -> Vec<f64> {
        self.fits.iter().map(|fit| converged(fit).map_or(f64::NAN, |fit| of(fit.peaks()))).collect()
    }

    /// How many fits converged.
    pub fn converged_count(&self) -> usize {
        self.fits.iter().filter_map(converged).count()
    }
}

fn band_near(bands: &[Peak], position: f64) -> Option<usize> {
    start::nearest(bands.iter().map(Peak::centre), position).filter(|&index| {
        let band = &bands[index];
        band.fwhm.is_some_and(|fwhm| (band.centre - position).abs() <= fwhm)
    })
}

fn converged(fit: &Result<FittedSpectrum, Error>) -> Option<&FittedSpectrum> {
    fit.as_ref().ok().filter(|fit| fit.summary().stop.is_converged())
}

impl PeakFit {
    /// Settles the list of peaks on a set of spectra, and returns settings that hold it, with
    /// every start and limit. They can be stored, and used for later spectra.
    ///
    /// Unless the peaks are given, they are the maxima of the mean spectrum, and any others on
    /// which 0.2 % of the spectra agree. In a set of over 20, at least two must, at twice the
    /// default delta. A fit of the mean gives the starts. From there a centre may move by one
    /// width, and a width by a factor of 3. If that fit makes a band over 4 times as wide as its
    /// maxima, it describes a hump under them, and they get a band of their own.
    ///
    /// # Errors
    /// [`Error::NoUsableSpectrum`], and as [`fit`](Self::fit) for the mean spectrum.
    pub fn learn<'a, T: Real>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
    ) -> Result<Self, Error> {
        let spectra = spectra.into();
        Ok(self.survey(spectra.axis())?.for_all_bands().over(spectra)?.plan.settings)
    }

    /// Fits every spectrum of a set or cube, on threads if that feature is on.
    ///
    /// The bands come from [`learn`](Self::learn), unless [`detect_in_each`](Self::detect_in_each)
    /// is set. A spectrum that cannot be fitted gets its own error, and the rest go on.
    ///
    /// ```
    /// use spectra_fit::{Axis, AxisUnit, Line, PeakFit, Shape, SpectraView};
    ///
    /// let axis = Axis::evenly_spaced(1820.0, 1500.0, 161, AxisUnit::Wavenumber)?;
    /// let mut pixels = Vec::new();
    /// for wet in [0.0, 0.3, f64::NAN] {
    ///     let (ester, water) = (Line::gaussian(1.0, 1750.0, 28.0)?, Line::gaussian(1.0, 1640.0, 70.0)?);
    ///     pixels.extend(axis.values().iter().map(|&x| ester.at(x) + wet * water.at(x)));
    /// }
    ///
    /// let found = PeakFit::new(Shape::Gaussian).fit_batch(SpectraView::new(&axis, &pixels)?)?;
    /// let water = found.band_near(1635.0).unwrap();
    /// let map = found.values(|peaks| peaks[water].height.value);
    /// assert!(map[0] == 0.0 && (map[1] - 0.3).abs() < 1e-6 && map[2].is_nan());
    /// # Ok::<(), spectra_fit::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`learn`](Self::learn).
    pub fn fit_batch<'a, T: Real>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
    ) -> Result<FittedSpectra, Error> {
        self.fit_batch_with_progress(spectra, &|_, _| {})
    }

    /// As [`fit_batch`](Self::fit_batch), and tells `progress` of each spectrum that is done.
    ///
    /// # Errors
    /// As [`learn`](Self::learn).
    pub fn fit_batch_with_progress<'a, T: Real>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
        progress: Progress<'_>,
    ) -> Result<FittedSpectra, Error> {
        let spectra = spectra.into();
        self.survey(spectra.axis())?.over(spectra)?.fit_telling(spectra, progress)
    }
}

/// The settled bands of a set, ready to fit any of its spectra.
/// A [`PeakSurvey`](crate::PeakSurvey) makes it, and has an example.
#[derive(Clone, Debug)]
pub struct PeakBatchPlan {
    plan: PeakPlan,
    axis: Axis,
    bands: Vec<Peak>,
    own_peaks: Option<OwnPeaks>,
}

impl PeakBatchPlan {
    /// As [`FittedSpectra::bands`].
    pub fn bands(&self) -> &[Peak] {
        &self.bands
    }

    /// The line that each band starts from, at a height of 0.
    pub fn starts(&self) -> impl Iterator<Item = Line> {
        let mut listing = Listing::default();
        listing.list(self.bands.iter().copied(), &self.plan.settings, self.plan.x());
        let lines: Vec<Line> = listing.starts().iter().map(|start| start.line).collect();
        lines.into_iter()
    }

    /// As [`FittedSpectra::band_near`].
    pub fn band_near(&self, position: f64) -> Option<usize> {
        band_near(&self.bands, position)
    }

    /// Fits some spectra, on threads if that feature is on. A spectrum that cannot be fitted gets
    /// its own error, and the rest go on.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, or if the work is cancelled.
    pub fn fit<'a, T: Real>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
    ) -> Result<FittedSpectra, Error> {
        self.fit_telling(spectra.into(), &|_, _| {})
    }

    pub(super) fn of_all_bands(plan: PeakPlan, axis: Axis) -> Self {
        Self { bands: plan.settings.given.clone(), plan, axis, own_peaks: None }
    }

    pub(super) fn of_own_peaks(plan: PeakPlan, axis: Axis, bands: Bands) -> Self {
        let mut listing = Listing::default();
        let settled = listing.settle(bands.all().to_vec(), &plan.settings, plan.x());
        let given = plan.settings.given.iter();
        let own_peaks = OwnPeaks {
            order: bands.by_centre(),
            shoulders: given.filter_map(|peak| bands.nearest_in_the_mean(peak.centre)).collect(),
            absent: listing.starts().iter().map(FittedPeak::absent).collect(),
            bands,
        };
        Self { plan, axis, bands: settled, own_peaks: Some(own_peaks) }
    }

    fn fit_telling<T: Real>(
        &self,
        spectra: SpectraView<'_, T>,
        progress: Progress<'_>,
    ) -> Result<FittedSpectra, Error> {
        self.axis.view().check_same(spectra.axis())?;
        let task = Task::begin("fitting", spectra.len());
        let done = AtomicUsize::new(0);
        let rows = spectra.matrix().iter_rows();
        let fits = parallel::map_counted(&task, rows, PeakScratch::new, |scratch, values| {
            let fit = match &self.own_peaks {
                Some(own_peaks) => own_peaks.fit(&self.plan, values, scratch),
                None => self.plan.fit(values, scratch).cloned(),
            };
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, spectra.len());
            fit
        })?;
        Ok(FittedSpectra { bands: self.bands.clone(), fits })
    }
}

/// What it takes to fit in each spectrum only the peaks that are seen there.
#[derive(Clone, Debug)]
struct OwnPeaks {
    bands: Bands,
    /// The band that each place in a result is for.
    order: Vec<usize>,
    /// The bands that are fitted whether they are seen or not.
    shoulders: Vec<usize>,
    /// For each place, the peak of a spectrum that lacks it.
    absent: Vec<FittedPeak>,
}

impl OwnPeaks {
    fn fit<T: Real>(
        &self,
        plan: &PeakPlan,
        values: &[T],
        scratch: &mut PeakScratch,
    ) -> Result<FittedSpectrum, Error> {
        scratch.listing.load(plan.x(), values)?;
        let sightings = sight(plan, &mut scratch.listing, 1.0, &self.bands);
        let own = self.order.iter().enumerate().filter_map(|(place, &band)| {
            if self.shoulders.contains(&band) {
                return Some((place, self.bands.all()[band]));
            }
            let seen = sightings.iter().find(|sighting| sighting.band == Some(band))?;
            Some((place, start::peak_at(&seen.maximum, plan.x())))
        });
        let mut own: Vec<(usize, Peak)> = own.collect();
        own.sort_by(|a, b| a.1.centre.total_cmp(&b.1.centre));
        scratch.listing.list(own.iter().map(|&(_, peak)| peak), &plan.settings, plan.x());
        let found = plan.fit_listed(scratch)?;

        let mut filed = found.clone();
        filed.peaks.clone_from(&self.absent);
        for (&(place, _), &peak) in own.iter().zip(found.peaks()) {
            filed.peaks[place] = peak;
        }
        Ok(filed)
    }
}
