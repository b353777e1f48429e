//! The correction and the check of one tablet.

use alloc::vec::Vec;

use spectra_core::{Error as Core, Task};

use super::{Collection, PowerLaw, ScatterCorrection};
use crate::photon::Face;
use crate::{Doubts, Error, Geometry, Length, Medium, PerLength};

const PAPER_ANCHORS_NM: [f64; 5] = [855.0, 905.0, 955.0, 1005.0, 1075.0];
/// In nm. It keeps a wavelength on the edge of a window from being lost to rounding.
const SLACK: f64 = 1e-6;

/// What is known of a tablet besides its spectrum.
#[derive(Clone, Debug, PartialEq)]
pub struct Tablet {
    geometry: Geometry,
    /// By rising wavelength in nm.
    measured: Vec<(f64, Medium)>,
}

impl Tablet {
    /// From the geometry in which the spectrometer sees it, and its time-resolved µa and µs′ at two
    /// or more wavelengths, in any order.
    pub fn new(geometry: Geometry, measured: impl IntoIterator<Item = (Length, Medium)>) -> Self {
        let mut measured: Vec<_> = measured.into_iter().map(|(at, m)| (at.as_nm(), m)).collect();
        measured.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { geometry, measured }
    }

    /// The time-resolved values, by rising wavelength.
    pub fn measured(&self) -> impl ExactSizeIterator<Item = (Length, Medium)> + Clone {
        self.measured.iter().map(|&(nm, medium)| (Length::nm(nm), medium))
    }
}

/// How the correction of one tablet went.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Corrected {
    /// Its thickness, as given.
    pub thickness: Length,
    /// Its time-resolved values, as given, by rising wavelength.
    pub measured: Vec<(Length, Medium)>,
    /// Its µs′.
    pub scattering: PowerLaw,
    /// The collection factor that was used.
    pub collection_factor: f64,
    /// Corrected over time-resolved µa, less 1, at each wavelength of the check. Both are first
    /// averaged over the window, so that one noisy value does not decide.
    pub residuals: Vec<(Length, f64)>,
    /// Whether a residual is over the tolerance, either way.
    pub disagrees: bool,
    /// The channels that were brighter than no absorption allows. Their µa is 0.
    pub too_bright: usize,
    /// Where diffusion theory does not hold, at any channel.
    pub doubts: Doubts,
}

impl Corrected {
    /// The residual furthest from 0; none if nothing could be checked.
    pub fn worst_residual(&self) -> Option<(Length, f64)> {
        self.residuals.iter().copied().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }
}

/// A time-resolved µa at a wavelength that the spectrum covers.
struct Point {
    nm: f64,
    /// µs′ is the power law's.
    medium: Medium,
    reading: f64,
    /// The anchor whose window holds it.
    anchor: Option<usize>,
    /// ln(reading/model): its estimate of the logarithm of the collection factor.
    ln_factor: f64,
}

pub(super) struct Study<'a> {
    settings: &'a ScatterCorrection,
    tablet: &'a Tablet,
    axis: &'a [f64],
    readings: Vec<f64>,
    law: PowerLaw,
    points: Vec<Point>,
}

impl<'a> Study<'a> {
    pub fn new(
        settings: &'a ScatterCorrection,
        tablet: &'a Tablet,
        axis: &'a [f64],
        readings: &[f64],
        full_scale: f64,
    ) -> Result<Self, Error> {
        Task::checkpoint()?;
        let &Tablet { geometry, ref measured } = tablet;
        if geometry.face != Face::Back {
            return Err(
                Core::Unsuitable("the correction is for transmission through a slab").into()
            );
        }
        Core::check_finite("the spectrum", readings)?;
        if let Some(index) = readings.iter().position(|&reading| reading <= 0.0) {
            return Err(Error::NoLight { index, value: readings[index] });
        }
        let readings: Vec<f64> = readings.iter().map(|reading| reading / full_scale).collect();

        let anchors = settings.anchors_of(measured)?;
        let mut wavelengths = Vec::new();
        let mut scattering = Vec::new();
        for &anchor in &anchors {
            let near = || measured.iter().filter(|point| settings.near(anchor, point.0));
            let rule = "within half a window of a time-resolved measurement";
            let missing = Core::setting("the anchor in nm", anchor, rule);
            wavelengths.push(Length::nm(mean(near().map(|point| point.0)).ok_or(missing)?));
            scattering.extend(mean(near().map(|point| point.1.musp)).map(PerLength::per_mm));
        }
        let law = PowerLaw::fit(&wavelengths, &scattering)?;

        let mut points = Vec::new();
        for &(nm, medium) in measured {
            let Some(reading) = interpolate(axis, &readings, nm) else { continue };
            let medium = Medium::new(medium.absorption(), law.at(Length::nm(nm))?)?;
            let anchor = anchors.iter().position(|&anchor| settings.near(anchor, nm));
            let ln_factor = (reading / geometry.steady_state(medium)?).ln();
            points.push(Point { nm, medium, reading, anchor, ln_factor });
        }
        Ok(Self { settings, tablet, axis, readings, law, points })
    }

    pub fn own_factor(&self) -> Option<f64> {
        self.factor_without(None)
    }

    fn factor_without(&self, left_out: Option<usize>) -> Option<f64> {
        let used = self.points.iter().filter(|p| p.anchor.is_some() && p.anchor != left_out);
        mean(used.map(|point| point.ln_factor)).map(f64::exp).filter(|factor| factor.is_normal())
    }

    /// Writes µa per mm, with the `imposed` collection factor or else the tablet's own.
    pub fn correct(&self, imposed: Option<f64>, out: &mut [f64]) -> Result<Corrected, Error> {
        let factor = imposed.or_else(|| self.own_factor()).ok_or(Core::Unsuitable(
            "no anchor within the spectrum fixes the collection factor; are the units right?",
        ))?;
        let mut too_bright = 0;
        let mut doubts = Doubts::default();
        for ((out, &nm), reading) in out.iter_mut().zip(self.axis).zip(&self.readings) {
            Task::checkpoint()?;
            let scattering = self.law.at(Length::nm(nm))?;
            let found = self.absorption(reading / factor, scattering)?;
            too_bright += usize::from(found.is_none());
            *out = found.unwrap_or(0.0);
            let here =
                self.tablet.geometry.doubts(Medium { mua: *out, musp: scattering.as_per_mm() });
            doubts.strong_absorption |= here.strong_absorption;
            doubts.thin |= here.thin;
        }
        let residuals = self.residuals(factor)?;
        Ok(Corrected {
            thickness: Length::mm(self.tablet.geometry.thickness),
            measured: self.tablet.measured().collect(),
            scattering: self.law,
            collection_factor: factor,
            disagrees: residuals.iter().any(|(_, share)| share.abs() > self.settings.tolerance),
            residuals,
            too_bright,
            doubts,
        })
    }

    /// None for a signal that is too bright.
    fn absorption(&self, signal: f64, scattering: PerLength) -> Result<Option<f64>, Error> {
        match self.tablet.geometry.absorption_from(signal, scattering) {
            Err(Error::TooBright { .. }) => Ok(None),
            found => found.map(|absorption| Some(absorption.as_per_mm())),
        }
    }

    fn residuals(&self, factor: f64) -> Result<Vec<(Length, f64)>, Error> {
        let known = matches!(self.settings.collection, Collection::Known(_));
        let unused = |point: &Point| known || point.anchor.is_none();
        let some_unused = self.points.iter().any(unused);
        let mut pairs = Vec::new();
        for point in &self.points {
            let factor = match some_unused {
                true => unused(point).then_some(factor),
                false => self.factor_without(point.anchor),
            };
            let Some(factor) = factor else { continue };
            let found = self.absorption(point.reading / factor, point.medium.scattering())?;
            pairs.push((point.nm, found.unwrap_or(0.0), point.medium.mua));
        }
        // A time-resolved µa of 0 lies on the fit's bound, and gives no ratio.
        let around = |&(nm, ..): &(f64, f64, f64)| {
            let near = pairs.iter().filter(|pair| self.settings.near(nm, pair.0));
            let (found, measured) = near.fold((0.0, 0.0), |sum, p| (sum.0 + p.1, sum.1 + p.2));
            (measured > 0.0).then(|| (Length::nm(nm), found / measured - 1.0))
        };
        Ok(pairs.iter().filter_map(around).collect())
    }
}

impl ScatterCorrection {
    fn near(&self, centre_nm: f64, nm: f64) -> bool {
        (nm - centre_nm).abs() <= self.window.as_nm() / 2.0 + SLACK
    }

    /// In nm.
    fn anchors_of(&self, measured: &[(f64, Medium)]) -> Result<Vec<f64>, Core> {
        let mut distinct: Vec<f64> = measured.iter().map(|point| point.0).collect();
        distinct.iter().try_for_each(|&nm| Core::check_positive("a wavelength in nm", nm))?;
        distinct.dedup();
        let name = "the number of time-resolved wavelengths";
        let count = distinct.len();
        Core::check_setting(name, count as f64, count >= 2, "at least 2")?;
        let covered = |anchor: &f64| distinct.iter().any(|&nm| self.near(*anchor, nm));
        Ok(match &self.anchors {
            Some(anchors) => anchors.iter().map(|anchor| anchor.as_nm()).collect(),
            None if PAPER_ANCHORS_NM.iter().all(covered) => PAPER_ANCHORS_NM.into(),
            None => {
                let gaps = count.min(PAPER_ANCHORS_NM.len()) - 1;
                (0..=gaps).map(|nth| distinct[nth * (count - 1) / gaps]).collect()
            }
        })
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0_u32, 0.0), |(count, sum), value| (count + 1, sum + value));
    (count > 0).then(|| sum / f64::from(count))
}

/// Linear in the logarithm of the reading; none outside the axis.
fn interpolate(axis: &[f64], readings: &[f64], nm: f64) -> Option<f64> {
    if let Some(index) = axis.iter().position(|x| (x - nm).abs() <= SLACK) {
        return Some(readings[index]);
    }
    let index = axis.windows(2).position(|pair| (pair[0] < nm) != (pair[1] < nm))?;
    let share = (nm - axis[index]) / (axis[index + 1] - axis[index]);
    Some(readings[index] * (readings[index + 1] / readings[index]).powf(share))
}
