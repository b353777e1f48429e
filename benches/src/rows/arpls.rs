use baselines::whittaker::{ArPlsParams, WhittakerParams, WhittakerWorkspace, arpls_into};
use spectra_core::{Matrix, Spectra, median, vector};
use spectra_preprocess::{ArPls, Pipeline};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, largest_difference};

use crate::bench::{Bench, best_of};
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row =
    Row { name: "arpls", workload: "arPLS, λ = 1e5; 4,096 × 1,024", required: 22.0, run };

/// Raman bands on fluorescence that differs from spectrum to spectrum.
fn simulate(count: usize) -> Spectra {
    let mut spectra = Mixtures::simulate(count, 1024, 3, 0.01, 1).spectra;
    let mut random = Random::new(2);
    for spectrum in spectra.values_mut().chunks_exact_mut(1024) {
        let height = random.uniform(1.0, 5.0);
        let decay = random.uniform(0.5, 2.0);
        (0..)
            .zip(spectrum)
            .for_each(|(i, value)| *value += height * (-decay * f64::from(i) / 1024.0).exp());
    }
    spectra
}

fn with_the_baselines_crate(spectra: &Spectra) -> Result<Matrix> {
    // It counts fits, where pybaselines and spectra count reweightings.
    let settings =
        ArPlsParams { whittaker: WhittakerParams { lambda: 1e5, max_iter: 51, tol: 1e-3 } };
    let mut corrected = spectra.matrix().cast();
    let mut workspace = WhittakerWorkspace::new(1024);
    let mut baseline = [0.0; 1024];
    for spectrum in corrected.iter_rows_mut() {
        arpls_into(spectrum, settings, &mut baseline, &mut workspace)?;
        vector::add_scaled(spectrum, -1.0, &baseline);
    }
    Ok(corrected)
}

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = simulate(bench.scaled(4096));
    let steps = Pipeline::new().then(ArPls::new(1e5));
    let values = bench
        .ours(spectra.matrix(), || Ok(steps.plan(spectra.axis())?.apply_batch(&spectra)?))?
        .spectra;
    if !bench.peer(&[("spectra", spectra.matrix())])? {
        return Ok(());
    }
    bench.agree("corrected", values.as_slice(), 1e-7)?;

    let (theirs, seconds) = best_of(|| with_the_baselines_crate(&spectra))?;
    // Its weights use the standard deviation with n, not n − 1, so a few spectra settle elsewhere.
    let pairs = theirs.iter_rows().zip(values.iter_rows());
    let mut differences: Vec<f64> =
        pairs.map(|(theirs, ours)| largest_difference(theirs, ours)).collect();
    bench.require(
        "the crate's largest difference in the median spectrum",
        median(&mut differences),
        1e-3,
    )?;
    bench.also("the baselines crate", seconds);

    spectra_io::write(bench.file("spectra").with_extension("csv"), &spectra)?;
    for format in ["npy", "csv"] {
        bench.command(
            format,
            &[
                "preprocess",
                &format!("spectra.{format}"),
                "--steps",
                "arpls(lambda=1e5)",
                "-o",
                &format!("ours.{format}"),
            ],
        )?;
    }
    bench.agree("corrected", bench.result("ours")?.as_slice(), 1e-7)
}
