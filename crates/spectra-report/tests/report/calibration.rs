//! The pages of calibrations, on simulated spectra.

use spectra_calibration::{AmorphousStudy, Band, Calibration, GridSearch, Study, Svr};
use spectra_report::{Grid, Map, Page, calibration};
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;

fn has(page: &Page, title: &str) -> bool {
    page.to_html().contains(&format!("<h2>{title}</h2>"))
}

#[test]
fn a_study_shows_what_applies_to_its_regression() {
    let spectra = Mixtures::simulate(30, 60, 2, 0.005, 1).spectra;
    let optional = [
        "Error against components",
        "Regression coefficients",
        "Variable importance",
        "Response against amount",
        "The search",
    ];
    for (search, expected) in [
        (GridSearch::from(Calibration::pls()), [true, true, true, false, false]),
        (Calibration::band(Band::Area(500.0, 1000.0)).into(), [false, true, false, true, false]),
        (
            GridSearch::over([Svr::rbf(), Svr::linear()].map(Calibration::svr)),
            [false, false, false, false, true],
        ),
    ] {
        let findings = Study::of(search).test_on(&spectra).run(&spectra, "c1").unwrap();
        let page = calibration::study(&findings).unwrap();
        assert_eq!(optional.map(|title| has(&page, title)), expected);
        assert!(page.to_html().contains("30 of 30 spectra for testing are also training spectra"));
    }
}

#[test]
fn predictions_are_a_chart_or_a_map() {
    let spectra = Mixtures::simulate(12, 60, 2, 0.005, 1).spectra;
    let model = Calibration::pls().fit(&spectra, "c1").unwrap();
    let tested = model.test(&spectra).unwrap();
    let shown = |map, tested_too: bool| {
        let reference = tested_too.then_some(&tested);
        let page = calibration::predictions(&model, &tested.predictions, &spectra, map, reference);
        let page = page.unwrap();
        ["Predictions", "c1", "Predicted against reference"].map(|title| has(&page, title))
    };
    let map = Map::from_fn(Grid::new(3, 4), |row, column| (row + column) as f64);
    assert_eq!(shown(None, true), [true, false, true]);
    assert_eq!(shown(Some(&map), false), [false, true, false]);
}

#[test]
fn spectra_that_are_not_those_of_the_findings_are_refused() {
    let standards = Lactose::default().standards(2, 1);
    let findings = AmorphousStudy::pca().run(&standards, "amorphous_pct").unwrap();
    let few = standards.select(0..3).unwrap();
    let measured = findings.model.measure(&few, &findings.propagation).unwrap();
    assert!(calibration::amorphous(&findings, &standards, Some((&few, &measured))).is_ok());
    assert!(calibration::amorphous(&findings, &few, None).is_err());
    assert!(calibration::amorphous(&findings, &standards, Some((&standards, &measured))).is_err());
}
