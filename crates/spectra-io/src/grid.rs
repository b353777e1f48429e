//! Makes a cube of spectra whose positions, or names, lie on a grid.

use spectra_core::{Cube, Spectra};

use crate::dataset::Content;
use crate::source::Source;
use crate::units::words;
use crate::{Error, Place};

/// Each spectrum's x and y.
type Positions = Vec<(f64, f64)>;

/// Whatever the order of the scan, column 0 has the least x and row 0 the least y.
pub(crate) fn fold(source: &Source, spectra: Spectra) -> Result<Content, Error> {
    let stated = position_columns(&spectra);
    let in_um = stated.as_ref().is_some_and(|&(_, in_um)| in_um);
    let Some(positions) = stated.map(|(positions, _)| positions).or_else(|| from_names(&spectra))
    else {
        return Ok(Content::Spectra(spectra));
    };
    // A set of samples may have columns called x and y too, and must not gain empty ones.
    let count = spectra.len();
    let is_map = in_um || spectra.columns().len() == 2 && is_numbered(&spectra);
    let room = if is_map { 2 * count - 1 } else { count };
    let fitted = |positions: &Positions, room: usize| {
        Cube::from_positions(&spectra, positions).ok().filter(|cube| cube.unfold().len() <= room)
    };
    let cube = match fitted(&positions, room) {
        Some(cube) if in_um => Some(cube),
        even => even
            .or_else(|| fitted(&ranked(&positions), count))
            .map(|cube| cube.with_pixel_size(None)),
    };
    let Some(cube) = cube else {
        if is_map {
            source
                .warn(Place::File, "the positions form no grid, so the spectra are read as a list");
        }
        return Ok(Content::Spectra(spectra));
    };
    let pixels = cube.unfold().len();
    let missing = cube.unfold().len() - count;
    if missing > 0 {
        source.warn(
            Place::File,
            format!("{missing} of {pixels} pixels were not measured, and hold NaN"),
        );
    }
    Ok(Content::Cube(cube))
}

/// Whether the spectra are only numbered, in any order.
pub(crate) fn is_numbered(spectra: &Spectra) -> bool {
    is_numbered_up_to(spectra, spectra.len())
}

pub(crate) fn is_numbered_up_to(spectra: &Spectra, most: usize) -> bool {
    let is_number = |name: String| name.parse().is_ok_and(|number: usize| number <= most);
    (0..spectra.len()).all(|index| is_number(spectra.name(index)))
}

/// From two reference columns, and whether they are known to be in µm.
fn position_columns(spectra: &Spectra) -> Option<(Positions, bool)> {
    let is_um =
        |text: &str| words(text).iter().any(|word| ["µm", "μm", "um"].contains(&word.as_str()));
    let column = |wanted: &str| {
        let column = spectra.columns().iter().find(|column| {
            let name = column.name();
            name.eq_ignore_ascii_case(wanted) || is_um(name) && words(name)[0] == wanted
        })?;
        Some((spectra.numbers(column.name()).ok()?, is_um(column.name())))
    };
    // LabSpec's columns have no headings, but its titles say which is which.
    let title = |key: &str| spectra.metadata().get(key).map_or("", String::as_str);
    let unheaded = match title("AxisType[2]") {
        "Y" => ["column 2", "column 1"],
        _ => ["column 1", "column 2"],
    };
    let pairs = [["x", "y"], ["column", "row"], unheaded];
    let ((x, x_in_um), (y, y_in_um)) = pairs.iter().find_map(|[x, y]| column(x).zip(column(y)))?;
    let in_um = x_in_um && y_in_um || is_um(title("AxisUnit[2]")) && is_um(title("AxisUnit[3]"));
    Some((x.into_iter().zip(y).collect(), in_um))
}

/// From our own "r0c1", or WITec's "…(1/0)".
fn from_names(spectra: &Spectra) -> Option<Positions> {
    let indices = |name: String| {
        let witec =
            name.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')?.1.split_once('/'));
        let ours = || name.strip_prefix('r')?.split_once('c').map(|(row, column)| (column, row));
        let (x, y) = witec.or_else(ours)?;
        Some((f64::from(x.parse::<u32>().ok()?), f64::from(y.parse::<u32>().ok()?)))
    };
    (0..spectra.len()).map(|index| indices(spectra.name(index))).collect()
}

/// Each coordinate as its place among the distinct ones, which evens out uneven steps.
fn ranked(positions: &Positions) -> Positions {
    let ranks = |values: Vec<f64>| {
        let mut levels = values.clone();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        values.into_iter().map(move |value| levels.partition_point(|&level| level < value) as f64)
    };
    let (x, y) = positions.iter().copied().unzip();
    ranks(x).zip(ranks(y)).collect()
}
