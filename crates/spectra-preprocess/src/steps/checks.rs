//! Checks that many steps make of their settings.

use spectra_core::Error;

use crate::Axis;

/// Refuses a count outside `least..=most`.
pub(super) fn check_count(
    name: &'static str,
    count: usize,
    least: usize,
    most: usize,
    rule: &'static str,
) -> Result<(), Error> {
    Error::check_setting(name, count as f64, (least..=most).contains(&count), rule)
}

/// Refuses a table of `f64` for which there is no room. Planning holds up to four copies at once.
pub(super) fn check_room(what: &'static str, rows: usize, columns: usize) -> Result<(), Error> {
    Error::check_memory(what, rows.saturating_mul(columns).saturating_mul(4 * size_of::<f64>()))
}

pub(super) fn check_points(axis: &Axis, least: usize, rule: &'static str) -> Result<(), Error> {
    check_count("the number of points", axis.len(), least, usize::MAX, rule)
}
