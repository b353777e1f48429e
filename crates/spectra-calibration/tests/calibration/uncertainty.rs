//! Propagated noise against repeats that the tests simulate themselves.

use spectra_calibration::{
    Calibration, Model, Propagation, Recipe, Spectra, Svr, Technique, TwoPhase,
};
use spectra_core::vector;
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close};

use crate::steps;

const NOISE: f64 = 0.45;

/// The scatter of results over noisy copies of the first spectrum; `noisy` chooses the channels.
fn scatter(model: &Model, clean: &Spectra, sd: f64, noisy: impl Fn(usize) -> bool) -> f64 {
    let (mut copies, mut random) = (clean.select(vec![0; 6000]).unwrap(), Random::new(9));
    for (index, value) in copies.values_mut().iter_mut().enumerate() {
        *value += if noisy(index % clean.axis().len()) { sd * random.normal() } else { 0.0 };
    }
    let found: Vec<f64> =
        model.predict_set(&copies).unwrap().iter().map(|found| found.unwrap().value).collect();
    (vector::squares_about(&found, vector::mean(&found)) / 5999.0).sqrt()
}

fn lactose_model(settings: TwoPhase, recipe: Recipe) -> Model {
    settings
        .recipe(recipe, 319.0, 491.0)
        .fit(&Lactose::default().standards(3, 1), "amorphous_pct")
        .unwrap()
}

fn noise_free(percent: f64) -> Spectra {
    Lactose { noise_sd: 0.0, ..Lactose::default() }.measure(&[percent], 2)
}

#[test]
fn predicted_scatter_is_within_five_per_cent_of_repeats() {
    for recipe in [Recipe::A, Recipe::B, Recipe::D, Recipe::E] {
        for model in
            [TwoPhase::pca(), TwoPhase::cls()].map(|settings| lactose_model(settings, recipe))
        {
            for sample in [0.0, 50.0, 100.0].map(noise_free) {
                let predicted = model
                    .uncertainty(sample.spectrum(0).unwrap(), &Propagation::new().noise_sd(NOISE))
                    .unwrap();
                let ratio = predicted.sd / scatter(&model, &sample, NOISE, |_| true);
                println!("{recipe}, {}: {ratio:.4}", model.method());
                assert!((ratio - 1.0).abs() < 0.05);
            }
        }
    }
}

#[test]
fn the_closed_form_equals_the_gradient_in_either_direction() {
    let reversed = |spectra: Spectra| {
        let axis =
            spectra_calibration::Axis::evenly_spaced(600.0, 200.0, 401, spectra.axis().unit())
                .unwrap();
        spectra
            .with_values(
                axis,
                spectra_core::Matrix::from_fn(spectra.len(), 401, |row, i| {
                    spectra.matrix()[(row, 400 - i)]
                }),
            )
            .unwrap()
    };
    for turn in [&reversed as &dyn Fn(Spectra) -> Spectra, &|spectra| spectra] {
        let settings = TwoPhase::pca().preprocess(steps("crop(from=319,to=491) line area"));
        let model =
            settings.fit(&turn(Lactose::default().standards(3, 1)), "amorphous_pct").unwrap();
        for sample in [0.0, 50.0, 100.0].map(noise_free).map(turn) {
            let by = |propagation: Propagation| {
                model
                    .uncertainty(sample.spectrum(0).unwrap(), &propagation.noise_sd(NOISE))
                    .unwrap()
            };
            let (closed, gradient) =
                (by(Propagation::new()), by(Propagation::new().technique(Technique::Gradient)));
            assert_eq!(closed.technique, Technique::ClosedForm);
            assert_close(
                &[closed.end_points, closed.interior],
                &[gradient.end_points, gradient.interior],
                1e-7,
            );
        }
    }
}

#[test]
fn the_split_matches_noise_in_the_end_points_alone() {
    for (recipe, reach) in [(Recipe::A, 0), (Recipe::B, 4)] {
        let (model, sample) = (lactose_model(TwoPhase::pca(), recipe), noise_free(0.0));
        let is_end = |i: usize| i.abs_diff(119) <= reach || i.abs_diff(291) <= reach;
        let repeats = [
            scatter(&model, &sample, NOISE, is_end),
            scatter(&model, &sample, NOISE, |i| !is_end(i)),
        ];
        for technique in [Technique::Gradient, Technique::MonteCarlo] {
            let found = model
                .uncertainty(
                    sample.spectrum(0).unwrap(),
                    &Propagation::new().noise_sd(NOISE).technique(technique).repeats(4000),
                )
                .unwrap();
            assert_close(&[found.end_points, found.interior], &repeats, 0.06);
        }
    }
}

#[test]
fn steps_that_make_choices_get_monte_carlo() {
    for recipe in [Recipe::C, Recipe::G] {
        let (model, sample) = (lactose_model(TwoPhase::cls(), recipe), noise_free(50.0));
        let by = |propagation: Propagation| {
            model.uncertainty(sample.spectrum(0).unwrap(), &propagation.noise_sd(NOISE))
        };
        let found = by(Propagation::new()).unwrap();
        assert_eq!(
            (found.technique, found),
            (
                Technique::MonteCarlo,
                spectra_testkit::on_threads(3, || by(Propagation::new()).unwrap())
            )
        );
        assert_close(&[found.sd], &[scatter(&model, &sample, NOISE, |_| true)], 0.1);
        assert!(by(Propagation::new().technique(Technique::ClosedForm)).is_err());
    }
}

#[test]
fn noise_goes_through_any_regression() {
    let spectra = Mixtures::simulate(60, 120, 4, 0.01, 1).spectra;
    let plain = Calibration::pls().components(3).fit(&spectra, "c1").unwrap();
    let sds: Vec<f64> = (0..120).map(|i| 1e-4 * f64::from(i)).collect();
    let mut weighted = plain.linear().unwrap().coefficients().into_vec();
    vector::multiply(&mut weighted, &sds);
    assert_close(
        &[plain
            .uncertainty(spectra.spectrum(0).unwrap(), &Propagation::new().noise_sd_by_channel(sds))
            .unwrap()
            .sd],
        &[vector::norm(&weighted)],
        1e-7,
    );

    for calibration in [Calibration::pcr(), Calibration::cls(), Calibration::svr(Svr::rbf())] {
        let model =
            calibration.preprocess(steps("savgol(window=5) msc")).fit(&spectra, "c1").unwrap();
        let found = model
            .uncertainty(spectra.spectrum(0).unwrap(), &Propagation::new().noise_sd(0.01))
            .unwrap();
        assert_close(&[found.sd], &[scatter(&model, &spectra, 0.01, |_| true)], 0.05);
    }
}

#[test]
fn the_noise_level_is_estimated_or_checked() {
    let (model, samples) =
        (lactose_model(TwoPhase::pca(), Recipe::A), Lactose::default().measure(&[100.0; 20], 3));
    let estimates: Vec<f64> = samples
        .view()
        .iter()
        .map(|sample| model.uncertainty(sample, &Propagation::new()).unwrap().noise_sd)
        .collect();
    assert_close(&[vector::mean(&estimates)], &[NOISE], 0.08);
    for wrong in [
        Propagation::new().noise_sd(-1.0),
        Propagation::new().noise_sd(f64::NAN),
        Propagation::new().noise_sd_by_channel([0.1, 0.2]),
    ] {
        assert!(model.uncertainty(samples.spectrum(0).unwrap(), &wrong).is_err());
    }
}
