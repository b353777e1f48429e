use spectra_preprocess::{Pipeline, SavitzkyGolay, Snv};
use spectra_testkit::mixtures::Mixtures;

use super::{Bench, Result, Row};

pub const ROW: Row = Row {
    name: "savgol_snv",
    workload: "Savitzky-Golay (15, 2, first derivative) and SNV; 81,920 × 256",
    required: 6.0,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(81_920), 256, 5, 0.01, 1).spectra;
    let steps = Pipeline::new().then(SavitzkyGolay::new(15, 2).derivative(1)).then(Snv);
    let (values, _) = bench.ours(|| Ok(steps.plan(spectra.axis())?.apply_batch(&spectra)?))?;
    if bench.peer(&[("spectra", spectra.matrix())])? {
        bench.agree("processed", values.as_slice(), 1e-11)?;
    }
    Ok(())
}
