//! The study of Pazesh et al., Int. J. Pharm. 511 (2016) 488, on simulated lactose with
//! fluorescence: `cargo run --release -p spectra-calibration --example pazesh`.
//!
//! The paper's spectra are not public. These have its bands, levels and noise, but none of its
//! errors of weighing and mixing, so the figures here are smaller than its own.

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use spectra_calibration::{
    Comparison, Contender, LevelTable, PeakMeasure, Propagation, Recipe, TwoPhase,
};
use spectra_testkit::lactose::{LEVELS, Lactose};

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const TARGET: &str = "amorphous_pct";

fn print_table(method: &str, contenders: &[Contender]) {
    let mut columns: Vec<(Recipe, &LevelTable)> = contenders
        .iter()
        .filter(|found| found.method == method)
        .filter_map(|found| Some((found.recipe, found.table.as_ref().ok()?)))
        .collect();
    columns.sort_by_key(|(recipe, _)| recipe.to_string());
    let row = |label: &str, cell: &dyn Fn(Recipe, &LevelTable) -> String| {
        println!(
            "{label:>18}{}",
            columns
                .iter()
                .map(|&(recipe, table)| format!("{:>15}", cell(recipe, table)))
                .collect::<String>()
        );
    };
    println!("\nAmorphous content (%) by {method}");
    row("nominal", &|recipe, _| recipe.to_string());
    for (k, nominal) in LEVELS.iter().enumerate() {
        row(&nominal.to_string(), &|_, table| {
            format!("{:.2} ± {:.2}", table.levels[k].mean, table.levels[k].sd)
        });
    }
    row("average SD", &|_, table| format!("{:.2}", table.average_sd));
    row("largest SD", &|_, table| format!("{:.2}", table.largest_sd));
    row("RMSD", &|_, table| format!("{:.2}", table.rmsd));
    row("largest deviation", &|_, table| format!("{:.2}", table.largest_deviation));
}

fn print_noise(lactose: Lactose) -> Result {
    let model =
        TwoPhase::pca().recipe(Recipe::A, 319.0, 491.0).fit(&lactose.standards(3, 1), TARGET)?;
    println!(
        "\nNoise under recipe A with PCA (C = {:.3})",
        model.phases().ok_or("no phases")?.curve().intensity_ratio()
    );
    println!("nominal  predicted SD  end points  interior  SD of 10,000 repeats");
    for percent in [0.0, 50.0, 100.0] {
        let clean = Lactose { noise_sd: 0.0, ..lactose }.measure(&[percent], 2);
        let mut repeats = clean.select(vec![0; 10_000])?;
        spectra_testkit::Random::new(3).add_noise(repeats.values_mut(), lactose.noise_sd);
        let propagation = Propagation::new().noise_sd(lactose.noise_sd);
        let found = model.uncertainty(clean.spectrum(0)?, &propagation)?;
        let measured = LevelTable::of(&model, &repeats, &propagation)?;
        println!(
            "{percent:7}{:14.3}{:12.3}{:10.3}{:22.3}",
            found.sd, found.end_points, found.interior, measured.largest_sd
        );
    }
    Ok(())
}

fn main() -> Result {
    let lactose = Lactose::default();
    println!(
        "Simulated lactose: 11 levels, 3 spectra each, noise {} on bands of up to 100.",
        lactose.noise_sd
    );
    let comparison =
        Comparison::between(319.0, 491.0).peaks(PeakMeasure::lactose_fit(), PeakMeasure::lactose());
    let contenders = comparison.run(&lactose.standards(3, 1), TARGET)?;
    for method in ["pca".into(), "cls".into()]
        .into_iter()
        .chain(PeakMeasure::lactose().map(|measure| measure.to_string()))
    {
        print_table(&method, &contenders);
    }

    println!("\nRanking, with the places by average SD, largest SD, RMSD and largest deviation");
    for found in &contenders {
        let outcome =
            found.table.as_ref().map_or_else(ToString::to_string, |_| found.places.to_string());
        println!("  {} {:22}{outcome}", found.recipe, found.method);
    }
    print_noise(lactose)
}
