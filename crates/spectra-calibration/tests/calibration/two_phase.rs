//! Amorphous content. All lactose here is simulated, unless a test says otherwise.

use proptest::prelude::*;
use spectra_calibration::{
    Band, Column, Comparison, Level, LevelTable, MixingCurve, Model, PeakFit, PeakMeasure, Recipe,
    Shape, Spectra, TwoPhase,
};
use spectra_core::{Matrix, vector};
use spectra_testkit::lactose::{LEVELS, Lactose};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::{assert_close, largest_difference, seeded};

use crate::{reference, steps};

const TARGET: &str = "amorphous_pct";

fn values(model: &Model, spectra: &Spectra) -> Vec<f64> {
    model.predict_set(spectra).unwrap().iter().map(|found| found.unwrap().value).collect()
}

/// Mixes two spectra, each mixture with its own brightness and straight background.
fn mixed(pure: &Spectra, percents: &[f64]) -> Spectra {
    let values = Matrix::from_fn(percents.len(), pure.axis().len(), |row, i| {
        let (f, background) =
            (percents[row] / 100.0, row as f64 * (3.0 + 0.01 * pure.axis().values()[i]));
        (1.0 + 0.1 * row as f64) * ((1.0 - f) * pure.matrix()[(0, i)] + f * pure.matrix()[(1, i)])
            + background
    });
    Spectra::new(pure.axis().clone(), values)
        .unwrap()
        .with_column(Column::numbers(TARGET, percents.iter().copied()))
        .unwrap()
}

fn assert_exact_under_recipe_a(pure: &Spectra, from: f64, to: f64) {
    let above_the_line =
        steps(&format!("line(from={from},to={to})")).fit_apply(pure).unwrap().spectra;
    let area = |row| Band::Area(from, to).read(above_the_line.spectrum(row).unwrap()).unwrap();
    let (ratio, unknown) = (area(1) / area(0), [0.0, 2.5, 33.3, 61.0, 99.0]);
    assert!((ratio - 1.0).abs() > 0.1, "C = {ratio} would prove nothing");

    for settings in
        [TwoPhase::pca(), TwoPhase::cls(), TwoPhase::band(Band::Area(from, (from + to) / 2.0))]
    {
        let model =
            settings.recipe(Recipe::A, from, to).fit(&mixed(pure, &LEVELS), TARGET).unwrap();
        assert_close(&[model.phases().unwrap().curve().intensity_ratio()], &[ratio], 1e-8);
        assert!(largest_difference(&values(&model, &mixed(pure, &unknown)), &unknown) < 1e-6);
        assert!(
            model
                .predict_set(&mixed(pure, &unknown))
                .unwrap()
                .iter()
                .all(|found| !found.unwrap().outlier)
        );
    }
}

#[test]
fn noise_free_mixtures_give_back_their_fractions() {
    assert_exact_under_recipe_a(&Lactose::CLEAN.measure(&[0.0, 100.0], 1), 319.0, 491.0);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn mixtures_of_two_measured_sugars_give_back_their_fractions() {
    let sugars = reference("mixtures/carbs_raman_pure.csv");
    for pair in [[0, 2], [1, 2]] {
        assert_exact_under_recipe_a(&sugars.select(pair).unwrap(), 319.0, 491.0);
    }
}

#[test]
fn the_summary_of_the_papers_first_table_follows_from_its_levels() {
    let means = [0.0, 4.40, 9.58, 12.93, 30.42, 49.84, 70.22, 85.85, 91.64, 95.95, 100.0];
    let sds = [0.94, 1.43, 1.06, 1.50, 0.43, 2.05, 1.95, 1.37, 0.75, 0.57, 0.25];
    let table = LevelTable::new((0..11).map(|k| Level::new(LEVELS[k], means[k], sds[k])).collect())
        .unwrap();
    assert!(
        largest_difference(
            &[table.average_sd, table.largest_sd, table.rmsd, table.largest_deviation],
            &[1.12, 2.05, 1.02, 2.07]
        ) < 0.005
    );
}

#[test]
fn the_ratio_of_cls_makes_the_residual_of_whole_spectra_least() {
    let standards = Lactose { noise_sd: 2.0, ..Lactose::default() }.standards(1, 1);
    let model = TwoPhase::cls().recipe(Recipe::A, 319.0, 491.0).fit(&standards, TARGET).unwrap();
    let (phases, processed) =
        (model.phases().unwrap(), model.plan().apply_set(&standards).unwrap().spectra);
    let (crystalline, amorphous) = (phases.crystalline(), phases.amorphous());
    let misfit = |c: f64| -> f64 {
        let synthesised = |f: f64, i: usize| {
            ((1.0 - f) * crystalline.values()[i] + f * c * amorphous.values()[i])
                / (1.0 - f + f * c)
        };
        (0..11)
            .flat_map(|row| (0..173).map(move |i| (row, i)))
            .map(|(row, i)| {
                (processed.matrix()[(row, i)] - synthesised(LEVELS[row] / 100.0, i)).powi(2)
            })
            .sum()
    };
    let ratio = phases.curve().intensity_ratio();
    assert!(misfit(ratio) < misfit(ratio * 1.0001) && misfit(ratio) < misfit(ratio / 1.0001));
}

#[test]
fn a_third_phase_shows_in_the_residual_and_the_verdict() {
    let lactose = Lactose::default();
    let model = TwoPhase::pca()
        .recipe(Recipe::B, 319.0, 491.0)
        .fit(&lactose.standards(3, 1), TARGET)
        .unwrap();
    let mut sample = lactose.measure(&[50.0], 2);
    assert!(!model.predict(sample.spectrum(0).unwrap()).unwrap().outlier);

    (200..)
        .zip(sample.values_mut())
        .for_each(|(x, value)| *value += 12.0 * gaussian(f64::from(x), 410.0, 6.0));
    assert!(model.predict(sample.spectrum(0).unwrap()).unwrap().outlier);
    let residual = model.synthesise(sample.spectrum(0).unwrap()).unwrap().residual;
    assert!(residual.values().iter().all(|value| *value <= residual.values()[410 - 319] * 1.1));
}

#[test]
fn blanks_are_not_clipped_and_intervals_hold() {
    let (lactose, mut coverage, mut blanks) = (Lactose::default(), 0.0, Vec::new());
    for seed in 0..20 {
        let model = TwoPhase::cls()
            .recipe(Recipe::A, 319.0, 491.0)
            .fit(&lactose.standards(3, seed), TARGET)
            .unwrap();
        coverage += model.test(&lactose.standards(10, 100 + seed)).unwrap().coverage / 20.0;
        blanks.extend(values(&model, &lactose.measure(&[0.0; 10], 200 + seed)));
    }
    assert!((0.88..0.99).contains(&coverage), "{coverage}");
    assert!(
        (70..130).contains(&blanks.iter().filter(|value| **value < 0.0).count())
            && vector::mean(&blanks).abs() < 0.3
    );
}

#[test]
fn pure_standards_and_a_given_ratio_are_enough() {
    let lactose = Lactose { fluorescence: 0.0, ..Lactose::default() };
    let pure = lactose.measure(&[0.0, 100.0], 1);
    let settings = TwoPhase::pca().recipe(Recipe::B, 319.0, 491.0);
    assert!(settings.fit(&pure, TARGET).unwrap_err().to_string().contains("needs a mixture"));

    let ratio = settings
        .fit(&lactose.standards(3, 2), TARGET)
        .unwrap()
        .phases()
        .unwrap()
        .curve()
        .intensity_ratio();
    let tested = settings
        .intensity_ratio(ratio)
        .fit(&pure, TARGET)
        .unwrap()
        .test(&lactose.standards(5, 3))
        .unwrap();
    assert!(
        tested.accuracy.rmse < 1.5 && tested.coverage > 0.8 && tested.outliers < 15,
        "{:?} {} {}",
        tested.accuracy,
        tested.coverage,
        tested.outliers
    );
}

#[test]
fn unsuitable_standards_are_named() {
    let refusal = |percents: &[f64], labels: &[f64]| {
        let standards = Lactose::CLEAN
            .measure(percents, 1)
            .with_column(Column::numbers(TARGET, labels.iter().copied()))
            .unwrap();
        TwoPhase::pca().fit(&standards, TARGET).unwrap_err().to_string()
    };
    assert!(refusal(&[0.0, 50.0, 100.0], &[0.0, 0.5, 1.0]).contains("in per cent"));
    assert!(refusal(&[5.0, 50.0, 100.0], &[5.0, 50.0, 100.0]).contains("at 0 %"));
    assert!(refusal(&[0.0, 50.0, 100.0], &[0.0, 150.0, 100.0]).contains("from 0 to 100"));
    assert!(refusal(&[20.0, 50.0, 20.0], &[0.0, 50.0, 100.0]).contains("same spectrum"));
    assert!(refusal(&[20.0, 90.0, 60.0], &[0.0, 50.0, 100.0]).contains("between the pure phases"));
}

#[test]
fn every_route_is_saved_and_reloaded() {
    let (standards, fit) = (Lactose::default().standards(1, 1), PeakMeasure::lactose_fit());
    for settings in [
        TwoPhase::pca(),
        TwoPhase::cls(),
        TwoPhase::band(Band::Height(443.0)),
        TwoPhase::peaks(fit, PeakMeasure::height(6)),
    ] {
        let model = settings.recipe(Recipe::F, 319.0, 491.0).fit(&standards, TARGET).unwrap();
        assert_eq!(
            Model::from_bytes(&model.to_bytes().unwrap()).unwrap().predict_set(&standards).unwrap(),
            model.predict_set(&standards).unwrap()
        );
    }
}

#[test]
fn the_four_peak_measures_of_lactose_are_exact_where_only_the_heights_differ() {
    let axis = spectra_calibration::Axis::channels(520).unwrap();
    let centres = [339.0, 354.0, 375.0, 396.0, 419.0, 439.0, 473.0];
    let heights =
        [[14.0, 95.0, 90.0, 40.0, 5.0, 12.0, 60.0], [6.0, 38.0, 16.0, 12.0, 20.0, 34.0, 9.0]];
    let pure = Matrix::from_fn(2, 520, |phase, i| {
        centres
            .iter()
            .zip(heights[phase])
            .map(|(&at, height)| height * gaussian(i as f64, at, 10.0))
            .sum()
    });
    let (pure, unknown) = (Spectra::new(axis, pure).unwrap(), [2.5, 33.3, 61.0, 99.0]);
    let standards = mixed(&pure, &LEVELS);
    for measure in PeakMeasure::lactose() {
        let settings = TwoPhase::peaks(PeakMeasure::lactose_fit(), measure.clone());
        let model =
            settings.clone().recipe(Recipe::B, 315.0, 496.0).fit(&standards, TARGET).unwrap();
        let error = largest_difference(&values(&model, &mixed(&pure, &unknown)), &unknown);
        assert!(error < 0.05, "{measure}: {error}");
        assert!(settings.recipe(Recipe::D, 315.0, 496.0).fit(&standards, TARGET).is_err());
    }
}

#[test]
fn ranking_finds_the_peaks_that_tell_the_phases_apart() {
    // Only the first and the last band differ between the phases, and the areas are equal.
    let axis = spectra_calibration::Axis::channels(200).unwrap();
    let pure = Matrix::from_fn(2, 200, |phase, i| {
        let bands = [(50.0, [40.0, 10.0][phase]), (100.0, 30.0), (150.0, [10.0, 40.0][phase])];
        bands.iter().map(|&(centre, height)| height * gaussian(i as f64, centre, 10.0)).sum()
    });
    let mut standards = mixed(&Spectra::new(axis, pure).unwrap(), &LEVELS);
    spectra_testkit::Random::new(1).add_noise(standards.values_mut(), 0.05);

    let settings =
        TwoPhase::peaks(PeakFit::new(Shape::Gaussian), None).recipe(Recipe::B, 0.0, 199.0);
    let ranked = settings.rank_measures(&standards, TARGET).unwrap();
    let correlation = |measure| {
        ranked.iter().find(|found| found.measure == measure).map_or(0.0, |found| found.correlation)
    };
    assert!(
        correlation(PeakMeasure::height(3)) > 0.999
            && correlation(PeakMeasure::area([1])) < -0.999
            && correlation(PeakMeasure::height(2)).abs() < 0.9
    );
    assert!(ranked.is_sorted_by(|a, b| a.correlation.abs() >= b.correlation.abs()));
    assert!(settings.fit(&standards, TARGET).unwrap().validation().cross_validation.rmse < 0.5);
}

#[test]
fn the_comparison_ranks_every_valid_pair() {
    let standards = Lactose::default().standards(2, 1);
    let contenders = Comparison::between(319.0, 491.0)
        .peaks(PeakMeasure::lactose_fit(), [PeakMeasure::height(6)])
        .run(&standards, TARGET)
        .unwrap();
    assert_eq!(contenders.len(), 7 * 2 + 5);
    assert!(contenders.is_sorted_by_key(|contender| contender.places.total()));

    let table = |index: usize| contenders[index].table.as_ref().unwrap();
    for (index, contender) in contenders.iter().enumerate() {
        assert_eq!(
            contender.places.rmsd,
            1 + (0..19).filter(|&other| table(other).rmsd < table(index).rmsd - 1e-6).count()
        );
    }
    let found = values(&contenders[0].settings.fit(&standards, TARGET).unwrap(), &standards);
    assert_close(
        &[table(0).levels[1].mean, table(0).levels[1].sd],
        &[(found[2] + found[3]) / 2.0, (found[2] - found[3]).abs() / 2.0_f64.sqrt()],
        1e-12,
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_curve_has_the_papers_formulae(rc in -5.0..5.0_f64, contrast in 0.1..5.0_f64, falls: bool, c in 0.05..20.0_f64, f in 0.0..1.0_f64) {
        let ra = if falls { rc - contrast } else { rc + contrast };
        let response = |f: f64| ((1.0 - f) * rc + f * c * ra) / (1.0 - f + f * c);
        let curve = MixingCurve::fit(&LEVELS.map(|percent| response(percent / 100.0)), &LEVELS).unwrap();
        let r = response(f);
        let slope = c * (ra - rc) / (c * (r - ra) - (r - rc)).powi(2);
        assert_close(&[curve.intensity_ratio() / c, curve.percent(r).unwrap() / 100.0 - f + 1.0, curve.slope(r).unwrap() / 100.0 / slope], &[1.0; 3], 1e-7);
        assert_close(&[curve.response(100.0 * f) - r + 1.0], &[1.0], 1e-7);
    }
}
