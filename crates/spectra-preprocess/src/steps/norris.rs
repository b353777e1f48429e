use super::least_squares::{estimators, unit_positions};
use super::prelude::*;
use super::sliding::Sliding;

/// A gap-segment derivative, from the means m of segments of points with gaps between them.
///
/// On an even axis, with h the distance between the centres of neighbouring segments, the first
/// derivative is (m₂ − m₁)/h and the second is (m₁ − 2m₂ + m₃)/h².
///
/// Source: Norris and Williams, Cereal Chem. 61 (1984) 158. Unlike there, the result is divided by
/// h, so it is per axis unit with the sign of the axis. On an uneven axis it stays exact for a
/// polynomial of the derivative's order. Points too near an end repeat the nearest full result.
/// Text: `norris(segment=5,gap=3,deriv=1)`.
///
/// ```
/// use spectra_preprocess::{Axis, Norris, Pipeline, Spectrum};
///
/// let parabola = Spectrum::from_fn(&Axis::channels(30)?, |x| 3.0 * x * x);
/// assert!((Pipeline::new().then(Norris::new(5, 3)).apply(&parabola)?.values()[10] - 60.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails unless the derivative is 1 or 2 and the whole window has a middle point: an odd
/// gap for the first derivative, an odd segment for the second. The window must fit the spectrum.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Norris {
    segment: usize,
    gap: usize,
    derivative: usize,
}

impl Norris {
    /// The first derivative, from segments of `segment` points with `gap` points between them.
    pub fn new(segment: usize, gap: usize) -> Self {
        Self { segment, gap, derivative: 1 }
    }

    /// Gives this derivative instead.
    #[must_use]
    pub fn derivative(self, derivative: usize) -> Self {
        Self { derivative, ..self }
    }

    /// The derivative of the polynomial that has the same segment means as the window at `x`.
    fn weights(&self, x: &[f64]) -> Result<Vec<f64>, Error> {
        let u = unit_positions(x);
        let count = self.derivative + 1;
        let pitch = self.segment + self.gap;
        let mean_power = |power: usize, k: usize| {
            u[k * pitch..][..self.segment].iter().map(|&u| num_traits::pow(u, power)).sum::<f64>()
                / self.segment as f64
        };
        let estimators = estimators(Matrix::from_fn(count, count, mean_power).view())?;
        let per_axis_unit = num_traits::pow(2.0 / (x[x.len() - 1] - x[0]).abs(), self.derivative)
            * self.derivative as f64;
        let weight = |i: usize| {
            if i % pitch < self.segment { estimators[(self.derivative, i / pitch)] } else { 0.0 }
        };
        Ok((0..x.len()).map(|i| weight(i) * per_axis_unit / self.segment as f64).collect())
    }
}

impl Parse for Norris {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self::new(arguments.required("segment")?, arguments.required("gap")?)
            .derivative(arguments.or("deriv", 1)?))
    }
}

impl Preprocessor for Norris {
    const NAME: &str = "norris";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("segment", self.segment).and("gap", self.gap).and("deriv", self.derivative)
    }

    fn effect(&self) -> Effect {
        Effect::Loses
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let Self { segment, gap, derivative } = *self;
        check_count("deriv", derivative, 1, 2, "1 or 2")?;
        check_count("segment", segment, 1, 200, "from 1 to 200")?;
        check_count("gap", gap, 0, 200, "at most 200")?;
        let window = segment + derivative * (segment + gap);
        let (name, middle) = if derivative == 1 { ("gap", gap) } else { ("segment", segment) };
        Error::check_setting(name, middle as f64, window % 2 == 1, "odd for this derivative")?;
        check_points(axis, window, "at least that of the segments and gaps together")?;
        Sliding::new(axis, window, |first, _| self.weights(&axis.values()[first..first + window]))?
            .into_operation(axis)
    }
}
