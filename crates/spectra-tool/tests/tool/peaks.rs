use spectra_core::{Axis, AxisUnit, Cube, Matrix, Spectra};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::peaks::PolymerImage;
use spectra_testkit::{assert_close, largest_difference};

use crate::Desk;

/// Two bands on a falling axis. "dry" lacks the one at 1640, and "dead" is constant.
fn desk() -> Desk {
    let axis = Axis::evenly_spaced(1800.0, 1500.0, 151, AxisUnit::Wavenumber).unwrap();
    let values = Matrix::from_fn(3, 151, |row, column| {
        let x = axis.values()[column];
        let (ester, water) = [(1.0, 0.4), (2.0, 0.0), (0.0, 0.0)][row];
        ester * gaussian(x, 1745.0, 20.0) + water * gaussian(x, 1640.0, 50.0)
    });
    let desk = Desk::new();
    desk.save(
        "film.csv",
        &Spectra::new(axis, values).unwrap().with_names(["wet", "dry", "dead"]).unwrap(),
    );
    desk
}

#[test]
fn each_spectrum_and_peak_has_a_row() {
    let desk = desk();
    for choice in ["", "--centres 1750,1635", "--detect-in-each", "--tune wet=2", "--baseline 1"] {
        let found = desk.json(&format!("peaks film.csv --shape gaussian {choice} -o out.csv"));
        assert_eq!([&found["peaks"], &found["fitted"], &found["bad"]], [2, 2, 1], "{choice}");
        assert_eq!(desk.numbers("out.csv", "peak"), [1.0, 2.0, 1.0, 2.0, 1.0, 2.0]);
        assert_close(&desk.numbers("out.csv", "height")[..4], &[0.4, 1.0, 0.0, 2.0], 1e-6);
        assert_close(&desk.numbers("out.csv", "centre")[..2], &[1640.0, 1745.0], 1e-8);
        assert_close(&desk.numbers("out.csv", "area")[..2], &[21.28934; 2], 1e-6);
        let text = desk.text("out.csv");
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines[0].starts_with("sample,peak,centre,height,fwhm,area,status,"));
        assert!(lines[1].contains(",ok,") && lines[3].contains(",absent,"), "{text}");
        assert!(lines[5].starts_with("dead,1,,,,,") && lines[5].contains("nothing to fit"));
    }
}

#[test]
fn unconverged_fits_are_flagged_and_counted() {
    let desk = desk();
    let found = desk.json("peaks film.csv --shape lorentzian --max-iterations 0 -o out.csv");
    assert_eq!(found["unconverged"], 2);
    assert!(found["warnings"].to_string().contains("2 of 3 spectra did not converge"));
    assert_eq!(desk.text("out.csv").matches(",unconverged,").count(), 4);
}

#[test]
fn a_cube_gives_maps_residuals_and_a_report() {
    let desk = Desk::new();
    let image = PolymerImage::simulate(3, 4, 0.002, 1);
    let mut pixels = image.cube.into_spectra();
    pixels.values_mut()[0] = f64::NAN;
    spectra_io::write_cube(desk.path("image.hdr"), &Cube::new(pixels, 3, 4).unwrap()).unwrap();
    let found = desk.json(
        "peaks image.hdr --shape pearson4 --sum-without 1635 --residuals left.csv -o out.csv --report out.html",
    );
    assert_eq!([&found["peaks"], &found["fitted"], &found["bad"]], [11, 11, 1]);

    let map = |name| spectra_io::read_map(desk.path(&format!("out-maps/{name}.npy"))).unwrap();
    let water = map("peak10-height");
    let others = map("others-height");
    assert!(water.matrix().rows() == 3 && water.matrix()[(0, 0)].is_nan());
    let truth: Vec<f64> = image.heights.view().column(9).collect();
    assert!(largest_difference(&water.matrix().as_slice()[1..], &truth[1..]) < 0.01);
    let polymer = image.heights.row(11).iter().sum::<f64>() - truth[11];
    assert_close(&[others.matrix()[(2, 3)]], &[polymer], 0.05);

    let squares: f64 = desk.spectra("left.csv").matrix().row(11).iter().map(|r| r * r).sum();
    assert_close(&[squares], &desk.numbers("out.csv", "rss")[131..], 1e-9);
    desk.has_report("out.html", &["A typical fit", "The worst fit", "Map of R²"]);

    let table = desk.text("out.csv");
    desk.json("peaks image.hdr --threads 1 -o out.csv");
    assert_eq!(desk.text("out.csv"), table);
}

#[test]
fn mistakes_are_explained_and_leave_no_table() {
    let desk = desk();
    desk.fails("peaks film.csv --shape bell -o out.csv", 2, "pseudo-voigt");
    desk.fails("peaks film.csv --centres 900 -o out.csv", 2, "the peak at 900 is outside the axis");
    desk.fails("peaks film.csv --tune damp=2 -o out.csv", 2, "\"damp\"");
    desk.fails("peaks film.csv --significance=-1 -o out.csv", 2, "significance");
    desk.fails("peaks film.csv --maps maps -o out.csv", 2, "need a cube");
    desk.fails("peaks film.csv -o out.npy", 2, ".csv");
    desk.fails("peaks film.csv --delta 9 -o out.csv", 1, "lower delta");
    assert!(!desk.path("out.csv").exists());
}
