//! unmix, resolve and denoise, on simulated mixtures.

use spectra_core::{Cube, Spectra, vector};
use spectra_multivariate::LowRank;
use spectra_testkit::assert_close;
use spectra_testkit::mixtures::Mixtures;

use crate::Desk;

/// Also saves mix.csv, pure.csv, and a 6 × 8 cube.npy whose first pixel is NaN and second constant.
fn desk_with_mixtures() -> (Desk, Mixtures) {
    let desk = Desk::new();
    let mixtures = Mixtures::simulate(48, 150, 3, 0.002, 1);
    let pure = Spectra::new(mixtures.spectra.axis().clone(), mixtures.pure.clone()).unwrap();
    desk.save("pure.csv", &pure.with_names(["sugar", "salt", "starch"]).unwrap());
    desk.save("mix.csv", &mixtures.spectra);
    let mut pixels = mixtures.spectra.clone();
    pixels.values_mut()[7] = f64::NAN;
    pixels.values_mut()[150..300].fill(9.0);
    spectra_io::write_cube(desk.path("cube.npy"), &Cube::new(pixels, 6, 8).unwrap()).unwrap();
    (desk, mixtures)
}

#[test]
fn unmix_finds_the_amounts_from_pure_spectra_or_standards() {
    let (desk, mixtures) = desk_with_mixtures();
    let salt = mixtures.spectra.numbers("c2").unwrap();
    desk.json(
        "unmix mix.csv --pure pure.csv --steps savgol(window=5,deriv=1) -o a --report a.html",
    );
    assert_close(&desk.numbers("a/amounts.csv", "salt"), &salt, 0.01);
    assert!(desk.numbers("a/fit.csv", "salt_se").iter().all(|se| (1e-4..1e-2).contains(se)));
    desk.has_report("a.html", &["Components", "Amounts", "Residuals", "The worst fit"]);

    desk.json("unmix mix.csv --standards mix.csv --constituents c1,c2,c3 --closure=100 -o b");
    let first = ["c1", "c2", "c3"].map(|name| desk.numbers("b/amounts.csv", name)[0]);
    assert_close(&[vector::sum(&first)], &[100.0], 1e-12);
    assert_close(desk.spectra("b/spectra.csv").matrix().as_slice(), mixtures.pure.as_slice(), 0.01);

    desk.fails("unmix mix.csv -o c", 2, "--pure");
    desk.fails("unmix meat.csv --pure pure.csv -o c", 1, "the axes differ");
    desk.save("twice.csv", &desk.spectra("pure.csv").select([0, 1, 1]).unwrap());
    desk.fails("unmix mix.csv --pure twice.csv -o c", 1, "\"salt\" is empty, or a mixture");
    assert!(!desk.path("c").exists());
}

#[test]
fn bad_pixels_are_flagged_and_leave_the_others_alone() {
    let (desk, mixtures) = desk_with_mixtures();
    desk.save("good.csv", &mixtures.spectra.select(2..48).unwrap());
    desk.json("convert pure.csv pure.npy");
    let map = |name| spectra_io::read_map(desk.path(name)).unwrap().matrix().as_slice().to_vec();

    let found = desk.json("resolve cube.npy --components 3 -o cube --report cube.html");
    desk.json("resolve good.csv --components 3 -o good");
    assert!(found["bad"] == 2 && map("cube/c2.npy")[..2].iter().all(|value| value.is_nan()));
    assert_eq!(map("cube/c2.npy")[2..], desk.numbers("good/amounts.csv", "c2"));
    assert!(desk.text("cube/fit.csv").lines().nth(2).unwrap().contains("constant"));
    desk.has_report("cube.html", &["Map of c1", "Map of residual_rms", "Singular values"]);

    assert_eq!(desk.json("unmix cube.npy --pure pure.npy --non-negative -o unmixed")["bad"], 2);
    assert_close(&map("unmixed/c3.npy")[2..], &mixtures.spectra.numbers("c3").unwrap()[2..], 0.01);

    let found = desk.json("denoise cube.npy -o clean.npy --report clean.html");
    let expected = LowRank::new().estimate(&desk.spectra("good.csv")).unwrap();
    assert!(found["bad"] == 2 && found["rank"] == 3);
    assert_eq!(desk.spectra("clean.npy").matrix().slice_rows(2..48), expected.matrix());
    assert!(desk.spectra("clean.npy").matrix().row(1)[0].is_nan());
    desk.has_report("clean.html", &["Before", "After", "Map of what was removed"]);
}

#[test]
fn resolve_writes_factors_that_give_its_lack_of_fit() {
    let (desk, mixtures) = desk_with_mixtures();
    let found = desk.json("resolve mix.csv --closure -o out");
    assert!(found["components"] == 3 && found["converged"] == true);
    let spectra = desk.spectra("out/spectra.csv");
    let data = mixtures.spectra.matrix();
    let amounts = ["c1", "c2", "c3"].map(|name| desk.numbers("out/amounts.csv", name));
    let fitted =
        |at: usize| (0..3).map(|k| amounts[k][at / 150] * spectra.matrix()[(k, at % 150)]).sum();
    let left =
        vector::squared_distance(&(0..7200).map(fitted).collect::<Vec<f64>>(), data.as_slice());
    let lack_of_fit = 100.0 * left.sqrt() / vector::norm(data.as_slice());
    assert_close(&[found["lack_of_fit_pct"].as_f64().unwrap()], &[lack_of_fit], 1e-9);
    assert_close(&[amounts.iter().map(|column| column[5]).sum::<f64>()], &[1.0], 1e-12);

    let hurried = desk.json("resolve mix.csv --max-iterations 1 -o out");
    assert!(hurried["warnings"][0].as_str().unwrap().contains("did not converge"));
    desk.fails("resolve mix.csv --components 49 -o out", 1, "support only 48");
}

#[test]
fn resolve_takes_known_values_and_several_files() {
    let (desk, mixtures) = desk_with_mixtures();
    desk.save("salt.csv", &desk.spectra("pure.csv").select([1]).unwrap());
    std::fs::write(desk.path("known.csv"), "sample,c2,c3\n4,0.25,\n9,,0\n").unwrap();
    desk.json("resolve mix.csv --known-spectra salt.csv --known-amounts known.csv -o out");
    assert_eq!(desk.spectra("out/spectra.csv").matrix().row(0), mixtures.pure.row(1));
    assert_eq!(desk.numbers("out/amounts.csv", "c2")[3], 0.25);
    assert_eq!(desk.numbers("out/amounts.csv", "c3")[8], 0.0);
    desk.fails(
        "resolve mix.csv --components 2 --known-amounts known.csv -o out",
        1,
        "\"c3\" is no",
    );

    assert_eq!(desk.json("resolve cube.npy cube.npy --components 3 -o both")["spectra"], 96);
    let [first, second] = ["both/c1-1.npy", "both/c1-2.npy"].map(|name| {
        spectra_io::read_map(desk.path(name)).unwrap().matrix().as_slice()[2..].to_vec()
    });
    assert_close(&first, &second, 1e-12);
    desk.fails("resolve mix.csv meat.csv -o both", 1, "meat.csv: the axes differ");
}

#[test]
fn denoise_keeps_the_reference_columns() {
    let (desk, mixtures) = desk_with_mixtures();
    let found = desk.json("denoise mix.csv -o clean.csv");
    assert_close(&[found["noise_sd"].as_f64().unwrap()], &[0.002], 0.05);
    assert_eq!(desk.spectra("clean.csv").columns(), mixtures.spectra.columns());
    assert_eq!(desk.json("denoise mix.csv --rank 2 -o clean.csv")["rank"], 2);
    let printed = desk.json("denoise mix.csv --variant printed -o clean.csv");
    assert!(printed["converged"] == false && printed["stop"] != "converged");
    desk.fails("denoise mix.csv --noise 50 -o clean.csv", 1, "nothing stands out");
    desk.fails("denoise mix.csv --noise 1 --rank 2 -o clean.csv", 2, "cannot be used with");
}
