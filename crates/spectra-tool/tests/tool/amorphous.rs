//! On simulated lactose.

use spectra_testkit::lactose::Lactose;
use spectra_testkit::largest_difference;

use crate::Desk;

const AMORPHOUS: &str = "amorphous standards.csv --target amorphous_pct";
const UNKNOWN: [f64; 3] = [2.0, 40.0, 97.0];

fn desk_with(lactose: Lactose, replicates: usize) -> Desk {
    let desk = Desk::new();
    desk.save("standards.csv", &lactose.standards(replicates, 1));
    desk.save("milled.csv", &lactose.measure(&UNKNOWN, 2));
    desk
}

#[test]
fn noise_free_samples_come_back_exactly() {
    let desk = desk_with(Lactose::CLEAN, 1);
    for options in [
        "",
        "--method cls --range 319,491",
        "--steps 'crop(from=319,to=491) line area'",
        "--method band --band 430,460",
    ] {
        let found = desk
            .json(&format!("{AMORPHOUS} {options} --noise 0.45 --predict milled.csv -o out.csv"));
        assert!((0.5..0.95).contains(&found["intensity_ratio"].as_f64().unwrap()));
        assert!(desk.text("out.csv").starts_with("sample,amorphous_pct,sd,"));
        assert!(
            largest_difference(&desk.numbers("out.csv", "amorphous_pct"), &UNKNOWN) < 1e-6,
            "{options}"
        );
        assert!(desk.numbers("out.csv", "sd").iter().all(|sd| (0.05..5.0).contains(sd)));
    }
}

#[test]
fn a_saved_model_predicts_the_same() {
    let desk = desk_with(Lactose::default(), 2);
    for options in ["--recipe e --range 319,491", "--method peaks --lactose"] {
        desk.json(&format!("{AMORPHOUS} {options} --predict milled.csv -o out.csv --save lactose.model --report out.html"));
        desk.json("predict lactose.model milled.csv -o again.csv");
        assert_eq!(
            desk.numbers("again.csv", "amorphous_pct"),
            desk.numbers("out.csv", "amorphous_pct")
        );
        desk.has_report(
            "out.html",
            &[
                "Response against content",
                "Where noise costs precision",
                "The worst-described spectrum",
                "Results",
            ],
        );
    }
}

#[test]
fn compare_ranks_the_pairs_and_goes_on_with_the_best() {
    let found = desk_with(Lactose::default(), 2)
        .json(&format!("{AMORPHOUS} --range 319,491 --compare --no-peaks"));
    assert_eq!(found["comparison"].as_array().unwrap().len(), 14);
    assert_eq!(
        (&found["comparison"][0]["rmsd"], &found["comparison"][0]["method"]),
        (&found["rmsd"], &found["method"])
    );
}

#[test]
fn slips_are_named() {
    let desk = desk_with(Lactose::default(), 1);
    desk.fails("amorphous milled.csv --target amorphous_pct", 1, "at 0 %");
    desk.fails(&format!("{AMORPHOUS} --recipe z"), 2, "A to G");
    desk.fails(&format!("{AMORPHOUS} --predict milled.csv"), 2, "--output");
    desk.fails(&format!("{AMORPHOUS} --range 700,900"), 1, "200 to 600");
}
