use spectra_calibration::{Calibration, Folds};

use crate::Desk;

const CALIBRATE: &str = "calibrate meat.csv --target fat_pct -o fat.model";

#[test]
fn the_command_gives_the_numbers_of_the_library() {
    let desk = Desk::new();
    let (training, test) = (
        desk.spectra("meat.csv").select(0..129).unwrap(),
        desk.spectra("meat.csv").select(129..215).unwrap(),
    );
    desk.save("meat.csv", &training);
    desk.save("new.csv", &test);
    let steps = "savgol(window=15,order=2,deriv=2) snv";
    let model = Calibration::pls()
        .preprocess(steps.parse().unwrap())
        .folds(Folds::interleaved(5))
        .fit(&training, "fat_pct")
        .unwrap();
    let tested = model.test(&test).unwrap();

    let found = desk.json(&format!(
        "{CALIBRATE} --steps '{steps}' --cv 5 --test new.csv --threads 1 --report fat.html"
    ));
    assert_eq!(found["components"], model.components());
    assert_eq!(found["rmsecv"], serde_json::json!(model.validation().rmsecv));
    assert_eq!(found["rmsep"], tested.accuracy.rmse);
    assert!(found["warnings"].to_string().contains("--group-duplicates"));
    let titles = [
        "Spectra before preprocessing",
        "Spectra after preprocessing",
        "Error against components",
        "Predicted against reference",
    ];
    desk.has_report(
        "fat.html",
        &[&titles[..], &["Regression coefficients", "T² against Q"]].concat(),
    );

    assert_eq!(
        desk.json("predict fat.model new.csv -o fat.csv --report new.html")["rmsep"],
        tested.accuracy.rmse
    );
    assert!(desk.text("fat.csv").starts_with("sample,fat_pct,lower,upper,t2,q,outlier,status\n"));
    assert_eq!(
        desk.numbers("fat.csv", "upper"),
        tested.predictions.iter().map(|found| found.unwrap().upper).collect::<Vec<_>>()
    );
    desk.has_report("new.html", &["Predictions", "T² against Q"]);
}

#[test]
fn a_bad_spectrum_is_flagged_and_the_rest_go_on() {
    let desk = Desk::new();
    desk.json(&format!("{CALIBRATE} --method pcr --components 4 --group water_pct"));
    let mut meat = desk.spectra("meat.csv");
    meat.values_mut()[150] = f64::NAN;
    desk.save("meat.csv", &meat);

    let found = desk.json("predict fat.model meat.csv -o fat.csv --report fat.html");
    assert!(found["bad"] == 1 && found["warnings"].to_string().contains("1 of 215 spectra"));
    assert_eq!(
        desk.numbers("fat.csv", "fat_pct").iter().filter(|value| value.is_finite()).count(),
        214
    );
    assert!(desk.text("fat.csv").lines().nth(2).unwrap().contains(",true,"));

    desk.fails(CALIBRATE, 1, "--skip-bad");
    assert_eq!(desk.json(&format!("{CALIBRATE} --skip-bad --report fat.html"))["samples"], 214);
}

#[test]
fn a_failure_has_its_exit_code_and_spares_the_older_model() {
    let desk = Desk::new();
    desk.json(CALIBRATE);
    let older = desk.text("fat.model");
    desk.fails("calibrate meat.csv --target fat -o fat.model", 1, "water_pct, fat_pct");
    desk.fails(&format!("{CALIBRATE} --components 500"), 1, "500 components");
    desk.fails(&format!("{CALIBRATE} --test absent.csv"), 1, "absent.csv");
    desk.fails(&format!("{CALIBRATE} --steps smooth"), 2, "no such step");
    desk.fails(&format!("{CALIBRATE} --steps savgol(window=4)"), 2, "odd");
    desk.fails(&format!("{CALIBRATE} --cv 1"), 2, "2 or more");
    assert_eq!(desk.text("fat.model"), older);

    desk.json("preprocess meat.csv --steps crop(from=900,to=1000) -o part.csv");
    desk.fails("predict fat.model part.csv -o fat.csv", 1, "100 points from 850 to 1050");
    std::fs::write(desk.path("fat.model"), &older[..2000]).unwrap();
    desk.fails("predict fat.model meat.csv -o fat.csv", 1, "cut off");
    assert!(!desk.path("fat.csv").exists());
}

#[test]
fn every_method_makes_a_model_that_predicts() {
    let desk = Desk::new();
    desk.save(
        "mix.csv",
        &spectra_testkit::mixtures::Mixtures::simulate(30, 100, 2, 0.005, 1).spectra,
    );
    for options in [
        "--method cls",
        "--method svr",
        "--method svr --kernel linear --cost 1",
        "--method band --band 500,1000",
        "--low-rank --together",
    ] {
        let found = desk.json(&format!(
            "calibrate mix.csv --target c1 {options} --noise 0.005 -o c1.model --report c1.html"
        ));
        assert!(
            found["rmsecv_chosen"].as_f64().unwrap() < 0.05
                && found["lod"].as_f64() < found["loq"].as_f64(),
            "{options}: {found}"
        );
        assert!(desk.json("predict c1.model mix.csv -o c1.csv")["rmsep"].as_f64().unwrap() < 0.05);
        if !options.contains("--low-rank") {
            desk.fails("predict c1.model mix.csv --together -o c1.csv", 2, "--low-rank");
        }
    }
    desk.fails(&format!("{CALIBRATE} --method cls --components 3"), 2, "pls or pcr");
}

#[test]
fn several_pipelines_are_searched() {
    let found = Desk::new().json(&format!(
        "{CALIBRATE} --components 3 --steps '' --steps 'savgol(window=15,deriv=2) snv'"
    ));
    assert_eq!(found["search"][1]["rmsecv"], found["rmsecv_chosen"]);
    assert!(
        found["search"][0]["rmsecv"].as_f64() > found["rmsecv_chosen"].as_f64()
            && found["steps"].as_str().unwrap().ends_with("snv")
    );
}

#[test]
fn a_transferred_model_suits_a_simulated_second_instrument() {
    let desk = Desk::new();
    let (first, mut second) = (desk.spectra("meat.csv"), desk.spectra("meat.csv"));
    second.values_mut().iter_mut().for_each(|value| *value = 0.2 + 1.3 * *value);
    desk.save("second.csv", &second);
    desk.save("a.csv", &first.select(0..20).unwrap());
    desk.save("b.csv", &second.select(0..20).unwrap());

    let own = desk.json(CALIBRATE)["rmsec"].as_f64().unwrap();
    desk.json("transfer fat.model --from a.csv --to b.csv -o second.model --report second.html");
    assert!(
        (desk.json("predict second.model second.csv -o fat.csv")["rmsep"].as_f64().unwrap() - own)
            .abs()
            < 1e-6
    );
    desk.has_report("second.html", &["Differences between the instruments"]);
}

#[test]
fn export_writes_a_block_or_a_header_and_names_what_it_refuses() {
    let desk = Desk::new();
    desk.json("calibrate meat.csv --target fat_pct --steps snv -o fat.model");
    let found = desk.json("export fat.model -o fat.bin");
    assert_eq!(found["bytes"], std::fs::read(desk.path("fat.bin")).unwrap().len());
    desk.json("export fat.model -o 2-fat.h");
    assert!(
        desk.text("2-fat.h")
            .contains(&format!("#define SPECTRA_2_FAT_SCRATCH_LEN {}", found["scratch_len"]))
    );
    desk.fails("export fat.model -o fat.h --name 'a b'", 2, "a name in C");
    desk.fails("export fat.model -o fat.csv", 2, ".bin or .h");

    desk.json("calibrate meat.csv --target fat_pct --steps 'rubberband snv' -o band.model");
    desk.fails("export band.model -o band.bin", 1, "the step rubberband cannot be exported");
    assert!(!desk.path("band.bin").exists());
}
