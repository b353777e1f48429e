//! Thermo OMNIC's SPA, and its groups (SPG): a table of keyed sections.
//!
//! Thermo publishes no description. The keys and codes are those that SpectroChemPy documents.

use spectra_core::{AxisUnit, Quantity, Spectra};

use super::{even_axis, named, together_or_apart, utc, with_facts};
use crate::binary::NumberType;
use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, limits};

const HEADER: u8 = 2;
const VALUES: u8 = 3;
const COMMENT: u8 = 4;
const HISTORY: u8 = 27;
const TITLE: u8 = 107;

const TABLE: usize = 304;
const ENTRY: usize = 16;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let file = Record::file(source, &bytes);
    let table = file.part(TABLE, ENTRY * usize::from(file.u16(294)?), "the table of sections")?;
    let sections = |key: u8| {
        let mut found = Vec::new();
        let mut used = 0;
        for at in (0..table.len()).step_by(ENTRY).filter(|&at| table.bytes[at] == key) {
            let section = file.part(table.size(at + 2)?, table.size(at + 6)?, "a section")?;
            used += section.len();
            if used > file.len() {
                return Err(table.invalid(at, "the sections overlap"));
            }
            found.push(section);
        }
        Ok(found)
    };
    let headers = sections(HEADER)?;
    let values = sections(VALUES)?;
    if headers.is_empty() || headers.len() != values.len() {
        let problem = format!("there are {} headers for {} spectra", headers.len(), values.len());
        return Err(table.invalid(0, problem));
    }
    let mut each = Vec::new();
    for (&header, &values) in headers.iter().zip(&values) {
        each.push(spectrum(header, values)?);
    }
    if each.len() > 1 {
        let titles = sections(TITLE)?;
        let titles = titles.get(..each.len()).filter(|_| titles.len() == each.len());
        let mut group = Vec::new();
        for (index, spectrum) in each.into_iter().enumerate() {
            let name = match titles {
                Some(titles) => titles[index].text(0, titles[index].len().min(256))?,
                None => (index + 1).to_string(),
            };
            group.push(spectrum.with_names([name])?);
        }
        return together_or_apart(source, group, "spectrum");
    }
    let text = |key| {
        let lines = sections(key)?.into_iter().map(|section| {
            let start = section.bytes.iter().take_while(|&&byte| byte == 0).count();
            section.text(start, (section.len() - start).min(limits::HEADER_BYTES as usize))
        });
        Ok::<_, Error>(lines.collect::<Result<Vec<_>, _>>()?.join("\n"))
    };
    // The clock counts from the last day of 1899.
    let date = utc(1900, u64::from(file.u32(296)?).saturating_sub(86_400));
    let title = file.text(30, 256)?;
    let facts = [
        ("comment", text(COMMENT)?),
        ("date", date),
        ("history", text(HISTORY)?),
        ("title", title.clone()),
    ];
    Ok(Content::Spectra(named(source, with_facts(each.remove(0), facts), &title)?))
}

fn spectrum(header: Record, values: Record) -> Result<Spectra, Error> {
    let points = header.source.count_values(&[header.size(4)?])?;
    let values = values.numbers(0, points, NumberType::F32)?;
    let unit = match header.u8(8)? {
        1 => AxisUnit::Wavenumber,
        3 => AxisUnit::Nanometre,
        4 => AxisUnit::Micrometre,
        32 => AxisUnit::RamanShift,
        _ => AxisUnit::Unknown,
    };
    let measured = match header.u8(12)? {
        11 => (Quantity::PercentReflectance, "reflectance (%)"),
        12 => (Quantity::Absorbance, "log(1/R)"),
        15 => (Quantity::Intensity, "single beam"),
        16 => (Quantity::PercentTransmittance, "transmittance (%)"),
        17 => (Quantity::Absorbance, "absorbance"),
        20 => (Quantity::Unknown, "Kubelka-Munk"),
        21 => (Quantity::Reflectance, "reflectance"),
        22 => (Quantity::Unknown, "volts"),
        26 => (Quantity::Unknown, "photoacoustic"),
        31 => (Quantity::Intensity, "Raman intensity"),
        _ => (Quantity::Unknown, ""),
    };
    let ends = [header.f32(16)?.into(), header.f32(20)?.into()];
    let axis = even_axis(header, 16, ends, points, unit)?;
    let scans = [("scans", header.u32(36)?), ("background scans", header.u32(52)?)];
    let spectrum = super::spectra(header.source, axis, values, measured)?;
    Ok(with_facts(spectrum, scans.map(|(key, count)| (key, count.to_string()))))
}
