use super::least_squares::LocalPolynomial;
use super::prelude::*;
use super::sliding::Sliding;

/// Smooths or differentiates with a polynomial that slides along the spectrum.
///
/// Each result is p⁽ᵈ⁾(xᵢ), where p is the least-squares polynomial through the window around
/// point i. Within half a window of an end, p is that of the first or last whole window, as in
/// SciPy's `mode="interp"`. Derivatives are per axis unit, with the sign of the axis.
///
/// Source: Savitzky and Golay, Anal. Chem. 36 (1964) 1627. Beyond the paper, an uneven axis gets a
/// fit on the true positions of every window. Text: `savgol(window=15,order=2,deriv=1)`.
///
/// ```
/// use spectra_preprocess::{Axis, AxisUnit, Pipeline, SavitzkyGolay, Spectrum};
///
/// let uneven = Axis::new([9.0, 7.5, 6.0, 5.0, 3.0, 2.0], AxisUnit::RamanShift)?;
/// let plan = Pipeline::new().then(SavitzkyGolay::new(5, 2).derivative(1)).plan(&uneven)?;
/// let (slope, _) = plan.apply_spectrum(&Spectrum::from_fn(&uneven, |x| 3.0 * x * x))?;
/// assert!((slope.values()[2] - 36.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails unless the window is odd, at most 1,001 and no longer than the spectrum, and
/// derivative ≤ order < window, with order at most 12.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SavitzkyGolay {
    window: usize,
    order: usize,
    derivative: usize,
}

impl SavitzkyGolay {
    /// Smooths over `window` points with a polynomial of this `order`.
    pub fn new(window: usize, order: usize) -> Self {
        Self { window, order, derivative: 0 }
    }

    /// Gives this derivative instead.
    #[must_use]
    pub fn derivative(self, derivative: usize) -> Self {
        Self { derivative, ..self }
    }

    pub(super) fn sliding(&self, axis: &Axis) -> Result<Sliding, Error> {
        self.check(axis.len())?;
        let fit = |first: usize| {
            LocalPolynomial::new(&axis.values()[first..first + self.window], self.order)
        };
        let mut current = (0, fit(0)?);
        Sliding::new(axis, self.window, |first, at| {
            if current.0 != first {
                current = (first, fit(first)?);
            }
            Ok(current.1.weights(at, self.derivative))
        })
    }

    pub(super) fn check(&self, len: usize) -> Result<(), Error> {
        let Self { window, order, derivative } = *self;
        Error::check_setting("window", window as f64, window % 2 == 1, "odd")?;
        check_count(
            "window",
            window,
            3,
            len.min(1001),
            "from 3 to 1001, and no longer than the spectrum",
        )?;
        check_count(
            "order",
            order,
            0,
            (window - 1).min(12),
            "less than the window, and at most 12",
        )?;
        check_count("deriv", derivative, 0, order, "at most the order")
    }
}

impl Parse for SavitzkyGolay {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let smoothing = Self::new(arguments.required("window")?, arguments.or("order", 2)?);
        Ok(smoothing.derivative(arguments.or("deriv", 0)?))
    }
}

impl Preprocessor for SavitzkyGolay {
    const NAME: &str = "savgol";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("window", self.window).and("order", self.order).unless(
            "deriv",
            self.derivative,
            0,
        )
    }

    fn effect(&self) -> Effect {
        if self.derivative == 0 { Effect::Keeps } else { Effect::Loses }
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.sliding(axis)?.into_operation(axis)
    }
}
