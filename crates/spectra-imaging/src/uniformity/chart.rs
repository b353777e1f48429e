use spectra_core::Error as Core;

use super::curve::check_alike;
use crate::analysis::mean_and_sd;
use crate::{Error, Grid, UniformityCurve};

/// A limit on σ² at one macro-pixel side, by which each tablet of a batch passes or fails.
///
/// Source: Cairós, figure 75. The thesis leaves the limit to the user, as [`around`](Self::around)
/// does; [`from_good`](Self::from_good) goes beyond it.
///
/// ```
/// use spectra_imaging::{ControlChart, Grid, MacroPixels, Map};
///
/// let stripes = |width: usize| Map::from_fn(Grid::new(30, 30), |_, column| (column / width % 2) as f64);
/// let curve = |width| MacroPixels::moving().curve(&stripes(width));
/// let chart = ControlChart::around(&curve(1)?, 5, 2.0)?;
/// assert!(chart.judge(&curve(2)?)?.uniform && !chart.judge(&curve(6)?)?.uniform);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ControlChart {
    side: usize,
    centre: f64,
    limit: f64,
    grid: Grid,
}

/// One tablet on a [`ControlChart`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Its σ² at the chart's side.
    pub variance: f64,
    /// Whether that is within the limit.
    pub uniform: bool,
}

impl ControlChart {
    /// The centre is one standard tablet's variance at `side`, and the limit `factor` times that.
    ///
    /// # Errors
    /// [`Error::NoWindow`]; [`Error::Core`] unless `factor` is at least 1 and the variance above 0.
    pub fn around(standard: &UniformityCurve, side: usize, factor: f64) -> Result<Self, Error> {
        Core::check_setting("the limit's factor", factor, factor >= 1.0, "at least 1")?;
        let centre = standard.variance_at(side)?;
        Core::check_positive("a standard's variance", centre)?;
        Ok(Self { side, centre, limit: factor * centre, grid: standard.grid })
    }

    /// The centre is the geometric mean of good tablets' variances, and the limit lies three
    /// standard deviations above it in the logarithm, since variances are skewed. The limit is
    /// rough with fewer than about ten tablets.
    ///
    /// # Errors
    /// [`Error::NoWindow`]; [`Error::Core`] for fewer than 3 tablets, a variance of 0, or
    /// different pixel sizes.
    pub fn from_good(tablets: &[UniformityCurve], side: usize) -> Result<Self, Error> {
        let count = tablets.len();
        Core::check_setting("the number of good tablets", count as f64, count >= 3, "at least 3")?;
        let logarithm = |tablet: &UniformityCurve| {
            check_alike(tablets[0].grid, tablet.grid)?;
            Ok(Self::around(tablet, side, 1.0)?.centre.ln())
        };
        let (mean, sd) =
            mean_and_sd(&tablets.iter().map(logarithm).collect::<Result<Vec<_>, Error>>()?);
        let limit = (mean + 3.0 * sd.unwrap_or(0.0)).exp();
        Ok(Self { side, centre: mean.exp(), limit, grid: tablets[0].grid })
    }

    /// The macro-pixel side, in pixels.
    pub fn side(&self) -> usize {
        self.side
    }

    /// The variance of a typical good tablet.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The most that passes.
    pub fn limit(&self) -> f64 {
        self.limit
    }

    /// Places one tablet on the chart.
    ///
    /// # Errors
    /// [`Error::NoWindow`]; [`Error::Core`] for another pixel size.
    pub fn judge(&self, tablet: &UniformityCurve) -> Result<Verdict, Error> {
        check_alike(self.grid, tablet.grid)?;
        let variance = tablet.variance_at(self.side)?;
        Ok(Verdict { variance, uniform: variance <= self.limit })
    }
}
