use super::constraints::Constraints;
use super::{Mcr, Resolved, alternate, start};
use crate::{Error, MatrixView, Progress};

impl Mcr {
    /// Resolves samples × channels. Running out of iterations is no error: see [`Resolved::stop`].
    ///
    /// # Errors
    /// [`Error::NotFinite`]; [`Error::NoVariation`] if all values are 0; [`Error::TooManyComponents`];
    /// [`Error::Closure`]; [`Error::NotConverged`] from [`nnls`](crate::nnls()); [`Error::Core`]
    /// for a bad setting, size or index, known or starting spectra on another axis, or an overflow.
    pub fn fit<'a>(&self, spectra: impl Into<MatrixView<'a>>) -> Result<Resolved, Error> {
        self.fit_with_progress(spectra, &|_, _| {})
    }

    /// As [`fit`](Self::fit), telling `progress` of each iteration.
    ///
    /// # Errors
    /// As [`fit`](Self::fit).
    pub fn fit_with_progress<'a>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        progress: Progress<'_>,
    ) -> Result<Resolved, Error> {
        let data = spectra.into();
        self.start_axis.check_axis(data)?;
        self.known_axis.check_axis(data)?;
        let constraints = Constraints::new(self, data)?;
        let squares = crate::linalg::sum_of_squares(data)?;
        let start = start::factors(self, &constraints, data)?;
        let outcome = alternate::run(self, &constraints, data, squares, start, progress)?;
        Ok(Resolved::new(self, constraints, data, squares, outcome)?)
    }
}
