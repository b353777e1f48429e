use proptest::prelude::*;
use spectra_core::{Spectra, vector};
use spectra_multivariate::{
    Concern, Error, Matrix, MatrixView, Mcr, Normalisation, Resolved, Start, Stop,
    suggest_components, unimodal,
};
use spectra_testkit::mixtures::{Mixtures, gaussian};
use spectra_testkit::{Random, assert_close, on_threads, reference_data, seeded};

fn degrees(a: &[f64], b: &[f64]) -> f64 {
    (vector::dot(a, b) / (vector::norm(a) * vector::norm(b))).min(1.0).acos().to_degrees()
}

/// From each true spectrum to the nearest one found.
fn angles(found: &Resolved, truth: MatrixView<'_>) -> Vec<f64> {
    let nearest =
        |pure| found.spectra().iter_rows().map(|row| degrees(row, pure)).fold(180.0, f64::min);
    truth.iter_rows().map(nearest).collect()
}

fn is_unimodal(profile: &[f64], slack: f64) -> bool {
    let falling = profile.windows(2).skip_while(|pair| pair[1] >= pair[0] - slack);
    falling.into_iter().all(|pair| pair[1] <= pair[0] + slack)
}

/// Two simulated runs of 40 spectra, in which three substances follow each other and sum to 1.
fn two_runs() -> (Matrix, Matrix, Matrix) {
    let pure = Mixtures::simulate(1, 120, 3, 0.0, 5).pure;
    let mut amounts = Matrix::from_fn(80, 3, |i, k| {
        gaussian((i % 40) as f64, 5.0 + (12 + 3 * (i / 40)) as f64 * k as f64, 13.0)
    });
    amounts.iter_rows_mut().for_each(|row| vector::scale(row, 1.0 / vector::sum(row)));
    let mut data =
        Matrix::from_fn(80, 120, |i, j| (0..3).map(|k| amounts[(i, k)] * pure[(k, j)]).sum());
    Random::new(1).add_noise(data.as_mut_slice(), 0.005);
    (data, amounts, pure)
}

#[test]
fn every_start_resolves_simulated_mixtures() {
    let Mixtures { spectra, pure, amounts } = Mixtures::simulate(600, 200, 3, 0.002, 1);
    assert_eq!(suggest_components(&spectra).unwrap().components, 3);
    let noise_pct = 100.0 * 0.002 * 120_000_f64.sqrt() / vector::norm(spectra.matrix().as_slice());
    for (start, within) in [
        (Start::PurestRows, 4.0),
        (Start::PurestVariables, 6.0),
        (Start::Nipals, 15.0),
        (Start::Spectra(pure.clone()), 0.2),
        (Start::Amounts(amounts), 0.2),
    ] {
        for ridge in [0.0, 0.01] {
            let found = Mcr::new(3).start(start.clone()).ridge(ridge).fit(&spectra).unwrap();
            let angles = angles(&found, pure.view());
            assert!(angles.iter().all(|&angle| angle < within), "{angles:?} for {within}");
            assert!(found.stop().is_converged() && found.concerns().is_empty());
            assert_close(&[found.lack_of_fit_pct()], &[noise_pct], 0.03);
            assert_close(
                &[found.history()[found.iterations() - 1]],
                &[found.lack_of_fit_pct()],
                1e-8,
            );
            assert!(found.history().windows(2).all(|pair| pair[1] <= pair[0] + 1e-9));
        }
    }
}

#[test]
fn a_ridge_shortens_the_steps_and_threads_change_nothing() {
    let spectra = Mixtures::simulate(900, 60, 3, 0.002, 1).spectra;
    let settings = Mcr::new(3).start(Start::Nipals).max_iterations(3);
    let on = |threads| on_threads(threads, || settings.fit(&spectra).unwrap());
    assert_eq!((on(1), on(1).stop()), (on(3), Stop::IterationLimit));
    let held = settings.clone().ridge(1e6).fit(&spectra).unwrap();
    assert_close(&[held.lack_of_fit_pct()], &[on(1).history()[0]], 1e-4);
    assert!(on(1).lack_of_fit_pct() < 0.9 * held.lack_of_fit_pct());
}

#[test]
fn monotone_profiles_are_already_unimodal() {
    for profile in [[5.0, 4.0, 3.0, 2.0, 1.0], [1.0, 2.0, 3.0, 4.0, 5.0]] {
        assert_eq!(unimodal(&profile).unwrap(), profile);
    }
}

#[test]
fn one_known_amount_holds_and_the_others_move() {
    let (data, amounts, pure) = two_runs();
    let start = Start::Spectra(pure);
    let found =
        Mcr::new(3).start(start).known_amount(17, 1, 50.0 * amounts[(17, 1)]).fit(&data).unwrap();
    assert_eq!(found.amounts()[(17, 1)], 50.0 * amounts[(17, 1)]);
    let scaled: Vec<f64> = amounts.view().column(1).map(|amount| 50.0 * amount).collect();
    assert_close(&found.amounts().column(1).collect::<Vec<_>>(), &scaled, 0.02);
    assert!(found.amounts()[(17, 0)] > 0.0 && found.amounts()[(17, 2)] > 0.0);
}

#[test]
fn all_constraints_hold_together() {
    let (data, amounts, pure) = two_runs();
    let found = Mcr::new(3)
        .runs([40, 40])
        .closure(1.0)
        .unimodal_amounts(0..3)
        .known_spectrum(2, pure.row(2))
        .absent(32..40, 0)
        .known_amount(17, 1, amounts[(17, 1)])
        .fit(&data)
        .unwrap();
    assert_eq!(found.concerns(), []);
    assert_eq!(found.spectra().row(2), pure.row(2));
    assert!(found.amounts()[(35, 0)] == 0.0 && found.amounts()[(17, 1)] == amounts[(17, 1)]);
    for run in found.amounts_by_run() {
        assert!((0..3).all(|k| is_unimodal(&run.column(k).collect::<Vec<_>>(), 1e-7)));
        assert!(run.iter_rows().all(|row| (vector::sum(row) - 1.0).abs() < 1e-12));
    }
    assert!(found.amounts().as_slice().iter().chain(found.spectra().as_slice()).all(|&x| x >= 0.0));
    assert_close(found.amounts().as_slice(), amounts.as_slice(), 0.06);
}

#[test]
fn spectra_can_be_unimodal_negative_or_scaled() {
    let (data, ..) = two_runs();
    let one_run = data.view().slice_rows(0..40).transposed();
    let found = Mcr::new(3)
        .unimodal_spectra(0..3)
        .normalisation(Normalisation::Height)
        .fit(&one_run)
        .unwrap();
    for spectrum in found.spectra().iter_rows() {
        assert!(is_unimodal(spectrum, 0.0) && spectrum.iter().copied().fold(0.0, f64::max) == 1.0);
    }
    let slopes = Matrix::from_fn(80, 119, |i, j| data[(i, j + 1)] - data[(i, j)]);
    assert!(Mcr::new(3).non_negative_spectra(false).fit(&slopes).unwrap().lack_of_fit_pct() < 10.0);
    assert!(Mcr::new(3).fit(&slopes).unwrap().lack_of_fit_pct() > 50.0);
}

#[test]
fn doubtful_results_are_reported() {
    let one = Matrix::from_fn(6, 5, |i, j| ((i + 1) * (j + 2)) as f64);
    assert!(matches!(Mcr::new(2).fit(&one).unwrap().concerns(), [Concern::Collapsed(_)]));
    let alike = Matrix::from_fn(6, 5, |i, j| 100.0 + (i * j) as f64 / 10.0);
    assert!(Mcr::new(2).fit(&alike).unwrap().concerns().contains(&Concern::CollinearSpectra(0, 1)));
    let dip = Mcr::new(1).unimodal_amounts([0]).known_amount(0, 0, 1.0).absent(1..2, 0);
    assert_eq!(dip.known_amount(2, 0, 1.0).fit(&one).unwrap().concerns(), [Concern::NotUnimodal]);
}

#[test]
fn bad_input_is_named() {
    let (mut data, ..) = two_runs();
    let base = || Mcr::new(3);
    for settings in [
        Mcr::new(0),
        base().runs([40, 41]),
        base().absent(70..81, 0),
        base().known_amount(0, 3, 1.0),
        base().known_amount(0, 0, -1.0),
        base().known_spectrum(0, &[1.0]),
        base().unimodal_amounts([3]),
        base().closure(0.0),
        base().ridge(f64::NAN),
        base().start(Start::Spectra(Matrix::zeros(2, 120))),
    ] {
        assert!(matches!(settings.fit(&data), Err(Error::Core(_))), "{settings:?}");
    }
    let overfull = base().closure(1.0).known_amount(4, 0, 1.5).fit(&data);
    assert!(matches!(overfull, Err(Error::Closure { row: 4, .. })));
    assert!(matches!(Mcr::new(81).fit(&data), Err(Error::TooManyComponents { supported: 80, .. })));
    assert!(matches!(base().fit(&Matrix::zeros(4, 4)), Err(Error::NoVariation(_))));
    data[(2, 3)] = f64::INFINITY;
    assert!(matches!(base().fit(&data), Err(Error::NotFinite { row: 2, column: 3, .. })));
}

proptest! {
    #![proptest_config(seeded(100))]

    /// The optimum is made of the means of some runs of neighbours, so every such split is tried.
    #[test]
    fn no_unimodal_profile_is_nearer(values in prop::collection::vec(-5.0..5.0, 1..9)) {
        let found = unimodal(&values).unwrap();
        prop_assert!(is_unimodal(&found, 0.0));
        for cuts in 0..1_u32 << values.len() {
            let mut rival = Vec::new();
            let mut start = 0;
            for end in (1..=values.len()).filter(|&end| end == values.len() || cuts >> end & 1 == 1) {
                rival.resize(end, vector::mean(&values[start..end]));
                start = end;
            }
            let [ours, theirs] = [&found, &rival].map(|fit| vector::squared_distance(fit, &values));
            prop_assert!(!is_unimodal(&rival, 0.0) || ours <= theirs + 1e-12);
        }
    }

    #[test]
    fn any_table_gives_a_finite_result(rows in 3_usize..9, columns in 3_usize..9, choices: [bool; 4], seed: u64) {
        let data = Random::new(seed).normal_matrix(rows, columns);
        let start = if choices[0] { Start::PurestVariables } else { Start::PurestRows };
        let settings = Mcr::new(3).start(start).non_negative_spectra(choices[1]).max_iterations(30);
        let settings = if choices[2] { settings.closure(2.0) } else { settings };
        let found = settings.unimodal_amounts(choices[3].then_some(0)).fit(&data).unwrap();
        prop_assert!(found.lack_of_fit_pct() <= 100.0 + 1e-9);
        prop_assert!(found.amounts().as_slice().iter().all(|amount| (0.0..f64::MAX).contains(amount)));
    }
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn default_settings_resolve_the_public_data() {
    let read = |file| -> Spectra { spectra_io::read(reference_data(file)).unwrap() };
    let resolve = |file, components| {
        let data = read(file);
        assert_eq!(suggest_components(&data).unwrap().components, components);
        let found = Mcr::new(components).fit(&data).unwrap();
        println!("{file}: {} % after {}", found.lack_of_fit_pct(), found.iterations());
        assert!(found.stop().is_converged() && found.concerns().is_empty());
        found
    };
    let carbs = resolve("mixtures/carbs_raman_mixtures.csv", 3);
    let carbs = angles(&carbs, read("mixtures/carbs_raman_pure.csv").matrix());
    let samson =
        angles(&resolve("cubes/samson.hdr", 3), read("cubes/samson_endmembers.csv").matrix());
    println!("angles: carbs {carbs:?}, Samson {samson:?}");
    assert!(resolve("mixtures/als2004_hplc_dad.csv", 4).lack_of_fit_pct() <= 1.95);
    assert!(vector::mean(&samson) <= 5.3);
    assert!(carbs.iter().all(|&angle| angle <= 6.1));
}
