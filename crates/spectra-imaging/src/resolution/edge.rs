use spectra_core::{SD_PER_MEDIAN_DEVIATION, Task, median, parallel, vector};

use super::step::Step;
use crate::analysis::mean_and_sd;
use crate::length::Ruler;
use crate::{CubeView, Error, LengthUnit, Map, Profile, Real};

/// Which way profiles run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scan {
    /// Along each row, across an edge that runs from top to bottom.
    Rows,
    /// Down each column, across an edge that runs from left to right.
    Columns,
}

/// The resolution of an image, from one straight edge between two materials.
///
/// Each line is scaled between the medians of its first and last 15 %. Its width is the distance
/// from 5 % to 95 % of the step (Cairós, chapter 6), and its FWHM that of a Gaussian fitted to the
/// differences between neighbours (Keles). For a Gaussian blur σ these are 3.29·σ and 2.35·σ;
/// sampling widens both for a σ under about two pixels.
///
/// A line is left out if it has a bad pixel, more than one step, a step under 20 times its noise,
/// no level ends, or a width over 3.5 robust standard deviations from the median. Unlike in the
/// sources, widths are taken at right angles to the edge, so it need not be upright.
///
/// ```
/// use spectra_imaging::{Edge, Grid, Map, Scan};
///
/// let ramp = Map::from_fn(Grid::new(5, 40), |_, column| ((column as f64 - 15.0) / 10.0).clamp(0.0, 1.0));
/// let edge = Edge::of(&ramp, Scan::Rows)?;
/// assert!((edge.width - 9.0).abs() < 1e-9 && edge.used == 5);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The mean 5-95 % width.
    pub width: f64,
    /// Its standard deviation among the lines, if there are several.
    pub width_sd: Option<f64>,
    /// The mean FWHM of the derivative, if a Gaussian fits any line's.
    pub derivative_fwhm: Option<f64>,
    /// The angle between the edge and the perpendicular to the lines.
    pub tilt_degrees: f64,
    /// The number of lines that count.
    pub used: usize,
    /// Each line's width, or why it was left out.
    pub lines: Vec<Result<f64, Error>>,
    /// Which way the lines run.
    pub scan: Scan,
    /// The unit of the widths.
    pub unit: LengthUnit,
}

impl Edge {
    /// Measures the edge in a map.
    ///
    /// # Errors
    /// [`Error::NoEdge`]; [`Error::Core`] for lines of one pixel.
    pub fn of(map: &Map, scan: Scan) -> Result<Self, Error> {
        let grid = map.grid();
        let ruler = Ruler::of(grid);
        let (lines, apart) = match scan {
            Scan::Rows => (grid.rows(), ruler.height),
            Scan::Columns => (grid.columns(), ruler.width),
        };
        let profile = |line| {
            Task::checkpoint()?;
            if scan == Scan::Rows { Profile::row(map, line) } else { Profile::column(map, line) }
        };
        let profiles = (0..lines).map(profile).collect::<Result<Vec<_>, _>>()?;
        let step = |line: &Profile| Task::checkpoint().map(|()| Step::of(line.values()));
        let mut steps = profiles.iter().map(step).collect::<Result<Vec<_>, _>>()?;
        drop_unlike(&mut steps);
        let used: Vec<(usize, &Step)> = steps
            .iter()
            .enumerate()
            .filter_map(|(at, step)| Some((at, step.as_ref().ok()?)))
            .collect();
        if used.is_empty() {
            let first = steps.first().and_then(|step| step.as_ref().err().copied());
            return Err(Error::NoEdge {
                lines: steps.len(),
                first: first.unwrap_or("there is none"),
            });
        }

        let spacing = profiles[0].spacing();
        let tilt = (drift(&used) * spacing / apart).atan();
        let across = spacing * tilt.cos();
        let widths: Vec<f64> = used.iter().map(|(_, step)| across * step.width()).collect();
        let task = Task::begin("fitting the edge", used.len());
        let mut fwhms = Vec::new();
        for (_, step) in &used {
            fwhms.extend(step.derivative_fwhm());
            task.advance(1)?;
        }
        let (width, width_sd) = mean_and_sd(&widths);
        let line = |step: &Result<Step, &'static str>| match step {
            Ok(step) => Ok(across * step.width()),
            Err(why) => Err(Error::Irregular(why)),
        };
        Ok(Self {
            width,
            width_sd,
            derivative_fwhm: (!fwhms.is_empty()).then(|| across * vector::mean(&fwhms)),
            tilt_degrees: tilt.to_degrees().abs(),
            used: used.len(),
            lines: steps.iter().map(line).collect(),
            scan,
            unit: ruler.unit,
        })
    }

    /// Measures the edge in each channel of a cube, which shows how resolution depends on
    /// wavelength. A channel where the two materials look alike gives [`Error::NoEdge`]. Once the
    /// work is cancelled, each channel that is left says so.
    pub fn by_band<'a, T: Real>(
        cube: impl Into<CubeView<'a, T>>,
        scan: Scan,
    ) -> Vec<Result<Self, Error>> {
        let cube = cube.into();
        let sound = !&crate::bad_pixels(cube);
        let task = Task::begin("measuring edges", cube.axis().len());
        parallel::map(0..cube.axis().len(), |channel| {
            Task::checkpoint()?;
            let values = cube.unfold().matrix().column(channel).map(T::widen).collect();
            let edge = Self::of(&Map::on(cube.grid(), values)?.within(&sound)?, scan);
            task.advance(1)?;
            edge
        })
    }
}

/// Leaves out the lines whose widths are far from the rest.
fn drop_unlike(steps: &mut [Result<Step, &'static str>]) {
    let mut widths: Vec<f64> = steps.iter().flatten().map(Step::width).collect();
    let typical = median(&mut widths);
    widths.iter_mut().for_each(|width| *width = (*width - typical).abs());
    // Where an edge falls within a pixel changes its width by a part of one, even with no noise.
    let reach = (3.5 * SD_PER_MEDIAN_DEVIATION * median(&mut widths)).max(1.0);
    for step in steps {
        if step.as_ref().is_ok_and(|step| (step.width() - typical).abs() > reach) {
            *step = Err("its width is far from that of the other lines");
        }
    }
}

/// How far the edge moves from one line to the next: the median over pairs half the lines apart.
fn drift(used: &[(usize, &Step)]) -> f64 {
    let pairs = used.iter().zip(&used[used.len().div_ceil(2)..]);
    let mut slopes: Vec<f64> =
        pairs.map(|(a, b)| (b.1.middle - a.1.middle) / (b.0 - a.0) as f64).collect();
    if slopes.is_empty() { 0.0 } else { median(&mut slopes) }
}
