//! The study of Ma et al., Front. Chem. 6 (2018) 400: PLS and SVR on very noisy spectra, raw, after
//! wavelet filtering, and after low-rank estimation.
//!
//! `cargo run --release -p spectra-calibration --features threads --example ma` runs it on simulated
//! spectra, as the paper's are not public. With `-- FILE COLUMN`, it adds noise to real spectra instead.

#![expect(clippy::print_stdout, reason = "it prints the study's tables")]

use spectra_calibration::{
    Calibration, Choice, Folds, GridSearch, LowRank, Spectra, Svr, kennard_stone,
};
use spectra_core::vector;
use spectra_preprocess::{Pipeline, Wavelet, WaveletFilter};
use spectra_testkit::Random;
use spectra_testkit::mixtures::Mixtures;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SEEDS: u64 = 12;
const SIGNAL_TO_NOISE: [f64; 3] = [2.47, 3.66, 6.21];

/// Adds white noise until the average peak, over its spectrum's lowest point, is `ratio` times its standard deviation.
fn with_noise(mut spectra: Spectra, ratio: f64, seed: u64) -> Spectra {
    let peak = |spectrum: &[f64]| {
        spectrum.iter().copied().fold(f64::MIN, f64::max)
            - spectrum.iter().copied().fold(f64::MAX, f64::min)
    };
    let peaks: Vec<f64> = spectra.matrix().iter_rows().map(peak).collect();
    Random::new(1000 + seed).add_noise(spectra.values_mut(), vector::mean(&peaks) / ratio);
    spectra
}

/// The RMSEP raw, after wavelets, and after low-rank estimation of the test spectra together and one at a time.
fn errors(spectra: &Spectra, target: &str, grid: &[Calibration]) -> Result<[f64; 4]> {
    let (training, test) = kennard_stone(spectra, spectra.len() * 85 / 100)?;
    let (training, test) = (spectra.select(training)?, spectra.select(test)?);
    let fit = |treatment: &dyn Fn(Calibration) -> Calibration| {
        let grid = grid
            .iter()
            .map(|calibration| treatment(calibration.clone().folds(Folds::interleaved(5))));
        GridSearch::over(grid).fit(&training, target).map(|found| found.model)
    };
    let wavelets = Pipeline::new().then(WaveletFilter::new(Wavelet::Symlet(11), 7).noise_levels(3));
    let low_rank =
        fit(&|calibration| calibration.low_rank(LowRank::new()).estimating_together(true))?;
    let models = [
        fit(&|raw| raw)?,
        fit(&|calibration| calibration.preprocess(wavelets.clone()))?,
        low_rank.clone(),
        low_rank.estimating_together(false),
    ];
    let mut errors = [0.0; 4];
    for (error, model) in errors.iter_mut().zip(models) {
        *error = model.test(&test)?.accuracy.rmse;
    }
    Ok(errors)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (real, target) = match &arguments[..] {
        [] => (None, "c1"),
        [path, column] => (Some(spectra_io::read(path)?), column.as_str()),
        _ => return Err("give nothing, or a file of spectra and its reference column".into()),
    };
    let source = if real.is_some() {
        "Real spectra with simulated noise"
    } else {
        "100 simulated mixtures of 3 components, in 1,000 channels"
    };
    println!(
        "{source}. Mean RMSEP of {target} over {SEEDS} seeds, with 15 % of the samples held out.\n"
    );
    println!("method   SNR      raw  wavelet   low rank, together   one at a time");

    let pls = [Calibration::pls().max_components(8).choice(Choice::Minimum)];
    let svr = [(10.0, 0.01), (100.0, 0.01), (1.0, 0.2), (10.0, 0.2)].map(|(cost, gamma)| {
        Calibration::svr(Svr::rbf().relative_cost(cost).relative_gamma(gamma))
    });
    for (method, grid) in [("PLS", &pls[..]), ("SVR", &svr)] {
        for ratio in SIGNAL_TO_NOISE {
            let mut mean = [0.0; 4];
            for seed in 0..SEEDS {
                let clean = real
                    .clone()
                    .unwrap_or_else(|| Mixtures::simulate(100, 1000, 3, 0.0, seed).spectra);
                vector::add_scaled(
                    &mut mean,
                    1.0 / SEEDS as f64,
                    &errors(&with_noise(clean, ratio, seed), target, grid)?,
                );
            }
            let [raw, wavelet, together, alone] = mean;
            let change =
                |error: f64| format!("{error:.4} ({:+3.0} %)", 100.0 * (error / raw - 1.0));
            println!(
                "{method:6}{ratio:6}{raw:9.4}{wavelet:9.4}{:>21}{:>16}",
                change(together),
                change(alone)
            );
        }
    }
    Ok(())
}
