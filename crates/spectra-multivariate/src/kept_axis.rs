use spectra_core::{Axis, Error as CoreError, MatrixView};

/// The axis that a model was made on, if its spectra came with one.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(crate) struct KeptAxis(Option<Axis>);

impl KeptAxis {
    pub fn of<T>(spectra: MatrixView<'_, T>) -> Self {
        Self(spectra.axis().map(Axis::from))
    }

    pub fn get(&self) -> Option<&Axis> {
        self.0.as_ref()
    }

    /// This axis, or else the other.
    pub fn or(&self, other: &Self) -> Self {
        if self.0.is_some() { self.clone() } else { other.clone() }
    }

    /// Refuses spectra that do not have this many `channels`, or that are on another axis.
    pub fn check<T>(&self, channels: usize, spectra: MatrixView<'_, T>) -> Result<(), CoreError> {
        CoreError::check_length("each spectrum", channels, spectra.columns())?;
        self.check_axis(spectra)
    }

    /// Passes unless both have an axis, and those differ.
    pub fn check_axis<T>(&self, spectra: MatrixView<'_, T>) -> Result<(), CoreError> {
        match (&self.0, spectra.axis()) {
            (Some(own), Some(found)) => own.view().check_same(found),
            _ => Ok(()),
        }
    }

    /// Puts this axis on a table that has a column for each channel.
    pub fn on<'a>(&'a self, table: MatrixView<'a>) -> MatrixView<'a> {
        self.0.as_ref().and_then(|axis| table.with_axis(axis).ok()).unwrap_or(table)
    }
}

/// Models are equal if their numbers are, as views are.
impl PartialEq for KeptAxis {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
