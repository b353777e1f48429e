use spectra_calibration::{Axis, Calibration, Model, Spectra, Standardisation};
use spectra_core::Matrix;
use spectra_testkit::Random;

use crate::{meat, reference, steps};

/// A simulated second instrument, with another gain and offset, whose channels lie 0.4 of one too high.
fn on_another_instrument(spectra: &Spectra) -> Spectra {
    let mut values = Matrix::from_fn(spectra.len(), 100, |row, i| {
        let seen =
            0.6 * spectra.matrix()[(row, i)] + 0.4 * spectra.matrix()[(row, (i + 1).min(99))];
        0.1 + (0.9 + 0.002 * i as f64) * seen
    });
    Random::new(1).add_noise(values.as_mut_slice(), 1e-6);
    spectra.with_values(spectra.axis().clone(), values).unwrap()
}

fn fat_model() -> Model {
    Calibration::pls()
        .preprocess(steps("savgol(window=15,deriv=2) msc"))
        .components(5)
        .fit(&meat().select(0..129).unwrap(), "fat_pct")
        .unwrap()
}

#[test]
fn both_standardisations_undo_a_simulated_instrument() {
    let (model, first) = (fat_model(), meat());
    let second = on_another_instrument(&first);
    let test =
        |model: &Model, spectra: &Spectra| model.test(&spectra.select(129..215).unwrap()).unwrap();
    let own = test(&model, &first);
    assert!(test(&model, &second).accuracy.rmse > 1.3 * own.accuracy.rmse);

    for standardisation in [Standardisation::default(), Standardisation::direct()] {
        // The second set comes in another order, under the same names.
        let moved = model
            .transfer(
                &first.select(0..30).unwrap(),
                &second.select((0..30).rev()).unwrap(),
                standardisation,
            )
            .unwrap();
        let found = test(&moved.model, &second);
        assert!(
            (found.accuracy.rmse / own.accuracy.rmse - 1.0).abs() < 0.05
                && found.outliers <= own.outliers + 2,
            "{:?}",
            found.accuracy
        );
        assert!(moved.after.rmse < 0.2 * moved.before.unwrap().rmse);
        assert_eq!(Model::from_bytes(&moved.model.to_bytes().unwrap()).unwrap(), moved.model);
    }
}

#[test]
fn the_second_axis_may_differ() {
    let (model, first) = (fat_model(), meat());
    let second =
        steps("resample(from=1050,to=850,points=161,order=3)").fit_apply(&first).unwrap().spectra;
    let moved = model
        .transfer(
            &first.select(0..30).unwrap(),
            &second.select(0..30).unwrap(),
            Standardisation::default(),
        )
        .unwrap();
    assert!(
        moved.before.is_none() && moved.after.rmse < 0.1 && moved.model.axis() == second.axis()
    );
}

#[test]
fn unsuitable_transfer_sets_are_named() {
    let (model, first) = (fat_model(), meat().select(0..10).unwrap());
    let refusal = |second: &Spectra| {
        model.transfer(&first, second, Standardisation::default()).unwrap_err().to_string()
    };
    assert!(refusal(&first.select(0..9).unwrap()).contains("expected 10"));
    assert!(
        refusal(&first.with_values(Axis::channels(100).unwrap(), first.matrix().cast()).unwrap())
            .contains("no point lies")
    );
    assert!(refusal(&first.select([0; 10]).unwrap()).contains("the same"));
    let mut damaged = first.clone();
    damaged.values_mut()[250] = f64::NAN;
    assert!(refusal(&damaged).contains(&format!("sample \"{}\"", first.name(2))));
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn thirty_tablets_carry_the_model_to_the_second_instrument() {
    let [first, second] = [1, 2].map(|number| {
        reference(&format!("calibration/idrc2002_tablets_nir_instrument{number}.csv"))
    });
    let set = |tablets: &Spectra, name| tablets.filter("set", name).unwrap();
    let model = Calibration::pls().components(6).fit(&set(&first, "cal"), "assay").unwrap();
    assert!((model.test(&set(&second, "test")).unwrap().accuracy.rmse - 4.79).abs() < 0.005);
    for standardisation in [Standardisation::default(), Standardisation::direct()] {
        let moved = model
            .transfer(&set(&first, "trans"), &set(&second, "trans"), standardisation.clone())
            .unwrap();
        let found = moved.model.test(&set(&second, "test")).unwrap();
        println!(
            "{standardisation:?}, ridge {}: {:?}, {}, {}",
            moved.ridge, found.accuracy, found.coverage, found.outliers
        );
        assert!(found.accuracy.rmse <= 3.15 && found.coverage >= 0.9 && found.outliers < 212 / 5);
    }
}
