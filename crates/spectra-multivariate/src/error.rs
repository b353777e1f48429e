use spectra_core::{MatrixView, Real};

/// Why a method cannot be fitted or applied. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A wrong size, axis or setting, an overflow, a lack of memory, or work that was cancelled.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// A value is NaN or infinite.
    #[error("{what} hold {value} in row {row}, column {column}; values must be finite")]
    #[non_exhaustive]
    NotFinite {
        /// Which table.
        what: &'static str,
        /// The first such value's row.
        row: usize,
        /// Its column.
        column: usize,
        /// The value.
        value: f64,
    },
    /// There are too few samples.
    #[error("at least {needed} samples are needed, but there are {found}")]
    #[non_exhaustive]
    TooFewSamples {
        /// The least that would do.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// Beyond `supported` components, nothing is left but rounding error.
    #[error("{asked} components were asked for, but these data support only {supported}")]
    #[non_exhaustive]
    TooManyComponents {
        /// The number asked for.
        asked: usize,
        /// The most that can be fitted.
        supported: usize,
    },
    /// There is nothing to model.
    #[error("there is nothing to fit: {0}")]
    NoVariation(&'static str),
    /// All samples together can be fitted, but not those that a fold leaves for training.
    #[error("with one fold of the cross-validation held out, {0}")]
    Fold(Box<Self>),
    /// Least squares cannot tell one component from the others.
    #[error(
        "{what} {component} (counted from 0) is empty, or a mixture of the earlier ones and any baseline"
    )]
    #[non_exhaustive]
    Dependent {
        /// What each component has one of.
        what: &'static str,
        /// The first such component.
        component: usize,
    },
    /// Known amounts rule out the closure.
    #[error("the known amounts of row {row} sum to {sum}, so its amounts cannot sum to {total}")]
    #[non_exhaustive]
    Closure {
        /// The first such row.
        row: usize,
        /// The sum of its known amounts.
        sum: f64,
        /// The closure's total.
        total: f64,
    },
    /// Iterative work that has no use unless it finishes ran out of iterations.
    #[error("{method} did not converge in {iterations} iterations: {advice}")]
    #[non_exhaustive]
    NotConverged {
        /// Which method.
        method: &'static str,
        /// How many it took.
        iterations: usize,
        /// What would help.
        advice: &'static str,
    },
    /// An eigenvalue or singular value routine gave up.
    #[error("the matrix decomposition did not converge")]
    Decomposition,
    /// No singular value stands above the noise, so denoising would leave nothing.
    #[error("nothing stands out of the noise")]
    OnlyNoise,
    /// There are more known spectra than components.
    #[error("{known} spectra are too many for {components} components")]
    #[non_exhaustive]
    TooManyKnown {
        /// The number of known spectra.
        known: usize,
        /// The number of components.
        components: usize,
    },
    /// There is not one starting spectrum for each component.
    #[error("there are {given} spectra for {components} components")]
    #[non_exhaustive]
    StartCount {
        /// The number of starting spectra.
        given: usize,
        /// The number of components.
        components: usize,
    },
    /// A component has the name of another, or of a column that stands beside them in tables.
    #[error("each component needs its own name, but \"{name}\" is taken")]
    #[non_exhaustive]
    NameTaken {
        /// The name.
        name: String,
    },
    /// A table of known amounts does not begin with the names of its samples.
    #[error("the first column must be \"sample\"")]
    NoSampleColumn,
    /// A table of known amounts has a name that no spectrum has, or that several have.
    #[error("\"{name}\" does not name exactly one sample")]
    #[non_exhaustive]
    UnknownSample {
        /// The name.
        name: String,
    },
    /// A table of known amounts has a column for something that is not a component.
    #[error("\"{name}\" is no component; they are {}", .components.join(", "))]
    #[non_exhaustive]
    UnknownComponent {
        /// The column's name.
        name: String,
        /// The names of the components.
        components: Vec<String>,
    },
    /// A table of known amounts has text in place of amounts.
    #[error("the column \"{name}\" holds text")]
    #[non_exhaustive]
    TextColumn {
        /// The column's name.
        name: String,
    },
}

impl Error {
    pub(crate) fn check_finite<T: Real>(
        what: &'static str,
        table: MatrixView<'_, T>,
    ) -> Result<(), Self> {
        match spectra_core::Error::check_finite(what, table.as_slice()) {
            Err(spectra_core::Error::NotFinite { index, value, .. }) => Err(Self::NotFinite {
                what,
                row: index / table.columns(),
                column: index % table.columns(),
                value,
            }),
            _ => Ok(()),
        }
    }

    /// The reason that a result made from `spectra` is not finite.
    pub(crate) fn not_finite_from<T: Real>(spectra: MatrixView<'_, T>) -> Self {
        Self::check_finite("the spectra", spectra)
            .err()
            .unwrap_or(spectra_core::Error::Overflow.into())
    }

    pub(crate) fn check_samples(found: usize, needed: usize) -> Result<(), Self> {
        if found < needed { Err(Self::TooFewSamples { needed, found }) } else { Ok(()) }
    }
}
