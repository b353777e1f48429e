//! Spectra that come and go a few at a time, so that they need not fit in memory.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::ops::Range;

use crate::{Axis, Cube, CubeView, Error, Grid, Matrix, Quantity, Real, Spectra, SpectraView};

/// Whatever goes wrong in a [`ChunkSource`] or a [`ChunkSink`]. Downcast it to match on it.
pub type ChunkError = Box<dyn core::error::Error + Send + Sync>;

/// What a [`ChunkSource`] holds, which is known before any of it is read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The channel positions.
    pub axis: Axis,
    /// What the values measure.
    pub quantity: Quantity,
    /// The number of spectra.
    pub spectra: usize,
    /// The image that they form, row by row, if they are pixels.
    pub grid: Option<Grid>,
}

impl Outline {
    /// Of a set of spectra that form no image.
    pub fn set(axis: Axis, quantity: Quantity, spectra: usize) -> Self {
        Self { axis, quantity, spectra, grid: None }
    }

    /// Of a cube.
    pub fn cube(axis: Axis, quantity: Quantity, grid: Grid) -> Self {
        Self { axis, quantity, spectra: grid.pixels(), grid: Some(grid) }
    }

    /// The memory that all the spectra take in `f64`, or `usize::MAX` if it is more than that.
    pub fn bytes(&self) -> usize {
        self.spectra.saturating_mul(self.axis.len()).saturating_mul(size_of::<f64>())
    }
}

/// Spectra that can be read in runs, in any order and as often as a job needs.
///
/// Sets, cubes and their views are sources, in `f32` or `f64`, and so is `spectra_io::CubeFile`.
/// `spectra_imaging::Driver` runs jobs over any of them.
///
/// ```
/// use std::{borrow::Cow, ops::Range};
///
/// use spectra_core::{Axis, ChunkError, ChunkSource, Grid, Matrix, Outline, Quantity, Spectra};
///
/// /// A simulated image that is never held whole.
/// struct Ramp(Axis);
///
/// impl ChunkSource for Ramp {
///     fn outline(&self) -> Outline {
///         Outline::cube(self.0.clone(), Quantity::Intensity, Grid::new(100_000, 100_000))
///     }
///
///     fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
///         let values = Matrix::from_fn(rows.len(), self.0.len(), |i, j| (rows.start + i + j) as f64);
///         Ok(Cow::Owned(Spectra::new(self.0.clone(), values)?))
///     }
/// }
/// assert_eq!(Ramp(Axis::channels(3)?).read_chunk(7..9)?.matrix().row(1), [8.0, 9.0, 10.0]);
/// # Ok::<(), ChunkError>(())
/// ```
pub trait ChunkSource {
    /// The axis, the quantity, and how many spectra there are.
    fn outline(&self) -> Outline;

    /// These spectra, counted from 0, on the outline's axis.
    ///
    /// # Errors
    /// If `rows` is past the end, the spectra do not fit in memory, or reading fails.
    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError>;

    /// One spectrum's name in tables and warnings. By default it is its number, from 1.
    fn sample_name(&self, row: usize) -> String {
        row.saturating_add(1).to_string()
    }
}

/// A place for spectra that arrive in runs, in order. `spectra_io::SpectraWriter` is one, and a
/// `Vec<Spectra>` is another.
pub trait ChunkSink {
    /// Takes the next spectra.
    ///
    /// # Errors
    /// If they cannot be kept.
    fn write_chunk(&mut self, chunk: &Spectra) -> Result<(), ChunkError>;
}

impl ChunkSink for alloc::vec::Vec<Spectra> {
    fn write_chunk(&mut self, chunk: &Spectra) -> Result<(), ChunkError> {
        Error::check_memory("the spectra", size_of_val(chunk.matrix().as_slice()))?;
        self.push(chunk.clone());
        Ok(())
    }
}

impl<T: Real> ChunkSource for SpectraView<'_, T> {
    fn outline(&self) -> Outline {
        Outline::set(self.axis().into(), Quantity::Unknown, self.len())
    }

    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        Ok(Cow::Owned(Spectra::new(self.axis().into(), widened(*self, rows)?)?))
    }
}

impl<T: Real> ChunkSource for CubeView<'_, T> {
    fn outline(&self) -> Outline {
        Outline::cube(self.axis().into(), Quantity::Unknown, self.grid())
    }

    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        self.spectra.read_chunk(rows)
    }
}

impl<T: Real> ChunkSource for Spectra<T> {
    fn outline(&self) -> Outline {
        Outline::set(self.axis().clone(), self.quantity(), self.len())
    }

    /// The whole of an `f64` set is lent, not copied.
    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        let any: &dyn core::any::Any = self;
        if let Some(whole) = any.downcast_ref().filter(|_| rows == (0..self.len())) {
            return Ok(Cow::Borrowed(whole));
        }
        let values = widened(self.view(), rows.clone())?;
        Ok(Cow::Owned(self.labelling(rows, values)))
    }

    fn sample_name(&self, row: usize) -> String {
        self.name(row)
    }
}

impl<T: Real> ChunkSource for Cube<T> {
    fn outline(&self) -> Outline {
        Outline::cube(self.axis().clone(), self.unfold().quantity(), self.grid())
    }

    fn read_chunk(&self, rows: Range<usize>) -> Result<Cow<'_, Spectra>, ChunkError> {
        self.unfold().read_chunk(rows)
    }

    fn sample_name(&self, row: usize) -> String {
        self.unfold().name(row)
    }
}

fn widened<T: Real>(spectra: SpectraView<'_, T>, rows: Range<usize>) -> Result<Matrix, Error> {
    if rows.is_empty() {
        return Ok(Matrix::zeros(0, spectra.axis().len()));
    }
    Error::check_index("spectrum", rows.end - 1, spectra.len())?;
    spectra.matrix().slice_rows(rows).try_cast("the spectra")
}
