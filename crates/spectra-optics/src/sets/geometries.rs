use alloc::string::String;
use alloc::vec::Vec;

use spectra_core::{Task, parallel};

use crate::{Diffusion, Error, Geometry, Length, Spectra};

/// One number for all samples, or the column that holds each one's. A number or a name converts to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PerSample {
    /// The same for all.
    All(f64),
    /// The name of a reference column.
    Column(String),
}

impl From<f64> for PerSample {
    fn from(value: f64) -> Self {
        Self::All(value)
    }
}

impl From<&str> for PerSample {
    fn from(column: &str) -> Self {
        Self::Column(column.into())
    }
}

impl PerSample {
    /// NaN for a sample whose cell is empty, which the model then refuses.
    pub(crate) fn values(&self, spectra: &Spectra) -> Result<Vec<f64>, Error> {
        Ok(match self {
            Self::All(value) => alloc::vec![*value; spectra.len()],
            Self::Column(name) => {
                spectra.optional_numbers(name)?.iter().map(|v| v.unwrap_or(f64::NAN)).collect()
            }
        })
    }
}

/// A [`Geometry`] for each sample of a set, whose thickness or distance may come from a column.
///
/// ```
/// use spectra_optics::{Axis, Column, Geometries, Geometry, Length, Matrix, Spectra};
///
/// let tablets = Spectra::new(Axis::channels(3)?, Matrix::zeros(2, 3))?
///     .with_column(Column::numbers("height", [Some(2.3), None]))?;
/// let found = Geometries::slab_transmission("height", 1.5).of(&tablets)?;
/// assert!(found[0] == Geometry::slab_transmission(Length::mm(2.3), 1.5) && found[1].is_err());
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Geometries {
    /// A half-space has none.
    thickness_mm: Option<PerSample>,
    transmits: bool,
    distance_mm: Option<PerSample>,
    index: f64,
    outside_index: f64,
    diffusion: Diffusion,
}

impl Geometries {
    /// As [`Geometry::slab_transmission`].
    pub fn slab_transmission(thickness_mm: impl Into<PerSample>, index: f64) -> Self {
        Self { transmits: true, ..Self::slab_reflectance(thickness_mm, index) }
    }

    /// As [`Geometry::slab_reflectance`].
    pub fn slab_reflectance(thickness_mm: impl Into<PerSample>, index: f64) -> Self {
        Self { thickness_mm: Some(thickness_mm.into()), ..Self::half_space(index) }
    }

    /// As [`Geometry::half_space`].
    pub fn half_space(index: f64) -> Self {
        Self {
            thickness_mm: None,
            transmits: false,
            distance_mm: None,
            index,
            outside_index: 1.0,
            diffusion: Diffusion::default(),
        }
    }

    /// As [`Geometry::at_distance`].
    pub fn at_distance_mm(self, distance_mm: impl Into<PerSample>) -> Self {
        Self { distance_mm: Some(distance_mm.into()), ..self }
    }

    /// As [`Geometry::surrounded_by`].
    pub fn surrounded_by(self, index: f64) -> Self {
        Self { outside_index: index, ..self }
    }

    /// As [`Geometry::diffusion`].
    pub fn diffusion(self, diffusion: Diffusion) -> Self {
        Self { diffusion, ..self }
    }

    /// The geometry of each sample, or what is wrong with its numbers.
    ///
    /// # Errors
    /// [`Error::Column`] for a column that is missing or holds text.
    pub fn of(&self, spectra: &Spectra) -> Result<Vec<Result<Geometry, Error>>, Error> {
        let values = |given: &Option<PerSample>| given.as_ref().map(|mm| mm.values(spectra));
        let thicknesses = values(&self.thickness_mm).transpose()?;
        let distances = values(&self.distance_mm).transpose()?;
        let geometry = |(): &mut (), row: usize| {
            let length = |all: &Option<Vec<f64>>| all.as_ref().map(|mm| Length::mm(mm[row]));
            self.with(length(&thicknesses), length(&distances))
        };
        let task = Task::begin("setting up geometries", spectra.len());
        Ok(parallel::map_counted(&task, 0..spectra.len(), || (), geometry)?)
    }

    fn with(&self, thickness: Option<Length>, distance: Option<Length>) -> Result<Geometry, Error> {
        let whole = match thickness {
            Some(d) if self.transmits => Geometry::slab_transmission(d, self.index),
            Some(d) => Geometry::slab_reflectance(d, self.index),
            None => Geometry::half_space(self.index),
        };
        let whole = whole?.surrounded_by(self.outside_index)?.diffusion(self.diffusion);
        distance.map_or(Ok(whole), |distance| whole.at_distance(distance))
    }
}
