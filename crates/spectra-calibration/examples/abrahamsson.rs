//! The study of Abrahamsson et al., Appl. Spectrosc. 59 (2005) 1381: PLS on the transmission spectra
//! of 82 tablets, raw and after scatter correction by photon migration.
//!
//! `cargo run --release -p spectra-calibration --example abrahamsson` runs it on simulated tablets,
//! as the paper's are not public. With `-- FOLDER`, it also saves the first study there as files.

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use std::path::Path;

use spectra_calibration::{Calibration, Folds, Spectra};
use spectra_core::{Column, median, vector};
use spectra_optics::{
    Correction, Geometry, Length, PhotonFit, Quantity, ScatterCorrection, Tablet, Time,
};
use spectra_preprocess::{Convert, Pipeline, Snv};
use spectra_testkit::tablets::{DELAY, INDEX, TabletStudy};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SEEDS: u64 = 10;
/// The paper's relative RMSEP in per cent, raw and corrected.
const PAPER: [[f64; 2]; 4] = [[4.1, 1.8], [5.2, 2.4], [11.2, 3.6], [5.3, 2.8]];

fn correct(study: &TabletStudy) -> Result<Correction> {
    let mut tablets = Vec::new();
    for (row, thickness) in study.transmittance.numbers("thickness_mm")?.into_iter().enumerate() {
        let geometry = Geometry::slab_transmission(Length::mm(thickness), INDEX)?;
        let fit = PhotonFit::new(geometry).response(&study.response).delay(Time::ps(DELAY));
        let curves = study.curves(row);
        let mut measured = Vec::new();
        for (nm, found) in curves.numbers("wavelength_nm")?.into_iter().zip(fit.fit_batch(&curves)?)
        {
            measured.push((Length::nm(nm), found?.medium()));
        }
        tablets.push(Tablet::new(geometry, measured));
    }
    Ok(ScatterCorrection::new().correct(&study.transmittance, &tablets)?)
}

/// The RMSEP in per cent of the mean content, with the components chosen by cross-validation.
fn error(spectra: &Spectra, steps: Pipeline, training: &[usize]) -> Result<f64> {
    let test = spectra.select((0..spectra.len()).filter(|row| !training.contains(row)))?;
    let calibration = Calibration::pls().preprocess(steps).folds(Folds::interleaved(10));
    let model = calibration.fit(&spectra.select(training.iter().copied())?, "active_pct")?;
    Ok(100.0 * model.test(&test)?.accuracy.rmse / vector::mean(&test.numbers("active_pct")?))
}

/// The spectra get a column for each comparison, which says "train" or "test".
fn save(study: &TabletStudy, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut spectra = study.transmittance.clone();
    for (name, training) in study.comparisons() {
        let set = |row| if training.contains(&row) { "train" } else { "test" };
        spectra = spectra.with_column(Column::text(name, (0..study.tablets.len()).map(set)))?;
    }
    spectra_io::write(folder.join("tablets.csv"), &spectra)?;
    spectra_io::write(folder.join("curves.csv"), &study.all_curves())?;
    Ok(spectra_io::write(folder.join("response.csv"), &study.response_as_set())?)
}

/// `equal_weight` adds the errors on µa × thickness.
fn compare(simulate: fn(u64) -> TabletStudy, equal_weight: bool) -> Result<()> {
    let absorbance =
        Pipeline::new().then(Convert::new(Quantity::Transmittance, Quantity::Absorbance));
    let mut errors: [[Vec<f64>; 4]; 4] = Default::default();
    let mut flagged = 0;
    for seed in 1..=SEEDS {
        let study = simulate(seed);
        let raw = &study.transmittance;
        let found = correct(&study)?;
        flagged += found.disagreeing().len();
        for (errors, (_, training)) in errors.iter_mut().zip(study.comparisons()) {
            errors[0].push(error(raw, absorbance.clone(), &training)?);
            errors[1].push(error(&found.absorption, Pipeline::new(), &training)?);
            errors[2].push(error(raw, absorbance.clone().then(Snv), &training)?);
            if equal_weight {
                errors[3].push(error(&found.times_thickness(), Pipeline::new(), &training)?);
            }
        }
    }
    let more = if equal_weight { "   µa × thickness" } else { "" };
    println!(
        "trained on     the paper   first study   median of {SEEDS}   halved in   SNV alone{more}"
    );
    for ((errors, (name, rows)), paper) in
        errors.iter_mut().zip(simulate(1).comparisons()).zip(PAPER)
    {
        let [raw, corrected, snv, scaled] = errors;
        let halved =
            raw.iter().zip(&*corrected).filter(|(raw, ours)| 2.0 * **ours <= **raw).count();
        print!("{name:9}{:3}{:6.1} → {:.1}", rows.len(), paper[0], paper[1]);
        print!("{:7.2} → {:.2}", raw[0], corrected[0]);
        print!("{:8.2} → {:.2}{halved:12}{:12.2}", median(raw), median(corrected), median(snv));
        if equal_weight {
            print!("{:17.2}", median(scaled));
        }
        println!();
    }
    println!(
        "{flagged} of {} tablets failed the check against their time-resolved µa.",
        82 * SEEDS
    );
    Ok(())
}

fn main() -> Result<()> {
    if let Some(folder) = std::env::args_os().nth(1) {
        save(&TabletStudy::simulate(1), folder.as_ref())?;
    }
    println!("82 simulated tablets. RMSEP in per cent of the mean content, raw → corrected.");
    println!("\nWith a µa that depends on composition alone:");
    compare(TabletStudy::simulate, false)?;
    println!("\nAt equal weight, so that thinner tablets also have a higher µa:");
    compare(TabletStudy::of_equal_weight, true)
}
