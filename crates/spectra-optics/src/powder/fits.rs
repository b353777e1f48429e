//! Fits over several sieve fractions of one material.

use alloc::vec::Vec;

use spectra_core::{Error as Core, Task, median, parallel};
use spectra_fit::{LeastSquares, Parameter};

use super::Powder;
use crate::error::{check_not_negative, finite};
use crate::{Error, Estimate, Length, PerLength, SpectraView, Summary};

/// A material's absorption coefficient, from the reflectance of its powders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AbsorptionFit {
    /// k.
    pub absorption: Estimate<PerLength>,
    /// How the fit ended, and how close it came in reflectance.
    pub summary: Summary,
}

impl AbsorptionFit {
    /// The k that minimises Σ (measured − [`Powder::r_infinite`])² over the sizes. Reflectances are
    /// absolute, of opaque beds.
    ///
    /// Source: Cairós, section 4.4.2.1. The thesis compares (1 − R∞)²/R∞, which lets the noise of
    /// the darkest powder rule the fit; this compares R∞.
    ///
    /// ```
    /// use spectra_optics::{AbsorptionFit, Length};
    ///
    /// let sizes = [63.0, 188.0, 450.0].map(Length::um);
    /// let found = AbsorptionFit::new(1.55, &sizes, &[0.478, 0.290, 0.165])?;
    /// assert!((found.absorption.value.as_per_cm() - 4.5).abs() < 0.1);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooDark`] if every powder is; [`Error::Core`] for lists that are empty or of two
    /// lengths, or as [`Powder::with_unknown_absorption`].
    pub fn new(index: f64, sizes: &[Length], reflectances: &[f64]) -> Result<Self, Error> {
        let powders = clear_powders(index, sizes, reflectances.len())?;
        let mut each = Vec::new();
        let mut too_dark = None;
        for (&size, &reflectance) in sizes.iter().zip(reflectances) {
            match Powder::with_unknown_absorption(index, size, reflectance) {
                Ok(powder) => each.push(powder.absorption().as_per_mm()),
                Err(error @ Error::TooDark { .. }) => too_dark = Some(error),
                Err(error) => return Err(error),
            }
        }
        if let Some(error) = too_dark.filter(|_| each.is_empty()) {
            return Err(error);
        }
        // The unknown is √k, in which R∞ is smooth down to 0.
        let start = [Parameter::new(median(&mut each).sqrt()).at_least(0.0)];
        let mut model = |root: &[f64], values: &mut [f64]| {
            for (value, powder) in values.iter_mut().zip(&powders) {
                *value = powder.absorbing(PerLength::per_mm(root[0] * root[0])).r_infinite();
            }
        };
        let found = LeastSquares::new(&start).solve(&mut model, reflectances)?;
        let root = found.estimate(0);
        let absorption = Estimate::new(
            PerLength::per_mm(root.value * root.value),
            root.standard_error.map(|e| PerLength::per_mm(2.0 * root.value * e)),
        );
        Ok(Self { absorption, summary: found.summary() })
    }

    /// A fit for each channel, from one spectrum of absolute reflectance for each size. A channel
    /// that cannot be fitted gets its error, and the rest go on.
    ///
    /// # Errors
    /// [`Error::Core`] for a bad index or size, or unless there is one spectrum for each size.
    pub fn spectrum<'a>(
        index: f64,
        sizes: &[Length],
        reflectances: impl Into<SpectraView<'a, f64>>,
    ) -> Result<Vec<Result<Self, Error>>, Error> {
        let values = reflectances.into().matrix();
        clear_powders(index, sizes, values.rows())?;
        let fit = |(): &mut (), channel| {
            Self::new(index, sizes, &values.column(channel).collect::<Vec<_>>())
        };
        let task = Task::begin("fitting channels", values.columns());
        Ok(parallel::map_counted(&task, 0..values.columns(), || (), fit)?)
    }
}

fn clear_powders(index: f64, sizes: &[Length], measured: usize) -> Result<Vec<Powder>, Error> {
    Core::check_length("a reflectance for each size", sizes.len(), measured)?;
    if sizes.is_empty() {
        return Err(Core::Unsuitable("the fit needs at least one particle size").into());
    }
    sizes.iter().map(|&size| Powder::new(index, PerLength::default(), size)).collect()
}

/// Scattering against particle size: S = b + a/d, as in annex 3 of Cairós.
///
/// ```
/// use spectra_optics::{Length, PerLength, SizeLaw};
///
/// let sizes = [100.0, 200.0, 400.0].map(Length::um);
/// let law = SizeLaw::fit(&sizes, &[10.5, 5.5, 3.0].map(PerLength::per_cm))?;
/// assert!((law.slope.value - 0.1).abs() < 1e-9);
/// assert!((law.size_at(PerLength::per_cm(4.5))?.as_um() - 250.0).abs() < 1e-6);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SizeLaw {
    /// a, which has no unit.
    pub slope: Estimate,
    /// b.
    pub offset: Estimate<PerLength>,
    /// How close the law comes, in mm⁻¹.
    pub summary: Summary,
}

impl SizeLaw {
    /// Fits the law by least squares.
    ///
    /// # Errors
    /// [`Error::Core`] unless there are 2 different sizes, each above 0 and with an S ≥ 0.
    pub fn fit(sizes: &[Length], scattering: &[PerLength]) -> Result<Self, Error> {
        Core::check_length("an S for each size", sizes.len(), scattering.len())?;
        for (size, s) in sizes.iter().zip(scattering) {
            Core::check_positive("a particle size in µm", size.as_um())?;
            check_not_negative("S per cm", s.as_per_cm())?;
        }
        if sizes.iter().all(|size| *size == sizes[0]) {
            return Err(Core::Unsuitable("the law needs at least two different sizes").into());
        }
        let observed: Vec<f64> = scattering.iter().map(|s| s.as_per_mm()).collect();
        let mut line = |p: &[f64], values: &mut [f64]| {
            values.iter_mut().zip(sizes).for_each(|(s, size)| *s = p[1] + p[0] / size.as_mm());
        };
        let found =
            LeastSquares::new(&[Parameter::new(0.0).step(1.0); 2]).solve(&mut line, &observed)?;
        Ok(Self {
            slope: found.estimate(0),
            offset: found.estimate(1).in_unit(PerLength::per_mm),
            summary: found.summary(),
        })
    }

    /// S at a size.
    ///
    /// # Errors
    /// [`Error::Core`] unless the size is above 0.
    pub fn at(&self, size: Length) -> Result<PerLength, Error> {
        Core::check_positive("the particle size in µm", size.as_um())?;
        finite(self.offset.value.as_per_mm() + self.slope.value / size.as_mm())
            .map(PerLength::per_mm)
    }

    /// The size that scatters so: d = a/(S − b). From a reflectance, S is K over its
    /// [`remission`](crate::remission).
    ///
    /// # Errors
    /// [`Error::Core`] if no size does.
    pub fn size_at(&self, scattering: PerLength) -> Result<Length, Error> {
        let size = self.slope.value / (scattering.as_per_mm() - self.offset.value.as_per_mm());
        let holds = size > 0.0 && size.is_finite();
        let rule = "one that the law gives at some size";
        Core::check_setting("S per cm", scattering.as_per_cm(), holds, rule)?;
        Ok(Length::mm(size))
    }
}
