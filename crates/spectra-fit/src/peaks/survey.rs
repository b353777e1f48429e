//! Settles the bands of a set in a few passes over it, so that the set need not be in memory.

use spectra_core::vector::{add_scaled, scale};
use spectra_core::{Axis, AxisView, Real, SpectraView, Task, median, parallel};

use super::bands::{Bands, Sighting, on_humps, sight};
use super::listing::Listing;
use super::tuning::{FEW_SPECTRA, MEAN_STEPS, MEAN_TOLERANCE, RAREST, WIDTH_FREEDOM, WILDEST};
use super::{Peak, PeakBatchPlan, PeakFit, PeakPlan, PeakScratch, PeakStatus, start};
use crate::Error;

/// The search for the bands of a set that comes in chunks. It ends in the plan that
/// [`PeakFit::fit_batch`] would make for the whole set, so the fits are the same.
///
/// It takes up to four passes, and each must give the same spectra in the same order. Meanwhile it
/// holds one number for each spectrum, and the maxima that belong to no band yet.
///
/// ```
/// use spectra_fit::{Axis, Line, Matrix, PeakFit, Shape, Spectra};
///
/// let band = Line::gaussian(1.0, 20.0, 6.0)?;
/// let values = Matrix::from_fn(4, 41, |row, x| (row + 1) as f64 * band.at(x as f64));
/// let set = Spectra::new(Axis::channels(41)?, values)?;
/// let chunks = [set.select(0..3)?, set.select(3..4)?];
///
/// let settings = PeakFit::new(Shape::Gaussian);
/// let mut survey = settings.survey(set.axis())?;
/// let plan = loop {
///     chunks.iter().try_for_each(|chunk| survey.add(chunk))?;
///     if let Some(plan) = survey.end_pass()? {
///         break plan;
///     }
/// };
/// assert_eq!(plan.fit(&chunks[1])?.fits(), &settings.fit_batch(&set)?.fits()[3..]);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeakSurvey {
    plan: PeakPlan,
    axis: Axis,
    /// Whether each spectrum is to be fitted with its own peaks only.
    in_each: bool,
    /// How many spectra the first pass gave, and how many of them can be fitted.
    spectra: usize,
    usable: usize,
    scratch: PeakScratch,
    pass: Pass,
}

#[derive(Clone, Debug)]
enum Pass {
    Ranges(Vec<f64>),
    /// A spectrum whose range is over `most` is scaled down to that.
    Mean {
        most: f64,
        sum: Vec<f64>,
    },
    /// Gathers the maxima that none of the mean's bands claims.
    RareBands {
        bands: Bands,
        why_none: Option<Error>,
        unclaimed: Vec<Vec<Sighting>>,
    },
    /// Gathers the maxima whose band has widened, in the fit of the mean, to describe a hump.
    SharpLines {
        bands: Bands,
        fitted: Vec<Peak>,
        sharp: Vec<Vec<Sighting>>,
    },
    Done(Box<PeakBatchPlan>),
}

impl PeakFit {
    /// Begins the search for the bands of a set on `axis` that comes in chunks.
    ///
    /// # Errors
    /// As [`plan`](Self::plan).
    pub fn survey<'a>(&self, axis: impl Into<AxisView<'a>>) -> Result<PeakSurvey, Error> {
        let axis = axis.into();
        Ok(PeakSurvey {
            plan: self.plan(axis)?,
            axis: axis.into(),
            in_each: self.detects && self.in_each,
            spectra: 0,
            usable: 0,
            scratch: PeakScratch::new(),
            pass: Pass::Ranges(Vec::new()),
        })
    }
}

impl PeakSurvey {
    /// Takes the next spectra of this pass. Those that cannot be fitted are passed over.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, or if the work is cancelled.
    pub fn add<'a, T: Real>(&mut self, chunk: impl Into<SpectraView<'a, T>>) -> Result<(), Error> {
        let chunk = chunk.into();
        self.axis.view().check_same(chunk.axis())?;
        let margin = self.margin();
        let plan = &self.plan;
        let listing = &mut self.scratch.listing;
        match &mut self.pass {
            Pass::Ranges(ranges) => {
                self.spectra += chunk.len();
                for values in chunk.matrix().iter_rows() {
                    Task::checkpoint()?;
                    ranges.extend(listing.load(plan.x(), values));
                }
            }
            Pass::Mean { most, sum } => {
                for values in chunk.matrix().iter_rows() {
                    Task::checkpoint()?;
                    if let Ok(range) = listing.load(plan.x(), values) {
                        add_scaled(sum, (*most / range).min(1.0), listing.observed());
                    }
                }
            }
            Pass::RareBands { bands, unclaimed, .. } => {
                unclaimed.extend(sightings(plan, chunk, margin, bands, |seen| {
                    seen.retain(|sighting| sighting.band.is_none());
                })?);
            }
            Pass::SharpLines { bands, fitted, sharp } => {
                sharp.extend(sightings(plan, chunk, margin, bands, |seen| on_humps(seen, fitted))?);
            }
            Pass::Done(_) => {}
        }
        Ok(())
    }

    /// Ends a pass over all the spectra. It gives the plan, or `None` if it needs another pass.
    ///
    /// # Errors
    /// As [`PeakFit::learn`]. The survey then starts afresh.
    pub fn end_pass(&mut self) -> Result<Option<PeakBatchPlan>, Error> {
        let next = match std::mem::replace(&mut self.pass, Pass::Ranges(Vec::new())) {
            Pass::Ranges(ranges) => self.after_ranges(ranges),
            Pass::Mean { sum, .. } => self.after_mean(sum),
            Pass::RareBands { mut bands, why_none, mut unclaimed } => {
                let added = bands.add_rare(&mut unclaimed, self.plan.x(), self.support());
                added.and_then(|()| self.after_bands(bands, why_none))
            }
            Pass::SharpLines { fitted, mut sharp, .. } => {
                let mut lines = Bands::of_the_mean(Vec::new());
                let added = lines.add_rare(&mut sharp, self.plan.x(), self.support());
                added.and_then(|()| self.done(fitted, lines.all().to_vec()))
            }
            done @ Pass::Done(_) => Ok(done),
        };
        self.pass = next.inspect_err(|_| self.spectra = 0)?;
        Ok(if let Pass::Done(plan) = &self.pass { Some((**plan).clone()) } else { None })
    }

    /// Makes the plan one that tries every band in every spectrum, whatever the settings.
    pub(super) fn for_all_bands(self) -> Self {
        Self { in_each: false, ..self }
    }

    /// Makes every pass over spectra that are at hand.
    pub(super) fn over<T: Real>(
        mut self,
        spectra: SpectraView<'_, T>,
    ) -> Result<PeakBatchPlan, Error> {
        loop {
            self.add(spectra)?;
            if let Some(plan) = self.end_pass()? {
                return Ok(plan);
            }
        }
    }

    /// How many spectra must agree on a band that the mean lacks.
    fn support(&self) -> usize {
        if self.in_each {
            return 1;
        }
        self.spectra.div_ceil(RAREST).max(if self.spectra > FEW_SPECTRA { 2 } else { 1 })
    }

    /// By how many times delta their maxima must stand out.
    fn margin(&self) -> f64 {
        let has_default_delta = self.plan.settings.delta.is_none();
        if !self.in_each && has_default_delta && self.spectra > FEW_SPECTRA { 2.0 } else { 1.0 }
    }

    fn after_ranges(&mut self, mut ranges: Vec<f64>) -> Result<Pass, Error> {
        if ranges.is_empty() {
            return Err(Error::NoUsableSpectrum { spectra: self.spectra });
        }
        self.usable = ranges.len();
        Ok(Pass::Mean { most: WILDEST * median(&mut ranges), sum: vec![0.0; self.axis.len()] })
    }

    /// From here on, the mean stays loaded.
    fn after_mean(&mut self, mut mean: Vec<f64>) -> Result<Pass, Error> {
        scale(&mut mean, 1.0 / self.usable as f64);
        let settings = &self.plan.settings;
        let listing = &mut self.scratch.listing;
        *listing = Listing::default();
        listing.load_mean(&mean)?;
        let why_none = listing.find(settings, self.plan.x()).err();
        let bands = Bands::of_the_mean(listing.peaks().to_vec());
        if settings.detects {
            return Ok(Pass::RareBands { bands, why_none, unclaimed: Vec::new() });
        }
        self.after_bands(bands, why_none)
    }

    fn after_bands(&mut self, bands: Bands, why_none: Option<Error>) -> Result<Pass, Error> {
        if let Some(error) = why_none.filter(|_| bands.all().is_empty()) {
            return Err(error);
        }
        if self.in_each {
            let plan = PeakBatchPlan::of_own_peaks(self.plan.clone(), self.axis.clone(), bands);
            return Ok(Pass::Done(Box::new(plan)));
        }
        if self.usable == 1 {
            return self.done(bands.all().to_vec(), Vec::new());
        }
        let fitted = self.shaped_by_the_mean(&bands)?;
        if self.plan.settings.detects {
            return Ok(Pass::SharpLines { bands, fitted, sharp: Vec::new() });
        }
        self.done(fitted, Vec::new())
    }

    /// The bands in the same order, with the starts and limits that a fit of the mean gives them.
    fn shaped_by_the_mean(&mut self, bands: &Bands) -> Result<Vec<Peak>, Error> {
        let settings = &self.plan.settings;
        let x = self.plan.x();
        let mut shaped = bands.all().to_vec();
        let order = bands.by_centre();
        // A rare band is too faint in the mean to be shaped by it.
        let listed = order.iter().map(|&index| match shaped[index] {
            band @ Peak { fwhm: Some(fwhm), .. } if bands.is_rare(index) => {
                band.centre_between(band.centre, band.centre).fwhm_between(fwhm, fwhm)
            }
            band => band,
        });
        self.scratch.listing.list(listed, settings, x);
        let loose = settings.clone().max_iterations(MEAN_STEPS).tolerance(MEAN_TOLERANCE);
        let mean = loose.plan(&self.axis)?.fit_listed(&mut self.scratch)?;

        let fitted = order.iter().zip(mean.peaks()).filter(|(index, _)| !bands.is_rare(**index));
        for (&index, peak) in fitted {
            let Peak { centre_limits, fwhm_limits, held, .. } = shaped[index];
            let width = peak.line.width;
            let present = peak.status != PeakStatus::Absent;
            let spacing = start::spacing_at(x, peak.line.centre);
            let around = ((width / WIDTH_FREEDOM).max(spacing).min(width), WIDTH_FREEDOM * width);
            let fwhm_limits = fwhm_limits.or(present.then_some(around));
            let held = held || settings.shares_forms && present;
            shaped[index] = Peak { centre_limits, fwhm_limits, held, ..Peak::like(&peak.line) };
        }
        Ok(shaped)
    }

    /// Settled apart, a sharp line and the hump under it do not limit each other's centres.
    fn done(&mut self, bands: Vec<Peak>, sharp_lines: Vec<Peak>) -> Result<Pass, Error> {
        let settings = &self.plan.settings;
        let x = self.plan.x();
        let mut settled = self.scratch.listing.settle(bands, settings, x);
        settled.extend(self.scratch.listing.settle(sharp_lines, settings, x));
        let plan = settings.clone().peaks(settled).plan(&self.axis)?;
        Ok(Pass::Done(Box::new(PeakBatchPlan::of_all_bands(plan, self.axis.clone()))))
    }
}

/// The maxima of each spectrum with their bands, as `keep` leaves them. A spectrum with none is
/// left out.
fn sightings<T: Real>(
    plan: &PeakPlan,
    spectra: SpectraView<'_, T>,
    margin: f64,
    bands: &Bands,
    keep: impl Fn(&mut Vec<Sighting>) + Send + Sync,
) -> Result<impl Iterator<Item = Vec<Sighting>>, Error> {
    let task = Task::begin("finding the bands", spectra.len());
    let rows = spectra.matrix().iter_rows();
    let all = parallel::map_counted(&task, rows, Listing::default, |listing, values| {
        if listing.load(plan.x(), values).is_err() {
            return Vec::new();
        }
        let mut seen = sight(plan, listing, margin, bands);
        keep(&mut seen);
        seen.shrink_to_fit();
        seen
    })?;
    Ok(all.into_iter().filter(|seen| !seen.is_empty()))
}
