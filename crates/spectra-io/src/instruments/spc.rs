//! Galactic SPC, after the `spc.h` of its makers: a header, then a subfile for each spectrum.

use spectra_core::{Axis, AxisUnit, Column, Cube, Quantity, Spectra};

use super::{even_axis, named, together_or_apart, with_facts};
use crate::binary::{ByteOrder, NumberType};
use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, limits, units};

const SHORT_VALUES: u8 = 0x01;
const MULTIPLE: u8 = 0x04;
const UNEVEN_Z: u8 = 0x08 | 0x10;
const OWN_LABELS: u8 = 0x20;
const OWN_AXES: u8 = 0x40;
const STORED_AXIS: u8 = 0x80;

const BIG_ENDIAN: u8 = 0x4c;
const OLD: u8 = 0x4d;

/// The exponent that marks values as `f32`.
const FLOATS: i16 = -128;
const SUBHEADER: usize = 32;

/// What the old and the new header both say.
struct Header<'a> {
    file: Record<'a>,
    flags: u8,
    is_old: bool,
    exponent: i16,
    /// With [`OWN_AXES`], the offset of the directory.
    points: usize,
    ends: [f64; 2],
    subfiles: usize,
    /// Where the axis or the first subfile starts.
    len: usize,
    /// Of x, y and z.
    labels: [String; 3],
    facts: Vec<(String, String)>,
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let file = Record::file(source, &bytes);
    let header = match file.u8(1)? {
        OLD => Header::old(file)?,
        BIG_ENDIAN => Header::new(file.ordered(ByteOrder::Big))?,
        _ => Header::new(file)?,
    };
    let content = if header.has(OWN_AXES) { header.own_axes()? } else { header.one_axis()? };
    content.map(|spectra| named(source, spectra, ""))
}

impl<'a> Header<'a> {
    fn new(file: Record<'a>) -> Result<Self, Error> {
        let header = file.part(0, 512, "the header")?;
        let flags = header.u8(0)?;
        let date = header.u32(32)?;
        let subfiles = if flags & MULTIPLE == 0 { 1 } else { header.size(24)? };
        if subfiles == 1 && header.size(24)? > 1 {
            let problem = format!("{} subfiles are declared, but no multifile", header.size(24)?);
            return Err(header.invalid(24, problem));
        }
        let date = [date >> 20, date >> 16 & 15, date >> 11 & 31, date >> 6 & 31, date & 63];
        let mut facts = vec![
            ("comment".into(), header.text(88, 130)?),
            ("date".into(), date_text(date)),
            ("resolution".into(), header.text(36, 9)?),
            ("instrument".into(), header.text(45, 9)?),
        ];
        match log(file, header.size(248)?) {
            Ok(entries) => facts.extend(entries),
            Err(_) => file.source.warn(header.place(248), "the log is damaged, and is left out"),
        }
        let codes = [header.u8(28)?, header.u8(29)?, header.u8(30)?];
        let own_labels =
            header.part(218, if flags & OWN_LABELS == 0 { 0 } else { 30 }, "labels")?;
        Ok(Self {
            file,
            flags,
            is_old: false,
            exponent: header.i8(3)?.into(),
            points: header.size(4)?,
            ends: [header.f64(8)?, header.f64(16)?],
            subfiles,
            len: 512,
            labels: labels(codes, own_labels.bytes),
            facts,
        })
    }

    fn old(file: Record<'a>) -> Result<Self, Error> {
        const LEN: usize = 224;
        const Z_IS_LABELLED: u8 = 15;
        let header = file.part(0, LEN + SUBHEADER, "the header")?;
        let flags = header.u8(0)? & !(OWN_AXES | STORED_AXIS);
        let points = header.f32(4)?;
        if points < 1.0 || points.fract() != 0.0 {
            return Err(header.invalid(4, format!("{points:?} is no number of points")));
        }
        let year = header.u16(18)?;
        let codes = [header.u8(16)?, header.u8(17)?, (year >> 12) as u8];
        let own_labels =
            header.part(194, if codes[2] == Z_IS_LABELLED { 30 } else { 0 }, "labels")?;
        let [month, day, hour, minute] = header.u32(20)?.to_le_bytes().map(u32::from);
        let facts = vec![
            ("comment".into(), header.text(64, 130)?),
            ("date".into(), date_text([u32::from(year & 0xfff), month, day, hour, minute])),
            ("resolution".into(), header.text(24, 8)?),
        ];
        let mut old = Self {
            file,
            flags,
            is_old: true,
            exponent: header.i16(2)?,
            points: points as usize,
            ends: [header.f32(8)?.into(), header.f32(12)?.into()],
            subfiles: 1,
            len: LEN,
            labels: labels(codes, own_labels.bytes),
            facts,
        };
        // The count is not stored. Rounding up makes a cut subfile an error.
        if old.has(MULTIPLE) {
            let each = old.points.saturating_mul(old.kind(old.exponent).size());
            old.subfiles = (file.len() - LEN).div_ceil(each.saturating_add(SUBHEADER));
        }
        Ok(old)
    }

    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    fn unit(&self) -> AxisUnit {
        units::axis_unit(&self.labels[0])
    }

    fn kind(&self, exponent: i16) -> NumberType {
        match exponent {
            FLOATS => NumberType::F32,
            _ if self.has(SHORT_VALUES) => NumberType::I16,
            _ => NumberType::I32,
        }
    }

    /// The values at `at` under this subheader, and the bytes that they take.
    fn values(&self, sub: Record, at: usize, points: usize) -> Result<(Vec<f64>, usize), Error> {
        // Writers of floats often leave the subfiles' exponents at 0.
        let is_own = self.has(MULTIPLE) && self.exponent != FLOATS;
        let exponent = if is_own { sub.i8(1)?.into() } else { self.exponent };
        let kind = self.kind(exponent);
        let mut values = self.file.numbers(at, points, kind)?;
        if self.is_old && kind == NumberType::I32 {
            values.iter_mut().for_each(|value| *value = (*value as i32).rotate_left(16).into());
        }
        if kind != NumberType::F32 {
            let scale = 2_f64.powi(i32::from(exponent) - 8 * kind.size() as i32);
            values.iter_mut().for_each(|value| *value *= scale);
        }
        Ok((values, points * kind.size()))
    }

    fn stored_axis(&self, at: usize, points: usize) -> Result<Axis, Error> {
        let positions = self.file.numbers(at, points, NumberType::F32)?;
        Axis::new(positions, self.unit()).map_err(|error| self.file.invalid(at, error.to_string()))
    }

    fn spectra(&self, axis: Axis, values: Vec<f64>) -> Result<Spectra, Error> {
        let label = self.labels[1].as_str();
        let quantity = match label {
            "transmission" => Quantity::Transmittance,
            "log(1/R)" => Quantity::Absorbance,
            _ => units::quantity(label),
        };
        let spectra = super::spectra(self.file.source, axis, values, (quantity, label))?;
        Ok(with_facts(spectra, [("x unit", self.labels[0].clone())]))
    }

    fn one_axis(self) -> Result<Content, Error> {
        let file = self.file;
        let points = self.points;
        let declared = file.source.count_values(&[self.subfiles, points])?;
        // A damaged file may declare more than it holds, and is refused for that below.
        file.source.make_room(&[declared.min(file.bytes.len())])?;
        let mut at = self.len;
        if self.has(STORED_AXIS) {
            at = at.saturating_add(points.saturating_mul(4));
        }
        let mut values = Vec::new();
        let mut subs = Vec::new();
        for _ in 0..self.subfiles {
            let sub = file.part(at, SUBHEADER, "a subfile")?;
            let (row, len) = self.values(sub, at + SUBHEADER, points)?;
            values.extend(row);
            subs.push(sub);
            at += SUBHEADER + len;
        }
        let axis = match self.has(STORED_AXIS) {
            true => self.stored_axis(self.len, points)?,
            false => even_axis(file, 8, self.ends, points, self.unit())?,
        };
        let spectra = with_facts(self.spectra(axis, values)?, self.facts.clone());
        if subs.len() == 1 {
            Ok(Content::Spectra(spectra))
        } else {
            self.positioned(spectra, &subs)
        }
    }

    /// Adds z and, where the subfiles form planes, w. Planes are the rows of a cube.
    fn positioned(&self, spectra: Spectra, subs: &[Record]) -> Result<Content, Error> {
        let file = self.file;
        let (z_step, planes) =
            if self.is_old { (0.0, 0) } else { (file.f32(312)?, file.size(316)?) };
        let has_planes = planes > 0 && subs.len().is_multiple_of(planes);
        let width = if has_planes { subs.len() / planes } else { subs.len() };
        let first = subs[0].f32(4)?;
        let z_step = if z_step == 0.0 { subs[0].f32(8)? - first } else { z_step };
        let z = |(i, sub): (usize, &Record)| match self.has(UNEVEN_Z) || z_step == 0.0 {
            true => sub.f32(4).map(f64::from),
            false => Ok(f64::from(first) + (i % width) as f64 * f64::from(z_step)),
        };
        let z: Vec<f64> = subs.iter().enumerate().map(z).collect::<Result<_, _>>()?;
        let spectra = spectra.with_column(Column::numbers(heading("z", &self.labels[2]), z))?;
        if !has_planes {
            return Ok(Content::Spectra(spectra));
        }
        let first = f64::from(subs[0].f32(24)?);
        let w_step = f64::from(file.f32(320)?);
        let w = |i: usize| match w_step {
            0.0 => subs[i - i % width].f32(24).map(f64::from),
            _ => Ok(first + (i / width) as f64 * w_step),
        };
        let w: Vec<f64> = (0..subs.len()).map(w).collect::<Result<_, _>>()?;
        let spectra =
            spectra.with_column(Column::numbers(heading("w", x_label(file.u8(324)?)), w))?;
        Ok(Content::Cube(Cube::new(spectra, planes, width)?))
    }

    fn own_axes(self) -> Result<Content, Error> {
        const ENTRY: usize = 12;
        let file = self.file;
        let source = self.file.source;
        source.count_values(&[self.subfiles])?;
        source.check_limit("parts", self.subfiles as u64, limits::PARTS)?;
        // Some writers put a count of points here, and no directory.
        let entries = file.part(self.points, self.subfiles * ENTRY, "the directory").ok();
        let is_entry = |entries: &Record, i: usize| {
            let field = |at| entries.size(i * ENTRY + at).unwrap_or(0);
            field(0) >= self.len
                && field(4) >= SUBHEADER
                && file.part(field(0), field(4), "").is_ok()
        };
        let directory = entries.filter(|entries| {
            self.points > self.len && (0..self.subfiles).all(|i| is_entry(entries, i))
        });
        let mut each = Vec::new();
        let mut at = self.len;
        let mut used = 0;
        for index in 0..self.subfiles {
            at = directory.map_or(Ok(at), |entries| entries.size(index * ENTRY))?;
            let sub = file.part(at, SUBHEADER, "a subfile")?;
            let points = sub.size(16)?;
            if points == 0 {
                source
                    .warn(sub.place(0), format!("subfile {} is empty, and is left out", index + 1));
                at += SUBHEADER;
                continue;
            }
            let axis = self.stored_axis(at + SUBHEADER, points)?;
            at += SUBHEADER + 4 * points;
            let (values, len) = self.values(sub, at, points)?;
            at += len;
            used += len;
            if used > file.len() {
                return Err(sub.invalid(0, "the subfiles overlap"));
            }
            let mut spectrum = self.spectra(axis, values)?.with_names([(index + 1).to_string()])?;
            if self.subfiles > 1 {
                let z = [f64::from(sub.f32(4)?)];
                spectrum =
                    spectrum.with_column(Column::numbers(heading("z", &self.labels[2]), z))?;
            }
            each.push(spectrum);
        }
        source.count_values(&[each.len()])?;
        let mut content = together_or_apart(source, each, "subfile")?;
        // The log may be long, so only the spectra that are read carry it.
        let mut facts = Some(self.facts);
        content =
            content.map(|spectra| Ok(with_facts(spectra, facts.take().unwrap_or_default())))?;
        Ok(content)
    }
}

fn heading(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

fn date_text([year, month, day, hour, minute]: [u32; 5]) -> String {
    let is_date = year >= 1970 && (1..=12).contains(&month);
    if is_date {
        format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}")
    } else {
        String::new()
    }
}

/// The "key = value" lines of the log.
fn log(file: Record, at: usize) -> Result<Vec<(String, String)>, Error> {
    if at == 0 {
        return Ok(Vec::new());
    }
    let block = file.rest(at, "the log")?;
    let text = block.rest(block.size(8)?, "the log's text")?;
    let text = text.text(0, text.len().min(limits::HEADER_BYTES as usize))?;
    let pairs = text.split(['\r', '\n']).filter_map(|line| line.split_once('='));
    Ok(pairs.map(|(key, value)| (key.trim().into(), value.trim().into())).collect())
}

/// The file's own labels, each ended by a zero, take the place of those that the codes name.
fn labels([x, y, z]: [u8; 3], own: &[u8]) -> [String; 3] {
    let mut own = own.split(|&byte| byte == 0).map(crate::text::decode_field);
    [x_label(x), y_label(y), x_label(z)].map(|coded| {
        own.next().filter(|label| !label.trim().is_empty()).map_or(coded.into(), Into::into)
    })
}

fn x_label(code: u8) -> &'static str {
    const LABELS: [&str; 31] = [
        "",
        "cm-1",
        "µm",
        "nm",
        "s",
        "min",
        "Hz",
        "kHz",
        "MHz",
        "m/z",
        "ppm",
        "days",
        "years",
        "Raman shift",
        "eV",
        "",
        "diode",
        "channel",
        "degrees",
        "°F",
        "°C",
        "K",
        "points",
        "ms",
        "µs",
        "ns",
        "GHz",
        "cm",
        "m",
        "mm",
        "h",
    ];
    LABELS.get(usize::from(code)).copied().unwrap_or_default()
}

fn y_label(code: u8) -> &'static str {
    match code {
        1 => "interferogram",
        2 => "absorbance",
        3 => "Kubelka-Munk",
        4 => "counts",
        5 => "volts",
        9 => "millivolts",
        10 => "log(1/R)",
        11 => "per cent",
        12 => "intensity",
        13 => "relative intensity",
        14 => "energy",
        22 => "refractive index",
        23 => "extinction coefficient",
        128 => "transmission",
        129 => "reflectance",
        130 => "single-beam intensity",
        131 => "emission intensity",
        _ => "",
    }
}
