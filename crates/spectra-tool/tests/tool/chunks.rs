//! Cubes that are read in chunks, and work that is cut short.

use serde_json::Value;
use spectra_core::{Cube, Quantity};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::peaks::PolymerImage;

use crate::{Desk, files_under};

impl Desk {
    /// Runs a line that writes into `out`, held and in chunks, and expects the same bytes from both.
    #[track_caller]
    fn same_in_chunks(&self, line: &str) -> [Value; 2] {
        let [held, chunked] = ["256", "0.009"].map(|memory| {
            std::fs::create_dir(self.path("out")).unwrap();
            let summary = self.json(&format!("{line} --memory-mb {memory}"));
            let written = files_under(&self.path("out"));
            std::fs::remove_dir_all(self.path("out")).unwrap();
            (summary, written)
        });
        assert!(held.1.keys().eq(chunked.1.keys()), "{line}");
        for (name, bytes) in &held.1 {
            assert!(*bytes == chunked.1[name], "{line}: {name} differs");
        }
        assert_eq!(held.0["warnings"], chunked.0["warnings"], "{line}");
        [held.0, chunked.0]
    }
}

#[test]
fn a_cube_in_chunks_gives_the_same_files_and_figures() {
    let desk = Desk::with_cube();
    desk.save("standards.csv", &Mixtures::simulate(40, 50, 4, 0.01, 1).spectra);
    desk.json("calibrate standards.csv --target c1 --steps snv -o drug.model");
    for line in [
        "info cube.hdr",
        "convert cube.hdr out/cube.npy",
        "convert cube.hdr out/cube.csv",
        "convert cube.hdr out/cube.jdx",
        "preprocess cube.hdr --steps 'despike savgol(window=7) snv' -o out/cube.hdr",
        "predict drug.model cube.hdr -o out/drug.csv",
        "predict drug.model cube.hdr -o out/drug.npy",
        "band cube.hdr --band 600,900 --over 1200 --steps line -o out/band.npy",
        "correlate cube.hdr --pixel 3,6 --steps snv -o out/likeness.csv",
    ] {
        let [held, chunked] = desk.same_in_chunks(line);
        assert_eq!(held, chunked, "{line}");
    }

    let [held, chunked] = desk.same_in_chunks("unmix cube.hdr --pure pure.csv --steps line -o out");
    assert!(held["amounts"] == chunked["amounts"] && held["bad"] == 2);
    let [one, other] = [held, chunked].map(|found| found["lack_of_fit_pct"].as_f64().unwrap());
    assert!((one / other - 1.0).abs() < 1e-12);
}

#[test]
fn peaks_in_chunks_are_the_same() {
    let desk = Desk::new();
    spectra_io::write_cube(desk.path("film.hdr"), &PolymerImage::simulate(5, 4, 0.002, 1).cube)
        .unwrap();
    for options in ["--sum-without 1635 --residuals out/left.npy", "--detect-in-each"] {
        let line = format!("peaks film.hdr --shape gaussian {options} -o out/peaks.csv");
        let [held, chunked] = desk.same_in_chunks(&line);
        assert!(held == chunked && held["fitted"] == 20);
    }
    desk.json("peaks film.hdr --shape gaussian -o peaks.csv --memory-mb 0.009 --report page.html");
    desk.has_report("page.html", &["The worst fit", "Spectra and bands", "Map of R²"]);
}

#[test]
fn a_cube_in_chunks_is_converted_as_it_is_read() {
    let desk = Desk::new();
    let absorbances = Mixtures::simulate(60, 50, 2, 0.0, 1).spectra;
    let cube = Cube::new(absorbances.with_quantity(Quantity::Absorbance), 6, 10).unwrap();
    spectra_io::write_cube(desk.path("cube.hdr"), &cube).unwrap();
    let options = "--quantity transmittance --convert";
    desk.same_in_chunks(&format!("convert cube.hdr out/cube.hdr {options}"));
    desk.json(&format!("convert cube.hdr through.hdr {options} --memory-mb 0.009"));
    let found = desk.spectra("through.hdr").matrix()[(59, 20)];
    assert!((found / 10_f64.powf(-cube.unfold().matrix()[(59, 20)]) - 1.0).abs() < 1e-12);
}

#[test]
fn principal_components_in_chunks_agree_to_rounding() {
    let desk = Desk::with_cube();
    let line = "pca cube.hdr --components 3 --steps 'savgol(window=7) msc'";
    let whole = desk.json(&format!("{line} -o whole"));
    let parts = desk.json(&format!("{line} -o parts --memory-mb 0.009 --report page.html"));
    assert!(whole["bad"] == 2 && parts["bad"] == 2 && whole["outliers"] == parts["outliers"]);
    assert!(!desk.path("parts/scores.csv").exists());
    for name in ["pc1", "pc2", "pc3", "t2", "q"] {
        desk.same_maps(&format!("parts/{name}.npy"), &format!("whole/{name}.npy"));
    }
    desk.has_report("page.html", &["Spectra", "Loadings", "Scores", "Map of pc3"]);
}

#[test]
fn a_command_that_fails_late_leaves_nothing_and_spares_older_files() {
    let desk = Desk::with_cube();
    std::fs::write(desk.path("peaks.csv"), "older").unwrap();
    std::fs::write(desk.path("taken"), "a file where the maps should go").unwrap();
    let before = files_under(desk.0.path());
    let outputs = "-o peaks.csv --residuals left.npy --report page.html --maps taken/maps";
    desk.fails(&format!("peaks cube.hdr --shape gaussian {outputs}"), 1, "taken");
    assert!(files_under(desk.0.path()) == before);
}

#[cfg(unix)]
#[test]
fn an_interrupted_command_leaves_no_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    let desk = Desk::new();
    // Minutes of fitting, of which only the start is run.
    let cube = PolymerImage::simulate(120, 120, 0.02, 1).cube;
    spectra_io::write_cube(desk.path("film.npy"), &cube).unwrap();
    let count = || std::fs::read_dir(desk.0.path()).unwrap().count();
    let before = count();
    let mut child = Command::new(env!("CARGO_BIN_EXE_spectra"))
        .args("peaks film.npy -o peaks.csv --residuals left.npy --tolerance 1e-12".split(' '))
        .args(["--memory-mb", "1"])
        .current_dir(desk.0.path())
        .spawn()
        .unwrap();
    while count() == before {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it began a file");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(count(), before);
}
