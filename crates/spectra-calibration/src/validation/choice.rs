use spectra_core::Error;
use spectra_multivariate::distributions::f_quantile;

/// How the number of components is read from the RMSECV curve.
///
/// ```
/// use spectra_calibration::Choice;
///
/// let rmsecv = [1.357, 0.2966, 0.2524, 0.2476, 0.2398];
/// assert_eq!(Choice::Parsimonious.pick(&rmsecv, 50)?, 3);
/// assert_eq!(Choice::Minimum.pick(&rmsecv, 50)?, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Choice {
    /// The fewest components that are not clearly worse than the best: (RMSECV/least RMSECV)² is at
    /// most the 75 % point of F(n, n). Source: Haaland and Thomas, Anal. Chem. 60 (1988) 1193.
    #[default]
    Parsimonious,
    /// The least RMSECV, which tends to overfit.
    Minimum,
}

impl Choice {
    /// The number of components, from the errors with 1, 2, … components over `samples` samples.
    ///
    /// # Errors
    /// If there is no error or no sample, or an error is not finite.
    pub fn pick(self, rmsecv: &[f64], samples: usize) -> Result<usize, Error> {
        Error::check_positive("the length of the RMSECV curve", rmsecv.len() as f64)?;
        Error::check_finite("the RMSECV curve", rmsecv)?;
        let allowed = match self {
            Self::Parsimonious => f_quantile(0.75, samples as f64, samples as f64)?.sqrt(),
            Self::Minimum => 1.0,
        };
        let least = rmsecv.iter().fold(f64::INFINITY, |least, error| error.abs().min(least));
        Ok(1 + rmsecv.iter().take_while(|error| error.abs() > allowed * least).count())
    }
}
