use spectra_imaging::{Amounts, Driver};

use crate::sampling::sound_spectra;
use crate::{Chart, Error, Ink, Page};

const LARGE_RESIDUAL: &str =
    "A sample with a large residual holds something that the components do not.";

/// The spectra, the components, their amounts, the residuals, and the spectrum that is fitted worst.
///
/// # Errors
/// [`Error::Job`] if the spectra or the results cannot be read.
pub fn amounts(driver: &Driver<'_>, found: &Amounts) -> Result<Page, Error> {
    let table = found.table();
    let components = found.components();
    let mut page = Page::new("Amounts");
    page.number("lack of fit (%)", found.lack_of_fit_pct());
    page.warnings(table.tally().warnings());
    page.chart("Spectra", "As they enter the analysis.", sound_spectra(driver, None)?)?;

    let x = components.axis().values();
    let mut curves = Chart::on_axis(components.axis().view(), driver.outline().quantity);
    for (k, values) in components.matrix().iter_rows().enumerate() {
        curves = curves.curve(&components.name(k), Ink::Series(k), x, values);
    }
    page.chart("Components", "", curves)?;

    if table.parts().iter().any(|(_, grid)| grid.is_none()) {
        in_order(&mut page, found)?;
    }
    for column in 0..=components.len() {
        let caption = if column == components.len() { LARGE_RESIDUAL } else { "" };
        for (name, map) in table.maps_of(column)? {
            page.map(&format!("Map of {name}"), caption, &map)?;
        }
    }
    worst_fit(&mut page, driver, found)?;
    Ok(page)
}

fn in_order(page: &mut Page, found: &Amounts) -> Result<(), Error> {
    let table = found.table();
    let count = found.components().len();
    let numbered = |column| Ok::<_, Error>((1..).map(f64::from).zip(table.column(column)?));
    let mut amounts = Chart::new("sample", "amount");
    for (k, name) in table.columns()[..count].iter().enumerate() {
        amounts = amounts.line(name, Ink::Series(k), numbered(k)?);
    }
    page.chart("Amounts", "", amounts)?;
    let residuals = Chart::new("sample", &table.columns()[count]);
    page.chart("Residuals", LARGE_RESIDUAL, residuals.dots("", Ink::Series(0), numbered(count)?))
}

fn worst_fit(page: &mut Page, driver: &Driver<'_>, found: &Amounts) -> Result<(), Error> {
    let (row, left) = found.worst();
    let measured = driver.spectrum(row)?;
    let x = measured.axis().values();
    let pairs = measured.values().iter().zip(left.values());
    let fitted: Vec<f64> = pairs.map(|(value, left)| value - left).collect();
    let chart = Chart::on_axis(measured.axis().view(), driver.outline().quantity)
        .curve(&driver.name(row), Ink::Series(0), x, measured.values())
        .curve("fit", Ink::Series(1), x, &fitted)
        .curve("residual", Ink::Series(2), x, left.values());
    let caption = "Bands in the residual mean a missing component, a shift or a baseline.";
    page.chart("The worst fit", caption, chart)
}
