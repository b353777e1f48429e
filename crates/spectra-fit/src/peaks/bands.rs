//! Matches the maxima of many spectra, so that one band is one thing in all of them.

use spectra_core::{Task, median};

use super::listing::Listing;
use super::start::{nearest, peak_at, spacing_at};
use super::tuning::NARROWER;
use super::{Peak, PeakPlan};
use crate::{Error, Maximum};

/// A maximum in one spectrum, and the band that it belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub maximum: Maximum,
    pub band: Option<usize>,
}

/// The bands of a set before any fit: first those of its mean, and then the rare ones.
#[derive(Clone, Debug)]
pub(super) struct Bands {
    all: Vec<Peak>,
    in_the_mean: usize,
}

impl Bands {
    pub fn of_the_mean(bands: Vec<Peak>) -> Self {
        Self { in_the_mean: bands.len(), all: bands }
    }

    pub fn all(&self) -> &[Peak] {
        &self.all
    }

    pub fn is_rare(&self, index: usize) -> bool {
        index >= self.in_the_mean
    }

    /// The band of the mean that is nearest to `position`.
    pub fn nearest_in_the_mean(&self, position: f64) -> Option<usize> {
        nearest(self.all[..self.in_the_mean].iter().map(Peak::centre), position)
    }

    /// The bands' indices, by rising centre.
    pub fn by_centre(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.all.len()).collect();
        order.sort_by(|&a, &b| self.all[a].centre.total_cmp(&self.all[b].centre));
        order
    }

    /// Founds a band wherever at least `support` of the spectra's free sightings agree.
    pub fn add_rare(
        &mut self,
        spectra: &mut [Vec<Sighting>],
        x: &[f64],
        support: usize,
    ) -> Result<(), Error> {
        loop {
            Task::checkpoint()?;
            let left = || spectra.iter().flatten().filter(|s| s.band.is_none()).map(|s| s.maximum);
            let mut votes = vec![0; x.len()];
            left().for_each(|maximum| votes[maximum.index] += 1);
            // No maximum lies in an end channel.
            let around = |channel: usize| votes[channel - 1..=channel + 1].iter().sum::<usize>();
            let best =
                (1..x.len() - 1).filter(|&c| votes[c] > 0).max_by_key(|&c| (around(c), votes[c]));
            let Some(channel) = best.filter(|&channel| around(channel) >= support) else {
                return Ok(());
            };

            let voters: Vec<_> =
                left().filter(|maximum| maximum.index.abs_diff(channel) <= 1).collect();
            let middle =
                |of: fn(&Maximum) -> f64| median(&mut voters.iter().map(of).collect::<Vec<_>>());
            let typical =
                Maximum { centre: middle(|m| m.centre), fwhm: middle(|m| m.fwhm), ..voters[0] };
            let band = peak_at(&typical, x);
            let mut claimed = false;
            for sightings in spectra.iter_mut() {
                claimed |= claim(sightings, self.all.len(), &band, x, |_| true);
            }
            if !claimed {
                return Ok(());
            }
            self.all.push(band);
        }
    }
}

/// The listing's maxima that stand out by `margin` times delta. Each band claims one at most.
pub(super) fn sight(
    plan: &PeakPlan,
    listing: &mut Listing,
    margin: f64,
    bands: &Bands,
) -> Vec<Sighting> {
    let Ok((maxima, delta)) = listing.detect(&plan.settings, plan.x()) else { return Vec::new() };
    let clear = maxima.iter().filter(|maximum| maximum.prominence >= margin * delta);
    let mut seen: Vec<_> = clear.map(|&maximum| Sighting { maximum, band: None }).collect();
    for (index, band) in bands.all.iter().enumerate() {
        let allowed =
            |centre| bands.is_rare(index) || bands.nearest_in_the_mean(centre) == Some(index);
        claim(&mut seen, index, band, plan.x(), allowed);
    }
    seen
}

/// Keeps, and frees, the sharp lines whose band has widened in a fit to describe a hump under them.
pub(super) fn on_humps(sightings: &mut Vec<Sighting>, fitted: &[Peak]) {
    sightings.retain_mut(|Sighting { maximum, band }| {
        let width = band.take().and_then(|band| fitted[band].fwhm);
        width.is_some_and(|width| width > NARROWER * maximum.fwhm)
    });
}

/// Gives a band the nearest free sighting, if that is within half a width or two channels.
fn claim(
    sightings: &mut [Sighting],
    index: usize,
    band: &Peak,
    x: &[f64],
    allowed: impl Fn(f64) -> bool,
) -> bool {
    let least_reach = (band.fwhm.unwrap_or(0.0) / 2.0).max(2.0 * spacing_at(x, band.centre));
    let distance = |sighting: &Sighting| (sighting.maximum.centre - band.centre).abs();
    let within_reach = sightings.iter_mut().filter(|sighting| {
        let Maximum { centre, fwhm, .. } = sighting.maximum;
        sighting.band.is_none()
            && distance(sighting) <= least_reach.max(fwhm / 2.0)
            && allowed(centre)
    });
    let closest = within_reach.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    closest.map(|sighting| sighting.band = Some(index)).is_some()
}
