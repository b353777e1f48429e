use spectra_core::{Matrix, MatrixView, Spectra};
use spectra_fit::{FittedSpectra, PeakFit, Shape};
use spectra_testkit::peaks::{POLYMER_BANDS, PolymerImage};

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "peaks",
    workload: "11 Pearson IV peaks in each of 4,096 pixels × 426 channels",
    required: 40.0,
    run,
};

/// Our time includes finding the starts and limits, the standard errors and the test for absent peaks.
fn run(bench: &mut Bench<'_>) -> Result<()> {
    if let Some(path) = bench.data() {
        return run_on_measured(bench, &spectra_io::read(path)?);
    }
    let PolymerImage { cube, heights } = PolymerImage::simulate(bench.scaled(64), 64, 0.002, 1);
    let settings = PeakFit::new(Shape::Pearson4).peaks(POLYMER_BANDS.map(|band| band.0));
    let found = bench.ours(cube.unfold().matrix(), || Ok(settings.fit_batch(&cube)?))?;
    let Some(peer) = scipy(bench, &settings, cube.unfold(), None, [512.0, 3.0])? else {
        return Ok(());
    };
    bench.require(
        "share of pixels over 1 % above SciPy's sum of squares",
        worse(&found, &peer),
        0.01,
    )?;

    let mut our_errors = 0.0;
    let mut their_errors = 0.0;
    for theirs in peer.iter_rows() {
        let ours = found.fits()[theirs[0] as usize].clone()?;
        let truth = heights.row(theirs[0] as usize);
        for ((ours, theirs), truth) in ours.peaks().iter().zip(&theirs[2..]).zip(truth) {
            our_errors += (ours.height.value - truth).powi(2);
            their_errors += (theirs - truth).powi(2);
        }
    }
    let excess = (our_errors / their_errors).sqrt() - 1.0;
    bench.require("excess of our RMS error in height over SciPy's", excess, 0.02)?;

    spectra_io::write(bench.file("spectra").with_extension("csv"), cube.unfold())?;
    let centres = POLYMER_BANDS.map(|band| band.0.to_string()).join(",");
    bench.command(
        "csv",
        &["peaks", "spectra.csv", "--shape", "pearson4", "--centres", &centres, "-o", "ours.csv"],
    )
}

/// Default settings on all spectra, and SciPy on some. SciPy has no test for absent peaks, so it is
/// given either the peaks that we kept, or all of them.
fn run_on_measured(bench: &mut Bench<'_>, spectra: &Spectra) -> Result<()> {
    let learned = PeakFit::new(Shape::Pearson4).learn(spectra)?;
    let all = learned.fit_batch(spectra)?;
    let bands = learned.given().len();
    println!(
        "  instead: {} spectra with {bands} bands; {} converge",
        spectra.len(),
        all.converged_count()
    );
    let count = bench.scaled(400 / bands).clamp(1, spectra.len());
    let some = spectra.select((0..count).map(|nth| nth * spectra.len() / count))?;
    let defaults = learned.fit_batch(&some)?;
    let effort = [count as f64, 1.0];

    let Some(peer) = scipy(bench, &learned, &some, Some(&defaults), effort)? else { return Ok(()) };
    print_ratios("defaults, against SciPy with the peaks that are present", &defaults, &peer);
    let Some(peer) = scipy(bench, &learned, &some, None, effort)? else { return Ok(()) };
    print_ratios("defaults, against SciPy with every peak", &defaults, &peer);
    print_ratios(
        "every peak kept on both sides",
        &learned.significance(0.0).fit_batch(&some)?,
        &peer,
    );
    Ok(())
}

fn print_ratios(what: &str, found: &FittedSpectra, peer: &Matrix) {
    let ratio = |theirs: &[f64]| {
        let ours = found.fits()[theirs[0] as usize].as_ref().ok()?;
        Some(ours.summary().residual_sum_of_squares / theirs[1])
    };
    let mut ratios: Vec<f64> = peer.iter_rows().filter_map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    let within = 100.0 * (1.0 - worse(found, peer));
    println!(
        "  {what}: {within:.0} % within 1 % or below; sums of squares over SciPy's {ratios:.3?}"
    );
}

/// Hands SciPy our starts and limits, with the number of spectra and of its modes to try. Each row
/// of the result is a spectrum's number, its residual sum of squares, and its heights.
fn scipy(
    bench: &mut Bench<'_>,
    settings: &PeakFit,
    spectra: &Spectra,
    only_present_in: Option<&FittedSpectra>,
    effort: [f64; 2],
) -> Result<Option<Matrix>> {
    let unfitted = settings.clone().max_iterations(0).fit_batch(spectra)?;
    let start = |fit: &std::result::Result<spectra_fit::FittedSpectrum, _>| -> Result<Vec<f64>> {
        let peaks = fit.as_ref().map_err(spectra_fit::Error::clone)?.peaks().iter();
        Ok(peaks.flat_map(|peak| peak.line.parameters()).map(|(_, value)| value).collect())
    };
    let starts = Matrix::from_rows(unfitted.fits().iter().map(start).collect::<Result<Vec<_>>>()?)?;
    let limits = Matrix::from_rows(unfitted.bands().iter().filter_map(|band| {
        Some([band.centre_limits()?, band.fwhm_limits()?].map(<[f64; 2]>::from).concat())
    }))?;
    let present = Matrix::from_fn(spectra.len(), limits.rows(), |spectrum, band| {
        let fit = only_present_in.and_then(|found| found.fits()[spectrum].as_ref().ok());
        f64::from(fit.is_none_or(|fit| fit.peaks()[band].height.value > 0.0))
    });
    let inputs = [
        ("present", present.view()),
        ("spectra", spectra.matrix()),
        ("axis", MatrixView::from_row(spectra.axis().values())),
        ("starts", starts.view()),
        ("limits", limits.view()),
        ("effort", MatrixView::from_row(&effort)),
    ];
    bench.peer(&inputs)?.then(|| bench.result("fits")).transpose()
}

/// The share of SciPy's spectra where our fit failed, or ended over 1 % above its sum of squares.
fn worse(found: &FittedSpectra, peer: &Matrix) -> f64 {
    let as_good = |theirs: &&[f64]| {
        let ours = found.fits()[theirs[0] as usize].as_ref().map(|fit| fit.summary());
        ours.is_ok_and(|ours| {
            ours.stop.is_converged() && ours.residual_sum_of_squares <= 1.01 * theirs[1]
        })
    };
    1.0 - peer.iter_rows().filter(as_good).count() as f64 / peer.rows() as f64
}
