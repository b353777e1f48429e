use std::path::Path;

use spectra_core::{Axis, AxisUnit, Cube, Grid, Map};
use spectra_imaging::disc;
use spectra_testkit::images::{Mix, checkerboard};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, largest_difference, python, reference_data};

use crate::Desk;

impl Desk {
    pub fn map(&self, name: &str) -> Map {
        spectra_io::read_map(self.path(name)).unwrap()
    }

    fn save_map(&self, name: &str, map: &Map) {
        spectra_io::write_map(self.path(name), map).unwrap();
    }

    /// A simulated cube.hdr of 20 × 13 pixels, of which (0, 2) holds a NaN and (1, 0) is constant.
    pub fn with_cube() -> Self {
        let desk = Self::new();
        let mut spectra = Mixtures::simulate(260, 50, 4, 0.01, 1).spectra;
        desk.save("pure.csv", &spectra.select([44, 45]).unwrap());
        spectra.values_mut()[2 * 50 + 7] = f64::NAN;
        spectra.values_mut()[13 * 50..14 * 50].fill(0.3);
        spectra_io::write_cube(desk.path("cube.hdr"), &Cube::new(spectra, 20, 13).unwrap())
            .unwrap();
        desk
    }

    #[track_caller]
    pub fn same_maps(&self, one: &str, other: &str) {
        let (one, other) = (self.map(one), self.map(other));
        assert_eq!(one.mask(|_| true), other.mask(|_| true));
        assert_close(&Vec::from_iter(one.numbers()), &Vec::from_iter(other.numbers()), 1e-9);
    }
}

#[test]
fn every_kind_of_reference_and_of_output_gives_one_correlation_map() {
    let desk = Desk::with_cube();
    let found = desk.json("correlate cube.hdr --pixel 3,6 -o pixel.npy --report page.html");
    assert!(found["bad"] == 2 && found["warnings"][0].as_str().unwrap().starts_with("1 of 260"));
    assert!(found["warnings"][1].as_str().unwrap().contains("holds NaN"));
    let map = desk.map("pixel.npy");
    assert!(map.matrix()[(0, 2)].is_nan() && map.matrix()[(1, 0)].is_nan());
    assert_close(&[map.matrix()[(3, 6)]], &[1.0], 1e-14);
    desk.has_report("page.html", &["Map of correlation", "Histogram", "Reference"]);

    for reference in ["--pure pure.csv --pure-sample 46", "--region 3,6,3,6 --memory-mb 0.02"] {
        desk.json(&format!("correlate cube.hdr {reference} -o other.csv"));
        desk.same_maps("other.csv", "pixel.npy");
    }
    let enhanced = desk.json("correlate cube.hdr --mean --alpha 0.01 -o picture.png");
    assert!(enhanced["least"] == 0.0 && enhanced["greatest"] == 1.0);
    assert!(std::fs::read(desk.path("picture.png")).unwrap().starts_with(b"\x89PNG"));

    desk.fails("correlate cube.hdr --pixel 3,13 -o no.npy", 2, "column 13 does not exist");
    desk.fails("correlate cube.hdr --pixel 1,0 -o no.npy", 1, "constant");
    desk.fails("correlate cube.hdr --pure meat.csv -o no.npy", 1, "the axes differ");
    desk.fails("correlate meat.csv --mean -o no.npy", 1, "not a cube");
    assert!(!desk.path("no.npy").exists());
}

#[test]
fn channels_numbered_from_0_and_from_1_are_paired_and_no_others() {
    let desk = Desk::with_cube();
    desk.json("convert cube.hdr cube.npy");
    let pure = desk.spectra("pure.csv");
    for first in [1.0, 2.0] {
        let axis = Axis::evenly_spaced(first, first + 49.0, 50, AxisUnit::Unknown).unwrap();
        desk.save(
            &format!("from{first}.csv"),
            &pure.with_values(axis, pure.matrix().cast::<f64>()).unwrap(),
        );
    }
    for command in ["correlate cube.npy -o map.npy", "unmix cube.npy -o amounts"] {
        assert!(
            desk.json(&format!("{command} --pure from1.csv"))["warnings"]
                .to_string()
                .contains("paired")
        );
        desk.fails(&format!("{command} --pure from2.csv"), 1, "the axes differ");
    }
}

#[test]
fn uniformity_gives_the_scale_and_warns_near_the_size_of_the_image() {
    let desk = Desk::new();
    desk.save_map("fine.csv", &checkerboard(100, 5));
    desk.save_map("coarse.npy", &checkerboard(100, 50));
    let found = desk.json("uniformity fine.csv --target-variance 0.0035 --pixel-size-um 70");
    assert!(found["scale"] == 7 && found["scale_um"] == 490.0 && found["variances"][0] == 0.25);
    assert!(found["variances"].as_array().unwrap().len() == 100 && found["warnings"][0].is_null());

    let found = desk.json("uniformity coarse.npy --target-variance 0.0035 --standard fine.csv -o curve.csv --report page.html");
    assert!(found["scale"] == 64 && found["relative_scale"] == 64.0 / 7.0);
    assert!(found["warnings"][0].as_str().unwrap().contains("near the size of the image"));
    assert!(desk.numbers("curve.csv", "kramer")[63] >= 1.0);
    desk.has_report("page.html", &["Uniformity curve", "Variance against 1/area"]);

    let round = desk.json("uniformity coarse.npy --target-tolerance 0.001 --disc 40,40,10");
    assert!(round["variances"][14].is_number() && round["variances"][15].is_null());
    desk.fails("uniformity fine.csv", 2, "--target-variance");
}

#[test]
fn a_control_chart_fails_the_lumpy_tablet() {
    let desk = Desk::new();
    let mut random = Random::new(1);
    for (name, side) in [("standard.npy", 1), ("good.npy", 1), ("lumpy.npy", 4)] {
        desk.save_map(name, &Mix::Particles(side).map(60, 0.3, &mut random));
    }
    let line = "control-chart good.npy lumpy.npy --side 8 --standards standard.npy";
    let found = desk.json(&format!("{line} --factor 2 --report page.html"));
    assert!(found["failed"] == 1 && found["tablets"][1]["uniform"] == false);
    desk.has_report("page.html", &["Control chart"]);
    desk.fails(line, 2, "--factor");
}

#[test]
fn domains_coatings_and_edges_are_measured_in_micrometres() {
    let desk = Desk::new();
    let grid = Grid::new(60, 70);
    let outer = disc(grid, (30.0, 30.2), 25.0);
    let inner = disc(grid, (30.0, 30.2), 20.0);
    let bright = |row, column| {
        outer.contains(row, column) != inner.contains(row, column) || (row, column) == (3, 65)
    };
    desk.save_map(
        "ring.npy",
        &Map::from_fn(grid, |row, column| f64::from(bright(row, column)) - 3.0),
    );
    let found = desk
        .json("domains ring.npy --coating --pixel-size-um 10 -o domains.csv --report page.html");
    assert!(found["count"] == 2 && found["above"] == -2.5 && found["unit"] == "um");
    assert_close(&[found["coating_mean"].as_f64().unwrap()], &[50.0], 0.03);
    assert_eq!(desk.numbers("domains.csv", "area")[1], 100.0);
    desk.has_report("page.html", &["Domains"]);
    assert_eq!(desk.json("domains ring.npy --below -2.5 --labels labels.npy")["count"], 2);
    assert_eq!(desk.json("domains ring.npy --above 0 --report page.html")["count"], 0);
    desk.fails(
        "domains ring.npy --mask labels.npy --below 0 --coating --disc 30,30,9",
        1,
        "encloses nothing",
    );

    desk.save_map(
        "edge.npy",
        &Map::from_fn(grid, |row, _| ((row as f64 - 25.0) / 10.0).clamp(0.0, 1.0)),
    );
    let found = desk.json("resolution edge.npy --pixel-size-um 1,2 --report page.html");
    assert!(found["along"] == "columns" && found["used"] == 70);
    assert_close(&[found["width"].as_f64().unwrap()], &[18.0], 1e-12);
    desk.fails("resolution ring.npy", 1, "clean edge");
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA and SPECTRA_PYTHON"]
fn maps_of_three_measured_cubes_agree_with_numpy() {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle/maps.py");
    for name in [
        "cubes/emulsion_raman.hdr",
        "cubes/samson.hdr",
        "formats/envi/corn-kernel-hyperspectral.hdr",
    ] {
        let desk = Desk::new();
        let cube = reference_data(name);
        python(&[&script, &cube, &desk.path("")]);
        desk.json(&format!("correlate '{}' --pixel 15,20 -o ours.npy", cube.display()));
        desk.json(&format!("pca '{}' --components 3 -o .", cube.display()));
        let values = |name: &str| desk.map(name).matrix().as_slice().to_vec();
        assert!(largest_difference(&values("ours.npy"), &values("numpy-correlation.npy")) < 1e-12);
        for score in ["pc1", "pc2", "pc3"] {
            assert_close(
                &values(&format!("{score}.npy")),
                &values(&format!("numpy-{score}.npy")),
                1e-10,
            );
        }
    }
}
