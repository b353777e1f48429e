//! What holds for every command.

use spectra_core::{Axis, AxisUnit, Cube, Matrix, Spectra};

use crate::Desk;

/// A desk that also has the first 20 spectra as cube.hdr, and a map of them as map.npy.
fn with_cube() -> Desk {
    let desk = Desk::new();
    let cube = Cube::new(desk.spectra("meat.csv").select(0..20).unwrap(), 4, 5).unwrap();
    spectra_io::write_cube(desk.path("cube.hdr"), &cube).unwrap();
    desk.json("correlate cube.hdr --mean -o map.npy");
    desk
}

#[test]
fn no_output_replaces_an_input() {
    let desk = with_cube();
    std::fs::copy(desk.path("meat.csv"), desk.path("spectra.csv")).unwrap();
    let texts = || ["meat.csv", "spectra.csv", "cube.hdr"].map(|name| desk.text(name));
    let before = texts();
    for line in [
        "calibrate meat.csv --target fat_pct -o meat.csv",
        "calibrate meat.csv --target fat_pct --test spectra.csv -o ./spectra.csv",
        "preprocess meat.csv --steps snv -o meat.csv",
        "convert meat.csv meat.csv --where fat_pct=22.5",
        "info meat.csv --report meat.csv",
        "resolve spectra.csv --components 2 -o .",
        "correlate cube.hdr --mean -o cube.img",
        "domains map.npy --labels map.npy",
    ] {
        desk.fails(line, 2, "would replace the input");
    }
    assert_eq!(texts(), before);
    desk.fails("calibrate meat.csv --target fat_pct -o m --report ./m", 2, "two outputs");
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_any_other_is() {
    let desk = with_cube();
    desk.fails("calibrate meat.csv --target fat_pct -o no/m --report page.html", 1, "no folder");
    desk.fails("domains map.npy -o table.xlsx --report page.html", 2, "a table is written as");
    assert!(!desk.path("page.html").exists());
    desk.fails("correlate cube.hdr --mean -o map.jpg", 2, ".png");

    desk.json("pca meat.csv --components 2 -o new --report new/page.html");
    desk.has_report("new/page.html", &["Scores"]);
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let desk = with_cube();
    desk.fails("domains map.npy --where set=cal", 2, "not for a map");
    let help = String::from_utf8(desk.run("domains --help").stdout).unwrap();
    assert!(help.contains("--delimiter") && !help.contains("--where"));

    desk.json("calibrate meat.csv --target fat_pct --components 2 -o m");
    let line = "transfer m --from meat.csv --to meat.csv --method ds --half-window 3 -o n";
    desk.fails(line, 2, "--method pds");
    desk.fails("denoise meat.csv --noise -1 -o clean.csv", 2, "above 0");
}

#[test]
fn json_uses_the_words_that_options_take() {
    let desk = Desk::new();
    let plain = desk.json("info meat.csv");
    assert!(plain["x_unit"].is_null() && plain["quantity"].is_null());
    desk.json("convert meat.csv --axis-unit raman-shift --quantity reflectance-pct -o meat.jdx");
    let stated = desk.json("info meat.jdx");
    assert_eq!([&stated["x_unit"], &stated["quantity"]], ["raman-shift", "reflectance-pct"]);
}

#[test]
fn info_describes_a_model_as_calibrate_did() {
    let desk = Desk::new();
    let fitted = desk.json("calibrate meat.csv --target fat_pct --method band --band 930 -o m");
    let described = desk.json("info m");
    let exported = desk.json("export m -o m.bin");
    for key in ["target", "method", "samples", "rmsecv_chosen"] {
        assert_eq!(described[key], fitted[key], "{key}");
    }
    assert!(described["method"] == "band" && exported["method"] == "band");
    assert!(described["points"] == 100 && exported["points"] == 100);
    desk.fails("predict m m -o no.csv", 1, "a model, not spectra");
}

#[test]
fn predict_writes_a_map_in_each_binary_format() {
    let desk = with_cube();
    desk.json("calibrate meat.csv --target fat_pct --components 3 -o m");
    let [npy, envi] = ["fat.npy", "fat.hdr"].map(|name| {
        desk.json(&format!("predict m cube.hdr -o {name}"));
        spectra_io::read_map(desk.path(name)).unwrap()
    });
    assert_eq!(npy, envi);
}

#[test]
fn pca_names_the_outliers_that_it_counts() {
    let desk = Desk::new();
    let counts = ["0.99", "0.8"].map(|confidence| {
        let line = format!("pca meat.csv --components 3 --outlier-confidence {confidence} -o pca");
        let found = desk.json(&line);
        let table = desk.text("pca/scores.csv");
        assert!(table.starts_with("sample,pc1,pc2,pc3,t2,q,outlier,status"));
        let count = table.matches(",true,").count();
        assert_eq!(found["outliers"], count);
        count
    });
    assert!(counts[0] < counts[1]);
}

#[test]
fn peaks_warns_of_a_baseline_far_below_the_data() {
    let desk = Desk::new();
    let axis = Axis::evenly_spaced(0.0, 100.0, 101, AxisUnit::Unknown).unwrap();
    for (width, is_sunken) in [(5.0_f64, false), (50.0, true)] {
        let line = |_, x: usize| {
            1.0 / (1.0 + ((x as f64 - 50.0) / width).powi(2)) + 1e-4 * ((x * x) as f64).sin()
        };
        desk.save("one.csv", &Spectra::new(axis.clone(), Matrix::from_fn(1, 101, line)).unwrap());
        let found =
            desk.json("peaks one.csv --shape lorentzian --centres 50 --baseline 0 -o p.csv");
        assert_eq!(found["warnings"].to_string().contains("far below"), is_sunken, "{found}");
    }
}
