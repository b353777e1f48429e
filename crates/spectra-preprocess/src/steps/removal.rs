//! Steps that subtract known shapes in fitted amounts.

use super::least_squares::{estimators, powers};
use super::prelude::*;

/// y + `shift` − Σ (estimatorₖ·y)·termₖ. An empty `shift` adds nothing.
pub(super) fn removal<T: Real>(
    axis: &Axis,
    estimators: MatrixView<'_>,
    terms: MatrixView<'_>,
    shift: &[f64],
) -> Result<Operation<T>, Error> {
    let parts = [estimators.as_slice(), terms.as_slice(), shift];
    Ok(Operation::staged(Kind::Removal { terms: terms.rows() }, (axis, axis), &parts)?
        .cancelling(32.0))
}

/// Subtracts the least-squares polynomial through the whole spectrum, in the true positions.
///
/// Source: Barnes, Dhanoa and Lister, Appl. Spectrosc. 43 (1989) 772, who use order 2 after SNV.
/// Text: `detrend(order=1)`, which is the default, as in SciPy.
///
/// ```
/// use spectra_preprocess::{Axis, Detrend, Pipeline, Spectrum};
///
/// let spectrum = Spectrum::new(Axis::channels(3)?, [1.0_f64, 5.0, 3.0])?;
/// assert!((Pipeline::new().then(Detrend::new(1)).apply(&spectrum)?.values()[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for an order above 20, or not below the number of points.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Detrend {
    order: usize,
}

impl Detrend {
    /// Order 0 subtracts the mean.
    pub fn new(order: usize) -> Self {
        Self { order }
    }
}

impl Parse for Detrend {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        arguments.or("order", 1).map(Self::new)
    }
}

impl Preprocessor for Detrend {
    const NAME: &str = "detrend";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("order", self.order)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        check_count("order", self.order, 0, 20, "at most 20")?;
        check_room("the polynomial's terms", self.order + 1, axis.len())?;
        let terms = powers(axis.values(), self.order);
        removal(axis, estimators(terms.view())?.view(), terms.view(), &[])
    }
}

/// Subtracts a scaled background, such as the spectrum of the glass or the solvent: y − c·b.
///
/// Unless it is given, c comes from a least-squares fit of c·b plus a straight line to each
/// spectrum. The line is not subtracted. Bands of the sample bias c, so fit over a range that has
/// none. Text: `background(reference=FILE,from=900,to=1150)` or `background(reference=FILE,scale=1)`.
///
/// ```
/// use spectra_preprocess::{Axis, Background, Pipeline, Spectrum};
///
/// let axis = Axis::channels(6)?;
/// let glass = Spectrum::new(axis.clone(), [1.0, 3.0, 2.0, 1.0, 1.0, 1.0])?;
/// let film = Spectrum::new(axis, [2.0_f64, 6.0, 4.0, 2.0, 9.0, 2.0])?;
/// let alone = Pipeline::new().then(Background::new(glass).fitted_between(0.0, 3.0)).apply(&film)?;
/// assert!((alone.values()[4] - 7.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if the background is on another axis, or is straight over the fitted range.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Background {
    reference: Reference,
    span: Span,
    scale: Option<f64>,
}

impl Background {
    /// Fits the scale over the whole axis.
    pub fn new(background: impl Into<Reference>) -> Self {
        Self { reference: background.into(), span: Span::default(), scale: None }
    }

    /// Fits the scale over this range.
    #[must_use]
    pub fn fitted_between(self, from: f64, to: f64) -> Self {
        Self { span: Span::new(from, to), scale: None, ..self }
    }

    /// Uses this scale for every spectrum.
    #[must_use]
    pub fn scale(self, scale: f64) -> Self {
        Self { span: Span::default(), scale: Some(scale), ..self }
    }
}

impl Parse for Background {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let reference =
            arguments.reference("reference")?.ok_or_else(|| arguments.missing("reference"))?;
        match (Span::parse(arguments)?, arguments.optional("scale")?) {
            (span, Some(_)) if span != Span::default() => {
                Err("give a scale or a range to fit it over, not both".into())
            }
            (span, scale) => Ok(Self { reference, span, scale }),
        }
    }
}

impl Preprocessor for Background {
    const NAME: &str = "background";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        self.span
            .settings()
            .and_some("reference", self.reference.source())
            .and_some("scale", self.scale)
    }

    fn references(&mut self) -> Vec<&mut Reference> {
        alloc::vec![&mut self.reference]
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let background = self.reference.values_on(axis)?;
        if let Some(scale) = self.scale {
            Error::check_setting("scale", scale, true, "finite")?;
            let none = Matrix::zeros(0, 0);
            let shift = background.iter().map(|value| -scale * value).collect::<Vec<_>>();
            return removal(axis, none.view(), none.view(), &shift);
        }
        let fitted = self.span.points(axis)?;
        let line = powers(&axis.values()[fitted.clone()], 1);
        let terms = Matrix::from_rows(line.iter_rows().chain([&background[fitted.clone()]]))?;
        let mut estimator = alloc::vec![0.0; axis.len()];
        estimator[fitted].copy_from_slice(estimators(terms.view())?.row(2));
        removal(axis, MatrixView::from_row(&estimator), MatrixView::from_row(background), &[])
    }
}
