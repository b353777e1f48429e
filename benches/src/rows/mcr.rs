use spectra_multivariate::{Mcr, Normalisation, Start};
use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "mcr",
    workload: "MCR-ALS, true non-negative least squares, 3 components, 100 iterations; 4,096 × 426",
    required: 5.0,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(4096), 426, 3, 0.01, 1).spectra;
    // Mixtures as the start, so that the bounds come into play.
    let start = spectra.matrix().slice_rows(0..3);
    let settings = Mcr::new(3)
        .start(Start::Spectra(start.cast()))
        .normalisation(Normalisation::Unscaled)
        .tolerance(0.0)
        .max_iterations(100);
    let found = bench.ours(spectra.matrix(), || Ok(settings.fit(&spectra)?))?;
    if bench.peer(&[("spectra", spectra.matrix()), ("start", start)])? {
        bench.agree("amounts", found.amounts().as_slice(), 1e-8)?;
        bench.agree("components", found.spectra().as_slice(), 1e-8)?;
    }
    Ok(())
}
