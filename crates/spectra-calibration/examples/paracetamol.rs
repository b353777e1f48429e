//! Do crystalline and amorphous wells of a real plate separate, once the glass is removed?
//!
//! `cargo run --release -p spectra-calibration --example paracetamol -- WELLS.csv GLASS.csv`
//!
//! The data are Luca Morelli's Raman spectra of paracetamol-polymer films (CMAC; the repository
//! lca6/PCM_ASDs_PCA), with the columns `polymer`, `drug_wt_pct` and `crystalline`. That last is his
//! label for how a whole well looks, and the laser spot may have missed its crystals.

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use std::collections::BTreeSet;

use spectra_core::{Matrix, MatrixView, Spectra, Spectrum, vector};
use spectra_multivariate::Pca;
use spectra_preprocess::{ArPls, Background, Crop, Despike, Pipeline, SavitzkyGolay, UnitLength};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const COMPONENTS: usize = 5;

/// The chance that a crystalline well has a higher value than an amorphous one, or the reverse if that is more.
fn area_under_roc(values: &[f64], crystalline: &[bool]) -> f64 {
    let of = |kind: bool| {
        values.iter().zip(crystalline).filter(move |pair| *pair.1 == kind).map(|pair| pair.0)
    };
    let wins: Vec<f64> = of(true)
        .flat_map(|a| of(false).map(move |b| if a == b { 0.5 } else { f64::from(a > b) }))
        .collect();
    0.5 + (vector::mean(&wins) - 0.5).abs()
}

/// How many wells are nearest to the mean of their own class, when all that is learned comes from
/// the other polymers. `features` gives every well's, from the rows that it may learn from.
fn right_for_a_new_polymer(
    wells: &Spectra,
    crystalline: &[bool],
    features: impl Fn(&[usize]) -> Result<Matrix>,
) -> Result<usize> {
    let polymers = wells.labels("polymer")?;
    let mut right = 0;
    for polymer in BTreeSet::from_iter(&polymers) {
        let (held_out, kept): (Vec<usize>, Vec<usize>) =
            (0..wells.len()).partition(|&row| polymers[row] == *polymer);
        let features = features(&kept)?;
        let mean = |kind| {
            features.view().select_rows(
                &kept.iter().copied().filter(|&row| crystalline[row] == kind).collect::<Vec<_>>(),
            )
        };
        let means = [mean(false)?, mean(true)?].map(|class| class.view().column_means());
        let distance = |row: usize, kind: bool| {
            vector::squared_distance(features.row(row), &means[usize::from(kind)])
        };
        right += held_out
            .iter()
            .filter(|&&row| distance(row, crystalline[row]) < distance(row, !crystalline[row]))
            .count();
    }
    Ok(right)
}

fn main() -> Result<()> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [wells, glass] = &paths[..] else {
        return Err("give the file of the wells, and that of the bare glass".into());
    };
    let wells = spectra_io::read(wells)?;
    let glass = Spectrum::from(spectra_io::read(glass)?.spectrum(0)?);
    let crystalline: Vec<bool> =
        wells.numbers("crystalline")?.iter().map(|&label| label == 1.0).collect();
    let count = crystalline.iter().filter(|&&label| label).count();
    println!(
        "{} wells, {count} of them labelled crystalline. An AUC of 0.5 is chance, and 1 is full separation.",
        wells.len()
    );

    let start = Pipeline::new().then(Crop::new(200.0, 1750.0)).then(Despike::new());
    let finish = Pipeline::new()
        .then(ArPls::new(1e5).max_iterations(200).tolerance(1e-2))
        .then(SavitzkyGolay::new(7, 2))
        .then(UnitLength);
    for (name, steps) in [
        ("as measured", start.clone()),
        ("without the glass and the baseline", start.then(Background::new(glass)).then_all(finish)),
    ] {
        let processed = steps.fit_apply(&wells)?;
        println!(
            "\n{name}: {steps}\n  unconverged spectra: {}",
            processed.report.unconverged_rows().len()
        );
        let spectra = processed.spectra.matrix();
        let pca = Pca::new(COMPONENTS);
        let model = pca.fit(spectra)?;
        for (a, share) in model.shares().iter().take(COMPONENTS).enumerate() {
            let auc = area_under_roc(&model.scores().column(a).collect::<Vec<_>>(), &crystalline);
            println!("  PC{}: {:4.1} % of the variance, AUC {auc:.2}", a + 1, 100.0 * share);
        }
        let right = right_for_a_new_polymer(&wells, &crystalline, |kept| {
            Ok(pca.fit(&spectra.select_rows(kept)?)?.subspace().scores(spectra)?)
        })?;
        println!("  right for a polymer that was held out: {right} of {}", wells.len());
    }

    let loading = wells.numbers("drug_wt_pct")?;
    let right = right_for_a_new_polymer(&wells, &crystalline, |_| {
        Ok(MatrixView::from_column(&loading).cast())
    })?;
    println!(
        "\nWith no spectrum, the drug loading alone has AUC {:.2} and gets {right} right.",
        area_under_roc(&loading, &crystalline)
    );
    println!("Calling every well crystalline gets {count} right.");
    Ok(())
}
