use alloc::string::String;

use spectra_core::Error;

use crate::{Axis, Spectrum};

/// A spectrum that a step compares with.
///
/// A plain [`Spectrum`] converts into a raw reference: give it as measured, on the pipeline's input
/// axis, and it goes through the earlier steps just as the samples do.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Reference {
    pub(crate) spectrum: Spectrum,
    pub(crate) prepared: bool,
    /// What the pipeline's text calls it; `None` if it was learned.
    source: Option<String>,
}

impl Reference {
    /// A reference that skips the earlier steps, and is already on the axis that they produce.
    pub fn prepared(spectrum: Spectrum) -> Self {
        Self { prepared: true, ..spectrum.into() }
    }

    /// The spectrum. In a [`Plan`](crate::Plan) it has been through the earlier steps.
    pub fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    pub(super) fn named(spectrum: Spectrum, source: &str) -> Self {
        Self { spectrum, prepared: false, source: Some(source.into()) }
    }

    pub(super) fn learned(spectrum: Spectrum) -> Self {
        Self { spectrum, prepared: true, source: None }
    }

    pub(super) fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// Its values, for a step that is being planned on `axis`.
    ///
    /// # Errors
    /// If it is on another axis, or a value is not finite.
    pub fn values_on(&self, axis: &Axis) -> Result<&[f64], Error> {
        axis.view().check_same(self.spectrum.axis().view())?;
        Error::check_finite("the reference spectrum", self.spectrum.values())?;
        Ok(self.spectrum.values())
    }
}

impl From<Spectrum> for Reference {
    fn from(spectrum: Spectrum) -> Self {
        Self::named(spectrum, "<given>")
    }
}
