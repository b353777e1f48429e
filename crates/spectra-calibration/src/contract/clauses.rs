use spectra_core::sample_sd;

use super::specimens::Specimen;
use crate::calibration::Method;
use crate::regression::{Estimator, Scored};
use crate::steps::Training;
use crate::{ByComponents, Calibration, Error, Pipeline, Spectra, methods};

/// Predictions agree if they differ by less than this share of the target's standard deviation,
/// which leaves room for a solver's tolerance.
const AGREEMENT: f64 = 0.01;
const FOLDS: usize = 4;

/// A promise that a regression makes; see [`RegressionContract`](crate::RegressionContract).
///
/// A calibration itself refuses wrong lengths, other axes, and values or results that are not
/// finite, so a regression need not. Predictions count as the same if they differ by under 1 % of
/// the standard deviation of the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegressionClause {
    /// It gives a model whose cross-validated error is under 0.7 of the target's standard deviation.
    Ordinary,
    /// Its name is in lower case with hyphens, and is not that of another of our regressions.
    Name,
    /// A fit depends on its training data alone, and a prediction on its spectrum alone: not on
    /// earlier fits or spectra, or on chance.
    Repeatable,
    /// The training samples in another order give the same predictions.
    SampleOrder,
    /// Spectra that are listed from the other end give the same predictions.
    ReversedAxis,
    /// Amounts that are 1,000 times as large give predictions that are 1,000 times as large.
    TargetUnit,
    /// Its own [cross-validation](crate::Regression::cross_validate), if it has one, gives what
    /// fitting fold by fold gives.
    Shortcut,
    /// A constant target, and constant, huge or tiny spectra, get a result or an error.
    ExtremeValues,
    /// A training set of 1 to 4 samples, or of 1 to 4 channels, gets a result or an error.
    TooFew,
}

impl RegressionClause {
    /// All that build on [`Ordinary`](Self::Ordinary).
    pub(super) const FURTHER: &[Self] = &[
        Self::Name,
        Self::Repeatable,
        Self::SampleOrder,
        Self::ReversedAxis,
        Self::TargetUnit,
        Self::Shortcut,
        Self::ExtremeValues,
        Self::TooFew,
    ];
}

/// The error says what was found.
type Finding<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Examination<'a> {
    pub calibration: &'a Calibration,
    pub spectra: &'a Spectra,
    pub target: &'a str,
}

impl Examination<'_> {
    pub fn holds(&self, clause: RegressionClause) -> Finding {
        let columns = self.calibration.columns(self.spectra, self.target);
        let amounts = Training::new(self.spectra, &Pipeline::new(), &columns, false)?.amounts;
        let bench = Bench {
            method: self.calibration.method(self.spectra.len())?,
            ordinary: Specimen { spectra: self.spectra.clone(), amounts },
        };
        match clause {
            RegressionClause::Ordinary => self.learns(bench.target_sd()),
            RegressionClause::Name => self.name(),
            RegressionClause::Repeatable => bench.repeatable(),
            RegressionClause::SampleOrder => bench.sample_order(),
            RegressionClause::ReversedAxis => bench.reversed_axis(),
            RegressionClause::TargetUnit => bench.target_unit(),
            RegressionClause::Shortcut => bench.shortcut(),
            RegressionClause::ExtremeValues => bench.extreme_values(),
            RegressionClause::TooFew => bench.too_few(),
        }
    }

    fn learns(&self, target_sd: f64) -> Finding {
        let model = self.calibration.fit(self.spectra, self.target)?;
        let share = model.validation().cross_validation.rmse / target_sd;
        if share < 0.7 {
            return Ok(());
        }
        Err(format!("its RMSECV is {share:.2} of the target's standard deviation").into())
    }

    fn name(&self) -> Finding {
        let regression = &self.calibration.regression;
        let name = regression.name();
        let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        if name.is_empty() || !name.chars().all(allowed) {
            return Err("it is not lower case with hyphens".into());
        }
        match methods::ours().iter().find(|ours| ours.key == name) {
            Some(ours) if ours.origin != regression.origin() => Err("it is one of ours".into()),
            _ => Ok(()),
        }
    }
}

/// The regression alone, with the ordinary samples.
struct Bench<'a> {
    method: Method<'a>,
    ordinary: Specimen,
}

impl Bench<'_> {
    fn repeatable(&self) -> Finding {
        let first = self.fit(&self.ordinary)?;
        let forward = predictions(&*first, &self.ordinary)?;
        // A fit to other samples comes between, as in a cross-validation. It need not succeed.
        let _ = self.fit(&self.ordinary.with_rows(1..self.samples())?);
        let second = self.fit(&self.ordinary)?;
        let mut backward =
            predictions(&*second, &self.ordinary.with_rows((0..self.samples()).rev())?)?;
        backward.reverse();
        if forward == backward && first.equals(&*second) {
            return Ok(());
        }
        Err("a second fit, asked in another order, gives other results".into())
    }

    fn sample_order(&self) -> Finding {
        let fitted = self.fit(&self.ordinary.with_rows((0..self.samples()).rev())?)?;
        self.as_ordinary(&predictions(&*fitted, &self.ordinary)?)
    }

    fn reversed_axis(&self) -> Finding {
        let channels = self.ordinary.spectra.axis().len();
        self.as_ordinary(&self.own_predictions(&self.ordinary.with_channels((0..channels).rev())?)?)
    }

    fn target_unit(&self) -> Finding {
        let found = self.own_predictions(&self.ordinary.with_amounts(|amount| 1000.0 * amount))?;
        self.as_ordinary(&Vec::from_iter(found.iter().map(|value| value / 1000.0)))
    }

    fn shortcut(&self) -> Finding {
        let Specimen { spectra, amounts } = &self.ordinary;
        let folds = Vec::from_iter((0..self.samples()).map(|row| row % FOLDS));
        let Some((whole, found)) =
            self.method.shortcut(spectra.view(), amounts.view(), &folds, &|_, _| ())?
        else {
            return Ok(());
        };
        self.as_ordinary(&predictions(&whole, &self.ordinary)?)?;

        let mut parts = Vec::new();
        for fold in 0..FOLDS {
            let (held_out, kept): (Vec<usize>, Vec<usize>) =
                (0..folds.len()).partition(|&row| folds[row] == fold);
            let fitted = self.fit(&self.ordinary.with_rows(kept)?)?;
            let unseen = spectra.select(held_out.iter().copied())?;
            parts.push((held_out, self.method.by_components(&*fitted, unseen.view())?));
        }
        let expected = ByComponents::gather(&parts);
        self.agree(found.predictions[0].as_slice(), expected.predictions[0].as_slice())?;
        let found_rest = found.q.as_slice().iter().chain(found.leverage.as_slice());
        let expected_rest = expected.q.as_slice().iter().chain(expected.leverage.as_slice());
        let is_near = |(found, expected): (&f64, &f64)| {
            (found - expected).abs() <= AGREEMENT * expected + 1e-9 * expected.max(1.0)
        };
        if found_rest.zip(expected_rest).all(is_near) {
            return Ok(());
        }
        Err("its Q or its leverage differs from that of the folds' own fits".into())
    }

    fn extreme_values(&self) -> Finding {
        let fitted = self.fit(&self.ordinary)?;
        let changes: [fn(f64) -> f64; 4] = [|_| 0.0, |_| 0.3, |x| 1e150 * x, |x| 1e-320 * x];
        // Only a panic is wrong here.
        for change in changes {
            let extreme = self.ordinary.with_values(change);
            let _ = predictions(&*fitted, &extreme);
            let _ = self.own_predictions(&extreme);
            let _ = self.own_predictions(&self.ordinary.with_amounts(change));
        }
        Ok(())
    }

    fn too_few(&self) -> Finding {
        let channels = self.ordinary.spectra.axis().len();
        // Only a panic is wrong here.
        for count in 1..=4 {
            let _ = self.own_predictions(&self.ordinary.with_rows(0..count.min(self.samples()))?);
            let _ = self.own_predictions(&self.ordinary.with_channels(0..count.min(channels))?);
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.ordinary.spectra.len()
    }

    fn target_sd(&self) -> f64 {
        sample_sd(&Vec::from_iter(self.ordinary.amounts.view().column(0)))
    }

    fn fit(&self, specimen: &Specimen) -> Result<Box<dyn Scored>, Error> {
        self.method.fit(specimen.spectra.view(), specimen.amounts.view())
    }

    fn own_predictions(&self, specimen: &Specimen) -> Result<Vec<f64>, Error> {
        predictions(&*self.fit(specimen)?, specimen)
    }

    fn as_ordinary(&self, found: &[f64]) -> Finding {
        self.agree(found, &self.own_predictions(&self.ordinary)?)
    }

    fn agree(&self, found: &[f64], expected: &[f64]) -> Finding {
        if found.len() != expected.len() {
            return Err("the predictions differ in number".into());
        }
        let differences =
            found.iter().zip(expected).map(|(found, expected)| (found - expected).abs());
        let share = differences.max_by(f64::total_cmp).unwrap_or(0.0) / self.target_sd();
        if share < AGREEMENT {
            return Ok(());
        }
        Err(format!("predictions differ by {share:.1e} of the target's standard deviation").into())
    }
}

fn predictions(fitted: &(dyn Estimator + 'static), specimen: &Specimen) -> Result<Vec<f64>, Error> {
    let mut scratch = Vec::new();
    let predict = |spectrum| Ok(fitted.estimate_bare(spectrum, &mut scratch)?.value);
    specimen.spectra.matrix().iter_rows().map(predict).collect()
}
