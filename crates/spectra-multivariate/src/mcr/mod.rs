//! Multivariate curve resolution by alternating least squares.

mod alternate;
mod constraints;
mod fit;
mod resolution;
mod resolved;
mod resolver;
mod start;
mod suggest;
mod unimodal;

use std::ops::Range;

pub use resolution::Resolution;
pub use resolved::{Concern, Normalisation, Resolved};
pub use resolver::Resolver;
pub use start::Start;
pub use suggest::{Suggestion, suggest_components};
pub use unimodal::unimodal;

use crate::kept_axis::KeptAxis;
use crate::{MatrixView, Real};

/// MCR-ALS: splits mixtures D into amounts C and pure spectra S, with D = C·S + E, by solving for
/// each in turn.
///
/// Non-negativity, closure and known values are met exactly, inside each least-squares step.
/// Unimodality follows the step, as the nearest [`unimodal`] profile. All of them compose.
///
/// Many pairs C, S usually fit equally well, and the start and the constraints choose among them.
/// A low lack of fit does not show that the spectra are the true ones, and further iterations can
/// move away from them. Source: Tauler, Chemom. Intell. Lab. Syst. 30 (1995) 133.
///
/// ```
/// use spectra_multivariate::{Matrix, Mcr};
///
/// let pure = [[3.0, 1.0, 0.0, 0.0], [0.0, 1.0, 2.0, 4.0]];
/// let share = [1.0, 0.7, 0.4, 0.0];
/// let data = Matrix::from_fn(4, 4, |i, j| share[i] * pure[0][j] + (1.0 - share[i]) * pure[1][j]);
/// let found = Mcr::new(2).closure(1.0).known_spectrum(0, &pure[0]).fit(&data)?;
/// assert!(found.stop().is_converged() && found.lack_of_fit_pct() < 1e-6);
/// assert!((found.amounts()[(1, 0)] - 0.7).abs() < 1e-9);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Mcr {
    components: usize,
    start: Start,
    amounts: Shape,
    spectra: Shape,
    closure: Option<f64>,
    normalisation: Normalisation,
    known_spectra: Vec<(usize, Vec<f64>)>,
    /// (rows, component, amount)
    known_amounts: Vec<(Range<usize>, usize, f64)>,
    runs: Vec<usize>,
    ridge: f64,
    tolerance: f64,
    max_iterations: usize,
    #[cfg_attr(feature = "serde", serde(default))]
    start_axis: KeptAxis,
    #[cfg_attr(feature = "serde", serde(default))]
    known_axis: KeptAxis,
}

/// What is asked of the profiles on one side.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Shape {
    non_negative: bool,
    /// The components that have a single maximum.
    unimodal: Vec<usize>,
}

impl Mcr {
    /// With non-negative amounts and spectra, starting from the purest rows.
    pub fn new(components: usize) -> Self {
        let shape = Shape { non_negative: true, unimodal: Vec::new() };
        Self {
            components,
            start: Start::default(),
            amounts: shape.clone(),
            spectra: shape,
            closure: None,
            normalisation: Normalisation::default(),
            known_spectra: Vec::new(),
            known_amounts: Vec::new(),
            runs: Vec::new(),
            ridge: 0.0,
            tolerance: 1e-4,
            max_iterations: 500,
            start_axis: KeptAxis::default(),
            known_axis: KeptAxis::default(),
        }
    }

    /// Starts here.
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start, start_axis: KeptAxis::default(), ..self }
    }

    /// Starts from your spectra, components × channels, as [`Start::Spectra`] does. If they have an
    /// axis, the data must be on it.
    #[must_use]
    pub fn start_spectra<'a, T: Real>(self, spectra: impl Into<MatrixView<'a, T>>) -> Self {
        let spectra = spectra.into();
        Self { start: Start::Spectra(spectra.cast()), start_axis: KeptAxis::of(spectra), ..self }
    }

    /// Whether amounts must be 0 or more, as they must by default.
    #[must_use]
    pub fn non_negative_amounts(mut self, required: bool) -> Self {
        self.amounts.non_negative = required;
        self
    }

    /// Whether spectra must be 0 or more, as they must by default. Derivatives need `false`.
    #[must_use]
    pub fn non_negative_spectra(mut self, required: bool) -> Self {
        self.spectra.non_negative = required;
        self
    }

    /// Makes each sample's amounts sum to `total`.
    #[must_use]
    pub fn closure(self, total: f64) -> Self {
        Self { closure: Some(total), ..self }
    }

    /// Gives these components' amounts a single maximum in each [run](Self::runs).
    #[must_use]
    pub fn unimodal_amounts(mut self, components: impl IntoIterator<Item = usize>) -> Self {
        self.amounts.unimodal.extend(components);
        self
    }

    /// Gives these components' spectra a single maximum.
    #[must_use]
    pub fn unimodal_spectra(mut self, components: impl IntoIterator<Item = usize>) -> Self {
        self.spectra.unimodal.extend(components);
        self
    }

    /// Scales the spectra this way, instead of to length 1.
    #[must_use]
    pub fn normalisation(self, normalisation: Normalisation) -> Self {
        Self { normalisation, ..self }
    }

    /// Holds one component's spectrum at these values. No other constraint applies to it.
    #[must_use]
    pub fn known_spectrum(mut self, component: usize, spectrum: &[f64]) -> Self {
        self.known_spectra.push((component, spectrum.to_vec()));
        self
    }

    /// Holds the first components' spectra at these, as [`known_spectrum`](Self::known_spectrum)
    /// does. If they have an axis, the data must be on it.
    #[must_use]
    pub fn known_spectra<'a, T: Real>(mut self, spectra: impl Into<MatrixView<'a, T>>) -> Self {
        let spectra = spectra.into();
        let widened = |row: &[T]| row.iter().map(|value| value.widen()).collect();
        self.known_spectra.extend(spectra.iter_rows().map(widened).enumerate());
        Self { known_axis: KeptAxis::of(spectra), ..self }
    }

    /// Holds one component's amount in one row at this value.
    #[must_use]
    pub fn known_amount(mut self, row: usize, component: usize, amount: f64) -> Self {
        self.known_amounts.push((row..row.saturating_add(1), component, amount));
        self
    }

    /// Holds one component's amount at 0 in these rows.
    #[must_use]
    pub fn absent(mut self, rows: Range<usize>, component: usize) -> Self {
        self.known_amounts.push((rows, component, 0.0));
        self
    }

    /// Says that the rows are several runs or images, one under another, with these numbers of
    /// rows. They share the spectra.
    #[must_use]
    pub fn runs(self, lengths: impl IntoIterator<Item = usize>) -> Self {
        Self { runs: lengths.into_iter().collect(), ..self }
    }

    /// As [`runs`](Self::runs), from a label for each row: a run begins wherever the label changes.
    #[must_use]
    pub fn runs_by<L: PartialEq>(self, labels: &[L]) -> Self {
        self.runs(labels.chunk_by(L::eq).map(<[L]>::len))
    }

    /// Steadies each step with a ridge towards the last one, in the manner of modified ALS
    /// (Wang, Hopke, Hancewicz and Zhang, Anal. Chim. Acta 476 (2003) 93): with G = S·Sᵀ and
    /// Λ = `strength`·diag(G), the amounts solve C·(G + Λ) = D·Sᵀ + C_last·Λ, and the spectra likewise.
    ///
    /// Steps are shorter where components are nearly alike, and the solutions at which they end are
    /// not biased. Here the strength is fixed; 0.001 to 0.1 is usual.
    #[must_use]
    pub fn ridge(self, strength: f64) -> Self {
        Self { ridge: strength, ..self }
    }

    /// Stops when an iteration changes the lack of fit by less than this share of itself. The
    /// default is 10⁻⁴. With 0, all iterations are taken.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Takes at most this many iterations. The default is 500.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }
}
