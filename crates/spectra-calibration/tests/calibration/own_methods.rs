//! Regressions and steps from outside the crate, on simulated mixtures.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_calibration::{
    Axis, Band, ByComponents, Calibration, CoreError, Error, FittedRegression, Folds, GridSearch,
    LatentModel, Pipeline, Progress, Propagation, Real, Regression, RegressionClause,
    RegressionContract, Scaling, Spectra, Standardisation, Svr, Technique, TrainingData,
};
use spectra_multivariate::Pls;
use spectra_preprocess::{Operation, Preprocessor};
use spectra_testkit::mixtures::Mixtures;

use crate::steps;

fn mixtures(samples: usize, seed: u64) -> Spectra {
    Mixtures::simulate(samples, 50, 2, 0.005, seed).spectra
}

/// The mean reference value of the nearest training spectra, or one way to get that wrong.
#[derive(Debug)]
struct Neighbours {
    count: usize,
    flaw: Option<RegressionClause>,
}

#[derive(Debug, PartialEq)]
struct Library {
    count: usize,
    known: Vec<(Vec<f64>, f64)>,
}

fn neighbours(count: usize) -> Calibration {
    Calibration::with(Neighbours { count, flaw: None })
}

impl Regression for Neighbours {
    const NAME: &str = "neighbours";
    type Fitted = Library;

    fn fit(&self, training: &TrainingData<'_>) -> Result<Library, Error> {
        static FITS: AtomicUsize = AtomicUsize::new(0);
        let spectra = training.spectra();
        let mut target = training.target().to_vec();
        let [first, last] = [target[0], target[target.len() - 1]];
        let mut shift = |by: f64| target.iter_mut().for_each(|value| *value += by);
        match self.flaw {
            Some(RegressionClause::Ordinary) => shift(5.0),
            Some(RegressionClause::Repeatable) => {
                shift(1e-9 * FITS.fetch_add(1, Ordering::Relaxed) as f64);
            }
            Some(RegressionClause::SampleOrder) if first < last => shift(0.1),
            Some(RegressionClause::ReversedAxis) if spectra.axis().first() > 1400.0 => shift(0.1),
            Some(RegressionClause::TargetUnit) => shift(0.05),
            Some(RegressionClause::ExtremeValues) => assert!(spectra.matrix()[(0, 0)] != 0.0),
            Some(RegressionClause::TooFew) => assert!(spectra.len() > 2),
            _ => {}
        }
        let known = spectra.matrix().iter_rows().map(<[f64]>::to_vec).zip(target).collect();
        Ok(Library { count: self.count, known })
    }

    fn description(&self) -> String {
        format!("{} neighbours", self.count)
    }
}

impl FittedRegression for Library {
    fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
        let distance =
            |known: &[f64]| known.iter().zip(spectrum).map(|(a, b)| (a - b).powi(2)).sum();
        let mut near: Vec<(f64, f64)> =
            self.known.iter().map(|(known, value)| (distance(known), *value)).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.truncate(self.count);
        Ok(near.iter().map(|near| near.1).sum::<f64>() / near.len() as f64)
    }
}

/// PLS under a stranger's type, with a shortcut that lets each sample see itself.
#[derive(Debug)]
struct OwnPls {
    leaks: bool,
}

impl Regression for OwnPls {
    const NAME: &str = "pls";
    const HAS_COMPONENTS: bool = true;
    type Fitted = LatentModel;

    fn fit(&self, training: &TrainingData<'_>) -> Result<LatentModel, Error> {
        let pls = training.components().map_or(Pls::up_to(training.max_components()), Pls::new);
        Ok(pls.scaling(training.scaling()).fit(training.spectra(), training.amounts())?)
    }

    fn cross_validate(
        &self,
        training: &TrainingData<'_>,
        _: &[usize],
        _: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error> {
        let model = self.fit(training)?;
        let own = model.by_components(training.spectra())?;
        Ok(self.leaks.then_some((model, own)))
    }
}

/// Subtracts the first point.
#[derive(Clone, Debug, PartialEq)]
struct Anchor;

impl Preprocessor for Anchor {
    const NAME: &str = "anchor";

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
        Ok(Operation::in_f64(axis, axis, |input, output| {
            output.iter_mut().zip(input).for_each(|(result, value)| *result = value - input[0]);
            Ok(())
        }))
    }
}

#[test]
fn our_regressions_and_a_sound_stranger_keep_the_contract() {
    for calibration in [
        Calibration::pls(),
        Calibration::pls().components(3).scaling(Scaling::UnitVariance),
        Calibration::pcr(),
        Calibration::cls(),
        Calibration::band(Band::Area(1180.0, 1220.0)),
        Calibration::svr(Svr::rbf()),
        Calibration::svr(Svr::linear()),
        neighbours(3),
    ] {
        RegressionContract::of(calibration).check().unwrap();
    }
    RegressionContract::of(neighbours(3)).on(&mixtures(40, 1), "c1").check().unwrap();
}

#[test]
fn the_contract_names_just_the_clause_that_each_flaw_breaks() {
    use RegressionClause::*;
    let broken = |calibration| RegressionContract::of(calibration).check().unwrap_err().clauses();
    for flaw in [Ordinary, Repeatable, SampleOrder, ReversedAxis, TargetUnit, ExtremeValues, TooFew]
    {
        assert_eq!(broken(Calibration::with(Neighbours { count: 3, flaw: Some(flaw) })), [flaw]);
    }
    assert_eq!(broken(Calibration::with(OwnPls { leaks: false })), [Name]);
    assert_eq!(broken(Calibration::with(OwnPls { leaks: true })), [Name, Shortcut]);
}

#[test]
fn an_own_regression_is_cross_validated_as_a_plain_loop_would() {
    let spectra = mixtures(30, 1);
    let model = neighbours(1).folds(Folds::interleaved(3)).fit(&spectra, "c1").unwrap();
    let values = spectra.matrix();
    let known = spectra.numbers("c1").unwrap();
    for (row, sample) in model.validation().samples.iter().enumerate() {
        let distance = |other: usize| -> f64 {
            values.row(row).iter().zip(values.row(other)).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let others = (0..30).filter(|other| other % 3 != row % 3);
        let nearest = others.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap();
        assert_eq!((sample.cross_validated, sample.fitted), (known[nearest], known[row]));
    }
    assert_eq!(model.method(), "neighbours");
    assert_eq!(model.fitted::<Library>().unwrap().known.len(), 30);
}

#[test]
fn own_methods_get_a_search_intervals_limits_noise_and_a_transfer() {
    let all = mixtures(400, 1);
    let (training, mut test) = (all.select(0..150).unwrap(), all.select(150..400).unwrap());
    let found = GridSearch::over([100, 3].map(neighbours))
        .steps([Pipeline::new().then(Anchor)])
        .fit(&training, "c1")
        .unwrap();
    assert_eq!(found.trials[found.best].calibration.to_string(), "3 neighbours after anchor");

    let model = found.model;
    let tested = model.test(&test).unwrap();
    assert!((0.88..=0.99).contains(&tested.coverage), "{}", tested.coverage);
    assert!(tested.outliers < 20, "{}", tested.outliers);
    let moved = model.transfer(&training, &training, Standardisation::default()).unwrap();
    assert!(moved.after.rmse < 1e-9);

    test.values_mut()[25] += 0.5;
    assert!(model.predict(test.spectrum(0).unwrap()).unwrap().outlier);

    // The gradient of a choice among neighbours is 0, which would claim no noise at all.
    let plain = neighbours(3).fit(&training, "c1").unwrap();
    let noise = plain.uncertainty(test.spectrum(1).unwrap(), &Propagation::new().noise_sd(0.05));
    assert!(noise.is_ok_and(|noise| noise.technique == Technique::MonteCarlo && noise.sd > 0.0));
}

#[test]
fn an_own_latent_regression_matches_ours_and_is_exported_but_not_saved() {
    let spectra = mixtures(30, 1);
    let [own, ours] = [Calibration::with(OwnPls { leaks: false }), Calibration::pls()]
        .map(|calibration| calibration.preprocess(steps("msc")).fit(&spectra, "c1").unwrap());
    assert_eq!(own.validation(), ours.validation());
    assert_eq!(own.export().unwrap(), ours.export().unwrap());
    assert!(
        matches!(own.to_bytes(), Err(Error::NotSavable { what, .. }) if what == "the method pls")
    );
}

#[test]
fn saving_and_export_name_what_they_refuse() {
    let spectra = mixtures(20, 1);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.model");
    for (calibration, culprit) in [
        (neighbours(2), "the method neighbours"),
        (Calibration::pls().preprocess(Pipeline::new().then(Anchor)), "the step anchor"),
    ] {
        let model = calibration.fit(&spectra, "c1").unwrap();
        assert!(
            matches!(model.save(&path), Err(Error::NotSavable { what, .. }) if what == culprit)
        );
        assert!(
            matches!(model.export(), Err(Error::NotExportable { what, .. }) if what == culprit)
        );
        assert!(!path.exists());
    }
}

#[test]
fn a_result_that_is_not_a_number_is_an_error() {
    let refusal = neighbours(0).fit(&mixtures(20, 1), "c1").unwrap_err();
    assert!(refusal.to_string().contains("the regression's result holds NaN"), "{refusal}");
}

#[test]
fn single_precision_gives_the_model_of_the_same_numbers() {
    let narrow = mixtures(20, 1).cast::<f32>();
    let calibration = Calibration::pls().preprocess(steps("snv"));
    let expected = calibration.fit(&narrow.cast(), "c1").unwrap();
    assert_eq!(calibration.fit_f32(&narrow, "c1").unwrap(), expected);
}

const _: () = {
    const fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<Calibration>();
    has_auto_traits::<GridSearch>();
};
