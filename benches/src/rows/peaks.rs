use spectra_core::Matrix;
use spectra_fit::{PeakFit, Shape};
use spectra_testkit::peaks::{POLYMER_BANDS, PolymerImage};

use super::{Bench, Result, Row};

pub const ROW: Row = Row {
    name: "peaks",
    workload: "11 Pearson IV peaks in each of 4,096 pixels × 426 channels",
    required: 20.0,
    run,
};

/// The peer is handed our starts and limits. Our time includes finding them, the standard errors
/// and the test for absent peaks.
fn run(bench: &mut Bench<'_>) -> Result<()> {
    let PolymerImage { cube, heights } = PolymerImage::simulate(bench.scaled(64), 64, 0.002, 1);
    let settings = PeakFit::new(Shape::Pearson4).peaks(POLYMER_BANDS.map(|band| band.0));
    let found = bench.ours(|| Ok(settings.fit_all(&cube)?))?;

    let unfitted = settings.max_iterations(0).fit_all(&cube)?;
    let starts = Matrix::from_rows(unfitted.fits().iter().flatten().map(|fit| {
        let parameters = fit.peaks().iter().flat_map(|peak| peak.line.parameters());
        parameters.map(|(_, value)| value).collect::<Vec<_>>()
    }))?;
    let limits = Matrix::from_rows(found.bands().iter().filter_map(|band| {
        Some([band.centre_limits()?, band.fwhm_limits()?].map(<[f64; 2]>::from).concat())
    }))?;
    let axis = Matrix::from_rows([cube.axis().values()])?;
    let spectra = ("spectra", cube.unfold().matrix());
    if !bench.peer(&[
        spectra,
        ("axis", axis.view()),
        ("starts", starts.view()),
        ("limits", limits.view()),
    ])? {
        return Ok(());
    }

    // Each row: a pixel, its residual sum of squares, and its heights.
    let peer = bench.result("fits")?;
    let (mut worse, mut our_errors, mut their_errors) = (0.0, 0.0, 0.0);
    for theirs in peer.iter_rows() {
        let (ours, truth) =
            (found.fits()[theirs[0] as usize].clone()?, heights.row(theirs[0] as usize));
        let summary = ours.summary();
        if !summary.stop.is_converged() || summary.residual_sum_of_squares > 1.01 * theirs[1] {
            worse += 1.0;
        }
        for ((ours, theirs), truth) in ours.peaks().iter().zip(&theirs[2..]).zip(truth) {
            our_errors += (ours.height.value - truth).powi(2);
            their_errors += (theirs - truth).powi(2);
        }
    }
    bench.require(
        "share of pixels over 1 % above SciPy's sum of squares",
        worse / peer.rows() as f64,
        0.01,
    )?;
    spectra_io::write(bench.file("spectra").with_extension("csv"), cube.unfold())?;
    let centres = POLYMER_BANDS.map(|band| band.0.to_string()).join(",");
    bench.command(
        "csv",
        &["peaks", "spectra.csv", "--shape", "pearson4", "--centres", &centres, "-o", "ours.csv"],
    )?;
    bench.require(
        "excess of our RMS error in height over SciPy's",
        (our_errors / their_errors).sqrt() - 1.0,
        0.02,
    )
}
