//! MATLAB's MAT files, levels 4 and 5. Every real array is a part, however deep it lies.

mod array;
mod dataset;
mod v4;
mod v5;

use std::cmp::Reverse;

use spectra_core::{Axis, Column, Cube, Matrix, Spectra};

use crate::dataset::Content;
use crate::error::excerpt;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, Layout, Place, limits, text, units};
use array::{Array, Value};

/// An array of numbers, under the name that MATLAB would reach it by.
struct Part<'p, 'a> {
    name: String,
    array: &'p Array<'a>,
    /// The DataSet whose data this is.
    dataset: Option<&'p Array<'a>>,
}

impl Part<'_, '_> {
    /// What holds it, and its own name there.
    fn path(&self) -> (&str, &str) {
        self.name.rsplit_once('.').unwrap_or(("", &self.name))
    }

    fn is_axis(&self) -> bool {
        self.array.is_vector_of(self.array.len()) && text::names_axis(self.path().1)
    }
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let file = Record::file(source, &bytes);
    let unpacked = bytes[..bytes.len().min(4)]
        .iter()
        .all(|&byte| byte != 0)
        .then(|| v5::Unpacked::new(file))
        .transpose()?;
    let variables = match &unpacked {
        Some(unpacked) => unpacked.variables()?,
        None => v4::variables(file)?,
    };
    let mut finder = Finder { source, parts: Vec::new(), unread: Vec::new(), name_bytes: 0 };
    variables.iter().try_for_each(|(name, array)| finder.search(name.clone(), array))?;
    let Finder { mut parts, unread, .. } = finder;
    let advice = "save real, full matrices";
    if parts.is_empty() {
        let found = unread.first().map_or(String::new(), |first| format!(" ({first})"));
        return Err(Error::unsupported(
            source.path,
            format!("no variable can be read{found}; {advice}"),
        ));
    }
    if let Some(first) = unread.first() {
        source.warn(
            Place::File,
            format!("{first}, and is left out ({} in all); {advice}", unread.len()),
        );
    }
    parts.sort_by_key(|part| (part.is_axis(), Reverse(part.array.len())));
    let names = parts.iter().map(|part| part.name.clone()).collect();
    content(source, &parts[source.choose_part(names)?], &parts)
}

struct Finder<'p, 'a> {
    source: &'p Source<'p>,
    parts: Vec<Part<'p, 'a>>,
    unread: Vec<String>,
    name_bytes: u64,
}

impl<'p, 'a> Finder<'p, 'a> {
    fn search(&mut self, name: String, array: &'p Array<'a>) -> Result<(), Error> {
        self.name_bytes += name.len() as u64;
        self.source.check_limit("bytes of names", self.name_bytes, 4 * limits::HEADER_BYTES)?;
        if let Some(data) = array.field("data").filter(|_| dataset::is_dataset(array)) {
            self.parts.push(Part { name: name + ".data", array: data, dataset: Some(array) });
            return Ok(());
        }
        match &array.value {
            Value::Numbers(..) if array.len() > 0 => {
                self.parts.push(Part { name, array, dataset: None })
            }
            Value::Cells(cells) => {
                for (cell, number) in cells.iter().zip(1..) {
                    self.search(format!("{name}{{{number}}}"), cell)?;
                }
            }
            Value::Fields(fields, values) => {
                for (index, value) in values.iter().enumerate() {
                    let field = &fields[index % fields.len()];
                    self.search(
                        match array.len() {
                            1 => format!("{name}.{field}"),
                            _ => format!("{name}({}).{field}", index / fields.len() + 1),
                        },
                        value,
                    )?;
                }
            }
            Value::Other(kind) => self.unread.push(format!("{} is {kind}", excerpt(&name))),
            _ => {}
        }
        Ok(())
    }
}

fn content(source: &Source, part: &Part, all: &[Part]) -> Result<Content, Error> {
    let stored = part.array.numbers()?;
    source.warn_of_gaps(&stored);
    let is_turned = source.options.layout == Some(Layout::Columns);
    let (matrix, grid, channels) = match part.array.shape[..] {
        [rows, _] if is_turned => (Matrix::new(stored, rows)?, None, 0),
        [rows, _] => (Matrix::new(stored, rows)?.view().transposed(), None, 1),
        [rows, columns, bands] => {
            let value = |pixel: usize, band: usize| {
                stored[(band * columns + pixel % columns) * rows + pixel / columns]
            };
            (Matrix::from_fn(rows * columns, bands, value), Some((rows, columns)), 2)
        }
        _ => {
            let found = format!(
                "an array of {} dimensions in {}",
                part.array.shape.len(),
                excerpt(&part.name)
            );
            return Err(source.wrong_shape("spectra or a cube", found));
        }
    };
    let samples = matrix.rows();
    let points = matrix.columns();
    let beside =
        all.iter().filter(|other| other.name != part.name && other.path().0 == part.path().0);
    let axis = match part.dataset {
        Some(dataset) => dataset::axis(dataset, channels, points)?,
        None => axis_among(source, beside.clone(), [samples, points], grid.is_none())?,
    };
    let mut spectra = Spectra::new(axis.map_or_else(|| Axis::channels(points), Ok)?, matrix)?;
    if let Some((rows, columns)) = grid {
        return Ok(Content::Cube(Cube::new(spectra, rows, columns)?));
    }
    if let Some(dataset) = part.dataset {
        return dataset::fold(dataset, dataset::describe(source, dataset, 1 - channels, spectra)?);
    }
    let is_reference = |other: &&Part| {
        samples > 1 && points > 1 && other.array.is_vector_of(samples) && !other.is_axis()
    };
    for other in beside.filter(is_reference).take(limits::COLUMNS as usize) {
        spectra = spectra.with_column(Column::numbers(other.path().1, other.array.numbers()?))?;
    }
    Ok(Content::Spectra(spectra))
}

/// The one vector that is named as an axis and has a value for each channel.
fn axis_among<'p>(
    source: &Source,
    beside: impl Iterator<Item = &'p Part<'p, 'p>> + Clone,
    [samples, points]: [usize; 2],
    could_turn: bool,
) -> Result<Option<Axis>, Error> {
    let of_len =
        |len| beside.clone().filter(move |other| other.is_axis() && other.array.len() == len);
    match (of_len(points).next(), of_len(points).nth(1), of_len(samples).next()) {
        (Some(found), None, _) => {
            source.warn(
                Place::File,
                format!("the variable {} is taken for the axis", excerpt(&found.name)),
            );
            Ok(Axis::new(found.array.numbers()?, units::axis_unit(found.path().1)).ok())
        }
        (None, _, Some(down)) if could_turn && samples > 1 && source.options.layout.is_none() => {
            let cause = format!(
                "{} has a value for each row, so the spectra may be the columns",
                excerpt(&down.name)
            );
            Err(source.ambiguous(Place::File, cause, "layout"))
        }
        _ => Ok(None),
    }
}
