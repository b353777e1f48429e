use spectra_core::{Error as CoreError, Task, parallel, vector};

use super::centred_gram::centred_gram;
use super::settings::Standardiser;
use crate::kept_axis::KeptAxis;
use crate::linalg::{self, Directions};
use crate::{Axis, Error, Matrix, MatrixView, Real, Scaling};

/// All that PCA needs to know of any number of spectra: their count n, their mean m, and
/// S = Σ (x − m)(x − m)ᵀ. It takes channels² numbers.
///
/// Sums of separate chunks merge as S = S₁ + S₂ + d·dᵀ·n₁n₂/(n₁ + n₂), with d = m₂ − m₁, which
/// keeps its digits however large the mean is.
///
/// ```
/// use spectra_multivariate::{CrossProducts, Matrix, Pca};
///
/// let mut sums = CrossProducts::new();
/// sums.add(&Matrix::from_rows([[1.0, 0.0], [0.0, 0.5]])?)?;
/// let elsewhere = CrossProducts::of(&Matrix::from_rows([[-1.0, 0.0], [0.0, -0.5]])?)?;
/// sums.merge(&elsewhere)?;
/// assert!((Pca::new(1).fit_cross_products(&sums)?.shares()[0] - 0.8).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CrossProducts {
    samples: usize,
    mean: Vec<f64>,
    /// Only the upper triangle is kept up.
    products: Matrix,
    pub(super) axis: KeptAxis,
}

impl Default for CrossProducts {
    fn default() -> Self {
        Self::new()
    }
}

impl CrossProducts {
    /// The sums of no spectra.
    pub fn new() -> Self {
        Self {
            samples: 0,
            mean: Vec::new(),
            products: Matrix::zeros(0, 0),
            axis: KeptAxis::default(),
        }
    }

    /// The sums of samples × channels.
    ///
    /// # Errors
    /// [`Error::NotFinite`]; [`CoreError::TooLarge`] for too many channels.
    pub fn of<'a, T: Real>(spectra: impl Into<MatrixView<'a, T>>) -> Result<Self, Error> {
        const MOST_TASKS: usize = 16;
        const FEW_ROWS: usize = 256;
        const TASK_STEP: usize = 256;
        let spectra = spectra.into();
        let samples = spectra.rows();
        let channels = spectra.columns();
        if spectra.as_slice().is_empty() {
            return Ok(Self::new());
        }
        // The mean of a few rows is near enough to centre on, and saves a pass.
        let few: Vec<usize> = (0..samples).step_by(samples.div_ceil(FEW_ROWS)).collect();
        let rough = Standardiser::fit(Scaling::Centred, spectra.select_rows(&few)?.view());

        // Each task holds a matrix of its own; together they stay under a quarter of the input.
        let per_task = samples.div_ceil(MOST_TASKS).max(4 * channels).next_multiple_of(TASK_STEP);
        linalg::check_room(
            "the cross-products",
            [samples.div_ceil(per_task) + 1, channels, channels],
        )?;
        let task = Task::begin("summing cross-products", samples);
        let parts = parallel::map(parallel::blocks(samples, per_task), |rows| {
            centred_gram(spectra.slice_rows(rows), &rough.centre, &task)
        });
        let mut all = Self {
            samples,
            mean: rough.centre,
            products: Matrix::zeros(channels, channels),
            axis: KeptAxis::of(spectra),
        };
        let mut offset = vec![0.0; channels];
        for part in parts {
            let (sums, products) = part?;
            vector::add_scaled(&mut offset, 1.0 / samples as f64, &sums);
            vector::add_scaled(all.products.as_mut_slice(), 1.0, products.as_slice());
        }
        add_outer(&mut all.products, -(samples as f64), &offset);
        vector::add_scaled(&mut all.mean, 1.0, &offset);
        let finite = vector::sum(all.products.as_slice()).is_finite();
        if finite { Ok(all) } else { Err(Error::not_finite_from(spectra)) }
    }

    /// Takes in more spectra. After an error the sums are as they were.
    ///
    /// # Errors
    /// As [`of`](Self::of) and [`merge`](Self::merge).
    pub fn add<'a, T: Real>(&mut self, spectra: impl Into<MatrixView<'a, T>>) -> Result<(), Error> {
        self.merge(&Self::of(spectra)?)
    }

    /// Takes in the sums of other spectra.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis or number of channels.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.samples == 0 {
            self.clone_from(other);
        } else if other.samples > 0 {
            CoreError::check_length("each spectrum", self.mean.len(), other.mean.len())?;
            self.axis.check_axis(other.axis.on(MatrixView::from_row(&other.mean)))?;
            self.axis = self.axis.or(&other.axis);
            let share = other.samples as f64 / (self.samples + other.samples) as f64;
            let mut difference = other.mean.clone();
            vector::add_scaled(&mut difference, -1.0, &self.mean);
            vector::add_scaled(self.products.as_mut_slice(), 1.0, other.products.as_slice());
            add_outer(&mut self.products, self.samples as f64 * share, &difference);
            vector::add_scaled(&mut self.mean, share, &difference);
            self.samples += other.samples;
        }
        Ok(())
    }

    /// The number of spectra.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// Their mean, which is empty if there are none.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Their axis, if any of them came with one.
    pub fn axis(&self) -> Option<&Axis> {
        self.axis.get()
    }

    /// Every component's sum of squares, and the first `count` directions.
    pub(super) fn directions(
        &self,
        scaling: Scaling,
        count: usize,
    ) -> Result<(Standardiser, Directions), Error> {
        let mut standardiser = Standardiser { centre: self.mean.clone(), factors: None };
        linalg::check_room("the cross-products", [self.products.as_slice().len()])?;
        let mut gram = self.products.clone();
        match scaling {
            Scaling::Centred => {}
            Scaling::Uncentred => {
                add_outer(&mut gram, self.samples as f64, &self.mean);
                standardiser.centre.fill(0.0);
            }
            Scaling::UnitVariance => {
                let squares = (0..gram.rows()).map(|i| gram[(i, i)]);
                let factors = Standardiser::factors(squares, &self.mean, self.samples);
                for (row, &factor) in gram.iter_rows_mut().zip(&factors) {
                    vector::multiply(row, &factors);
                    vector::scale(row, factor);
                }
                standardiser.factors = Some(factors);
            }
        }
        if !vector::sum(gram.as_slice()).is_finite() {
            return Err(CoreError::Overflow.into());
        }
        Ok((standardiser, linalg::symmetric_eigen(gram.view(), count)?))
    }
}

/// Adds weight·d·dᵀ to the upper triangle.
fn add_outer(upper: &mut Matrix, weight: f64, d: &[f64]) {
    for (i, row) in upper.iter_rows_mut().enumerate() {
        vector::add_scaled(&mut row[i..], weight * d[i], &d[i..]);
    }
}
