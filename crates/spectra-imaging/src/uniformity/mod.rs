//! How evenly a component is spread.

mod assess;
mod batch;
mod blend;
mod chart;
mod curve;
mod windows;

pub use assess::{Uniformity, UniformityTarget, UniformityTest};
pub use batch::{BatchUniformity, JudgedTablet};
pub use blend::BlendCurve;
pub use chart::{ControlChart, Verdict};
pub use curve::{InverseArea, Segregation, UniformityCurve, target_variance};
use spectra_core::Error as Core;

use crate::{Error, Map, Moments};

/// Macro-pixel analysis: the variance between the means of s × s windows, for each side s.
///
/// σ²(s) = Σ (mₖ − m̄)²/K over the K windows. It falls fast in a good mix, and slowly where a
/// component is gathered in lumps. Source: Cairós, chapter 8. Its eqs. 34 and 35 print a variance
/// within windows, which gives none of its tables. It also needs a rectangular image, where here
/// the windows may lie anywhere among the pixels that have a value.
///
/// ```
/// use spectra_imaging::{Grid, MacroPixels, Map};
///
/// let squares = Map::from_fn(Grid::new(100, 100), |row, column| ((row / 5 + column / 5) % 2) as f64);
/// let curve = MacroPixels::moving().curve(&squares)?;
/// assert_eq!(curve.variances()[0], 0.25);
/// assert_eq!(curve.segregation(0.0035)?.unwrap().scale, 7);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct MacroPixels {
    tiled: bool,
    largest: usize,
    coverage: f64,
}

impl MacroPixels {
    /// A window at every position: the thesis's continuous-level moving block (CLMB).
    pub fn moving() -> Self {
        Self { tiled: false, largest: usize::MAX, coverage: 1.0 }
    }

    /// Windows side by side from the top left, with the remainder unused: the thesis's
    /// discrete-level tiling (DLT). They are independent but few, so the curve is rougher.
    pub fn tiled() -> Self {
        Self { tiled: true, ..Self::moving() }
    }

    /// Stops at this side, instead of at the largest window that fits.
    pub fn up_to(self, side: usize) -> Self {
        Self { largest: side, ..self }
    }

    /// Counts a window if this share of its pixels have a value, and takes the mean of those. By
    /// default all must, so a few scattered bad pixels would rule out every large window: try 0.95.
    pub fn coverage(self, share: f64) -> Self {
        Self { coverage: share, ..self }
    }

    /// The uniformity curve of a map. The values are centred before they are summed, so a variance
    /// of 10⁻⁷ about a mean of 1 keeps its digits.
    ///
    /// # Errors
    /// [`Error::NoPixels`]; [`Error::Core`] for a side of 0, a coverage outside (0, 1], or a
    /// variance that overflows.
    pub fn curve(&self, map: &Map) -> Result<UniformityCurve, Error> {
        let share = self.coverage;
        Core::check_setting(
            "the coverage",
            share,
            share > 0.0 && share <= 1.0,
            "above 0, and at most 1",
        )?;
        Error::check_count("the largest side", self.largest)?;
        let moments = Moments::of(map)?;
        let largest = self.largest.min(map.grid().rows()).min(map.grid().columns());
        let tables = windows::Tables::of(map, &moments, self.coverage)?;
        let totals = if self.tiled { tables.tiled(largest) } else { tables.moving(largest) }?;
        let found = (1..).zip(totals).take_while(|(_, totals)| totals.windows > 0.0);
        let (variances, windows): (Vec<f64>, _) = found
            .map(|(side, totals)| (tables.variance(side, totals), totals.windows as usize))
            .unzip();
        if !variances.iter().all(|variance| variance.is_finite()) {
            return Err(Core::Overflow.into());
        }
        Ok(UniformityCurve { variances, windows, moments, grid: map.grid(), tiled: self.tiled })
    }
}
