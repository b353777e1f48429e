//! The defaults, checks and warnings of `Resolver` and `LowRank::denoise`.

use spectra_multivariate::*;

/// Mixtures named m0 to m5 of two pure spectra, less an `offset`.
fn mixtures(offset: f64) -> Spectra {
    let pure = [[3.0, 1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 2.0, 4.0, 0.0]];
    let value = |i: usize, j: usize| {
        let share = i as f64 / 5.0;
        share * pure[0][j % 5] + (1.0 - share) * pure[1][j % 5] - offset
    };
    let spectra = Spectra::new(Axis::channels(50).unwrap(), Matrix::from_fn(6, 50, value)).unwrap();
    spectra.with_names((0..6).map(|row| format!("m{row}"))).unwrap()
}

#[test]
fn the_number_of_components_follows_what_is_given() {
    let spectra = mixtures(0.0);
    let three = spectra.select([0, 2, 5]).unwrap();
    let count = |resolver: Resolver| resolver.resolve(&spectra).map(|found| found.components.len());
    let started = || Resolver::new().configure(|mcr| mcr.start_spectra(&three));
    let known = || Resolver::new().known_spectra(three.clone());
    assert_eq!([Resolver::new(), started(), known()].map(count), [Ok(2), Ok(3), Ok(3)]);
    assert!(matches!(count(started().components(2)), Err(Error::StartCount { given: 3, .. })));
    assert!(matches!(count(known().components(2)), Err(Error::TooManyKnown { known: 3, .. })));
    let huge = Resolver::new().components(usize::MAX).unimodal_amounts(true);
    assert!(matches!(count(huge), Err(Error::TooManyComponents { supported: 6, .. })));
}

#[test]
fn known_amounts_find_their_samples_among_those_set_aside() {
    let all = mixtures(0.0);
    let rows = vec![0, 2, 3, 4, 5];
    let good = all.select(rows.iter().copied()).unwrap();
    let table = |heading: &str| {
        vec![Column::text("sample", ["m1", "m5"]), Column::numbers(heading, [99.0, 7.0])]
    };
    let among = || Resolver::new().among(all.names(), rows.clone());
    let found = among().known_amounts(table("c2")).resolve(&good).unwrap();
    assert_eq!(found.resolved.amounts()[(4, 1)], 7.0);
    assert!(found.resolved.amounts().column(1).all(|amount| amount != 99.0));

    let unknown = Resolver::new().known_amounts(table("c2")).resolve(&good);
    assert!(matches!(unknown, Err(Error::UnknownSample { name, .. }) if name == "m1"));
    let unknown = among().known_amounts(table("c3")).resolve(&good);
    assert!(matches!(unknown, Err(Error::UnknownComponent { .. })));
}

#[test]
fn components_have_names_of_their_own() {
    let spectra = mixtures(0.0);
    let resolve = |names: [&str; 2]| {
        let known = spectra.select([0, 5]).unwrap().with_names(names).unwrap();
        Resolver::new().known_spectra(known).resolve(&spectra)
    };
    for names in [["salt", "salt"], ["c2", "7"], ["salt", "sample"]] {
        assert!(matches!(resolve(names), Err(Error::NameTaken { .. })));
    }
    let overview = resolve(["salt", "7"]).unwrap().overview();
    assert_eq!(overview[0].labels(), ["salt", "c2"]);
    let first = |column: usize| overview[column].as_numbers().unwrap()[0].unwrap();
    spectra_testkit::assert_close(&[1, 2, 3].map(first), &[0.5, 0.0, 1.0], 1e-9);
}

#[test]
fn negative_data_are_pointed_out_only_where_spectra_are_bounded() {
    let warns = |resolver: Resolver| {
        let found = resolver.components(2).resolve(&mixtures(1.5)).unwrap();
        found.warnings.contains(&MixtureWarning::NegativeData)
    };
    assert!(warns(Resolver::new()));
    assert!(!warns(Resolver::new().configure(|mcr| mcr.non_negative_spectra(false))));
}

#[test]
fn denoising_says_when_it_removed_signal_or_everything() {
    let waves = Matrix::from_fn(4, 300, |i, j| 2.0 + (0.02 * ((i + 1) * j) as f64).sin());
    let found = LowRank::new().rank(1).denoise(&waves).unwrap();
    assert_eq!(found.warnings, [MixtureWarning::RemovedSignal]);
    assert!(LowRank::new().noise_sd(0.5).denoise(&waves).unwrap().warnings.is_empty());
    assert_eq!(LowRank::new().noise_sd(100.0).denoise(&waves), Err(Error::OnlyNoise));
}
