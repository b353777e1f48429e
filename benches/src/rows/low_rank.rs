use spectra_multivariate::LowRank;
use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "low_rank",
    workload: "Low-rank estimate, rank 5 and noise level unknown; 4,096 × 1,024",
    required: 4.0,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(4096), 1024, 5, 0.05, 1).spectra;
    let found = bench.ours(spectra.matrix(), || Ok(LowRank::new().estimate(&spectra)?))?;
    if bench.peer(&[("spectra", spectra.matrix())])? {
        bench.agree("estimate", found.matrix().as_slice(), 1e-6)?;
    }
    Ok(())
}
