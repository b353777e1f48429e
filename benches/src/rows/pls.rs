use spectra_calibration::{Calibration, Folds};
use spectra_core::MatrixView;
use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "pls",
    workload: "PLS, 20 components, 10-fold cross-validation; 2,000 × 1,000",
    required: 3.0,
    run,
};

/// Our time also covers the final model, its interval and its limits, which the peer does not make.
fn run(bench: &mut Bench<'_>) -> Result<()> {
    let spectra = Mixtures::simulate(bench.scaled(2000), 1000, 12, 0.01, 1).spectra;
    let calibration = Calibration::pls().components(20).folds(Folds::interleaved(10));
    let model = bench.ours(spectra.matrix(), || Ok(calibration.fit(&spectra, "c1")?))?;
    if bench.peer(&[
        ("spectra", spectra.matrix()),
        ("target", MatrixView::from_column(&spectra.numbers("c1")?)),
    ])? {
        bench.agree("rmsecv", &model.validation().rmsecv, 1e-9)?;
    }
    Ok(())
}
