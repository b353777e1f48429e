use super::arguments::Named;
use super::prelude::*;
use crate::Quantity;

/// The Kubelka-Munk function of the reflectance R of an opaque powder: (1 − R)²/(2R), which is the
/// ratio K/S of absorption to scattering, and has no unit.
///
/// Source: eq. 14 of Cairós Barreto's thesis (Universitat Autònoma de Barcelona, 2009). R is
/// absolute: the recorded reflectance times that of the [`standard`](Self::standard). Text:
/// `kubelka-munk(from=reflectance,standard=1)`; `from` may also be `reflectance-pct` or `absorbance`.
///
/// ```
/// use spectra_preprocess::{Axis, KubelkaMunk, Pipeline, Spectrum};
///
/// let recorded = Spectrum::new(Axis::channels(2)?, [0.625, 1.25])?;
/// let steps = Pipeline::new().then(KubelkaMunk::new().standard(0.8));
/// assert_eq!(steps.apply(&recorded)?.values(), [0.25, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for another quantity, or a standard outside (0, 1]. A set that says it holds
/// another quantity is [`WrongQuantity`](crate::Error::WrongQuantity). An R outside (0, 1] is
/// [`OutOfRange`](crate::SpectrumError::OutOfRange).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct KubelkaMunk {
    from: Quantity,
    standard: f64,
}

impl Default for KubelkaMunk {
    fn default() -> Self {
        Self { from: Quantity::Reflectance, standard: 1.0 }
    }
}

impl KubelkaMunk {
    /// For absolute reflectance, as a fraction.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the spectra hold: reflectance as a fraction or in per cent, or apparent absorbance.
    #[must_use]
    pub fn from(self, quantity: Quantity) -> Self {
        Self { from: quantity, ..self }
    }

    /// The absolute reflectance of the standard that the spectra were recorded against.
    #[must_use]
    pub fn standard(self, reflectance: f64) -> Self {
        Self { standard: reflectance, ..self }
    }
}

impl Parse for KubelkaMunk {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let Self { from, standard } = Self::default();
        Ok(Self {
            from: arguments.named("from")?.unwrap_or(from),
            standard: arguments.optional("standard")?.unwrap_or(standard),
        })
    }
}

impl Preprocessor for KubelkaMunk {
    const NAME: &str = "kubelka-munk";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("from", self.from.name()).and("standard", self.standard)
    }

    fn effect(&self) -> Effect {
        Effect::Converts { from: self.from, to: Quantity::Unknown }
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let Self { from, standard } = *self;
        let holds = 0.0 < standard && standard <= 1.0;
        Error::check_setting("standard", standard, holds, "a fraction above 0 and at most 1")?;
        let white = match from {
            Quantity::Reflectance | Quantity::Absorbance => T::of(1.0 / standard),
            Quantity::PercentReflectance => T::of(100.0 / standard),
            _ => return Err(Error::Unsuitable("it needs reflectance or apparent absorbance")),
        };
        Ok(Operation::in_place(axis, move |values: &mut [T]| {
            if from == Quantity::Absorbance {
                values.iter_mut().for_each(|value| *value = T::of(10.0).powf(-*value));
            }
            kernels::kubelka_munk(values, white)
        }))
    }
}
