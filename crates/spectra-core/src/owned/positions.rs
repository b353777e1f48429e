//! Finds the grid that stage positions lie on.

use alloc::vec::Vec;

use num_traits::Float;

use crate::{Cube, Error, PixelSize, Real, Spectra, median, vector};

/// How far a position may be from its pixel's centre, in pixels.
const REACH: f64 = 0.3;
/// A grid may have this many pixels for each spectrum. A sparser one is taken for no grid at all.
const MOST_PIXELS_EACH: usize = 4;

impl<T: Real> Cube<T> {
    /// Puts spectra that were measured in any order on the grid of their stage positions, each
    /// given as (x, y) in µm.
    ///
    /// Column 0 has the least x, and row 0 the least y. The steps become the pixel size. A stage
    /// may miss a pixel's centre by 0.3 of a step. A pixel that was not measured holds NaN.
    ///
    /// ```
    /// use spectra_core::{Axis, Cube, Matrix, Spectra};
    ///
    /// let spectra = Spectra::new(Axis::channels(1)?, Matrix::new(vec![1.0, 2.0, 3.0, 4.0], 1)?)?;
    /// let serpentine = [(0.0, 0.0), (5.0, 0.0), (5.0, 2.0), (0.0, 2.0)];
    /// let cube = Cube::from_positions(&spectra, &serpentine)?;
    /// assert_eq!(cube.unfold().matrix().as_slice(), [1.0, 2.0, 4.0, 3.0]);
    /// # Ok::<(), spectra_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Length`] unless each spectrum has a position; [`Error::NotFinite`];
    /// [`Error::OffGrid`]; [`Error::SamePixel`]; [`Error::Unsuitable`] if there is no spectrum, or
    /// if over three quarters of the grid would be empty.
    pub fn from_positions(
        spectra: &Spectra<T>,
        positions_um: &[(f64, f64)],
    ) -> Result<Self, Error> {
        Error::check_length("the list of positions", spectra.len(), positions_um.len())?;
        if spectra.is_empty() {
            return Err(Error::Unsuitable("a cube needs at least one spectrum"));
        }
        let (x, y): (Vec<f64>, Vec<f64>) = positions_um.iter().copied().unzip();
        let (mut x, mut y) = (Steps::of("x", &x)?, Steps::of("y", &y)?);
        // A line scan wanders across its line by much less than a step.
        if x.len >= spectra.len() && y.span < REACH * x.pitch {
            y = Steps::single(x.pitch);
        } else if y.len >= spectra.len() && x.span < REACH * y.pitch {
            x = Steps::single(y.pitch);
        }
        let pixels = x.len.saturating_mul(y.len);
        if pixels / MOST_PIXELS_EACH > spectra.len() {
            return Err(Error::Unsuitable("the positions are too scattered to form an image"));
        }

        let mut sources = alloc::vec![None; pixels];
        for (index, &(x_um, y_um)) in positions_um.iter().enumerate() {
            let place = x.index(x_um).zip(y.index(y_um));
            let (column, row) = place.ok_or(Error::OffGrid { index, x_um, y_um })?;
            if let Some(first) = sources[row * x.len + column].replace(index) {
                return Err(Error::SamePixel { first, second: index });
            }
        }
        let or_else = |pitch: f64, other: f64| if pitch > 0.0 { pitch } else { other };
        let size = PixelSize::from_um(or_else(x.pitch, y.pitch), or_else(y.pitch, x.pitch));
        Ok(Self::new(spectra.gather(&sources), y.len, x.len)?.with_pixel_size(size.ok()))
    }
}

/// Evenly spaced positions along one direction.
struct Steps {
    first: f64,
    pitch: f64,
    len: usize,
    span: f64,
}

impl Steps {
    fn single(pitch: f64) -> Self {
        Self { first: 0.0, pitch, len: 1, span: 0.0 }
    }

    fn of(what: &'static str, positions: &[f64]) -> Result<Self, Error> {
        Error::check_finite(what, positions)?;
        let mut sorted = positions.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let span = sorted[sorted.len() - 1] - sorted[0];
        if span == 0.0 {
            return Ok(Self::single(0.0));
        }
        // Most gaps are jitter within a row, but most of the length is in the steps between rows.
        let mut by_size = gaps(&sorted);
        by_size.sort_unstable_by(f64::total_cmp);
        let mut covered = 0.0;
        let past_half = |gap: &f64| {
            covered += gap;
            covered >= span / 2.0
        };
        let rough = by_size.into_iter().find(past_half).unwrap_or(span);

        let levels = sorted.chunk_by(|a, b| b - a <= rough / 2.0).map(vector::mean);
        let levels: Vec<f64> = levels.collect();
        let mut steps = gaps(&levels);
        let typical = median(&mut steps);
        let count: f64 = steps.iter().map(|gap| Float::round(gap / typical)).sum();
        let pitch = (levels[levels.len() - 1] - levels[0]) / count;
        if !pitch.is_normal() {
            return Err(Error::Overflow);
        }
        Ok(Self { first: levels[0], pitch, len: (count as usize).saturating_add(1), span })
    }

    fn index(&self, position: f64) -> Option<usize> {
        if self.len == 1 {
            return Some(0);
        }
        let exact = (position - self.first) / self.pitch;
        let nearest = Float::round(exact).clamp(0.0, (self.len - 1) as f64);
        ((exact - nearest).abs() <= REACH).then_some(nearest as usize)
    }
}

fn gaps(sorted: &[f64]) -> Vec<f64> {
    sorted.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
