//! Copies of spectra, which are refused if there is no room for them.

use std::any::Any;
use std::borrow::Cow;

use crate::{CoreError, Real, Spectra};

/// Refuses a copy in `f64` for which there is no room.
pub(crate) fn check_copy(spectra: usize, channels: usize) -> Result<(), CoreError> {
    let bytes = spectra.saturating_mul(channels).saturating_mul(size_of::<f64>());
    CoreError::check_memory("a copy of the spectra", bytes)
}

/// The spectra in `f64`, which are copied only if they are not.
pub(crate) fn widened<T: Real>(spectra: &Spectra<T>) -> Result<Cow<'_, Spectra>, CoreError> {
    if let Some(wide) = (spectra as &dyn Any).downcast_ref() {
        return Ok(Cow::Borrowed(wide));
    }
    check_copy(spectra.len(), spectra.axis().len())?;
    Ok(Cow::Owned(spectra.cast()))
}

/// [`Spectra::select`], if there is room.
pub(crate) fn selected(spectra: &Spectra, rows: &[usize]) -> Result<Spectra, CoreError> {
    check_copy(rows.len(), spectra.axis().len())?;
    spectra.select(rows.iter().copied())
}
