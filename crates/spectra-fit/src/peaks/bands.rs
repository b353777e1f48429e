//! Matches the maxima of many spectra, so that one band is one thing in all of them.

use spectra_core::median;

use super::Peak;
use super::start::{nearest, peak_at, spacing_at};
use crate::Maximum;

/// A maximum this many times narrower than its band is another line that stands on it.
const NARROWER: f64 = 4.0;

/// A maximum in one spectrum, and the band that it belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub maximum: Maximum,
    pub band: Option<usize>,
}

/// Gives each sighting to one of `bands`, at most one a spectrum to each. Where at least `support`
/// of those left over agree, they found a new band at the end of the list.
pub(super) fn match_up(
    bands: &mut Vec<Peak>,
    spectra: &mut [Vec<Sighting>],
    x: &[f64],
    support: usize,
) {
    for sightings in spectra.iter_mut() {
        for (index, band) in bands.iter().enumerate() {
            let closest = |centre| nearest(bands.iter().map(Peak::centre), centre) == Some(index);
            claim(sightings, index, band, x, closest);
        }
    }
    loop {
        let left = || spectra.iter().flatten().filter(|s| s.band.is_none()).map(|s| s.maximum);
        let mut votes = vec![0; x.len()];
        left().for_each(|maximum| votes[maximum.index] += 1);
        // No maximum lies in an end channel.
        let around = |channel: usize| votes[channel - 1..=channel + 1].iter().sum::<usize>();
        let best =
            (1..x.len() - 1).filter(|&c| votes[c] > 0).max_by_key(|&c| (around(c), votes[c]));
        let Some(channel) = best.filter(|&channel| around(channel) >= support) else { return };

        let voters: Vec<_> =
            left().filter(|maximum| maximum.index.abs_diff(channel) <= 1).collect();
        let middle =
            |of: fn(&Maximum) -> f64| median(&mut voters.iter().map(of).collect::<Vec<_>>());
        let typical =
            Maximum { centre: middle(|m| m.centre), fwhm: middle(|m| m.fwhm), ..voters[0] };
        let band = peak_at(&typical, x);
        let mut claimed = false;
        for sightings in spectra.iter_mut() {
            claimed |= claim(sightings, bands.len(), &band, x, |_| true);
        }
        if !claimed {
            return;
        }
        bands.push(band);
    }
}

/// New bands for the sharp lines whose own band has widened, in a fit, to describe a hump under them.
pub(super) fn sharp_lines(
    fitted: &[Peak],
    mut spectra: Vec<Vec<Sighting>>,
    x: &[f64],
    support: usize,
) -> Vec<Peak> {
    for sightings in &mut spectra {
        sightings.retain_mut(|Sighting { maximum, band }| {
            let width = band.take().and_then(|band| fitted[band].fwhm);
            width.is_some_and(|width| width > NARROWER * maximum.fwhm)
        });
    }
    let mut lines = Vec::new();
    match_up(&mut lines, &mut spectra, x, support);
    lines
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
