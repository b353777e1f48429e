use spectra_calibration::Transferred;

use crate::{Chart, Error, Ink, Page, Spectra};

/// The report of a transfer that was fitted to the samples `first` and `second`: their mean
/// spectra, and how far the instruments' results differ before and after it.
///
/// ```
/// use spectra_calibration::{Calibration, Standardisation};
///
/// # let first = spectra_testkit::mixtures::Mixtures::simulate(20, 60, 2, 0.002, 1).spectra;
/// # let mut second = first.clone();
/// # second.values_mut().iter_mut().for_each(|value| *value *= 0.8);
/// let moved = Calibration::pls().fit(&first, "c1")?.transfer(&first, &second, Standardisation::default())?;
/// let page = spectra_report::calibration::transfer(&moved, &first, &second)?;
/// assert!(page.to_html().contains("Differences between the instruments"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Page::chart`].
pub fn transfer(moved: &Transferred, first: &Spectra, second: &Spectra) -> Result<Page, Error> {
    let target = moved.model.target();
    let mut page = Page::new(format!("Transfer of the model of {target}"));
    page.figure("target", target)
        .figure("transfer samples", moved.on_first.len())
        .number("ridge", moved.ridge)
        .number("RMS difference between the instruments' results", moved.before.map(|it| it.rmse))
        .number("the same after transfer, cross-validated", moved.after.rmse)
        .warnings(&moved.warnings);

    let [first_mean, second_mean] = [first, second].map(|spectra| spectra.matrix().column_means());
    let chart = Chart::on_axis(first.axis().view(), first.quantity())
        .curve("first instrument", Ink::Series(0), first.axis().values(), &first_mean)
        .curve("second instrument", Ink::Series(1), second.axis().values(), &second_mean);
    page.chart("Mean spectra", "", chart)?;

    let differences = |on_second: &[f64]| {
        let pairs = moved.on_first.iter().zip(on_second);
        Vec::from_iter(pairs.map(|(&first, second)| (first, second - first)))
    };
    let chart = Chart::new(format!("{target} on the first instrument"), "second − first")
        .rule_at_y(0.0)
        .dots("before", Ink::Series(1), differences(moved.on_second.as_deref().unwrap_or_default()))
        .dots("after", Ink::Series(0), differences(&moved.cross_validated));
    let caption = "Each sample goes through a transfer that was fitted without it.";
    page.chart("Differences between the instruments", caption, chart)?;
    Ok(page)
}
