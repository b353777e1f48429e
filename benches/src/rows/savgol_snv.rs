use spectra_preprocess::{Pipeline, SavitzkyGolay, Snv};
use spectra_testkit::mixtures::Mixtures;

use spectra_testkit::on_threads;

use crate::bench::{Bench, best_of};
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "savgol_snv",
    workload: "Savitzky-Golay (15, 2, first derivative) and SNV; 81,920 × 256",
    required: 7.0,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(81_920), 256, 5, 0.01, 1).spectra;
    let steps = Pipeline::new().then(SavitzkyGolay::new(15, 2).derivative(1)).then(Snv);
    let values = bench
        .ours(spectra.matrix(), || Ok(steps.plan(spectra.axis())?.apply_batch(&spectra)?))?
        .spectra;
    let plan = steps.plan(spectra.axis())?;
    let mut reused = values.clone();
    let into = || best_of(|| Ok(plan.apply_batch_into(&spectra, reused.as_mut_slice())?));
    bench.also("spectra, into memory that is reused", on_threads(1, into)?.1);
    bench.also("a plain copy", best_of(|| Ok(spectra.matrix().cast::<f64>()))?.1);
    if bench.peer(&[("spectra", spectra.matrix())])? {
        bench.agree("processed", values.as_slice(), 1e-11)?;
    }
    Ok(())
}
