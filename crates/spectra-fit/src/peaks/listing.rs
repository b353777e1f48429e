//! The first stage of a fit: which peaks a spectrum is fitted with, and where they start.

use spectra_core::{Error as Core, Real};

use super::start::{self, Start};
use super::{Peak, PeakFit};
use crate::detect::Detector;
use crate::{Error, Maximum};

/// One spectrum, and its peaks.
#[derive(Clone, Debug, Default)]
pub(super) struct Listing {
    detector: Detector,
    peaks: Vec<Peak>,
    starts: Vec<Start>,
    widths: Vec<f64>,
}

impl Listing {
    /// Takes a spectrum that can be fitted on the axis `x`, and gives its range.
    pub fn load<T: Real>(&mut self, x: &[f64], values: &[T]) -> Result<f64, Error> {
        Core::check_length("the spectrum", x.len(), values.len())?;
        self.detector.load(values)?;
        self.detector.range()
    }

    /// Takes the mean of a set, which may be constant although none of its spectra is.
    pub fn load_mean(&mut self, mean: &[f64]) -> Result<(), Error> {
        self.detector.load(mean)
    }

    pub fn observed(&self) -> &[f64] {
        &self.detector.values
    }

    pub fn peaks(&self) -> &[Peak] {
        &self.peaks
    }

    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The spectrum's maxima, and the delta that found them.
    pub fn detect(&mut self, settings: &PeakFit, x: &[f64]) -> Result<(&[Maximum], f64), Error> {
        let delta = settings.delta.map_or_else(|| self.detector.default_delta(), Ok)?;
        self.detector.find(x, delta);
        Ok((&self.detector.found, delta))
    }

    /// Lists the given and the detected peaks, by rising centre.
    pub fn find(&mut self, settings: &PeakFit, x: &[f64]) -> Result<(), Error> {
        if !settings.detects && settings.given.iter().all(|peak| peak.fwhm.is_some()) {
            self.list(settings.given.iter().copied(), settings, x);
            return Ok(());
        }
        let (_, delta) = self.detect(settings, x)?;
        start::gather(settings, x, &self.detector.found, &mut self.peaks);
        if settings.detects {
            self.peaks.sort_unstable_by(|a, b| a.centre.total_cmp(&b.centre));
        }
        self.complete(settings, x);
        if self.peaks.is_empty() { Err(Error::NoPeaks { delta }) } else { Ok(()) }
    }

    /// Lists these peaks, which come by rising centre.
    pub fn list(&mut self, peaks: impl IntoIterator<Item = Peak>, settings: &PeakFit, x: &[f64]) {
        self.peaks.clear();
        self.peaks.extend(peaks);
        self.complete(settings, x);
    }

    /// The bands by rising centre, with every start and limit filled in.
    pub fn settle(&mut self, mut bands: Vec<Peak>, settings: &PeakFit, x: &[f64]) -> Vec<Peak> {
        bands.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        self.list(bands, settings, x);
        self.starts.iter().copied().map(Start::to_peak).collect()
    }

    fn complete(&mut self, settings: &PeakFit, x: &[f64]) {
        start::complete(&self.peaks, settings.shape, x, &mut self.widths, &mut self.starts);
    }
}
