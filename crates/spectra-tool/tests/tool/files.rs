//! info, convert, preprocess and pca.

use spectra_core::Cube;
use spectra_multivariate::Pca;
use spectra_preprocess::Pipeline;

use crate::Desk;

#[test]
fn info_describes_a_file_for_a_script_and_for_a_person() {
    let desk = Desk::new();
    let found = desk.json("info meat.csv --report meat.html");
    assert_eq!(
        [&found["spectra"], &found["points"], &found["x_first"], &found["x_last"]]
            .map(|value| value.as_f64().unwrap()),
        [215.0, 100.0, 850.0, 1050.0]
    );
    assert_eq!(found["parts"].as_array().unwrap().len(), 1);
    desk.has_report("meat.html", &["Spectra"]);
    assert!(
        String::from_utf8(desk.run("info meat.csv").stdout)
            .unwrap()
            .contains("100 points from 850 to 1050")
    );
    desk.fails("info absent.csv --json", 1, "absent.csv");
}

#[test]
fn convert_keeps_every_digit() {
    let desk = Desk::new();
    desk.json("convert meat.csv copy.csv");
    desk.json("convert copy.csv meat.npy");
    assert_eq!(desk.spectra("copy.csv"), desk.spectra("meat.csv"));
    assert_eq!(desk.spectra("meat.npy").matrix(), desk.spectra("meat.csv").matrix());
    desk.fails("convert meat.csv meat.docx", 2, "docx");
}

#[test]
fn preprocess_keeps_the_reference_columns() {
    let desk = Desk::new();
    let steps = "savgol(window=9,deriv=1) msc";
    desk.json(&format!("preprocess meat.csv --steps '{steps}' -o out.csv --report out.html"));
    assert_eq!(
        desk.spectra("out.csv"),
        steps.parse::<Pipeline>().unwrap().run(&desk.spectra("meat.csv")).unwrap().spectra
    );
    desk.has_report("out.html", &["Before", "After"]);
    desk.fails("preprocess meat.csv --steps msc(reference=absent.csv) -o out.csv", 1, "absent.csv");
}

#[test]
fn pca_maps_a_cube_around_a_bad_pixel() {
    let desk = Desk::new();
    let mut pixels = desk.spectra("meat.csv").select(0..12).unwrap();
    let expected = Pca::new(2).fit(pixels.matrix().slice_rows(1..12)).unwrap();
    pixels.values_mut()[7] = f64::NAN;
    spectra_io::write_cube(desk.path("cube.npy"), &Cube::new(pixels, 3, 4).unwrap()).unwrap();

    let found = desk.json("pca cube.npy --components 2 -o pca --report pca.html");
    assert!(found["bad"] == 1 && found["explained_variance_ratio"][0] == expected.shares()[0]);
    assert_eq!(
        desk.numbers("pca/scores.csv", "pc2")[1..],
        expected.scores().column(1).collect::<Vec<_>>()
    );
    assert_eq!(desk.spectra("pca/loadings.csv").matrix(), expected.subspace().loadings());
    let map = spectra_io::read_map(desk.path("pca/pc1.npy")).unwrap();
    assert!(map.values()[(0, 0)].is_nan() && map.values()[(1, 0)] == expected.scores()[(3, 0)]);
    desk.has_report("pca.html", &["Explained variance", "Loadings", "Scores", "Map of pc1"]);
}
