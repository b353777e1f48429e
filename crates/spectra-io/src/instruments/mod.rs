//! Instrument makers' binary formats, and what their readers share.

#[cfg(feature = "opus")]
pub(crate) mod opus;
#[cfg(feature = "sp")]
pub(crate) mod sp;
#[cfg(feature = "spa")]
pub(crate) mod spa;
#[cfg(feature = "spc")]
pub(crate) mod spc;
#[cfg(feature = "wdf")]
pub(crate) mod wdf;

use spectra_core::{Axis, AxisUnit, Matrix, Quantity, Spectra};

use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, Place, limits, quantity, stack};

/// An axis from its ends, which the field at `at` declares.
fn even_axis(
    record: Record,
    at: usize,
    [first, last]: [f64; 2],
    points: usize,
    unit: AxisUnit,
) -> Result<Axis, Error> {
    let axis = Axis::evenly_spaced(first, last, points, unit).ok();
    let problem = || format!("{points} points from {first:?} to {last:?} make no axis");
    axis.filter(|_| first != last || points == 1).ok_or_else(|| record.invalid(at, problem()))
}

/// Spectra from values that are stored one spectrum after another, and what the file calls them.
fn spectra(
    source: &Source,
    axis: Axis,
    values: Vec<f64>,
    (measured, label): (Quantity, &str),
) -> Result<Spectra, Error> {
    source.count_values(&[values.len()])?;
    source.warn_of_gaps(&values);
    let matrix = Matrix::new(values, axis.len())?;
    Ok(quantity::labelled(Spectra::new(axis, matrix)?, measured, label))
}

/// Adds the facts that are not blank.
fn with_facts<K: Into<String>>(
    spectra: Spectra,
    facts: impl IntoIterator<Item = (K, String)>,
) -> Spectra {
    let stated = facts.into_iter().filter(|(_, value)| !value.is_empty());
    stated.fold(spectra, |spectra, (key, value)| spectra.with_metadata(key, value))
}

/// Gives a lone spectrum the name that the file holds for it, else the file's own.
fn named(source: &Source, spectra: Spectra, name: &str) -> Result<Spectra, Error> {
    if spectra.len() != 1 {
        return Ok(spectra);
    }
    Ok(spectra.with_names([if name.is_empty() { source.stem() } else { name.into() }])?)
}

/// One set if the spectra are alike. Otherwise each is a part: `noun` and its number.
fn together_or_apart(
    source: &Source,
    mut each: Vec<Spectra>,
    noun: &str,
) -> Result<Content, Error> {
    if stack::are_alike(&each) {
        return Ok(Content::Spectra(stack::stack(source, each)?));
    }
    source.check_limit("parts", each.len() as u64, limits::PARTS)?;
    let names = (1..=each.len()).map(|number| format!("{noun} {number}")).collect();
    let chosen = source.choose_part(names)?;
    if source.options.part.is_some() {
        return Ok(Content::Spectra(each.swap_remove(chosen)));
    }
    let message = format!(
        "the {} spectra differ in axis or quantity, so each is a part, and the first is read",
        each.len()
    );
    source.warn(Place::File, message);
    Ok(Content::Apart(each))
}

/// Seconds since the start of `year`, as an ISO 8601 time in UTC. Empty for 0, which means unknown.
fn utc(mut year: u64, seconds: u64) -> String {
    if seconds == 0 {
        return String::new();
    }
    let mut day = seconds / 86_400;
    let time = seconds % 86_400;
    let leap =
        |y: u64| u64::from(y.is_multiple_of(4) && !y.is_multiple_of(100) || y.is_multiple_of(400));
    while day >= 365 + leap(year) {
        day -= 365 + leap(year);
        year += 1;
    }
    let mut month = 1;
    for len in [31, 28 + leap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day < len {
            break;
        }
        day -= len;
        month += 1;
    }
    let hour = time / 3600;
    let minute = time / 60 % 60;
    let second = time % 60;
    format!("{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z", day + 1)
}
