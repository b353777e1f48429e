use alloc::string::{String, ToString};
use core::fmt;

/// What happened to some spectra of a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trouble {
    /// Every channel of a pixel is the same, so it is dead or saturated, and has no result.
    ConstantPixel,
    /// A step or a method refused the spectrum, so it has no result.
    Bad,
    /// An iterative step or fit stopped at its limit. The result is its last estimate.
    Unconverged,
    /// Spikes were found, and left as they were.
    UnrepairedSpikes,
}

/// Which of some spectra or settings a warning is about.
///
/// ```
/// let cases = [("T7".into(), Some("it is empty".into())), ("T9".into(), None)];
/// let affected = spectra_core::Affected::among(40, cases).unwrap();
/// assert_eq!((affected.count, affected.first.as_str()), (2, "T7"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Affected {
    /// How many are.
    pub count: usize,
    /// How many there are in all.
    pub total: usize,
    /// The name of the first.
    pub first: String,
    /// What is wrong with the first, where that differs from one to the next.
    pub cause: Option<String>,
}

impl Affected {
    /// From each one's name and cause; `None` if there are none.
    pub fn among(
        total: usize,
        cases: impl IntoIterator<Item = (String, Option<String>)>,
    ) -> Option<Self> {
        let mut cases = cases.into_iter();
        let (first, cause) = cases.next()?;
        Some(Self { count: 1 + cases.count(), total, first, cause })
    }

    /// Writes the words of a warning, as in `2 of 40 {happened}; the first is "T7"`.
    ///
    /// # Errors
    /// That of the formatter.
    pub fn tell(&self, f: &mut fmt::Formatter<'_>, happened: impl fmt::Display) -> fmt::Result {
        let Self { count, total, first, cause } = self;
        write!(f, "{count} of {total} {happened}; the first is \"{first}\"")?;
        cause.as_ref().map_or(Ok(()), |cause| write!(f, ": {cause}"))
    }
}

/// One warning about all the spectra of a batch that had the same [`Trouble`].
///
/// ```
/// use spectra_core::{BatchWarning, Trouble};
///
/// let warning = BatchWarning::about(Trouble::Unconverged, 40, ["T7", "T9"]).unwrap();
/// assert_eq!(warning.to_string(), "2 of 40 spectra did not converge; the first is \"T7\"");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchWarning {
    /// What happened.
    pub trouble: Trouble,
    /// To how many spectra.
    pub count: usize,
    /// How many the batch has.
    pub total: usize,
    /// The name of the first.
    pub first: String,
    /// Why the first has no result, if it is [`Trouble::Bad`].
    pub cause: Option<String>,
}

impl BatchWarning {
    /// The warning about the spectra of these `names` among `total`; `None` if there are none.
    pub fn about(
        trouble: Trouble,
        total: usize,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Option<Self> {
        Self::of_cases(trouble, total, names.into_iter().map(|name| (name.into(), None)))
    }

    /// The warning about [bad](Trouble::Bad) spectra, from each one's name and error.
    pub fn about_failures(
        total: usize,
        failures: impl IntoIterator<Item = (impl Into<String>, impl fmt::Display)>,
    ) -> Option<Self> {
        let cases =
            failures.into_iter().map(|(name, cause)| (name.into(), Some(cause.to_string())));
        Self::of_cases(Trouble::Bad, total, cases)
    }

    fn of_cases(
        trouble: Trouble,
        total: usize,
        cases: impl Iterator<Item = (String, Option<String>)>,
    ) -> Option<Self> {
        let Affected { count, total, first, cause } = Affected::among(total, cases)?;
        Some(Self { trouble, count, total, first, cause })
    }
}

impl fmt::Display for BatchWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let happened = match self.trouble {
            Trouble::ConstantPixel => "are constant pixels and have no result",
            Trouble::Bad => "are bad and have no result",
            Trouble::Unconverged => "did not converge",
            Trouble::UnrepairedSpikes => "have spikes that could not be repaired",
        };
        let Self { count, total, first, cause, .. } = self.clone();
        Affected { count, total, first, cause }.tell(f, format_args!("spectra {happened}"))
    }
}
