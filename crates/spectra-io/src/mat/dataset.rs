//! Eigenvector's DataSet object, in which a matrix comes with its axis, labels and classes.

use spectra_core::{Axis, Column, Cube, PixelSize, Spectra};

use super::array::Array;
use crate::dataset::Content;
use crate::source::Source;
use crate::{Error, Place, limits, units};

pub(super) fn is_dataset(array: &Array) -> bool {
    array.len() == 1
        && array.field("axisscale").is_some()
        && array.field("data").is_some_and(Array::is_numeric)
}

/// What a field holds for one dimension of the data, with names. It is a cell array of
/// dimensions × (value, name) × alternatives.
fn sets<'d, 'a>(
    dataset: &'d Array<'a>,
    field: &str,
    dimension: usize,
) -> Vec<(&'d Array<'a>, &'d str)> {
    let Some(field) = dataset.field(field).filter(|field| dimension < field.shape[0]) else {
        return Vec::new();
    };
    let dimensions = field.shape[0];
    let has_names = field.shape[1] > 1;
    let pages = field.cells().chunks_exact(dimensions.saturating_mul(field.shape[1].max(1)));
    let set = |page: &'d [Array<'a>]| {
        (&page[dimension], if has_names { page[dimensions + dimension].text() } else { "" })
    };
    pages.take(limits::COLUMNS as usize / 4).map(set).filter(|(value, _)| value.len() > 0).collect()
}

pub(super) fn axis(
    dataset: &Array,
    dimension: usize,
    points: usize,
) -> Result<Option<Axis>, Error> {
    let scales = sets(dataset, "axisscale", dimension);
    let Some((scale, name)) = scales.first().filter(|(scale, _)| scale.is_vector_of(points)) else {
        return Ok(None);
    };
    Ok(Axis::new(scale.numbers()?, units::axis_unit(name)).ok())
}

/// Adds names, reference columns and metadata. `samples` is the dimension that holds them.
pub(super) fn describe(
    source: &Source,
    dataset: &Array,
    samples: usize,
    mut spectra: Spectra,
) -> Result<Spectra, Error> {
    let count = spectra.len();
    let mut labels =
        sets(dataset, "label", samples).into_iter().map(|(texts, name)| (texts.texts(), name));
    if let Some((names, _)) = labels.next().filter(|(names, _)| names.len() == count) {
        spectra = spectra.with_names(names)?;
    }
    let heading = |spectra: &Spectra, name: &str, kind: &str| match name {
        name if !name.is_empty() && spectra.column(name).is_err() => name.into(),
        _ if spectra.column(kind).is_err() => kind.into(),
        _ => format!("{kind} {}", spectra.columns().len() + 1),
    };
    for (texts, name) in labels.filter(|(texts, _)| texts.len() == count) {
        let column = Column::text(heading(&spectra, name, "label"), texts);
        spectra = spectra.with_column(column)?;
    }
    for kind in ["axisscale", "class"] {
        for (values, name) in sets(dataset, kind, samples) {
            if values.is_vector_of(count) {
                let column = Column::numbers(heading(&spectra, name, kind), values.numbers()?);
                spectra = spectra.with_column(column)?;
            }
        }
    }
    for (dimension, what, all) in
        [(samples, "samples", count), (1 - samples, "channels", spectra.axis().len())]
    {
        let included =
            sets(dataset, "include", dimension).first().map_or(all, |(kept, _)| kept.len());
        if included < all {
            let message = format!("{} {what} are marked as excluded, but are read", all - included);
            source.warn(Place::File, message);
        }
    }
    for key in ["name", "author", "description"] {
        let text = dataset.field(key).map(Array::texts).unwrap_or_default().join("\n");
        if !text.is_empty() {
            spectra = spectra.with_metadata(key, text);
        }
    }
    Ok(spectra)
}

/// An image's pixels are stored down its columns.
pub(super) fn fold(dataset: &Array, spectra: Spectra) -> Result<Content, Error> {
    let size = dataset.field("imagesize").filter(|size| size.is_vector_of(2));
    let size = size.map(Array::numbers).transpose()?.unwrap_or_default();
    let (rows, columns) = match size[..] {
        [rows, columns] => (rows as usize, columns as usize),
        _ => (0, 0),
    };
    if rows.checked_mul(columns) != Some(spectra.len()) {
        return Ok(Content::Spectra(spectra));
    }
    let step_um = |dimension| {
        let (scale, unit) = *sets(dataset, "imageaxisscale", dimension).first()?;
        let positions = Axis::new(scale.numbers().ok()?, units::axis_unit(unit)).ok()?;
        let in_um = positions.unit() == spectra_core::AxisUnit::Micrometre;
        positions.view().even_spacing().filter(|_| in_um).map(f64::abs)
    };
    let size = step_um(1)
        .zip(step_um(0))
        .and_then(|(width, height)| PixelSize::from_um(width, height).ok());
    let pixels = spectra.select((0..spectra.len()).map(|i| i % columns * rows + i / columns))?;
    Ok(Content::Cube(Cube::new(pixels, rows, columns)?.with_pixel_size(size)))
}
