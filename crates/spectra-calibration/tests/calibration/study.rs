//! The whole jobs and their warnings, on simulated spectra.

use spectra_calibration::{
    AmorphousStudy, Axis, Band, Calibration, CalibrationWarning as Warning, Column, Error,
    GridSearch, Matrix, PeakMeasure, Propagation, Recipe, Spectra, Standardisation, Study, SvrGrid,
    Technique, Trouble, TwoPhase,
};
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;

use crate::steps;

fn mixtures() -> Spectra {
    Mixtures::simulate(40, 50, 3, 0.005, 1).spectra
}

/// Amounts 0 to 9, whose one band stops growing at 6.
fn saturating() -> Spectra {
    let wobble = |row: usize| 0.01 * [1.0, -1.0, -1.0, 1.0][row % 4];
    let values = Matrix::from_fn(10, 3, |row, channel| match channel {
        1 => 2.0 * row.min(6) as f64 + wobble(row),
        _ => 0.001 * ((row * (channel + 3)) % 11) as f64,
    });
    let amounts = Column::numbers("amount", (0..10).map(f64::from));
    Spectra::new(Axis::channels(3).unwrap(), values).unwrap().with_column(amounts).unwrap()
}

#[test]
fn a_sound_study_gives_the_figures_of_its_parts_and_no_warning() {
    let all = mixtures();
    let [training, test] = [0..30, 30..40].map(|rows| all.select(rows).unwrap());
    let study = Study::of(Calibration::pls()).test_on(&test).blanks(&test);
    let found = study.run(&training, "c1").unwrap();
    let model = Calibration::pls().fit(&training, "c1").unwrap();
    assert_eq!(found.warnings, []);
    assert_eq!(found.tested, model.test(&test).ok());
    assert_eq!(found.detection_limits, model.detection_limits_from_blanks(&test).ok());
    let net = model.net_signal(training.spectrum(0).unwrap()).unwrap();
    assert_eq!(found.sensitivity, Some(net.sensitivity));
    assert_eq!(found.model, model);

    let narrow = Study::of(Calibration::pls()).run(&training.cast::<f32>(), "c1").unwrap();
    let rmsecv = [narrow.model, model].map(|model| model.validation().cross_validation.rmse);
    assert!((rmsecv[0] / rmsecv[1] - 1.0).abs() < 1e-4);
}

#[test]
fn each_fault_of_the_training_set_or_the_search_has_its_warning() {
    let mut training = mixtures().select((0..20).chain([3])).unwrap();
    training.values_mut()[19 * 50] = f64::NAN;
    let search = GridSearch::over([
        Calibration::pls().max_components(1).skip_unusable(),
        Calibration::pls().components(99).skip_unusable(),
    ]);
    let found = Study::of(search).run(&training, "c1").unwrap();
    let [
        Warning::Skipped(skipped),
        Warning::SplitDuplicates { count: 1, .. },
        Warning::StillImproving,
        Warning::FailedTrial { calibration, .. },
    ] = &found.warnings[..]
    else {
        panic!("{:?}", found.warnings)
    };
    assert_eq!((skipped.count, skipped.total, skipped.first.as_str()), (1, 21, "20"));
    assert_eq!(calibration, "pls with 99 components");
    assert_eq!(found.standards.len(), 20);
    assert_eq!(found.search_table()[0].as_numbers().unwrap()[1], None);
}

#[test]
fn each_fault_of_the_test_set_has_its_warning() {
    let all = mixtures();
    let training = all.select(0..30).unwrap();
    let mut test = all.select(28..40).unwrap();
    test.values_mut()[5 * 50] = f64::NAN;
    let mut known = test.optional_numbers("c1").unwrap();
    known[7] = None;
    let test = test.with_column(Column::numbers("c1", known)).unwrap();

    let found = Study::of(Calibration::pls()).test_on(&test).run(&training, "c1").unwrap();
    let [Warning::TestedOnTraining(seen), Warning::Batch(bad), Warning::NoTestReference(unknown)] =
        &found.warnings[..]
    else {
        panic!("{:?}", found.warnings)
    };
    assert_eq!((seen.count, seen.total, seen.first.as_str()), (2, 12, "29"));
    assert_eq!((bad.trouble, bad.first.as_str()), (Trouble::Bad, "34"));
    assert_eq!((unknown.count, unknown.first.as_str()), (1, "36"));
}

#[test]
fn an_error_says_which_spectra_it_is_about() {
    let training = mixtures();
    let other = saturating();
    let study = Study::of(Calibration::pls());
    let run = |study: Study<'_>| study.run(&training, "c1").unwrap_err();
    assert!(matches!(run(study.clone().test_on(&other)), Error::TestSet(_)));
    assert!(matches!(run(study.clone().blanks(&other)), Error::Blanks(_)));
    assert!(matches!(run(study.within_linear_range()), Error::NoBand));
}

#[test]
fn a_saturating_band_is_warned_of_or_cut_to_its_linear_range() {
    let study = Study::of(Calibration::band(Band::Height(1.0)));
    let whole = study.run(&saturating(), "amount").unwrap();
    assert!(matches!(whole.warnings[..], [Warning::BeyondLinearRange { top: 6.0, .. }]));
    assert!(whole.model.validation().cross_validation.rmse > 0.5);

    let cut = study.within_linear_range().run(&saturating(), "amount").unwrap();
    assert_eq!((cut.warnings.len(), cut.standards.len()), (0, 7));
    assert!(cut.model.validation().cross_validation.rmse < 0.01);
    assert!((cut.band.unwrap().line.unwrap().slope.value - 2.0).abs() < 0.01);
}

#[test]
fn given_values_replace_the_factors_of_the_svr_grid() {
    let points =
        |grid: SvrGrid| Vec::from_iter(grid.calibrations().iter().map(ToString::to_string));
    let default = points(SvrGrid::rbf());
    assert_eq!(default.len(), 9);
    assert_eq!(default[1], "svr (rbf, cost 10×, epsilon 0.05×, gamma 0.05×)");
    assert_eq!(
        points(SvrGrid::linear().costs([2.0]).gammas([1.0, 2.0]).epsilons([0.1, 0.2])),
        ["svr (linear, cost 2, epsilon 0.1)", "svr (linear, cost 2, epsilon 0.2)"]
    );
}

#[test]
fn a_transfer_warns_of_samples_that_are_not_the_same() {
    let first = mixtures().select(0..20).unwrap();
    let model = Calibration::pls().fit(&mixtures(), "c1").unwrap();
    let warnings = |second: Spectra| {
        model.transfer(&first, &second, Standardisation::default()).unwrap().warnings
    };
    assert_eq!(warnings(first.select((0..20).rev()).unwrap()), []);
    assert_eq!(
        warnings(mixtures().select(20..40).unwrap()),
        [Warning::PairedInOrder, Warning::InstrumentsDisagree]
    );
}

#[test]
fn an_amorphous_study_fills_in_the_recipe_and_its_range() {
    let standards = Lactose::default().standards(2, 1);
    let crop = || steps("crop(from=320,to=490)");
    let [_, _, share_of_area, _] = PeakMeasure::lactose();
    for (study, expected) in [
        (AmorphousStudy::pca(), TwoPhase::pca()),
        (AmorphousStudy::cls().lactose(), TwoPhase::cls().recipe(Recipe::A, 319.0, 491.0)),
        (AmorphousStudy::cls().preprocess(crop()), TwoPhase::cls().preprocess(crop())),
        (
            AmorphousStudy::pca().preprocess(crop()).recipe(Recipe::B).intensity_ratio(0.7),
            TwoPhase::pca().preprocess(crop()).recipe(Recipe::B, 320.0, 490.0).intensity_ratio(0.7),
        ),
        (
            AmorphousStudy::peaks().lactose(),
            TwoPhase::peaks(PeakMeasure::lactose_fit(), share_of_area).recipe(
                Recipe::A,
                319.0,
                491.0,
            ),
        ),
    ] {
        let found = study.run(&standards, "amorphous_pct").unwrap().model;
        let expected = expected.fit(&standards, "amorphous_pct").unwrap();
        assert_eq!(found.validation(), expected.validation(), "{study:?}");
    }
    let fixed = AmorphousStudy::comparison().recipe(Recipe::A).run(&standards, "amorphous_pct");
    assert!(matches!(fixed, Err(Error::FixedInComparison)));
}

#[test]
fn a_measurement_that_fails_harms_no_other() {
    let lactose = Lactose::default();
    let model = TwoPhase::pca().fit(&lactose.standards(2, 1), "amorphous_pct").unwrap();
    let mut milled = lactose.measure(&[10.0, 50.0], 2);
    milled.values_mut()[3] = f64::NAN;

    let noise = Propagation::new();
    let found = model.measure(&milled, &noise).unwrap();
    let second = model.uncertainty(milled.spectrum(1).unwrap(), &noise).ok();
    assert!(second.is_some() && found.uncertainties == [None, second]);
    assert!(matches!(found.warnings[..], [Warning::Batch(_)]));
    assert_eq!(found.table()[9].labels(), ["true", "false"]);

    assert!(model.measure(&milled, &Propagation::new().noise_sd(-1.0)).is_err());
    let deafening = Propagation::new().noise_sd(1e4).technique(Technique::MonteCarlo);
    let warnings = model.measure(&milled, &deafening).unwrap().warnings;
    assert!(matches!(&warnings[..], [_, Warning::TooNoisy(which)] if which.count == 1));
}
