//! Starts and bounds from the data.

use spectra_core::median;

use super::{Peak, PeakFit};
use crate::detect::Maximum;
use crate::shapes::SLOTS;
use crate::{Line, Parameter, Shape};

/// One peak with nothing left open but its height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub line: Line,
    pub centre_limits: (f64, f64),
    pub width_limits: (f64, f64),
    /// Whether the form and the skew are fixed.
    pub held: bool,
}

impl Start {
    pub fn to_peak(self) -> Peak {
        let centre_limits = Some(self.centre_limits);
        let fwhm_limits = Some(self.width_limits);
        Peak { centre_limits, fwhm_limits, held: self.held, ..Peak::like(&self.line) }
    }

    /// The unknowns, starting from `line`. Each is damped as if a change of its natural size moved
    /// the model by at least `stiffness`, so that a weak peak does not leap about.
    pub fn parameters(&self, line: &Line, stiffness: f64) -> [Parameter; SLOTS] {
        let [form, skew] = line.shape.extras().map(|(_, least, most)| (least, most));
        let limits = |value, free| if self.held { (value, value) } else { free };
        [
            (line.height, (0.0, f64::INFINITY), f64::INFINITY),
            (line.centre, self.centre_limits, line.width),
            (line.width, self.width_limits, line.width),
            (line.form, limits(line.form, form), 1.0),
            (line.skew, limits(line.skew, skew), 1.0),
        ]
        .map(|(start, (lower, upper), size)| Parameter {
            stiffness: stiffness / size,
            ..Parameter::new(start).between(lower, upper)
        })
    }

    /// The line at each limit of its width, and at each limit of its centre.
    pub fn extremes(self) -> [Line; 4] {
        let Self { line, centre_limits: (low, high), width_limits, .. } = self;
        [
            Line { width: width_limits.0, ..line },
            Line { width: width_limits.1, ..line },
            Line { centre: low, ..line },
            Line { centre: high, ..line },
        ]
    }

    /// Other places and widths within the limits, on a coarse grid.
    pub fn alternatives(self) -> impl Iterator<Item = Line> {
        let (low, high) = self.centre_limits;
        let (narrowest, widest) = self.width_limits;
        [(narrowest, 12), (self.line.width, 4), (widest, 1)].into_iter().flat_map(
            move |(width, steps)| {
                (0..=steps).map(move |step| {
                    let centre =
                        (low + (high - low) * f64::from(step) / f64::from(steps)).min(high);
                    Line { centre, width, ..self.line }
                })
            },
        )
    }
}

/// The distance between the channels around a position.
pub(super) fn spacing_at(x: &[f64], position: f64) -> f64 {
    let rises = x[0] < x[1];
    let after = x.partition_point(|&x| (x < position) == rises).clamp(1, x.len() - 1);
    (x[after] - x[after - 1]).abs()
}

pub(super) fn ends(x: &[f64]) -> (f64, f64) {
    let (first, last) = (x[0], x[x.len() - 1]);
    (first.min(last), first.max(last))
}

pub(super) fn peak_at(maximum: &Maximum, x: &[f64]) -> Peak {
    Peak::near(maximum.centre).fwhm(maximum.fwhm.max(1.5 * spacing_at(x, maximum.centre)))
}

/// Lists the peaks to fit in a spectrum with these `maxima`: the given ones, each moved to its own
/// maximum if it has one, and then, if the settings detect, the other maxima.
pub(super) fn gather(settings: &PeakFit, x: &[f64], maxima: &[Maximum], peaks: &mut Vec<Peak>) {
    peaks.clone_from(&settings.given);
    // A shoulder must not take the maximum of the peak that it leans on.
    let reach = if settings.detects { 0.25 } else { 1.0 };
    for maximum in maxima {
        let found = peak_at(maximum, x);
        let nearest = nearest(settings.given.iter().map(Peak::centre), maximum.centre);
        let owner = nearest.filter(|&index| {
            let centre = settings.given[index].centre;
            let closest = self::nearest(maxima.iter().map(|other| other.centre), centre);
            closest.is_some_and(|closest| maxima[closest].index == maximum.index)
                && (centre - found.centre).abs()
                    <= (reach * maximum.fwhm).max(spacing_at(x, centre))
        });
        match owner.map(|index| &mut peaks[index]) {
            Some(peak) if peak.fwhm.is_none() => {
                peak.centre = hold(found.centre, peak.centre_limits);
                peak.fwhm = found.fwhm.map(|fwhm| hold(fwhm, peak.fwhm_limits));
            }
            None if settings.detects => peaks.push(found),
            _ => {}
        }
    }
}

pub(super) fn nearest(centres: impl Iterator<Item = f64>, position: f64) -> Option<usize> {
    let distances = centres.map(|centre| (centre - position).abs()).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

fn hold(value: f64, limits: Option<(f64, f64)>) -> f64 {
    limits.map_or(value, |(low, high)| value.clamp(low, high))
}

/// Fills in what `peaks` leave open. They are in order of centre. `widths` is scratch.
pub(super) fn complete(
    peaks: &[Peak],
    shape: Shape,
    x: &[f64],
    widths: &mut Vec<f64>,
    starts: &mut Vec<Start>,
) {
    let (first, last) = ends(x);
    widths.clear();
    widths.extend(peaks.iter().filter_map(|peak| peak.fwhm));
    let usual =
        if widths.is_empty() { (last - first) / (4 * peaks.len()) as f64 } else { median(widths) };

    starts.clear();
    starts.extend(peaks.iter().enumerate().map(|(index, peak)| {
        let centre = peak.centre;
        let spacing = spacing_at(x, peak.centre);
        let half_way = |other: &Peak| f64::midpoint(other.centre, centre);
        let low = peaks[..index].last().map_or(first, half_way).max(first).min(centre);
        let high = peaks.get(index + 1).map_or(last, half_way).min(last).max(centre);

        let width = peak.fwhm.unwrap_or(hold(usual.max(2.0 * spacing), peak.fwhm_limits));
        // A line narrower than a channel could hide between two, at any height.
        let narrowest = (width / 8.0).max(spacing).min(width / 1.5);
        let freedom = if peak.fwhm.is_some() { 4.0 } else { 10.0 };
        let widest = (freedom * width.max(usual)).min(last - first).max(1.5 * width);
        let reach = width.max(2.0 * spacing);

        let shape = peak.shape.unwrap_or(shape);
        let [form, skew] = std::array::from_fn(|k| {
            let (usual, least, most) = shape.extras()[k];
            peak.extras.map_or(usual, |extras| extras[k].clamp(least, most))
        });
        let centre_limits = ((centre - reach).max(low), (centre + reach).min(high));
        Start {
            line: Line { shape, height: 0.0, centre, width, form, skew },
            centre_limits: peak.centre_limits.unwrap_or(centre_limits),
            width_limits: peak.fwhm_limits.unwrap_or((narrowest, widest)),
            held: peak.held,
        }
    }));
}
