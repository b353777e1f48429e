use proptest::prelude::*;
use spectra_preprocess::{Axis, Crop, Error, Pipeline, SavitzkyGolay, Snv, Spectrum, Step};
use spectra_testkit::seeded;

#[test]
fn spacing_and_case_do_not_matter() {
    let expected = Pipeline::new()
        .then(Crop::new(319.0, 491.0))
        .then(SavitzkyGolay::new(15, 2).derivative(1))
        .then(Snv);
    for text in [
        "crop(from=319,to=491) savgol(window=15,order=2,deriv=1) snv",
        " CROP( to = 491, from = 3.19e2 ),\r\n SavGol(deriv=1, window=15,) snv()\n",
    ] {
        assert_eq!(text.parse::<Pipeline>().unwrap(), expected);
    }
}

#[test]
fn a_slip_is_named_with_its_cure() {
    let slips = [
        ("snv smooth", "no such step"),
        ("savgol(window=15,derv=1)", "no setting \"derv\""),
        ("savgol(windw=15)", "window= is missing (found windw)"),
        ("savgol(window=1.5)", "whole number"),
        ("savgol(15,2)", "name=value"),
        ("crop(from=3,5,to=9)", "point for decimals"),
        ("crop(from=1,from=2,to=3)", "twice"),
        ("crop(from=1,to=3", "expected , or )"),
        ("area(from=1)", "to= is missing"),
        ("convert(from=counts)", "one of absorbance"),
    ];
    for (text, advice) in slips {
        let error = text.parse::<Pipeline>().unwrap_err();
        assert!(
            matches!(error, Error::Syntax { .. }) && error.to_string().contains(advice),
            "{text}: {error}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_setting_causes_a_panic_or_a_silent_nan(
        name in prop::sample::select(Step::NAMES),
        settings in prop::collection::vec((
            prop::sample::select(&["from", "to", "window", "order", "lambda", "p", "step", "half-window", "levels", "width", "share", "noise"][..]),
            prop::sample::select(&["0", "1", "3", "9", "-1", "0.5", "1e308", "nan", "inf", "18446744073709551615"][..]),
        ), 0..3),
    ) {
        let settings: Vec<String> = settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let y = Spectrum::from_fn(&Axis::channels(20).unwrap(), |x| 1.0 + x.sin());
        if let Ok(found) = format!("{name}({})", settings.join(",")).parse::<Pipeline>().and_then(|steps| steps.apply(&y)) {
            prop_assert!(found.values().iter().all(|value| value.is_finite()));
        }
    }
}
