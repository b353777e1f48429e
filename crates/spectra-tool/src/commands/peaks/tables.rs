//! The fits as tables and maps.

use serde_json::{Value, json};
use spectra_core::{Column, Grid, Map, Spectra, median};
use spectra_fit::{Estimate, FittedPeak, FittedSpectra, FittedSpectrum, PeakStatus, Summary};

use crate::failure::Failure;
use crate::numbers::rounded;
use crate::prepare::{Usable, status};

type Measure = fn(&FittedPeak) -> Estimate;

const MEASURES: [(&str, Measure); 4] = [
    ("centre", |peak| peak.centre),
    ("height", |peak| peak.height),
    ("fwhm", |peak| peak.fwhm),
    ("area", |peak| peak.area),
];

fn is_present(peak: &FittedPeak) -> bool {
    peak.status != PeakStatus::Absent
}

/// A row for each spectrum and band. A spectrum with no fit has empty numbers.
pub fn peaks(raw: &Spectra, usable: &Usable, found: &FittedSpectra) -> Vec<Column> {
    let fit_of = |row| found.fits()[usable.index_of(row)?].as_ref().map_err(ToString::to_string);
    let fits: Vec<Result<&FittedSpectrum, String>> = (0..raw.len()).map(fit_of).collect();
    let mut rows = Vec::new();
    for (row, fit) in fits.iter().enumerate() {
        rows.extend((0..found.bands().len()).map(|band| (row, band)));
        if let Ok(fit) = fit {
            let (first, centre) =
                (row * fit.peaks().len(), |band: usize| fit.peaks()[band].centre.value);
            rows[first..].sort_by(|a, b| centre(a.1).total_cmp(&centre(b.1)));
        }
    }
    let fitted = || rows.iter().map(|&(row, band)| Some((*fits[row].as_ref().ok()?, band)));
    let peaks = || fitted().map(|cell| cell.map(|(fit, band)| &fit.peaks()[band]));
    let statuses = rows.iter().map(|&(row, band)| match &fits[row] {
        Ok(fit) => match (fit.summary().stop.is_converged(), fit.peaks()[band].status) {
            (true, PeakStatus::Absent) => "absent".into(),
            (true, PeakStatus::AtLimit) => "at-limit".into(),
            (converged, _) => status(Ok::<_, &str>(converged)),
        },
        Err(cause) => cause.clone(),
    });

    let mut columns = vec![
        Column::text("sample", rows.iter().map(|&(row, _)| raw.name(row))),
        Column::numbers("peak", rows.iter().map(|&(_, band)| band as f64 + 1.0)),
    ];
    columns.extend(
        MEASURES.map(|(name, of)| Column::numbers(name, peaks().map(|p| Some(of(p?).value)))),
    );
    columns.push(Column::text("status", statuses));
    columns.extend(MEASURES.map(|(name, of)| {
        Column::numbers(format!("{name}_se"), peaks().map(|peak| of(peak?).standard_error))
    }));

    let parameters: Vec<_> = peaks().map(|peak| Some(peak?.line.parameters())).collect();
    let names = parameters.iter().flatten().take(1).flatten().map(|&(name, _)| name).enumerate();
    for (at, name) in names.filter(|(_, name)| MEASURES.iter().all(|measure| measure.0 != *name)) {
        columns.push(Column::numbers(name, parameters.iter().map(|all| Some(all.as_ref()?[at].1))));
    }
    let statistic = |name, of: fn(&Summary) -> Option<f64>| {
        Column::numbers(name, fitted().map(|cell| of(&cell?.0.summary())))
    };
    columns.push(statistic("r2", Summary::r_squared));
    columns.push(statistic("f_statistic", Summary::f_statistic));
    columns.push(statistic("rss", |summary| Some(summary.residual_sum_of_squares)));
    columns
}

/// Each band's medians over the spectra that have it.
pub fn bands(found: &FittedSpectra) -> Vec<Column> {
    let bands = || 0..found.bands().len();
    let present = |band: usize| {
        found
            .fits()
            .iter()
            .flatten()
            .map(move |fit| &fit.peaks()[band])
            .filter(|peak| is_present(peak))
    };
    let medians = MEASURES.map(|(name, of)| {
        let middle =
            |band| median(&mut present(band).map(|peak| of(peak).value).collect::<Vec<_>>());
        let or_start = |band: usize| (name == "centre").then(|| found.bands()[band].centre());
        Column::numbers(
            name,
            bands().map(|band| Some(middle(band)).filter(|m| m.is_finite()).or(or_start(band))),
        )
    });
    let count = |name, keep: fn(&FittedPeak) -> bool| {
        Column::numbers(
            name,
            bands().map(|band| present(band).filter(|peak| keep(peak)).count() as f64),
        )
    };
    let number = Column::numbers("peak", bands().map(|band| band as f64 + 1.0));
    let counts =
        [count("present", |_| true), count("at_limit", |peak| peak.status == PeakStatus::AtLimit)];
    [number].into_iter().chain(medians).chain(counts).collect()
}

pub fn limits(found: &FittedSpectra) -> Vec<Value> {
    let bands = found.bands().iter();
    bands
        .map(|band| json!({ "centre": band.centre_limits(), "fwhm": band.fwhm_limits() }))
        .collect()
}

pub struct NamedMap {
    pub name: String,
    /// The heading in the report, if it is shown there.
    pub title: Option<String>,
    pub values: Map,
}

pub fn maps(
    found: &FittedSpectra,
    usable: &Usable,
    grid: Grid,
    sum_without: Option<f64>,
) -> Result<Vec<NamedMap>, Failure> {
    let mut maps = Vec::new();
    let mut add = |name: String, title, values: Vec<f64>| {
        Map::on(grid, usable.spread(values))
            .map(|values| maps.push(NamedMap { name, title, values }))
    };
    let r2 =
        found.fits().iter().map(|fit| fit.as_ref().ok().and_then(|fit| fit.summary().r_squared()));
    add("r2".into(), Some("Map of R²".into()), r2.map(|r2| r2.unwrap_or(f64::NAN)).collect())?;
    if let Some(position) = sum_without {
        let missing = || Failure::data(format!("--sum-without: no peak lies near {position}"));
        let band = found.band_near(position).ok_or_else(missing)?;
        let total = |peaks: &[FittedPeak]| peaks.iter().map(|peak| peak.height.value).sum::<f64>();
        let others = found.values(|peaks| total(&peaks[..band]) + total(&peaks[band + 1..]));
        add(
            "others-height".into(),
            Some(format!("Summed height without peak {}", band + 1)),
            others,
        )?;
    }
    for (index, band) in found.bands().iter().enumerate() {
        for (name, of) in MEASURES {
            // An absent peak has no height or area, but its place and width are unknown.
            let values = found.values(|peaks| match name {
                "centre" | "fwhm" if !is_present(&peaks[index]) => f64::NAN,
                _ => of(&peaks[index]).value,
            });
            let title = format!("Height of peak {}, near {}", index + 1, rounded(band.centre(), 4));
            add(format!("peak{}-{name}", index + 1), (name == "height").then_some(title), values)?;
        }
    }
    Ok(maps)
}
