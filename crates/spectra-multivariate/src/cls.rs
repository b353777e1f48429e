//! Classical least squares.

use spectra_core::{Error as CoreError, Task, parallel, vector};

use crate::kept_axis::KeptAxis;
use crate::linalg::{self, mat, product};
use crate::nnls::{ROWS_PER_TASK, Solver, System, check_components};
use crate::{Axis, Error, Matrix, MatrixView, Real};

/// Classical least squares: each spectrum is x = c·S + baseline + e, where the rows of S are the
/// pure spectra, and the amounts c make ‖e‖² least.
///
/// An amount is in units of its pure spectrum, or in the unit of the standards' amounts. Every
/// substance that gives a signal must be in S: a missing one biases the rest, and shows in the
/// residual. Constraints are met exactly, within the least-squares problem and not by clipping.
/// Source: Haaland and Easterling, Appl. Spectrosc. 34 (1980) 539.
///
/// ```
/// use spectra_multivariate::{Cls, Matrix, MatrixView};
///
/// let pure = Matrix::from_rows([[1.0, 2.0, 0.0, 0.0], [0.0, 1.0, 3.0, 1.0]])?;
/// let model = Cls::new().non_negative().closure(1.0).with_pure(&pure)?;
/// let found = model.unmix(MatrixView::from_row(&[0.25, 1.25, 2.25, 0.75]))?;
/// assert!((found.amounts[(0, 0)] - 0.25).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cls {
    non_negative: bool,
    total: Option<f64>,
    /// The degree, and the channels' positions.
    baseline: Option<(usize, Vec<f64>)>,
}

/// Pure spectra that are ready to unmix with; see [`Cls`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored", into = "Stored")
)]
pub struct ClsModel {
    settings: Cls,
    pure: Matrix,
    axis: KeptAxis,
    /// Orthonormal polynomials, row after row.
    polynomials: Vec<f64>,
    /// The pure spectra less what the baseline can fit.
    distinct: Matrix,
    system: System,
    unit_errors: Vec<f64>,
    freedom: usize,
}

/// What [`ClsModel::unmix`] finds. A spectrum that is listed in `failures` has NaN throughout.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unmixed {
    /// Samples × components.
    pub amounts: Matrix,
    /// Samples × components: s·√diag((S·Sᵀ)⁻¹), with allowance for the baseline and a fixed sum.
    /// They assume white noise and exact pure spectra. They ignore the bound at 0, which can only
    /// narrow the spread.
    pub standard_errors: Matrix,
    /// For each sample, s = ‖e‖/√(channels − fitted terms), in the unit of the spectra.
    pub residual_sd: Vec<f64>,
    /// 100·‖E‖/‖X‖, over the spectra that have a result.
    pub lack_of_fit_pct: f64,
    /// The rows that have no result, and why.
    pub failures: Vec<(usize, Error)>,
}

impl Cls {
    /// With no constraint and no baseline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the amounts at 0 or above. That biases the mean of blanks upward.
    #[must_use]
    pub fn non_negative(self) -> Self {
        Self { non_negative: true, ..self }
    }

    /// Makes each sample's amounts sum to `total`, such as 1 or 100.
    #[must_use]
    pub fn closure(self, total: f64) -> Self {
        Self { total: Some(total), ..self }
    }

    /// Fits a polynomial in the channels' `positions` to each spectrum too: an offset for degree 0,
    /// a line for 1. No constraint applies to it.
    #[must_use]
    pub fn baseline(self, degree: usize, positions: &[f64]) -> Self {
        Self { baseline: Some((degree, positions.to_vec())), ..self }
    }

    /// A model from pure spectra: components × channels. It keeps their axis, if they have one.
    ///
    /// # Errors
    /// [`Error::Dependent`]; [`Error::NotFinite`]; [`Error::Core`] for a bad setting, more than 128
    /// components, or no more channels than fitted terms.
    pub fn with_pure<'a>(&self, pure: impl Into<MatrixView<'a>>) -> Result<ClsModel, Error> {
        let pure = pure.into();
        check_components(pure.rows())?;
        CoreError::check_positive("the total", self.total.unwrap_or(1.0))?;
        Error::check_finite("the pure spectra", pure)?;
        let baseline_terms =
            self.baseline.as_ref().map_or(0, |(degree, _)| degree.saturating_add(1));
        let terms = baseline_terms.saturating_add(pure.rows() - usize::from(self.total.is_some()));
        let freedom = pure.columns().saturating_sub(terms);
        let rule = "more than the number of fitted terms";
        CoreError::check_setting(
            "the number of channels",
            pure.columns() as f64,
            freedom > 0,
            rule,
        )?;

        let polynomials = self.polynomials(pure.columns())?;
        let mut distinct: Matrix = pure.cast();
        for (row, whole) in distinct.iter_rows_mut().zip(pure.iter_rows()) {
            linalg::project_out(row, &polynomials);
            if vector::norm(row) < 1e-10 * vector::norm(whole) {
                row.fill(0.0);
            }
        }
        let gram = product(mat(distinct.view()), mat(distinct.view()).transpose());
        let system = System::new(gram, self.non_negative, self.total)?;
        if let Some(component) = system.first_dependent() {
            return Err(Error::Dependent { what: "pure spectrum", component });
        }
        let unit_errors = system.unit_variances().into_iter().map(f64::sqrt).collect();
        Ok(ClsModel {
            settings: self.clone(),
            pure: pure.cast(),
            axis: KeptAxis::of(pure),
            polynomials,
            distinct,
            system,
            unit_errors,
            freedom,
        })
    }

    /// A model from standards X (samples × channels) and their amounts C (samples × components).
    /// The pure spectra are S = (CᵀC)⁻¹·CᵀX.
    ///
    /// # Errors
    /// As [`with_pure`](Self::with_pure); [`Error::TooFewSamples`] for fewer standards than
    /// components; [`Error::Dependent`] if the amounts do not vary independently.
    pub fn fit<'a, 'b>(
        &self,
        standards: impl Into<MatrixView<'a>>,
        amounts: impl Into<MatrixView<'b>>,
    ) -> Result<ClsModel, Error> {
        let standards = standards.into();
        let amounts = amounts.into();
        CoreError::check_length("each column of amounts", standards.rows(), amounts.rows())?;
        Error::check_samples(standards.rows(), amounts.columns())?;
        check_components(amounts.columns())?;
        Error::check_finite("the standards", standards)?;
        Error::check_finite("the amounts", amounts)?;
        let system = System::new(product(mat(amounts).transpose(), mat(amounts)), false, None)?;
        if let Some(component) = system.first_dependent() {
            return Err(Error::Dependent { what: "column of amounts", component });
        }
        let products = linalg::long_product(mat(standards).transpose(), mat(amounts))?;
        let mut pure = products.clone();
        let mut solver = system.solver();
        for (products, channel) in products.iter_rows().zip(pure.iter_rows_mut()) {
            solver.solve(products, channel, 0)?;
        }
        self.with_pure(KeptAxis::of(standards).on(pure.view().transposed().view()))
    }

    /// Each is the one before times the position, made orthonormal, which is stable at any degree.
    fn polynomials(&self, channels: usize) -> Result<Vec<f64>, CoreError> {
        let Some((degree, positions)) = &self.baseline else { return Ok(Vec::new()) };
        CoreError::check_length("the baseline's positions", channels, positions.len())?;
        CoreError::check_finite("the axis", positions)?;
        linalg::check_room("the baseline's polynomials", [degree + 1, channels])?;
        let mut all = Vec::new();
        let mut next = vec![1.0; channels];
        for _ in 0..=*degree {
            Task::checkpoint()?;
            if !linalg::orthonormalise(&mut next, &all) {
                return Err(CoreError::Unsuitable("too few positions differ for this baseline"));
            }
            all.extend_from_slice(&next);
            vector::multiply(&mut next, positions);
        }
        Ok(all)
    }
}

impl ClsModel {
    /// The pure spectra: components × channels.
    pub fn pure(&self) -> MatrixView<'_> {
        self.axis.on(self.pure.view())
    }

    /// The axis that spectra must be on, if the pure spectra or the standards came with one.
    pub fn axis(&self) -> Option<&Axis> {
        self.axis.get()
    }

    /// The amounts in each of samples × channels, given as `f32` or `f64`. A bad spectrum is no
    /// error: see [`Unmixed::failures`].
    ///
    /// # Errors
    /// [`Error::Core`] for another axis or number of channels.
    pub fn unmix<'a, T: Real>(
        &self,
        spectra: impl Into<MatrixView<'a, T>>,
    ) -> Result<Unmixed, Error> {
        let spectra = spectra.into();
        let components = self.pure.rows();
        self.axis.check(self.pure.columns(), spectra)?;
        let mut amounts = Matrix::try_zeros("the amounts", spectra.rows(), components)?;
        let parts = amounts.as_mut_slice().chunks_mut(ROWS_PER_TASK * components);
        let tasks = parallel::blocks(spectra.rows(), ROWS_PER_TASK).zip(parts);
        let scratch =
            || (self.system.solver(), vec![0.0; spectra.columns()], vec![0.0; components]);
        let task = Task::begin("unmixing", tasks.len());
        let outcomes = parallel::map_counted(&task, tasks, scratch, |scratch, (rows, out)| {
            let (solver, x, products) = scratch;
            let one = |(row, amounts): (usize, &mut [f64])| {
                x.iter_mut().zip(spectra.row(row)).for_each(|(x, value)| *x = value.widen());
                self.fit_one(solver, x, products, amounts).inspect_err(|_| amounts.fill(f64::NAN))
            };
            rows.zip(out.chunks_exact_mut(components)).map(one).collect::<Vec<_>>()
        })?;

        let mut residual_sd = Vec::with_capacity(spectra.rows());
        let mut failures = Vec::new();
        let mut all_squares = 0.0;
        let mut all_left = 0.0;
        for (row, outcome) in outcomes.into_iter().flatten().enumerate() {
            match outcome {
                Ok((squares, left)) => {
                    all_squares += squares;
                    all_left += left;
                    residual_sd.push((left / self.freedom as f64).sqrt());
                }
                Err(error) => {
                    failures.push((row, error));
                    residual_sd.push(f64::NAN);
                }
            }
        }
        let standard_errors = Matrix::from_fn(spectra.rows(), components, |i, k| {
            residual_sd[i] * self.unit_errors[k]
        });
        let lack_of_fit_pct =
            if all_left == 0.0 { 0.0 } else { 100.0 * (all_left / all_squares).sqrt() };
        Ok(Unmixed { amounts, standard_errors, residual_sd, lack_of_fit_pct, failures })
    }

    /// What the fit leaves of one spectrum: e = x − c·S − baseline.
    ///
    /// # Errors
    /// [`Error::Core`] for another length, or a value that is not finite; [`Error::NotConverged`].
    pub fn residual(&self, spectrum: &[f64]) -> Result<Vec<f64>, Error> {
        CoreError::check_length("the spectrum", self.pure.columns(), spectrum.len())?;
        let mut residual = spectrum.to_vec();
        let mut amounts = vec![0.0; self.pure.rows()];
        self.fit_one(&mut self.system.solver(), &mut residual, &mut amounts.clone(), &mut amounts)?;
        Ok(residual)
    }

    /// Turns `x` into its residual, and returns the sums of squares before and after.
    fn fit_one(
        &self,
        solver: &mut Solver<'_>,
        x: &mut [f64],
        products: &mut [f64],
        amounts: &mut [f64],
    ) -> Result<(f64, f64), Error> {
        let squares = vector::dot(x, x);
        if !squares.is_finite() {
            CoreError::check_finite("the spectrum", x)?;
            return Err(CoreError::Overflow.into());
        }
        linalg::project_out(x, &self.polynomials);
        for (product, pure) in products.iter_mut().zip(self.distinct.iter_rows()) {
            *product = vector::dot(pure, x);
        }
        solver.solve(products, amounts, 0)?;
        for (amount, pure) in amounts.iter().zip(self.distinct.iter_rows()) {
            vector::add_scaled(x, -amount, pure);
        }
        Ok((squares, vector::dot(x, x)))
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    settings: Cls,
    pure: Matrix,
    #[serde(default)]
    axis: KeptAxis,
}

#[cfg(feature = "serde")]
impl From<ClsModel> for Stored {
    fn from(ClsModel { settings, pure, axis, .. }: ClsModel) -> Self {
        Self { settings, pure, axis }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for ClsModel {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { settings, pure, axis } = stored;
        match axis.get() {
            Some(axis) => settings.with_pure(pure.view().with_axis(axis)?),
            None => settings.with_pure(&pure),
        }
    }
}
