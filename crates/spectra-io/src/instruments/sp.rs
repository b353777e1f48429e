//! PerkinElmer's SP: blocks with an identifier and a length. One holds the spectrum's members.

use spectra_core::Quantity;

use super::{even_axis, named, with_facts};
use crate::binary::NumberType;
use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, units};

/// The signature and the description.
const PREAMBLE: usize = 44;

const SPECTRUM: u16 = 120;
const RANGE: u16 = 0x8b72;
const POINTS: u16 = 0x8b75;
const X_LABEL: u16 = 0x8b77;
const Y_LABEL: u16 = 0x8b78;
const DATA_TYPE: u16 = 0x8b7b;
const VALUES: u16 = 0x8b7c;
const PATH: u16 = 0x8b7d;
const ALIAS: u16 = 0x8b81;

/// A member starts with its type, which for the values must be this.
const ARRAY_OF_F64: u16 = 0x7516;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let file = Record::file(source, &bytes);
    let other_kind = "this PerkinElmer file holds no single spectrum (it may be an image); export \
                      it as text";
    let spectrum = find(file.rest(PREAMBLE, "the file")?, SPECTRUM)?;
    let spectrum = spectrum.ok_or_else(|| Error::unsupported(source.path, other_kind))?;
    let member = |id, what: &str| {
        find(spectrum, id)?
            .ok_or_else(|| spectrum.invalid(0, format!("the spectrum has no {what}")))
    };
    let text = |id| match find(spectrum, id)? {
        Some(member) => member.text(4, member.u16(2)?.into()),
        None => Ok(String::new()),
    };

    let points = source.count_values(&[member(POINTS, "count of points")?.size(2)?])?;
    let stored = member(VALUES, "values")?;
    if stored.u16(0)? != ARRAY_OF_F64 {
        return Err(stored.invalid(0, format!("the values' type {} is unknown", stored.u16(0)?)));
    }
    let values =
        stored.part(6, stored.size(2)?, "the array")?.numbers(0, points, NumberType::F64)?;
    let range = member(RANGE, "range")?;
    let x_label = text(X_LABEL)?;
    let y_label = text(Y_LABEL)?;
    let ends = [range.f64(2)?, range.f64(10)?];
    let axis = even_axis(range, 2, ends, points, units::axis_unit(&x_label))?;
    let quantity = match y_label.as_str() {
        "A" | "log(1/R)" => Quantity::Absorbance,
        "EGY" | "Egy" | "INT" => Quantity::Intensity,
        label => units::quantity(label),
    };
    let spectra = super::spectra(source, axis, values, (quantity, &y_label))?;
    let facts = [("data type", text(DATA_TYPE)?), ("saved as", text(PATH)?), ("x unit", x_label)];
    Ok(Content::Spectra(named(source, with_facts(spectra, facts), &text(ALIAS)?)?))
}

/// The content of the first block with this identifier.
fn find(blocks: Record, id: u16) -> Result<Option<Record>, Error> {
    let mut at = 0;
    while at < blocks.len() {
        let content = blocks.part(at + 6, blocks.size(at + 2)?, "a block")?;
        if blocks.u16(at)? == id {
            return Ok(Some(content));
        }
        at += 6 + content.len();
    }
    Ok(None)
}
