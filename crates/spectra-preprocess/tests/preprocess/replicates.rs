use spectra_core::{Column, Matrix};
use spectra_preprocess::{Axis, Error, Replicates, Spectra, noise_sd, signal_to_noise};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::{Random, assert_close};

#[test]
fn averaging_merges_the_reference_columns() {
    let values = Matrix::from_rows([[1.0], [10.0], [3.0]]).unwrap();
    let columns = [
        Column::text("tablet", ["b", "a", "b"]),
        Column::numbers("assay", [Some(0.1), None, Some(0.1)]),
        Column::text("day", ["x", "x", "y"]),
    ];
    let measured = columns
        .into_iter()
        .fold(Spectra::new(Axis::channels(1).unwrap(), values).unwrap(), |set, column| {
            set.with_column(column).unwrap()
        });
    let averaged = Replicates::by(&measured, "tablet").unwrap().average().unwrap();
    assert_eq!(
        (averaged.names(), averaged.matrix().as_slice()),
        (vec!["b".into(), "a".into()], &[2.0, 10.0][..])
    );
    assert_eq!(averaged.optional_numbers("assay").unwrap(), [Some(0.1), None]);
    assert_eq!(averaged.labels("day").unwrap(), ["x; y", "x"]);
}

#[test]
fn replicates_reveal_simulated_read_out_and_shot_noise() {
    let mut random = Random::new(1);
    let level = |row: usize, i: usize| (100.0 + 10.0 * i as f64) * (1 + row % 4) as f64;
    let values = Matrix::from_fn(400, 100, |row, i| {
        level(row, i) + (400.0 + 0.5 * level(row, i)).sqrt() * random.normal()
    });
    let samples = Column::numbers("id", (0..400).map(|row| f64::from(row % 4)));
    let measured =
        Spectra::new(Axis::channels(100).unwrap(), values).unwrap().with_column(samples).unwrap();

    let noise = Replicates::by(&measured, "id").unwrap().noise().unwrap();
    let variance = |i: f64| 400.0 + 0.5 * 2.5 * (100.0 + 10.0 * i);
    assert_close(&[noise.pooled_sd], &[variance(49.5).sqrt()], 0.01);
    assert_close(
        &[noise.variance_at_zero / 400.0, noise.variance_per_intensity / 0.5],
        &[1.0, 1.0],
        0.07,
    );
    assert_close(
        noise.sd_by_channel.values(),
        &(0..100).map(|i| variance(f64::from(i)).sqrt()).collect::<Vec<_>>(),
        0.12,
    );
    assert_eq!(noise.degrees_of_freedom, 396);
}

#[test]
fn noise_needs_a_repeat_and_finite_values() {
    let set = |rows: &[[f64; 1]]| {
        Spectra::new(Axis::channels(1).unwrap(), Matrix::from_rows(rows).unwrap()).unwrap()
    };
    assert!(Replicates::all(&set(&[[1.0]])).noise().is_err());
    assert!(
        matches!(Replicates::all(&set(&[[1.0], [f64::NAN]])).noise(), Err(Error::Sample { sample, .. }) if sample == "2")
    );
}

#[test]
fn one_spectrum_reveals_its_simulated_noise() {
    let mut values: Vec<f64> =
        (0..4000).map(|i| 50.0 * gaussian(f64::from(i), 2000.0, 40.0)).collect();
    Random::new(2).add_noise(&mut values, 0.5);
    assert_close(&[noise_sd(&values, &mut values.clone()).unwrap()], &[0.5], 0.05);
    assert_close(&[signal_to_noise(&values, None).unwrap()], &[100.0], 0.07);
    assert!(signal_to_noise(&[1.0; 5], None).is_err());
}
