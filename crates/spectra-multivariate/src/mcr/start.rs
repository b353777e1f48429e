//! The first estimate.

use spectra_core::{Error as CoreError, Task, vector};

use super::Mcr;
use super::alternate::{Factors, gram};
use super::constraints::Constraints;
use crate::linalg::{self, long_product, mat};
use crate::nnls::System;
use crate::{Error, Matrix, MatrixView, Pca, Scaling};

/// SIMPLISMA's allowance for noise, as a share of the largest mean.
const OFFSET: f64 = 0.05;

/// Where [`Mcr`] begins.
///
/// The components of an automatic start are put in the order that best suits any known spectra and
/// amounts. Those of your own start keep their order.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Start {
    /// The purest spectra of the set, by SIMPLISMA across the rows. It suits images, and any set in
    /// which each component is nearly alone somewhere.
    #[default]
    PurestRows,
    /// The purest channels as amounts, by SIMPLISMA with an offset of 5 % (Windig and Guilment, Anal.
    /// Chem. 63 (1991) 1425). It suits spectra in which each component has a band of its own.
    PurestVariables,
    /// The uncentred loadings that NIPALS converges to, computed directly by [`Pca`]. For
    /// non-negative spectra their magnitudes are taken.
    Nipals,
    /// Your spectra: components × channels.
    Spectra(Matrix),
    /// Your amounts: samples × components.
    Amounts(Matrix),
}

pub(super) fn factors(
    settings: &Mcr,
    rules: &Constraints,
    data: MatrixView<'_>,
) -> Result<Factors, Error> {
    let count = settings.components;
    let spectra_for = |amounts: &Matrix| {
        let rights = long_product(mat(data).transpose(), mat(amounts.view()))?;
        solve_all(amounts, rights, rules.spectra.non_negative)
    };
    let mut spectra = match &settings.start {
        Start::PurestRows => data.select_rows(&purest_rows(data, count)?)?.view().transposed(),
        Start::PurestVariables => {
            linalg::check_room("a copy of the spectra", [data.rows(), data.columns()])?;
            let channels = purest_rows(data.transposed().view(), count)?;
            spectra_for(&Matrix::from_fn(data.rows(), count, |i, k| data[(i, channels[k])]))?
        }
        Start::Nipals => {
            let model = Pca::new(count).scaling(Scaling::Uncentred).fit(data)?;
            let mut loadings = model.subspace().loadings().transposed();
            if rules.spectra.non_negative {
                loadings.as_mut_slice().iter_mut().for_each(|value| *value = value.abs());
            }
            loadings
        }
        Start::Spectra(given) => {
            check_given("the starting spectra", given, count, data.columns())?;
            given.view().transposed()
        }
        Start::Amounts(given) => {
            check_given("the starting amounts", given, data.rows(), count)?;
            spectra_for(given)?
        }
    };

    if (0..count).any(|component| rules.fixes_scale(component))
        || !settings.known_amounts.is_empty()
    {
        let rights = long_product(mat(data), mat(spectra.view()))?;
        let amounts = solve_all(&spectra, rights, rules.amounts.non_negative)?;
        let free = Factors { amounts, spectra };
        let own = matches!(settings.start, Start::Spectra(_) | Start::Amounts(_));
        let order = if own { (0..count).collect() } else { best_order(&free, rules) };
        let sizes = sizes(&free, &order, rules)?;
        spectra =
            Matrix::from_fn(data.columns(), count, |j, k| free.spectra[(j, order[k])] * sizes[k]);
    }
    rules.spectra.write_known(&mut spectra);
    Ok(Factors { amounts: rules.amounts.values.clone(), spectra })
}

fn check_given(
    what: &'static str,
    given: &Matrix,
    rows: usize,
    columns: usize,
) -> Result<(), Error> {
    CoreError::check_length("each column of the start", rows, given.rows())?;
    CoreError::check_length("each row of the start", columns, given.columns())?;
    Error::check_finite(what, given.view())
}

/// The least-squares weights of the columns of `profiles`, for each row of `rights`.
fn solve_all(profiles: &Matrix, rights: Matrix, non_negative: bool) -> Result<Matrix, Error> {
    let system = System::new(gram(profiles), non_negative, None)?;
    let mut solver = system.solver();
    let mut found = Matrix::zeros(rights.rows(), rights.columns());
    for (right, weights) in rights.iter_rows().zip(found.iter_rows_mut()) {
        Task::checkpoint()?;
        solver.solve(right, weights, 0)?;
    }
    Ok(found)
}

/// SIMPLISMA. Its determinant is in proportion to what the rows chosen so far leave of a scaled row.
fn purest_rows(table: MatrixView<'_>, count: usize) -> Result<Vec<usize>, CoreError> {
    let len = table.columns() as f64;
    let moments = |row| {
        let mean: f64 = vector::mean(row);
        (mean.abs(), (vector::squares_about(row, mean) / len).sqrt())
    };
    let moments: Vec<(f64, f64)> = table.iter_rows().map(moments).collect();
    // Derivatives have means near 0, and still need an offset.
    let offset = OFFSET * moments.iter().map(|(mean, sd)| mean.max(0.1 * sd)).fold(0.0, f64::max);
    // Among constant rows, which have no purity, independence alone decides.
    let purity = |&(mean, sd): &(f64, f64)| {
        (sd / (mean + offset)).max(1e-9) / (mean * mean + (sd + offset).powi(2))
    };
    let purities: Vec<f64> = moments.iter().map(purity).collect();
    let mut left: Vec<f64> = table.iter_rows().map(|row| vector::dot(row, row)).collect();

    let mut chosen = Vec::new();
    let mut basis = Vec::new();
    for _ in 0..count {
        Task::checkpoint()?;
        let merit = |&row: &usize| purities[row] * left[row];
        let candidates = (0..table.rows()).rev().filter(|row| !chosen.contains(row));
        let Some(best) = candidates.max_by(|a, b| merit(a).total_cmp(&merit(b))) else { break };
        chosen.push(best);
        let mut direction = table.row(best).to_vec();
        if chosen.len() < count && linalg::orthonormalise(&mut direction, &basis) {
            for (left, row) in left.iter_mut().zip(table.iter_rows()) {
                *left -= vector::dot(row, &direction).powi(2);
            }
            basis.extend(direction);
        }
    }
    Ok(chosen)
}

/// Σ found², Σ found·known and Σ known², over the known values of one profile.
fn overlap(known: impl Iterator<Item = (usize, f64)>, table: &Matrix, column: usize) -> [f64; 3] {
    known.fold([0.0; 3], |[found_squares, both, squares], (row, value)| {
        let found = table[(row, column)];
        [found_squares + found * found, both + found * value, squares + value * value]
    })
}

/// For each component, the column of the start that is to become it. The best matches go first.
fn best_order(free: &Factors, rules: &Constraints) -> Vec<usize> {
    let count = free.spectra.columns();
    let mismatch = |component: usize, column: usize| {
        let sides = [(&rules.spectra, &free.spectra), (&rules.amounts, &free.amounts)];
        let (side, table) =
            sides.into_iter().find(|(side, _)| side.known_of(component).count() > 0)?;
        let [found, both, known] = overlap(side.known_of(component), table, column);
        let mismatch = if known > 0.0 {
            1.0 - both / (found.sqrt() * known.sqrt())
        } else {
            found / table.view().column(column).map(|value| value * value).sum::<f64>()
        };
        Some(if mismatch.is_nan() { 1.0 } else { mismatch })
    };
    let mut pairs: Vec<(f64, usize, usize)> = (0..count * count)
        .map(|pair| (pair / count, pair % count))
        .map(|(k, column)| (mismatch(k, column).unwrap_or(f64::INFINITY), k, column))
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut order = vec![count; count];
    for (_, component, column) in pairs {
        if order[component] == count && !order.contains(&column) {
            order[component] = column;
        }
    }
    order
}

/// What to multiply each starting spectrum by, so that its amounts suit the known ones or the closure.
fn sizes(free: &Factors, order: &[usize], rules: &Constraints) -> Result<Vec<f64>, Error> {
    let total = rules.amounts.total;
    let mean_amounts = free.amounts.view().column_means();
    let sums = mean_amounts.iter().map(|mean| mean * free.amounts.rows() as f64).collect();
    let to_one = solve_all(&free.amounts, Matrix::new(sums, order.len())?, true)?;
    let size = |(component, &column): (usize, &usize)| {
        let [_, both, known] = overlap(rules.amounts.known_of(component), &free.amounts, column);
        let for_closure =
            |total| total * if to_one[(0, column)] > 0.0 { to_one[(0, column)] } else { 1.0 };
        if both > 0.0 { both / known } else { 1.0 / total.map_or(1.0, for_closure) }
    };
    Ok(order.iter().enumerate().map(size).collect())
}
