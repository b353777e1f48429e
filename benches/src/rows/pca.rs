use spectra_multivariate::Pca;
use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "pca",
    workload: "PCA, 10 components with scores; 81,920 × 256",
    required: 1.5,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(81_920), 256, 12, 0.01, 1).spectra;
    let model = bench.ours(spectra.matrix(), || Ok(Pca::new(10).fit(&spectra)?))?;
    if bench.peer(&[("spectra", spectra.matrix())])? {
        bench.agree("scores", model.scores().as_slice(), 1e-9)?;
    }
    Ok(())
}
