use spectra_core::{Error as Core, Quantity, parallel};

use crate::{Axis, Cube, CubeView, Error, Grid, Matrix, Real, Spectra};

/// From a camera's counts x to reflectance R, as a fraction, for each pixel and channel.
///
/// The references are cubes on the sample's axis, and all of one size: the sample's, or one row
/// that serves every row (a line camera), or one pixel that serves all. [`bin`](crate::bin) averages
/// frames into one row. Source: Cairós, chapter 3.
///
/// ```
/// use spectra_imaging::{Axis, Correction, Cube, Matrix, Spectra};
///
/// let image = |counts: [f64; 2]| Cube::new(Spectra::new(Axis::channels(2)?, Matrix::from_rows([counts])?)?, 1, 1);
/// let correction = Correction::dark_and_white(&image([100.0, 120.0])?, &image([900.0, 520.0])?)?;
/// let reflectance = correction.apply(&image([500.0, 220.0])?)?;
/// assert_eq!(reflectance.unfold().matrix().row(0), [0.5, 0.25]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Correction {
    axis: Axis,
    grid: Grid,
    /// [x₀, a, b, c] of R = a + b·(x − x₀) + c·(x − x₀)², for each pixel and channel.
    curves: Vec<[f64; 4]>,
}

const DEAD: [f64; 4] = [f64::NAN; 4];

impl Correction {
    /// R = (x − dark)/(white − dark).
    ///
    /// # Errors
    /// [`Error::Core`] if the axes or sizes differ; [`Error::NoPixels`] if the white is nowhere
    /// above the dark.
    pub fn dark_and_white<'a, T: Real>(
        dark: impl Into<CubeView<'a, T>>,
        white: impl Into<CubeView<'a, T>>,
    ) -> Result<Self, Error> {
        Self::each(&[dark.into(), white.into()], |_, x| {
            if x[1] > x[0] { [x[0], 0.0, 1.0 / (x[1] - x[0]), 0.0] } else { DEAD }
        })
    }

    /// The least-squares quadratic of R on x through three or more standards, which also corrects a
    /// detector that is not linear. Each standard comes with its certified reflectance as a
    /// fraction: one value, or one for each channel. A dark image is a standard of 0.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Correction, Cube, Matrix, Spectra};
    ///
    /// let image = |x: f64| Cube::new(Spectra::new(Axis::channels(1)?, Matrix::from_rows([[x]])?)?, 1, 1);
    /// let (black, grey, white) = (image(20.0)?, image(60.0)?, image(90.0)?);
    /// let correction = Correction::quadratic(&[(&black, &[0.04]), (&grey, &[0.36]), (&white, &[0.81])])?;
    /// assert!((correction.apply(&image(50.0)?)?.unfold().matrix()[(0, 0)] - 0.25).abs() < 1e-12);
    /// # Ok::<(), spectra_imaging::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] for fewer than three standards, a reflectance outside 0 to 1.5 or of the
    /// wrong length, or axes or sizes that differ; [`Error::NoPixels`] if no element responds.
    pub fn quadratic<'a, T: Real>(
        standards: &[(impl Into<CubeView<'a, T>> + Copy, &[f64])],
    ) -> Result<Self, Error> {
        let count = standards.len();
        Core::check_setting("the number of standards", count as f64, count >= 3, "at least 3")?;
        let cubes: Vec<CubeView<'a, T>> = standards.iter().map(|&(cube, _)| cube.into()).collect();
        for (_, certified) in standards {
            if certified.len() != 1 {
                Core::check_length("a reflectance", cubes[0].axis().len(), certified.len())?;
            }
            for &value in *certified {
                let name = "a standard's reflectance";
                let rule = "a fraction, not per cent";
                Core::check_setting(name, value, (0.0..=1.5).contains(&value), rule)?;
            }
        }
        Self::each(&cubes, |channel, x| {
            parabola(x, standards.iter().map(|(_, certified)| certified[channel % certified.len()]))
        })
    }

    /// `curve` is given a channel, and each reference's counts in one pixel of it.
    fn each<T: Real>(
        references: &[CubeView<'_, T>],
        curve: impl Fn(usize, &[f64]) -> [f64; 4],
    ) -> Result<Self, Error> {
        let axis = references[0].axis();
        let grid = references[0].grid();
        for reference in references {
            axis.check_same(reference.axis())?;
            grid.check_same(reference.grid())?;
        }
        let mut counts = vec![0.0; references.len()];
        let element = |at: usize| {
            for (count, reference) in counts.iter_mut().zip(references) {
                *count = reference.unfold().matrix().as_slice()[at].widen();
            }
            let found = curve(at % axis.len(), &counts);
            if found.iter().chain(&counts).all(|value| value.is_finite()) { found } else { DEAD }
        };
        let curves: Vec<[f64; 4]> = (0..grid.pixels() * axis.len()).map(element).collect();
        let correction = Self { axis: axis.into(), grid, curves };
        if correction.dead_elements() == correction.curves.len() {
            return Err(Error::NoPixels("the response to the references"));
        }
        Ok(correction)
    }

    /// The number of pixel-and-channel elements whose counts do not rise with the reflectance.
    /// They give NaN, which [`repair`](crate::repair) can mend or a crop can remove.
    pub fn dead_elements(&self) -> usize {
        self.curves.iter().filter(|curve| curve[0].is_nan()).count()
    }

    /// The reflectance of a sample.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, or a size that the references do not serve.
    pub fn apply<'a, T: Real>(&self, sample: impl Into<CubeView<'a, T>>) -> Result<Cube<T>, Error> {
        let sample = sample.into();
        self.axis.view().check_same(sample.axis())?;
        let serves_every_row = self.grid.rows() == 1 && self.grid.columns() == sample.columns();
        if self.grid.pixels() > 1 && !serves_every_row {
            self.grid.check_same(sample.grid())?;
        }
        let counts = sample.unfold().matrix();
        let channels = self.axis.len();
        let mut values = Matrix::zeros(counts.rows(), channels);
        parallel::map(values.iter_rows_mut().enumerate(), |(pixel, values)| {
            let curves = &self.curves[pixel % self.grid.pixels() * channels..];
            for ((value, x), [origin, a, b, c]) in
                values.iter_mut().zip(counts.row(pixel)).zip(curves)
            {
                let x = x.widen() - origin;
                *value = T::of(a + x * (b + x * c));
            }
        });
        let spectra = Spectra::new(self.axis.clone(), values)?.with_quantity(Quantity::Reflectance);
        Ok(Cube::on(sample.grid(), spectra)?)
    }
}

/// Fits in polynomials that are orthogonal over `x`, so that large counts cost no digits.
fn parabola(x: &[f64], y: impl Iterator<Item = f64> + Clone) -> [f64; 4] {
    let count = x.len() as f64;
    let origin = x.iter().sum::<f64>() / count;
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        x.iter().zip(y.clone()).map(|(x, y)| term(x - origin, y)).sum::<f64>()
    };
    let squares = sum(&|u, _| u * u);
    let lean = sum(&|u, _| u * u * u) / squares;
    let level = squares / count;
    let bend = |u: f64| u * (u - lean) - level;
    let bends = sum(&|u, _| bend(u).powi(2));
    let slope = sum(&|u, y| u * y) / squares;
    let curvature = sum(&|u, y| bend(u) * y) / bends;
    // With only two different counts, as when the detector saturates, the bend is rounding error.
    if slope > 0.0 && bends > 1e-12 * squares * squares {
        [origin, sum(&|_, y| y) / count - curvature * level, slope - curvature * lean, curvature]
    } else {
        DEAD
    }
}
