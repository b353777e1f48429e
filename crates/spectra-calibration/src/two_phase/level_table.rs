use spectra_core::{Error as CoreError, sample_sd, vector};

use crate::{Error, Model, Propagation, Spectra};

/// What was found in the standards of one nominal content. All are in per cent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// The content that was weighed in.
    pub nominal: f64,
    /// The mean that was found.
    pub mean: f64,
    /// The standard deviation of one result.
    pub sd: f64,
}

impl Level {
    /// A level whose figures are at hand, such as a published one.
    pub fn new(nominal: f64, mean: f64, sd: f64) -> Self {
        Self { nominal, mean, sd }
    }
}

/// A column of the tables in Pazesh et al.: the levels and their four summary figures, in percentage points.
///
/// ```
/// use spectra_calibration::{Level, LevelTable};
///
/// let levels = [(0.0, 0.0, 0.9), (30.0, 33.0, 0.4), (70.0, 69.0, 2.0), (100.0, 100.0, 0.3)];
/// let table = LevelTable::new(levels.map(|(nominal, mean, sd)| Level::new(nominal, mean, sd)).to_vec())?;
/// assert_eq!((table.rmsd, table.largest_deviation, table.largest_sd), (5.0_f64.sqrt(), 3.0, 2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelTable {
    /// Each level.
    pub levels: Vec<Level>,
    /// The mean of the standard deviations, over all levels.
    pub average_sd: f64,
    /// The largest of them.
    pub largest_sd: f64,
    /// √(mean((mean − nominal)²)) over the mixtures only, as the pure levels are right by
    /// construction. The paper does not say so, but only this gives its figures. It is 0 with no mixture.
    pub rmsd: f64,
    /// The largest |mean − nominal|.
    pub largest_deviation: f64,
    /// How many levels have no replicate, and so have the standard deviation of propagated noise.
    pub propagated: usize,
}

pub(super) fn distinct(percents: &[f64]) -> Vec<f64> {
    let mut levels = percents.to_vec();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

impl LevelTable {
    /// Summarises levels.
    ///
    /// # Errors
    /// [`Error::Core`] if there is none, or a figure is not finite.
    pub fn new(levels: Vec<Level>) -> Result<Self, Error> {
        CoreError::check_positive("the number of levels", levels.len() as f64)?;
        CoreError::check_finite(
            "the levels",
            &levels.iter().map(|level| level.nominal + level.mean + level.sd).collect::<Vec<_>>(),
        )?;
        let deviation = |level: &Level| (level.mean - level.nominal).abs();
        let mixtures: Vec<f64> = levels
            .iter()
            .filter(|level| level.nominal > 0.0 && level.nominal < 100.0)
            .map(deviation)
            .collect();
        Ok(Self {
            average_sd: levels.iter().map(|level| level.sd).sum::<f64>() / levels.len() as f64,
            largest_sd: levels.iter().map(|level| level.sd).fold(0.0, f64::max),
            rmsd: vector::norm(&mixtures) / (mixtures.len().max(1) as f64).sqrt(),
            largest_deviation: levels.iter().map(deviation).fold(0.0, f64::max),
            propagated: 0,
            levels,
        })
    }

    /// Predicts `standards`, and groups the results by the model's target column. A level's standard
    /// deviation is that of its replicates (with n − 1) or, if it has none, from `propagation`.
    ///
    /// # Errors
    /// As [`Model::uncertainty`]; [`Error::Column`]; [`Error::Sample`] for a bad spectrum.
    pub fn of(
        model: &Model,
        standards: &Spectra,
        propagation: &Propagation,
    ) -> Result<Self, Error> {
        let percents = standards.numbers(model.target())?;
        let found = model.values_of(standards)?;
        let mut levels = Vec::new();
        let mut propagated = 0;
        for nominal in distinct(&percents) {
            let rows: Vec<usize> =
                (0..percents.len()).filter(|&row| percents[row] == nominal).collect();
            let values: Vec<f64> = rows.iter().map(|&row| found[row]).collect();
            propagated += usize::from(rows.len() == 1);
            let sd = match rows[..] {
                [row] => model.uncertainty(standards.spectrum(row)?, propagation)?.sd,
                _ => sample_sd(&values),
            };
            levels.push(Level { nominal, mean: vector::mean(&values), sd });
        }
        Ok(Self { propagated, ..Self::new(levels)? })
    }

    pub(super) fn figures(&self) -> [f64; 4] {
        [self.average_sd, self.largest_sd, self.rmsd, self.largest_deviation]
    }
}
