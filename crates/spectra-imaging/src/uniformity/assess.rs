//! The uniformity of one map, from a target to its indices and warnings.

use spectra_core::Column;

use super::{InverseArea, MacroPixels, Segregation, UniformityCurve, target_variance};
use crate::{Error, ImagingWarning, Map};

/// Where the variance σt² that counts as uniform comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum UniformityTarget {
    /// It is given, in the square of the map's unit.
    Variance(f64),
    /// A macro-pixel may lie this far from the mean, in the map's unit: see [`target_variance`].
    Tolerance(f64),
    /// It is the [variance of a random mix](UniformityCurve::random_variance) in macro-pixels of
    /// this side. The map must hold fractions.
    RandomAt(usize),
}

/// Judges a map against a target, as `spectra uniformity` does. [`MacroPixels`] and
/// [`UniformityCurve`] give the equations and their source.
///
/// ```
/// use spectra_imaging::{Grid, Map, UniformityTarget, UniformityTest};
///
/// let squares = Map::from_fn(Grid::new(100, 100), |row, column| ((row / 5 + column / 5) % 2) as f64);
/// let found = UniformityTest::new(UniformityTarget::Variance(0.0035)).assess(&squares, None)?;
/// assert!(found.segregation.is_some_and(|it| it.scale == 7) && found.warnings.is_empty());
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct UniformityTest {
    target: UniformityTarget,
    windows: MacroPixels,
    confidence: f64,
    particle_pixels: f64,
}

/// What a [`UniformityTest`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uniformity {
    /// The map's curve.
    pub curve: UniformityCurve,
    /// σt².
    pub target_variance: f64,
    /// Where the curve first meets the target, if it does.
    pub segregation: Option<Segregation>,
    /// The line of σ² against 1/area, if the curve has three sides and is not level.
    pub inverse_area: Option<InverseArea>,
    /// The standard's curve, if a standard was given.
    pub standard: Option<UniformityCurve>,
    /// Where the standard's curve first meets the target: its scale is the scale of scrutiny.
    pub scrutiny: Option<Segregation>,
    /// The [area between](UniformityCurve::area_above) the curve and the standard's.
    pub area_above_standard: Option<f64>,
    /// Reasons to doubt the scale.
    pub warnings: Vec<ImagingWarning>,
    particle_pixels: f64,
}

impl UniformityTest {
    /// With [moving](MacroPixels::moving) windows.
    pub fn new(target: UniformityTarget) -> Self {
        Self { target, windows: MacroPixels::moving(), confidence: 0.95, particle_pixels: 1.0 }
    }

    /// Lays out the macro-pixels in another way.
    pub fn windows(self, windows: MacroPixels) -> Self {
        Self { windows, ..self }
    }

    /// The share of macro-pixels that a [tolerance](UniformityTarget::Tolerance) must hold (default 0.95).
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// The area of one particle in pixels, for a random mix and Lacey's ratio (default 1).
    pub fn particle_pixels(self, particle_pixels: f64) -> Self {
        Self { particle_pixels, ..self }
    }

    /// Judges a map, and compares it with that of a uniform `standard` if there is one.
    ///
    /// # Errors
    /// As [`MacroPixels::curve`]; [`Error::Core`] for a target that is not allowed, or a standard
    /// with another pixel size.
    pub fn assess(&self, map: &Map, standard: Option<&Map>) -> Result<Uniformity, Error> {
        let curve = self.windows.curve(map)?;
        let target = match self.target {
            UniformityTarget::Variance(variance) => variance,
            UniformityTarget::Tolerance(tolerance) => target_variance(tolerance, self.confidence)?,
            UniformityTarget::RandomAt(side) => {
                curve.random_variance(side, self.particle_pixels)?
            }
        };
        let segregation = curve.segregation(target)?;
        let warning = match segregation {
            None => Some(ImagingWarning::TargetNotMet { largest_side: curve.variances().len() }),
            Some(Segregation { near_image_size, scale, .. }) => {
                near_image_size.then_some(ImagingWarning::ScaleNearImageSize { scale })
            }
        };
        let mut found = Uniformity {
            inverse_area: curve.against_inverse_area().ok(),
            curve,
            target_variance: target,
            segregation,
            standard: None,
            scrutiny: None,
            area_above_standard: None,
            warnings: Vec::from_iter(warning),
            particle_pixels: self.particle_pixels,
        };
        if let Some(standard) = standard {
            let standard = self.windows.curve(standard)?;
            found.scrutiny = standard.segregation(target)?;
            found.area_above_standard = Some(found.curve.area_above(&standard)?);
            found.standard = Some(standard);
        }
        Ok(found)
    }
}

impl Uniformity {
    /// The scale of segregation over the scale of scrutiny, if both were found.
    pub fn relative_scale(&self) -> Option<f64> {
        Some(self.segregation?.relative_scale(&self.scrutiny?))
    }

    /// A row for each `side`, with its number of `windows` and its `variance`. The columns `kramer`,
    /// `kramer_from_pixels`, `lacey` and `over_standard` follow, where the map supports them.
    pub fn table(&self) -> Vec<Column> {
        let curve = &self.curve;
        let sides = curve.variances().len();
        let columns = [
            ("side", Some((1..=sides).map(|side| side as f64).collect())),
            ("windows", Some(curve.windows().iter().map(|&count| count as f64).collect())),
            ("variance", Some(curve.variances().to_vec())),
            ("kramer", curve.kramer(self.target_variance).ok()),
            ("kramer_from_pixels", curve.kramer_from_pixels(self.target_variance).ok()),
            ("lacey", curve.lacey(self.particle_pixels).ok()),
            ("over_standard", self.standard.as_ref().and_then(|it| curve.relative_to(it).ok())),
        ];
        let column = |(name, values): (&str, Option<Vec<f64>>)| {
            values.map(|values| Column::numbers(name, (0..sides).map(|at| values.get(at).copied())))
        };
        columns.into_iter().filter_map(column).collect()
    }
}
