use spectra_core::Error as CoreError;

use crate::{Error, Model, Phases, Spectrum, SpectrumView};

/// A preprocessed spectrum beside the mixture of the two phases that is nearest to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Synthesis {
    /// The spectrum after the steps.
    pub measured: Spectrum,
    /// y꜀ + w·(yₐ − y꜀), with the least-squares share w.
    pub synthesised: Spectrum,
    /// Measured minus synthesised. Bands in it mean that two phases do not describe the sample.
    pub residual: Spectrum,
}

impl Model {
    /// For a two-phase model: the pure spectra, the intensity ratio and the route.
    pub fn phases(&self) -> Option<&Phases> {
        self.regression.estimator.downcast_ref()
    }

    /// For a two-phase model: the mixture of the pure spectra that is nearest to a raw spectrum, and
    /// what is left over. This is eq. 5 of Pazesh et al., at the content that makes their eq. 6 least.
    /// [`TwoPhase`](crate::TwoPhase) has an example.
    ///
    /// # Errors
    /// As [`predict`](Self::predict); [`Error::Core`] for another kind of model.
    pub fn synthesise<'a>(
        &self,
        spectrum: impl Into<SpectrumView<'a>>,
    ) -> Result<Synthesis, Error> {
        let phases = self
            .phases()
            .ok_or(CoreError::Unsuitable("only a two-phase model can synthesise a spectrum"))?;
        let (measured, _) = self.plan().apply_spectrum(spectrum)?;
        let mut residual = measured.clone();
        let (share, _) = phases.unmix(measured.values(), residual.values_mut())?;
        Ok(Synthesis { synthesised: phases.mixed(share), measured, residual })
    }
}
