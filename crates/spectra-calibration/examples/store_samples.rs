//! Adds to the stored models and blocks that every later release must read.
//!
//! A new step, revision of a step or method needs an entry here. A sample that exists is never written again.

#![expect(clippy::print_stdout, reason = "it says what it wrote")]

use std::error::Error;

use spectra_calibration::{
    Band, Calibration, LowRank, Model, PeakMeasure, Pipeline, Recipe, Scaling, Spectra, Spectrum,
    Standardisation, Svr, TwoPhase,
};
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::stored_samples;

/// Between them, and with the transfers, these hold every step.
const STEPS: &[(&str, &str)] = &[
    ("filters", "crop(from=450,to=1750) savgol(window=5,order=2) norris(segment=1,gap=1) snv"),
    ("axes", "resample(from=500,to=1700,points=21,order=3) axis(to=nm,laser-nm=785) unit-length"),
    ("conversion", "convert(from=transmittance) line(from=500,to=1700,window=5) area"),
    ("scatter", "detrend(order=1) msc osc(components=1)"),
    ("references", "background(reference=other,scale=0.1) emsc(order=1,interferents=other) peak"),
    ("asls", "asls(lambda=100,p=0.05)"),
    ("arpls", "arpls(lambda=100,iterations=200,tolerance=0.01)"),
    ("airpls", "airpls(lambda=100)"),
    ("smoothers", "kubelka-munk despike whittaker(lambda=1) wavelet(name=db2,levels=2)"),
    (
        "baselines",
        "flat-line(window=5,share=0.4) polynomial(order=2,noise=0.01) rubberband snip(half-window=5)",
    ),
];

/// Simulated mixtures that can pass for reflectance or transmittance.
fn mixtures(offset: f64, gain: f64) -> Spectra {
    let mut spectra = Mixtures::simulate(10, 32, 2, 0.002, 1).spectra;
    spectra.values_mut().iter_mut().for_each(|value| *value = offset + gain * *value);
    spectra
}

/// Writes the model, its block if it has one, and what it predicts for one of `spectra`.
fn store(name: &str, model: &Model, spectra: &Spectra) -> Result<(), Box<dyn Error>> {
    let path = stored_samples().join(format!("{name}-v1.model"));
    if path.exists() {
        return Ok(());
    }
    let spectrum = spectra.spectrum(5)?;
    let found = model.predict(spectrum)?;
    let known = (spectrum.values(), [found.value, found.upper, found.t2, found.q]);
    std::fs::write(path.with_extension("json"), serde_json::to_string(&known)? + "\n")?;
    match model.export() {
        Ok(exported) => std::fs::write(path.with_extension("bin"), exported.bytes())?,
        Err(refusal) => println!("{name} has no block: {refusal}"),
    }
    model.save(&path)?;
    println!("wrote {name}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    std::fs::create_dir_all(stored_samples())?;
    let (first, second) = (mixtures(0.2, 0.5), mixtures(0.25, 0.4));
    let other = Spectrum::from(Mixtures::simulate(1, 32, 1, 0.0, 2).spectra.spectrum(0)?);
    let pls = Calibration::pls().components(1);
    for (name, text) in STEPS {
        let steps = Pipeline::parse_with(text, |_| Ok(vec![other.clone()]))?;
        store(name, &pls.clone().preprocess(steps).fit(&first, "c1")?, &first)?;
    }
    for (name, calibration) in [
        ("pcr", Calibration::pcr().scaling(Scaling::UnitVariance).components(2)),
        ("cls", Calibration::cls_with([""; 0])),
        ("band", Calibration::band(Band::Area(500.0, 900.0))),
        ("svr-linear", Calibration::svr(Svr::linear())),
        ("svr-rbf", Calibration::svr(Svr::rbf())),
        ("low-rank", pls.clone().low_rank(LowRank::new().rank(2))),
    ] {
        store(name, &calibration.fit(&first, "c1")?, &first)?;
    }
    let plain = pls.fit(&first, "c1")?;
    for (name, kind) in
        [("piecewise", Standardisation::default()), ("direct", Standardisation::direct())]
    {
        store(name, &plain.transfer(&first, &second, kind)?.model, &second)?;
    }

    let fewer_points: Pipeline = "resample(from=314,to=498,step=2)".parse()?;
    let simulated = Lactose { noise_sd: 0.1, ..Lactose::CLEAN }.standards(1, 1);
    let standards = fewer_points.fit_apply(&simulated)?.spectra;
    for (name, route) in [
        ("two-phase-pca", TwoPhase::pca()),
        ("two-phase-cls", TwoPhase::cls()),
        ("two-phase-band", TwoPhase::band(Band::Height(443.0))),
        ("two-phase-peaks", TwoPhase::peaks(PeakMeasure::lactose_fit(), PeakMeasure::height(6))),
    ] {
        let model = route.recipe(Recipe::A, 315.0, 496.0).fit(&standards, "amorphous_pct")?;
        store(name, &model, &standards)?;
    }
    Ok(())
}
