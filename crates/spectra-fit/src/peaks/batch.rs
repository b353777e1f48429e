//! Fitting many spectra with one meaning for each peak.

use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::vector::{add_scaled, scale};
use spectra_core::{Progress, Real, SpectraView, median, parallel};

use super::bands::{Sighting, match_up, sharp_lines};
use super::start::{self, Start};
use super::{FittedPeak, FittedSpectrum, Peak, PeakFit, PeakPlan, PeakScratch, PeakStatus};
use crate::Error;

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
        start::nearest(self.bands.iter().map(Peak::centre), position).filter(|&index| {
            let band = &self.bands[index];
            band.fwhm.is_some_and(|fwhm| (band.centre - position).abs() <= fwhm)
        })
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
        let (plan, mut scratch) = (self.plan(spectra.axis())?, PeakScratch::new());
        let support = spectra.len().div_ceil(500).max(if spectra.len() > 20 { 2 } else { 1 });
        // Among thousands of spectra, noise that neighbours share passes the default somewhere.
        let margin = if self.delta.is_none() && spectra.len() > 20 { 2.0 } else { 1.0 };
        let Survey { mut bands, common, sightings, usable } =
            plan.survey(spectra, (support, margin), &mut scratch)?;
        if usable == 1 {
            return Ok(self.clone().peaks(plan.settle(&mut bands, &mut scratch)));
        }

        // A rare band is too faint in the mean to be shaped by it.
        let held = bands.iter().enumerate().map(|(index, &band)| match band.fwhm {
            Some(fwhm) if index >= common => {
                band.centre_between(band.centre, band.centre).fwhm_between(fwhm, fwhm)
            }
            _ => band,
        });
        let mut order: Vec<(usize, Peak)> = held.enumerate().collect();
        order.sort_by(|a, b| a.1.centre.total_cmp(&b.1.centre));
        scratch.peaks = order.iter().map(|&(_, band)| band).collect();
        // A loose fit is enough: the mean of lines that differ is not one such line.
        let template = self.clone().max_iterations(200).tolerance(1e-3);
        template.plan(spectra.axis())?.fit_listed(&mut scratch)?;

        for (&(index, _), fitted) in order.iter().zip(scratch.fitted.peaks()) {
            if index < common {
                let Peak { centre_limits, fwhm_limits, held, .. } = bands[index];
                let (width, present) = (fitted.line.width, fitted.status != PeakStatus::Absent);
                let spacing = start::spacing_at(plan.x(), fitted.line.centre);
                let around = ((width / 3.0).max(spacing).min(width), 3.0 * width);
                let fwhm_limits = fwhm_limits.or(present.then_some(around));
                let held = held || self.shares_forms && present;
                bands[index] =
                    Peak { centre_limits, fwhm_limits, held, ..Peak::like(&fitted.line) };
            }
        }
        // Settled apart, a sharp line and the hump under it do not limit each other's centres.
        let mut sharp = sharp_lines(&bands, sightings, plan.x(), support);
        let mut settled = plan.settle(&mut bands, &mut scratch);
        settled.extend(plan.settle(&mut sharp, &mut scratch));
        Ok(self.clone().peaks(settled))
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
        if self.detects && self.in_each {
            return self.plan(spectra.axis())?.fit_own_peaks(spectra, progress);
        }
        let plan = self.learn(spectra)?.plan(spectra.axis())?;
        let fits = each(spectra, progress, |scratch, _, values| plan.fit(values, scratch).cloned());
        Ok(FittedSpectra { bands: plan.settings.given, fits })
    }
}

fn each<T: Real, R: Send>(
    spectra: SpectraView<'_, T>,
    progress: Progress<'_>,
    work: impl Fn(&mut PeakScratch, usize, &[T]) -> R + Send + Sync,
) -> Vec<R> {
    let done = AtomicUsize::new(0);
    parallel::map_with(0..spectra.len(), PeakScratch::new, |scratch, index| {
        let result = work(scratch, index, spectra.matrix().row(index));
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, spectra.len());
        result
    })
}

/// The bands of a set, before any fit.
struct Survey {
    bands: Vec<Peak>,
    /// The first so many bands are the mean spectrum's.
    common: usize,
    /// The maxima of each spectrum, if the settings detect.
    sightings: Vec<Vec<Sighting>>,
    usable: usize,
}

impl PeakPlan {
    /// A band that the mean lacks needs `support` maxima of `margin` times delta.
    /// Leaves the mean spectrum loaded in `scratch`.
    fn survey<T: Real>(
        &self,
        spectra: SpectraView<'_, T>,
        (support, margin): (usize, f64),
        scratch: &mut PeakScratch,
    ) -> Result<Survey, Error> {
        let usable = self.load_mean(spectra, scratch)?;
        let listed = self.list_peaks(scratch);
        let mut bands = scratch.peaks.clone();
        let (common, mut sightings) = (bands.len(), Vec::new());
        if self.settings.detects {
            sightings = each(spectra, &|_, _| {}, |scratch, _, values| {
                let Ok(delta) = self.load(values, scratch).and_then(|()| self.detect(scratch))
                else {
                    return Vec::new();
                };
                let clear =
                    scratch.detector.found.iter().filter(|m| m.prominence >= margin * delta);
                clear.map(|&maximum| Sighting { maximum, band: None }).collect()
            });
            match_up(&mut bands, &mut sightings, self.x(), support);
        }
        if bands.is_empty() {
            listed?;
        }
        Ok(Survey { bands, common, sightings, usable })
    }

    /// Loads the mean of the spectra that can be fitted, and counts them.
    fn load_mean<T: Real>(
        &self,
        spectra: SpectraView<'_, T>,
        scratch: &mut PeakScratch,
    ) -> Result<usize, Error> {
        let (detector, rows) = (&mut scratch.detector, spectra.matrix().iter_rows());
        let ranges: Vec<_> = rows
            .clone()
            .map(|row| detector.load(row).and_then(|()| detector.range()).ok())
            .collect();
        let mut usable: Vec<f64> = ranges.iter().flatten().copied().collect();
        if usable.is_empty() {
            return Err(Error::NoUsableSpectrum { spectra: spectra.len() });
        }
        // One wild spectrum must not become the mean.
        let most = 30.0 * median(&mut usable);
        let mut mean = vec![0.0; self.x().len()];
        for (row, range) in rows.zip(ranges) {
            if let Some(range) = range {
                detector.load(row)?;
                add_scaled(&mut mean, (most / range).min(1.0), &detector.values);
            }
        }
        scale(&mut mean, 1.0 / usable.len() as f64);
        detector.load(&mean)?;
        Ok(usable.len())
    }

    /// Sorts the bands, and fills in every start and limit.
    fn settle(&self, bands: &mut [Peak], scratch: &mut PeakScratch) -> Vec<Peak> {
        bands.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        scratch.peaks = bands.to_vec();
        self.complete(scratch);
        scratch.starts.iter().copied().map(Start::to_peak).collect()
    }

    /// Fits in each spectrum the peaks that were seen there, and files them under their bands.
    fn fit_own_peaks<T: Real>(
        &self,
        spectra: SpectraView<'_, T>,
        progress: Progress<'_>,
    ) -> Result<FittedSpectra, Error> {
        let mut scratch = PeakScratch::new();
        let Survey { bands, common, sightings, .. } =
            self.survey(spectra, (1, 1.0), &mut scratch)?;
        let mut order: Vec<usize> = (0..bands.len()).collect();
        order.sort_by(|&a, &b| bands[a].centre.total_cmp(&bands[b].centre));
        let sorted = self.settle(&mut bands.clone(), &mut scratch);
        let absent: Vec<_> = scratch.starts.iter().map(FittedPeak::absent).collect();
        let in_mean = || bands[..common].iter().map(Peak::centre);
        let given = self.settings.given.iter();
        let shoulders: Vec<_> =
            given.filter_map(|peak| start::nearest(in_mean(), peak.centre)).collect();

        let fits = each(spectra, progress, |scratch, index, values| {
            self.load(values, scratch)?;
            let own = order.iter().enumerate().filter_map(|(place, &band)| {
                if shoulders.contains(&band) {
                    return Some((place, bands[band]));
                }
                let seen = sightings[index].iter().find(|sighting| sighting.band == Some(band))?;
                Some((place, start::peak_at(&seen.maximum, self.x())))
            });
            let mut own: Vec<(usize, Peak)> = own.collect();
            own.sort_by(|a, b| a.1.centre.total_cmp(&b.1.centre));
            scratch.peaks.clear();
            scratch.peaks.extend(own.iter().map(|&(_, peak)| peak));
            self.fit_listed(scratch)?;

            let mut fitted = scratch.fitted.clone();
            fitted.peaks.clone_from(&absent);
            for (&(place, _), &peak) in own.iter().zip(scratch.fitted.peaks()) {
                fitted.peaks[place] = peak;
            }
            Ok(fitted)
        });
        Ok(FittedSpectra { bands: sorted, fits })
    }
}
