//! Steps with references, and steps that learn.

use spectra_core::{Matrix, vector};
use spectra_preprocess::{Axis, Emsc, Error, Msc, Osc, Pipeline, SavitzkyGolay, Spectra, Spectrum};
use spectra_testkit::mixtures::{Mixtures, gaussian};
use spectra_testkit::{Random, assert_close};

#[test]
fn a_raw_reference_goes_through_the_earlier_steps() {
    let axis = Axis::channels(50).unwrap();
    let band = |x| gaussian(x, 20.0, 9.0);
    let (reference, derivative) = (
        Spectrum::from_fn(&axis, band),
        Pipeline::new().then(SavitzkyGolay::new(7, 2).derivative(1)),
    );
    let steps = derivative.clone().then(Msc::new().reference(reference.clone()));
    let found = steps.apply(&Spectrum::from_fn(&axis, |x| 2.0 * band(x) + 3.0)).unwrap();
    assert_close(found.values(), derivative.apply(&reference).unwrap().values(), 1e-12);
}

#[test]
fn splitting_a_pipeline_does_not_change_its_result() {
    let spectra = Mixtures::simulate(8, 80, 3, 0.01, 1).spectra;
    let first = Spectrum::from(spectra.spectrum(0).unwrap());
    let steps = Pipeline::parse_with(
        "savgol(window=7,deriv=1) msc crop(from=600,to=1500) background(reference=a)",
        |_| Ok(vec![first.clone()]),
    )
    .unwrap();
    let (fixed, rest) = steps.split_at_learning(spectra.axis()).unwrap();
    assert_eq!(
        rest.fit_apply(&fixed.apply_set(&spectra).unwrap().spectra).unwrap().spectra,
        steps.fit_apply(&spectra).unwrap().spectra
    );
}

#[test]
fn msc_learns_the_mean_of_the_usable_training_spectra() {
    let rows = [[1.0, 2.0, 4.0], [f64::NAN, 0.0, 0.0], [3.0, 6.0, 12.0]];
    let training =
        Spectra::new(Axis::channels(3).unwrap(), Matrix::from_rows(rows).unwrap()).unwrap();
    let steps = Pipeline::new().then(Msc::new());
    assert!(matches!(
        steps.plan::<f64>(training.axis()),
        Err(Error::NeedsTraining { step: "msc", .. })
    ));
    let new = Spectrum::new(training.axis().clone(), [15.0, 20.0, 30.0]).unwrap();
    assert_close(
        steps.fit(&training).unwrap().apply_spectrum(&new).unwrap().0.values(),
        &[2.0, 4.0, 8.0],
        1e-14,
    );
}

#[test]
fn emsc_finds_its_coefficients_and_keeps_the_constituents() {
    let axis = Axis::evenly_spaced(1500.0, 1100.0, 101, Default::default()).unwrap();
    let band = |centre: f64| Spectrum::from_fn(&axis, |x| gaussian(x, centre, 40.0));
    let emsc =
        Emsc::new(3).reference(band(1200.0)).constituent(band(1260.0)).interferent(band(1400.0));
    let kept = |x| gaussian(x, 1200.0, 40.0) + 0.25 * gaussian(x, 1260.0, 40.0);
    let measured = Spectrum::from_fn(&axis, |x| {
        let u = (x - 1300.0) / 200.0;
        2.0 * kept(x) + 0.7 * gaussian(x, 1400.0, 40.0) + 5.0 - u + 0.3 * u.powi(3)
    });

    let found = &emsc.coefficients(&measured).unwrap()[0];
    assert_close(&found.polynomial, &[5.0, -1.0, 0.0, 0.3], 1e-12);
    assert_close(
        &[found.scale, found.constituents[0], found.interferents[0]],
        &[2.0, 0.5, 0.7],
        1e-12,
    );
    assert_close(
        Pipeline::new().then(emsc).apply(&measured).unwrap().values(),
        Spectrum::from_fn(&axis, kept).values(),
        1e-12,
    );
    assert!(
        Pipeline::new()
            .then(Emsc::new(1).reference(band(1200.0)).constituent(band(1200.0)))
            .apply(&measured)
            .is_err()
    );
}

#[test]
fn osc_removes_the_most_that_is_uncorrelated_with_the_target() {
    for (samples, channels) in [(12, 40), (40, 12)] {
        let mut random = Random::new(5);
        let spectra = Spectra::new(
            Axis::channels(channels).unwrap(),
            random.normal_matrix(samples, channels),
        )
        .unwrap();
        let target: Vec<f64> = (0..samples).map(|_| random.normal()).collect();
        let plan = Pipeline::new().then(Osc::new(1)).fit_to_target(&spectra, &target).unwrap();
        let mut removed = spectra.matrix().cast::<f64>();
        vector::add_scaled(
            removed.as_mut_slice(),
            -1.0,
            plan.apply_batch(&spectra).unwrap().spectra.as_slice(),
        );

        for channel in removed.view().transposed().iter_rows() {
            assert!(
                vector::dot(channel, &target).abs() < 1e-10 && vector::sum(channel).abs() < 1e-10
            );
        }
        // The leading direction holds more than an average one.
        let total = vector::norm(spectra.matrix().as_slice()).powi(2);
        assert!(vector::norm(removed.as_slice()).powi(2) > 1.3 * total / 12.0);
        assert!(matches!(
            Pipeline::new().then(Osc::new(1)).fit(&spectra),
            Err(Error::NeedsTraining { step: "osc", .. })
        ));
        assert!(Pipeline::new().then(Osc::new(12)).fit_to_target(&spectra, &target).is_err());
    }
}
