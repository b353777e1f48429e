use spectra_calibration::{Calibration, Folds};
use spectra_core::{Axis, AxisUnit, Column, Matrix, Spectra};
use spectra_optics::{
    Geometry, Length, PerLength, PhotonFit, Powder, ScatterCorrection, Tablet, Time,
};
use spectra_testkit::tablets::{COLLECTION, DELAY, INDEX, TabletStudy};
use spectra_testkit::{assert_close, reference_data};

use crate::Desk;

#[track_caller]
fn holds(found: &serde_json::Value, key: &str, expected: f64, tolerance: f64) {
    assert_close(&[found[key].as_f64().unwrap()], &[expected], tolerance);
}

#[test]
fn powder_gives_the_check_values_and_inverts_them() {
    let desk = Desk::new();
    let line = "powder --index 1.55 --absorption-per-cm 30";
    let found = desk.json(&format!("{line} --size-um 450 --thickness-mm 0.45 --report p.html"));
    holds(&found, "k_per_cm", 28.8715, 2e-6);
    holds(&found, "s_per_cm", 3.36072, 2e-6);
    holds(&found, "reflectance", 0.04936330, 1e-7);
    desk.has_report("p.html", &["Against depth", "K and S against size"]);
    let measured = format!("--reflectance {}", found["r_infinite"]);
    holds(&desk.json(&format!("{line} {measured}")), "size_um", 450.0, 1e-10);
    let found = desk.json(&format!("powder --index 1.55 --size-um 450 {measured}"));
    holds(&found, "absorption_per_cm", 30.0, 1e-10);
    let clear = desk.json("powder --index 1.5 --absorption-per-cm 0 --size-um 50 --report p.html");
    assert_eq!([&clear["k_per_cm"], &clear["r_infinite"]], [0.0, 1.0]);

    desk.fails(line, 2, "give two of");
    desk.fails(&format!("{line} --size-um 450 --layout rows"), 2, "--fit");
    desk.fails(&format!("{line} --reflectance 50"), 2, "not per cent");
    desk.fails(&format!("{line} --reflectance 0.02"), 1, "opaque particles");
}

#[test]
fn powder_fits_a_spectrum_over_sieve_fractions() {
    let desk = Desk::new();
    let sizes = [63.0, 188.0, 450.0];
    let truth = [0.3, 4.5, 14.0];
    let values = Matrix::from_fn(3, 4, |row, channel| {
        let powder = |k: &f64| Powder::new(1.55, PerLength::per_cm(*k), Length::um(sizes[row]));
        truth.get(channel).map_or(0.01, |k| powder(k).unwrap().r_infinite() / 0.8)
    });
    let axis = Axis::new([1136.0, 1668.0, 2146.0, 2412.0], AxisUnit::Nanometre).unwrap();
    let sieved = Spectra::new(axis, values).unwrap().with_column(Column::numbers("size", sizes));
    desk.save("sieved.csv", &sieved.unwrap());
    let line =
        "powder --index 1.55 --fit sieved.csv --size-um size --standard-reflectance 0.8 -o k.csv";
    assert_eq!(desk.json(&format!("{line} --report k.html"))["bad_points"], 1);
    let found = desk.spectra("k.csv");
    assert_eq!(found.name(0), "absorption_per_cm");
    assert_close(&found.matrix().row(0)[..3], &truth, 1e-9);
    assert!(found.matrix()[(0, 3)].is_nan());
    desk.has_report("k.html", &["Absorption", "Misfit"]);
}

/// The first tablet's curves at three wavelengths, and the response.
fn one_tablet() -> (Desk, TabletStudy, String) {
    let desk = Desk::new();
    let study = TabletStudy::simulate(1);
    desk.save("curves.csv", &study.curves(0).select([0, 30, 60]).unwrap());
    desk.save("irf.csv", &study.response_as_set());
    let d = study.tablets[0].thickness;
    let delay = study.tablets[0].delay;
    (desk, study, format!("--thickness-mm {d} --index 1.5 --delay-ps {delay} -o out.csv"))
}

#[test]
fn photon_fit_finds_the_coefficients_and_flags_a_bad_curve() {
    let (desk, study, options) = one_tablet();
    let mut curves = desk.spectra("curves.csv");
    curves.values_mut()[467..2 * 467].fill(3.0);
    desk.save("curves.csv", &curves);
    let truth = study.tablets[0];
    for more in ["", "--fit-delay", "--weights poisson --background 0,20", "--report f.html"] {
        let found =
            desk.json(&format!("photon-fit curves.csv --response irf.csv {options} {more}"));
        assert_eq!([&found["fitted"], &found["bad"], &found["doubtful"]], [2, 1, 0]);
        let mua = desk.numbers("out.csv", "mua_per_mm");
        let musp = desk.numbers("out.csv", "musp_per_mm");
        assert_close(&[mua[0], mua[2]], &[800.0, 1100.0].map(|nm| truth.absorption(nm)), 0.15);
        assert_close(&[musp[0], musp[2]], &[800.0, 1100.0].map(|nm| truth.scattering(nm)), 0.05);
    }
    let text = desk.text("out.csv");
    assert!(text.starts_with("sample,mua_per_mm,musp_per_mm,") && text.contains("holds no pulse"));
    assert_eq!(desk.numbers("out.csv", "wavelength_nm"), [800.0, 950.0, 1100.0]);
    desk.has_report("f.html", &["The worst fit", "Absorption", "Scattering"]);
}

#[test]
fn each_curve_gets_the_response_of_its_wavelength() {
    let (desk, study, options) = one_tablet();
    let line = format!("photon-fit curves.csv --response irf.csv {options}");
    desk.json(&line);
    let expected = desk.numbers("out.csv", "musp_per_mm");
    // The response at 1100 nm comes two channels late.
    let values = Matrix::from_fn(3, 467, |row, i| {
        study.response.values()[if row == 0 { i.saturating_sub(2) } else { i }]
    });
    let responses = Spectra::new(study.response.axis().clone(), values).unwrap();
    let at = |nm| responses.clone().with_column(Column::numbers("wavelength_nm", nm)).unwrap();
    desk.save("irf.csv", &at([1100.0, 800.0, 950.0]));
    desk.json(&line);
    let found = desk.numbers("out.csv", "musp_per_mm");
    assert!(found[..2] == expected[..2] && found[2] < 0.97 * expected[2]);
    desk.save("irf.csv", &at([1100.0, 800.0, 900.0]));
    desk.fails(&line, 1, "0 responses are for 950 nm");
}

#[test]
fn photon_fit_says_what_is_missing() {
    let (desk, _, options) = one_tablet();
    let line = "photon-fit curves.csv --response irf.csv --index 1.5 -o out.csv";
    desk.fails(line, 2, "--thickness-mm");
    desk.fails(&format!("{line} --geometry half-space"), 2, "--distance-mm");
    desk.fails(&format!("{line} --thickness-mm 2 --thresholds 20,10"), 2, "two shares");
    desk.fails(&format!("{line} --thickness-mm height"), 1, "no column \"height\"");
    desk.fails(&format!("{line} --thickness-mm 2 --delay-ps 9000"), 1, "check the delay");
    desk.fails(
        &format!("photon-fit curves.csv --response curves.csv {options}"),
        1,
        "--response-sample",
    );

    let in_ns = Axis::evenly_spaced(0.0, 2.097, 467, AxisUnit::Unknown).unwrap();
    desk.save("ns.csv", &Spectra::new(in_ns, desk.spectra("curves.csv").into_matrix()).unwrap());
    desk.fails(&format!("photon-fit ns.csv --response irf.csv {options}"), 1, "--axis-unit ns");
    assert!(!desk.path("out.csv").exists());
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn photon_fit_takes_a_measured_response_from_among_the_curves() {
    let desk = Desk::new();
    std::fs::copy(reference_data("photon/phantoms_800nm.csv"), desk.path("p.csv")).unwrap();
    desk.json(
        "photon-fit p.csv --response p.csv --response-sample irf --axis-unit ns --index 1.41 \
         --geometry half-space --distance-mm 15 --background 1801,2799 -o out.csv",
    );
    // SciPy's, from the optics crate's oracle.
    assert_close(&desk.numbers("out.csv", "musp_per_mm"), &[1.21667, 1.61644], 1e-4);
}

#[test]
fn scatter_correct_flags_what_disagrees_and_what_is_missing() {
    let desk = Desk::new();
    let study = TabletStudy::simulate(1);
    let names = ["1.10", "2", "3", "4"];
    desk.save("in.csv", &study.transmittance.select(0..4).unwrap().with_names(names).unwrap());
    let mut table = String::from("sample,wavelength_nm,mua_per_mm,musp_per_mm\n2,990,,\n");
    for (name, truth) in names[..3].iter().zip(&study.tablets) {
        for nm in [830.0, 855.0, 905.0, 955.0, 1005.0, 1040.0, 1075.0] {
            let error = if *name == "3" && nm == 1040.0 { 1.3 } else { 1.0 };
            table +=
                &format!("{name},{nm},{},{}\n", error * truth.absorption(nm), truth.scattering(nm));
        }
    }
    std::fs::write(desk.path("photon.csv"), &table).unwrap();
    let line = "scatter-correct in.csv --photon photon.csv --thickness-mm thickness_mm --index 1.5 -o mua.csv";
    let found = desk.json(&format!("{line} --checks checks.csv --report s.html"));
    assert!(found["flagged_samples"] == serde_json::json!(["3"]) && found["bad_samples"][0] == "4");
    assert!(found["warnings"].to_string().contains("1 time-resolved rows are left out"));
    holds(&found, "collection_factor", COLLECTION, 0.01);
    let absorption = desk.spectra("mua.csv");
    assert_eq!(absorption.columns(), desk.spectra("in.csv").columns());
    assert_close(&[absorption.matrix()[(0, 200)]], &[study.tablets[0].absorption(1200.0)], 0.02);
    assert!(absorption.matrix()[(3, 0)].is_nan());
    assert_eq!(desk.numbers("checks.csv", "worst_at_nm")[2], 1040.0);
    desk.has_report("s.html", &["After", "The check", "Tablets"]);
    assert_eq!(desk.json(&format!("{line} --tolerance-pct 30 --times-thickness"))["flagged"], 0);
    let product = absorption.matrix()[(1, 7)] * absorption.numbers("thickness_mm").unwrap()[1];
    assert_close(&[desk.spectra("mua.csv").matrix()[(1, 7)]], &[product], 1e-14);

    desk.fails(&format!("{line} --anchors-nm 855,1200"), 1, "the anchor in nm is 1200");
    desk.fails(&format!("{line} --collection some"), 2, "\"shared\"");
    std::fs::write(desk.path("photon.csv"), table.replace("musp_per_mm", "musp_per_cm")).unwrap();
    desk.fails(line, 1, "no column \"musp_per_mm\"");
}

/// Abrahamsson's study on simulated tablets, through files and through the library.
#[test]
fn the_correction_halves_the_error_at_other_thicknesses() {
    let desk = Desk::new();
    let study = TabletStudy::simulate(1);
    let mut spectra = study.transmittance.clone();
    let curves = study.all_curves();
    for (name, training) in study.comparisons() {
        let set = |row| if training.contains(&row) { "train" } else { "test" };
        spectra = spectra.with_column(Column::text(name, (0..82).map(set))).unwrap();
    }
    desk.save("tablets.csv", &spectra);
    desk.save("curves.csv", &curves);
    desk.save("irf.csv", &study.response_as_set());
    let sample = "--thickness-mm thickness_mm --index 1.5";
    desk.json(&format!(
        "photon-fit curves.csv --response irf.csv {sample} --delay-ps 35 -o photon.csv"
    ));
    desk.json(&format!("scatter-correct tablets.csv --photon photon.csv {sample} -o mua.csv"));

    let tablet = |(row, thickness): (usize, f64)| {
        let geometry = Geometry::slab_transmission(Length::mm(thickness), INDEX).unwrap();
        let fit = PhotonFit::new(geometry).response(&study.response).delay(Time::ps(DELAY));
        let found = fit.fit_batch(&curves.select(61 * row..61 * (row + 1)).unwrap()).unwrap();
        let wavelengths = TabletStudy::photon_wavelengths().into_iter().map(Length::nm);
        Tablet::new(geometry, wavelengths.zip(found.into_iter().map(|f| f.unwrap().medium())))
    };
    let thicknesses = spectra.numbers("thickness_mm").unwrap();
    let tablets: Vec<Tablet> = thicknesses.into_iter().enumerate().map(tablet).collect();
    let absorption = ScatterCorrection::new().correct(&spectra, &tablets).unwrap().absorption;

    for name in ["thinnest", "thickest"] {
        let split = format!(
            "--target active_pct --cv 10 --where {name}=train --test-where {name}=test -o m"
        );
        let raw = desk
            .json(&format!("calibrate tablets.csv --steps convert(from=transmittance) {split}"));
        let corrected = desk.json(&format!("calibrate mua.csv {split}"));
        assert!(2.0 * corrected["rmsep"].as_f64().unwrap() <= raw["rmsep"].as_f64().unwrap());

        let calibration = Calibration::pls().folds(Folds::interleaved(10));
        let model =
            calibration.fit(&absorption.filter(name, "train").unwrap(), "active_pct").unwrap();
        let tested = model.test(&absorption.filter(name, "test").unwrap()).unwrap();
        holds(&corrected, "rmsep", tested.accuracy.rmse, 1e-9);
    }
}
