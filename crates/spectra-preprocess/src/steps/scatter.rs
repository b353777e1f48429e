//! Multiplicative scatter correction, plain and extended.

use super::least_squares::{estimators, powers};
use super::prelude::*;
use crate::{SpectraView, Spectrum};

const MOST_ORDER: usize = 20;

/// Multiplicative scatter correction: fits y = a + b·r to a reference r, and gives (y − a)/b, in
/// the unit of r.
///
/// The reference is the mean training spectrum unless one is given. Source: Geladi, MacDougall and
/// Martens, Appl. Spectrosc. 39 (1985) 491. Text: `msc` or `msc(reference=FILE)`.
///
/// ```
/// use spectra_preprocess::{Axis, Msc, Pipeline, Spectrum};
///
/// let axis = Axis::channels(4)?;
/// let reference = Spectrum::new(axis.clone(), [1.0, 3.0, 2.0, 1.0])?;
/// let plan = Pipeline::new().then(Msc::new().reference(reference)).plan(&axis)?;
/// let mut output = [0.0_f64; 4];
/// plan.apply(&[5.0, 9.0, 7.0, 5.0], &mut output, &mut plan.scratch())?;
/// assert!((output[1] - 3.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for a constant reference. A spectrum with b = 0, such as a constant one, is
/// [`Degenerate`](crate::SpectrumError::Degenerate).
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Msc {
    reference: Option<Reference>,
}

impl Msc {
    /// Corrects toward the mean training spectrum.
    pub fn new() -> Self {
        Self::default()
    }

    /// Corrects toward this spectrum instead, and so needs no training.
    #[must_use]
    pub fn reference(self, reference: impl Into<Reference>) -> Self {
        Self { reference: Some(reference.into()) }
    }
}

impl Parse for Msc {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { reference: arguments.reference("reference")? })
    }
}

impl Preprocessor for Msc {
    const NAME: &str = "msc";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::default()
            .and_some("reference", self.reference.as_ref().and_then(Reference::source))
    }

    fn references(&mut self) -> Vec<&mut Reference> {
        self.reference.iter_mut().collect()
    }

    fn learns(&self) -> bool {
        self.reference.is_none()
    }

    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), crate::Error> {
        let spectra = training.spectra();
        let mean = Spectrum::new(spectra.axis().into(), spectra.matrix().column_means())?;
        self.reference = Some(Reference::learned(mean));
        Ok(())
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        Emsc { base: self.clone(), ..Emsc::new(0) }.plan(axis)
    }
}

/// Extended multiplicative scatter correction.
///
/// It fits y = Σ aₖ·uᵏ + Σ gⱼ·sⱼ + b·r + Σ hⱼ·cⱼ by least squares, and gives
/// (y − Σ aₖ·uᵏ − Σ gⱼ·sⱼ)/b, in the unit of r. Here u is the axis mapped onto [−1, 1] and r the
/// reference, which is the mean training spectrum unless one is given. Interferents sⱼ are fitted
/// and removed. Constituents cⱼ are fitted and kept, so that the chemistry does not bias a and b.
///
/// Source: Martens, Nielsen and Engelsen, Anal. Chem. 75 (2003) 394; eqs. 2-3 of Pazesh, who uses
/// the raw axis, which gives the same correction but is badly conditioned.
/// Text: `emsc(order=2,reference=FILE,constituents=FILE,interferents=FILE)`, each part optional.
///
/// ```
/// use spectra_preprocess::{Axis, Emsc, Spectrum};
///
/// let axis = Axis::channels(21)?;
/// let band = |x: f64| (-(x - 8.0).powi(2) / 4.0).exp();
/// let emsc = Emsc::new(2).reference(Spectrum::from_fn(&axis, band));
/// let measured = Spectrum::from_fn(&axis, |x| 3.0 * band(x) + 0.01 * x * x);
/// assert!((emsc.coefficients(&measured)?[0].scale - 3.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if one term is a mixture of the others. A spectrum with b = 0 is
/// [`Degenerate`](crate::SpectrumError::Degenerate).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Emsc {
    order: usize,
    #[cfg_attr(feature = "serde", serde(flatten))]
    base: Msc,
    constituents: Vec<Reference>,
    interferents: Vec<Reference>,
}

/// What [`Emsc`] finds in one spectrum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmscCoefficients {
    /// b: the multiple of the reference.
    pub scale: f64,
    /// aₖ: the baseline, from the constant up, on the axis mapped onto [−1, 1].
    pub polynomial: Vec<f64>,
    /// hⱼ, in the order given. Divide by `scale` to compare spectra.
    pub constituents: Vec<f64>,
    /// gⱼ, in the order given.
    pub interferents: Vec<f64>,
}

impl Emsc {
    /// Removes a polynomial of this `order`, and scales to the mean training spectrum.
    pub fn new(order: usize) -> Self {
        Self { order, base: Msc::new(), constituents: Vec::new(), interferents: Vec::new() }
    }

    /// Scales to this spectrum instead, and so needs no training.
    #[must_use]
    pub fn reference(self, reference: impl Into<Reference>) -> Self {
        Self { base: self.base.reference(reference), ..self }
    }

    /// Adds a spectrum, or a difference of spectra, that is fitted and kept.
    #[must_use]
    pub fn constituent(mut self, spectrum: impl Into<Reference>) -> Self {
        self.constituents.push(spectrum.into());
        self
    }

    /// Adds a spectrum that is fitted and removed.
    #[must_use]
    pub fn interferent(mut self, spectrum: impl Into<Reference>) -> Self {
        self.interferents.push(spectrum.into());
        self
    }

    /// The fitted coefficients of each spectrum, which must be on the axis of the references. With
    /// no reference, the mean of `spectra` serves. For a step within a pipeline, take it from
    /// [`Plan::steps`](crate::Plan::steps) and give it the output of the steps before it.
    ///
    /// # Errors
    /// As for planning, and if a value is not finite.
    pub fn coefficients<'a>(
        &self,
        spectra: impl Into<SpectraView<'a>>,
    ) -> Result<Vec<EmscCoefficients>, crate::Error> {
        let spectra = spectra.into();
        spectra
            .iter()
            .try_for_each(|spectrum| Error::check_finite("a spectrum", spectrum.values()))?;
        let axis = Axis::from(spectra.axis());
        let mut ready = self.clone();
        if ready.learns() {
            ready.learn(&TrainingSet { step: Self::NAME, spectra, target: None })?;
        }
        let estimators = estimators(ready.terms(&axis)?.view())?;
        let fit = |spectrum: &[f64]| {
            let mut found =
                estimators.iter_rows().map(|estimator| vector::dot(estimator, spectrum));
            let mut take = |count| found.by_ref().take(count).collect::<Vec<_>>();
            let polynomial = take(self.order + 1);
            let interferents = take(self.interferents.len());
            EmscCoefficients {
                polynomial,
                interferents,
                scale: take(1)[0],
                constituents: take(self.constituents.len()),
            }
        };
        Ok(spectra.matrix().iter_rows().map(fit).collect())
    }

    /// The polynomial, the interferents, the reference and the constituents, as rows.
    fn terms(&self, axis: &Axis) -> Result<Matrix, Error> {
        check_count("order", self.order, 0, MOST_ORDER, "at most 20")?;
        let polynomial = powers(axis.values(), self.order);
        let spectra =
            self.interferents.iter().chain(&self.base.reference).chain(&self.constituents);
        let spectra =
            spectra.map(|reference| reference.values_on(axis)).collect::<Result<Vec<_>, _>>()?;
        Matrix::from_rows(polynomial.iter_rows().chain(spectra))
    }
}

impl Parse for Emsc {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self {
            order: arguments.or("order", 2)?,
            base: Msc::parse(arguments)?,
            constituents: arguments.references("constituents")?,
            interferents: arguments.references("interferents")?,
        })
    }
}

impl Preprocessor for Emsc {
    const NAME: &str = "emsc";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("order", self.order)
            .and_some("reference", self.base.reference.as_ref().and_then(Reference::source))
            .and_some("constituents", self.constituents.first().and_then(Reference::source))
            .and_some("interferents", self.interferents.first().and_then(Reference::source))
    }

    fn references(&mut self) -> Vec<&mut Reference> {
        self.base
            .reference
            .iter_mut()
            .chain(&mut self.constituents)
            .chain(&mut self.interferents)
            .collect()
    }

    fn learns(&self) -> bool {
        self.base.learns()
    }

    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), crate::Error> {
        self.base.learn(training)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let spectra = 1 + self.constituents.len() + self.interferents.len();
        check_room("the model's terms", self.order.min(MOST_ORDER) + 1 + spectra, axis.len())?;
        let terms = self.terms(axis)?;
        let estimators = estimators(terms.view())?;
        let removed = self.order + 1 + self.interferents.len();
        let len = removed * axis.len();
        let parts =
            [&estimators.as_slice()[..len], &terms.as_slice()[..len], estimators.row(removed)];
        Operation::staged(Kind::Scatter { terms: removed }, (axis, axis), &parts)
    }
}
