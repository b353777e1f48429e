//! Several PLS fits to subsets of the same rows, a component at a time.

use spectra_core::{Task, parallel, vector};

use super::settings::{Count, Standardiser};
use super::sweep::{Pass, Sweeper};
use crate::kept_axis::KeptAxis;
use crate::linalg::{self, mat};
use crate::{Error, LatentModel, Matrix, MatrixView, Scaling, Subspace};

/// Relative to the uncentred spectra, anything smaller is rounding error.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

pub(super) struct Problem<'a> {
    pub spectra: MatrixView<'a>,
    pub targets: MatrixView<'a>,
    /// Each spectrum's sum of squares.
    pub squares: Vec<f64>,
    pub count: Count,
    /// As many as are asked for, or as the size of the table allows.
    pub most_components: usize,
    pub scaling: Scaling,
}

/// A model for each set of rows to leave out. `task` counts the rounds, each of which adds a
/// component to every model.
pub(super) fn fit_together(
    problem: &Problem<'_>,
    held_out: &[&[usize]],
    task: &Task,
) -> Result<Vec<LatentModel>, Error> {
    let Problem { spectra, targets, .. } = *problem;
    let vectors = 2 * (problem.most_components + targets.columns());
    linalg::check_room("the components", [held_out.len(), vectors, spectra.columns()])?;
    let mut included = Matrix::from_fn(held_out.len(), spectra.rows(), |_, _| 1.0);
    for (included, rows) in included.iter_rows_mut().zip(held_out) {
        rows.iter().for_each(|&row| included[row] = 0.0);
    }
    let mut sweeper = Sweeper::new(spectra, held_out.len());
    let sums = sweeper.weighted_sums(included.view())?;
    let fits = parallel::map(included.iter_rows().zip(sums.iter_rows()), |(included, sum)| {
        Fit::new(problem, included, sum)
    });
    let mut fits = fits.into_iter().collect::<Result<Vec<_>, _>>()?;

    let residuals = Matrix::from_rows(fits.iter().flat_map(|fit| fit.residuals.iter_rows()))?;
    let covariances = sweeper.weighted_sums(residuals.view())?;
    for (fit, rows) in fits.iter_mut().zip(parallel::blocks(covariances.rows(), targets.columns()))
    {
        fit.start(covariances.view().slice_rows(rows));
    }

    loop {
        let mut active = Vec::new();
        for (fit, included) in fits.iter_mut().zip(included.iter_rows()) {
            if let Some(weight) = fit.next_weight()? {
                let mut direction = weight.clone();
                fit.channels.weigh(&mut direction);
                let offset = vector::dot(&direction, &fit.channels.centre);
                active.push((fit, weight, Pass { direction, offset, included }));
            }
        }
        if active.is_empty() {
            return fits.into_iter().map(|fit| fit.finish(problem)).collect();
        }
        let swept = sweeper.sweep(&active.iter().map(|(_, _, pass)| pass).collect::<Vec<_>>())?;
        for ((fit, weight, _), (scores, sum)) in active.into_iter().zip(swept) {
            fit.add_component(weight, scores, sum);
        }
        task.advance(1)?;
    }
}

struct Fit {
    samples: usize,
    wanted: usize,
    channels: Standardiser,
    targets: Standardiser,
    /// The length of the scaled, uncentred training spectra, which sets their rounding error.
    magnitude: f64,
    /// Targets × samples: what is left of the scaled targets; 0 in rows that are held out.
    residuals: Matrix,
    /// Targets × channels: the residuals' products with the scaled spectra.
    covariances: Matrix,
    least_covariance: f64,
    weights: Vec<Vec<f64>>,
    loadings: Vec<Vec<f64>>,
    coefficients: Vec<Vec<f64>>,
    score_squares: Vec<f64>,
}

impl Fit {
    /// `sum` is that of the `included` spectra.
    fn new(problem: &Problem<'_>, included: &[f64], sum: &[f64]) -> Result<Self, Error> {
        let rows: Vec<usize> = (0..included.len()).filter(|&row| included[row] > 0.0).collect();
        let wanted = problem.count.to_try(problem.scaling, rows.len(), sum.len())?;
        let mean = sum.iter().map(|total| total / rows.len() as f64).collect();
        let channels = Standardiser::from_mean(
            problem.scaling,
            mean,
            rows.iter().map(|&row| problem.spectra.row(row)),
        );
        let squares = match &channels.factors {
            None => vector::dot(included, &problem.squares),
            Some(factors) => factors
                .iter()
                .zip(&channels.centre)
                .map(|(d, m)| rows.len() as f64 * (1.0 + (d * m).powi(2)))
                .sum(),
        };

        let known = problem.targets.select_rows(&rows)?;
        problem.scaling.check_varies(known.view())?;
        let targets = Standardiser::fit(problem.scaling, known.view());
        let residuals = Matrix::from_fn(known.columns(), included.len(), |k, row| {
            included[row] * (problem.targets[(row, k)] - targets.centre[k]) * targets.factor(k)
        });
        Ok(Self {
            samples: rows.len(),
            wanted,
            channels,
            targets,
            magnitude: squares.sqrt(),
            residuals,
            covariances: Matrix::zeros(0, 0),
            least_covariance: 0.0,
            weights: Vec::new(),
            loadings: Vec::new(),
            coefficients: Vec::new(),
            score_squares: Vec::new(),
        })
    }

    /// `sums` are those of the raw spectra, weighted by each target's residuals.
    fn start(&mut self, sums: MatrixView<'_>) {
        let mut covariances = sums.cast();
        for (sum, residuals) in covariances.iter_rows_mut().zip(self.residuals.iter_rows()) {
            self.standardise_sum(sum, residuals);
        }
        self.covariances = covariances;
        self.least_covariance = ROUNDING * self.magnitude * vector::norm(self.residuals.as_slice());
    }

    /// Turns a weighted sum of raw spectra into that of the centred, scaled ones.
    fn standardise_sum(&self, sum: &mut [f64], weights: &[f64]) {
        vector::add_scaled(sum, -vector::sum(weights), &self.channels.centre);
        self.channels.weigh(sum);
    }

    /// The next r, unless the fit is complete or nothing is left to explain.
    fn next_weight(&self) -> Result<Option<Vec<f64>>, Error> {
        if self.weights.len() >= self.wanted
            || vector::norm(self.covariances.as_slice()) <= self.least_covariance
        {
            return Ok(None);
        }
        let covariances = mat(self.covariances.view());
        let mut weight = if self.covariances.rows() == 1 {
            self.covariances.row(0).to_vec()
        } else {
            let blend = linalg::symmetric_eigen(
                linalg::product(covariances, covariances.transpose()).view(),
                1,
            )?;
            linalg::product(mat(blend.vectors.view()), covariances).into_vec()
        };
        linalg::orient(&mut weight);
        // Taking each overlap from the running result keeps the scores orthogonal in spite of rounding.
        for (earlier, loading) in self.weights.iter().zip(&self.loadings) {
            let overlap = vector::dot(loading, &weight);
            vector::add_scaled(&mut weight, -overlap, earlier);
        }
        Ok(Some(weight))
    }

    /// `sum` is that of the raw spectra, weighted by `scores`.
    fn add_component(&mut self, weight: Vec<f64>, scores: &[f64], sum: &[f64]) {
        let squares = vector::dot(scores, scores);
        if squares.sqrt() <= ROUNDING * self.magnitude * vector::norm(&weight) {
            self.wanted = self.weights.len();
            return;
        }
        let mut loading = sum.to_vec();
        self.standardise_sum(&mut loading, scores);
        vector::scale(&mut loading, 1.0 / squares);

        let mut coefficients = Vec::new();
        for (k, (residuals, covariance)) in
            self.residuals.iter_rows_mut().zip(self.covariances.iter_rows_mut()).enumerate()
        {
            let coefficient = vector::dot(scores, residuals) / squares;
            vector::add_scaled(residuals, -coefficient, scores);
            vector::add_scaled(covariance, -coefficient * squares, &loading);
            coefficients.push(coefficient / self.targets.factor(k));
        }
        self.weights.push(weight);
        self.loadings.push(loading);
        self.coefficients.push(coefficients);
        self.score_squares.push(squares);
    }

    fn finish(self, problem: &Problem<'_>) -> Result<LatentModel, Error> {
        problem
            .count
            .accept(self.weights.len(), "the spectra do not vary with the reference values")?;
        let freedom = problem.scaling.freedom(self.samples) as f64;
        let subspace = Subspace {
            scaling: problem.scaling,
            samples: self.samples,
            standardiser: self.channels,
            weights: Some(Matrix::from_rows(self.weights)?),
            loadings: Matrix::from_rows(self.loadings)?,
            score_variances: self.score_squares.iter().map(|squares| squares / freedom).collect(),
            axis: KeptAxis::default(),
        };
        subspace.projection()?;
        Ok(LatentModel::new(subspace, self.targets.centre, Matrix::from_rows(self.coefficients)?))
    }
}
