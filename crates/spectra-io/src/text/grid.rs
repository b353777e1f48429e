//! Makes a cube of spectra whose positions, or names, run through a grid in order.

use spectra_core::{Cube, Error, PixelSize, Spectra};

use super::axis::is_ordered;
use crate::dataset::Content;
use crate::units::words;

/// The coordinate that changes from one spectrum to the next runs along the image's rows, so the
/// pixels stay in the order stored.
pub(super) fn fold(spectra: Spectra) -> Result<Content, Error> {
    let positions = position_columns(&spectra);
    let in_um = positions.as_ref().is_some_and(|&(_, in_um)| in_um);
    let coordinates = positions.map(|(pair, _)| pair).or_else(|| from_names(&spectra));
    let Some([a, b]) = coordinates else { return Ok(Content::Spectra(spectra)) };
    let Some((down, across)) = raster(&a, &b).or_else(|| raster(&b, &a)) else {
        return Ok(Content::Spectra(spectra));
    };
    let size = step(&across).zip(step(&down)).filter(|_| in_um);
    let size = size.and_then(|(width, height)| PixelSize::from_um(width, height).ok());
    Ok(Content::Cube(Cube::new(spectra, down.len(), across.len())?.with_pixel_size(size)))
}

/// Two columns of coordinates, and whether they are known to be in µm.
fn position_columns(spectra: &Spectra) -> Option<([Vec<f64>; 2], bool)> {
    let is_um =
        |text: &str| words(text).iter().any(|word| ["µm", "μm", "um"].contains(&word.as_str()));
    let column = |wanted: &str| {
        let column = spectra.columns().iter().find(|column| {
            let name = column.name();
            name.eq_ignore_ascii_case(wanted) || is_um(name) && words(name)[0] == wanted
        })?;
        Some((spectra.numbers(column.name()).ok()?, is_um(column.name())))
    };
    let pairs = [["x", "y"], ["row", "column"], ["column 1", "column 2"]];
    let ((a, a_in_um), (b, b_in_um)) = pairs.iter().find_map(|[a, b]| column(a).zip(column(b)))?;
    let stated = |key: &str| spectra.metadata().get(key).is_some_and(|unit| is_um(unit));
    Some(([a, b], a_in_um && b_in_um || stated("AxisUnit[2]") && stated("AxisUnit[3]")))
}

/// From our own "r0c1", or WITec's "…(1/0)".
fn from_names(spectra: &Spectra) -> Option<[Vec<f64>; 2]> {
    let indices = |name: String| {
        let witec =
            name.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')?.1.split_once('/'));
        let (row, column) =
            witec.map(|(x, y)| (y, x)).or_else(|| name.strip_prefix('r')?.split_once('c'))?;
        Some((f64::from(row.parse::<u32>().ok()?), f64::from(column.parse::<u32>().ok()?)))
    };
    let pairs = (0..spectra.len()).map(|index| indices(spectra.name(index)));
    pairs.collect::<Option<(Vec<_>, Vec<_>)>>().map(Into::into)
}

/// The positions of the rows and of the columns, if `fast` runs through the same ones for each
/// value of `slow`.
fn raster(slow: &[f64], fast: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let width = slow.iter().take_while(|&&value| value == slow[0]).count().max(1);
    let down: Vec<f64> = slow.iter().step_by(width).copied().collect();
    let across = fast.get(..width)?;
    let ordered = |values: &[f64]| values.len() == 1 || is_ordered(values);
    let regular = fast.chunks(width).all(|row| row == across)
        && slow.chunks(width).all(|row| row.iter().all(|&value| value == row[0]));
    (regular && ordered(&down) && ordered(across)).then(|| (down, across.into()))
}

/// The distance between positions, if it is even to 1 %.
fn step(positions: &[f64]) -> Option<f64> {
    let mean = (positions.last()? - positions[0]) / (positions.len() - 1) as f64;
    let is_even = |pair: &[f64]| (pair[1] - pair[0] - mean).abs() <= 0.01 * mean.abs();
    positions.windows(2).all(is_even).then_some(mean.abs())
}
