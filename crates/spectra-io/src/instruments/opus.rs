//! Bruker OPUS: a directory of blocks. Each block of values has a status block with its axis.
//!
//! Bruker publishes no description. The type codes, and the names of the parts, are those of the
//! `brukeropus` package.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use spectra_core::{AxisUnit, Column, Quantity, Spectra};

use super::{even_axis, named, with_facts};
use crate::binary::NumberType;
use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, Place, limits};

const SAMPLE: u32 = 1;
const REFERENCE: u32 = 2;

const SINGLE_CHANNEL: u32 = 1;
const RAMAN: u32 = 10;

const PLAIN: u32 = 0;
const SERIES: u32 = 2;
const COMPACT: u32 = 4;

/// Each kind's code, key, label and quantity. A file's main block is the earliest here.
const KINDS: &[(u32, &str, &str, Quantity)] = &[
    (4, "a", "Absorbance", Quantity::Absorbance),
    (5, "t", "Transmittance", Quantity::Transmittance),
    (12, "r", "Reflectance", Quantity::Reflectance),
    (15, "logr", "log Reflectance", Quantity::Absorbance),
    (6, "km", "Kubelka-Munk", Quantity::Unknown),
    (16, "atr", "ATR", Quantity::Unknown),
    (RAMAN, "ra", "Raman", Quantity::Intensity),
    (11, "e", "Emission", Quantity::Intensity),
    (17, "pas", "Photoacoustic", Quantity::Unknown),
    (19, "aria", "Arithmetic, like Absorbance", Quantity::Unknown),
    (18, "arit", "Arithmetic, like Transmittance", Quantity::Unknown),
    (SINGLE_CHANNEL, "", "Spectrum", Quantity::Intensity),
    (14, "pw", "Power", Quantity::Intensity),
    (22, "match", "Match", Quantity::Unknown),
    (2, "ig", "Interferogram", Quantity::Unknown),
    (3, "ph", "Phase", Quantity::Unknown),
];

/// The fields of a block's type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Code(u32);

impl Code {
    fn beam(self) -> u32 {
        self.0 >> 2 & 3
    }

    /// 0 for values, 1 for their status, more for other parameters.
    fn parameters(self) -> u32 {
        self.0 >> 4 & 63
    }

    fn kind(self) -> u32 {
        self.0 >> 10 & 31
    }

    fn channel(self) -> u32 {
        (self.0 >> 15 & 3) + 1
    }

    fn derivative(self) -> u32 {
        self.0 >> 17 & 3
    }

    fn form(self) -> u32 {
        self.0 >> 19 & 7
    }

    fn status(self) -> Self {
        Self(self.0 | 1 << 4)
    }

    /// Without the bits that tell blocks of one kind apart.
    fn loosely(self) -> Self {
        Self(self.0 & 0x3f_ffff)
    }
}

#[derive(Clone, Copy)]
struct Block<'a> {
    code: Code,
    start: usize,
    record: Record<'a>,
}

/// A block of values, with its place in [`KINDS`].
struct Data<'a> {
    block: Block<'a>,
    rank: usize,
}

type Parameters = BTreeMap<String, String>;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let blocks = directory(Record::file(source, &bytes))?;
    let is_values = |block: &&Block| {
        block.code.parameters() == 0 && [PLAIN, SERIES, COMPACT].contains(&block.code.form())
    };
    let ranked = |&block: &_| {
        let Block { code, .. } = block;
        Some(Data { block, rank: KINDS.iter().position(|kind| kind.0 == code.kind())? })
    };
    let mut all: Vec<Data> = blocks.iter().filter(is_values).filter_map(ranked).collect();
    if all.is_empty() {
        return Err(source.invalid(Place::File, "the file has no block of spectra"));
    }
    // OPUS appends a processed block, so of two of one kind the later is the current one.
    all.sort_by_key(|Data { block: Block { code, start, .. }, rank }| {
        (*rank, code.beam() == REFERENCE, code.channel(), Reverse(*start))
    });
    let data = &all[source.choose_by_quantity(part_names(&all), |i| all[i].quantity())?];

    let status = data.status(&blocks)?;
    let mut facts = Parameters::new();
    // A reference block is described by the reference's parameters, where it has its own.
    for beam_first in [false, true] {
        let describes = |block: &&Block| {
            let of_reference = block.code.beam() == REFERENCE;
            block.code.parameters() > 1
                && beam_first == (of_reference == (data.block.code.beam() == REFERENCE))
                && (beam_first || !of_reference)
        };
        for block in blocks.iter().filter(describes) {
            match parameters(block.record) {
                Ok(found) => facts.extend(found),
                Err(_) => source.warn(block.record.place(0), "damaged parameters are left out"),
            }
        }
    }
    let spectra = data.spectra(&status)?;
    let name = facts.get("SNM").cloned().unwrap_or_default();
    let spectra = with_facts(with_facts(spectra, facts), status.parameters);
    Ok(Content::Spectra(named(source, spectra, &name)?))
}

fn directory(file: Record) -> Result<Vec<Block>, Error> {
    const ENTRY: usize = 12;
    let count = file.size(20)?;
    file.source.check_limit("blocks", count as u64, limits::PARTS)?;
    let entries = file.part(file.size(12)?, count * ENTRY, "the directory")?;
    let mut blocks = Vec::new();
    let mut used = 0_usize;
    for at in (0..entries.len()).step_by(ENTRY) {
        let code = Code(entries.u32(at)?);
        let start = entries.size(at + 8)?;
        // A deleted block keeps its entry.
        if code.0 == 0 || start == 0 {
            continue;
        }
        let record = file.part(start, entries.size(at + 4)?.saturating_mul(4), "a block")?;
        used += record.len();
        if used > 2 * file.len() {
            return Err(entries.invalid(at, "the blocks overlap"));
        }
        blocks.push(Block { code, start, record });
    }
    Ok(blocks)
}

/// Such as "a (Absorbance)", "a_2 (Absorbance)" and "rf (Reference Spectrum)".
fn part_names(all: &[Data]) -> Vec<String> {
    let mut seen = HashMap::<String, usize>::new();
    let name = |data: &Data| {
        let code = data.block.code;
        let (_, key, ..) = KINDS[data.rank];
        let mut key = match code.beam() {
            SAMPLE => format!("{key}sm"),
            REFERENCE => format!("{key}rf"),
            _ if key.is_empty() => "sc".into(),
            _ => key.into(),
        };
        if code.channel() > 1 {
            key += &format!("_{}ch", code.channel());
        }
        if code.form() == COMPACT {
            key += "_c";
        }
        match *seen.entry(key.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => format!("{key} ({})", data.label()),
            count => format!("{key}_{count} ({})", data.label()),
        }
    };
    all.iter().map(name).collect()
}

/// Each is a key of three letters, a type, a length in 16-bit words, and a value.
fn parameters(block: Record) -> Result<Parameters, Error> {
    let mut found = Parameters::new();
    let mut at = 0;
    while at + 8 <= block.len() && !block.bytes[at..].starts_with(b"END") {
        let value = block.part(at + 8, 2 * usize::from(block.u16(at + 6)?), "a parameter")?;
        let text = match block.u16(at + 4)? {
            0 => value.i32(0)?.to_string(),
            1 => format!("{:?}", value.f64(0)?),
            _ => value.text(0, value.len())?,
        };
        found.insert(block.text(at, 4)?, text);
        at += 8 + value.len();
    }
    Ok(found)
}

struct Status<'a> {
    record: Record<'a>,
    parameters: Parameters,
}

impl Status<'_> {
    fn optional(&self, key: &str) -> Option<f64> {
        self.parameters.get(key)?.parse().ok().filter(|value: &f64| value.is_finite())
    }

    fn number(&self, key: &str) -> Result<f64, Error> {
        let lacking = || self.record.invalid(0, format!("the status block has no number {key}"));
        self.optional(key).ok_or_else(lacking)
    }

    fn points(&self) -> Result<usize, Error> {
        self.record.source.count_values(&[self.number("NPT")? as usize])
    }

    /// The values at `at`, on their scale. A block may be longer than its count of points.
    fn values(&self, block: Record, at: usize) -> Result<Vec<f64>, Error> {
        let kind = match self.optional("DPF") {
            None | Some(1.0) => NumberType::F32,
            Some(2.0) => NumberType::I32,
            Some(other) => return Err(self.record.invalid(0, format!("DPF {other} is unknown"))),
        };
        let scale = if self.parameters.contains_key("CSF") { self.number("CSF")? } else { 1.0 };
        let mut values = block.numbers(at, self.points()?, kind)?;
        values.iter_mut().for_each(|value| *value *= scale);
        Ok(values)
    }

    /// Whether the smallest and the largest value are those that this status declares.
    fn describes(&self, values: &[f64]) -> bool {
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let is = |key, found: f64| {
            self.optional(key).is_some_and(|stated| (stated - found).abs() <= 1e-6 * found.abs())
        };
        is("MNY", low) && is("MXY", high)
    }
}

impl<'a> Data<'a> {
    fn label(&self) -> String {
        let code = self.block.code;
        let beam = ["", "Sample ", "Reference ", ""][code.beam() as usize];
        let channel = ["", " 2-Channel", " 3-Channel", " 4-Channel"][code.channel() as usize - 1];
        let derivative = ["", " First Derivative", " Second Derivative", " n-th Derivative"];
        format!("{beam}{}{channel}{}", KINDS[self.rank].2, derivative[code.derivative() as usize])
    }

    fn quantity(&self) -> Quantity {
        if self.block.code.derivative() == 0 { KINDS[self.rank].3 } else { Quantity::Unknown }
    }

    /// The status block of this type or, of several, the one that fits the values.
    fn status(&self, blocks: &[Block<'a>]) -> Result<Status<'a>, Error> {
        const MOST_CANDIDATES: usize = 256;
        let wanted = self.block.code.status();
        let is_exact = blocks.iter().any(|block| block.code == wanted);
        let fits = |block: &&Block| match is_exact {
            true => block.code == wanted,
            false => block.code.loosely() == wanted.loosely(),
        };
        let mut found = Vec::new();
        for &Block { record, .. } in blocks.iter().filter(fits).take(MOST_CANDIDATES) {
            found.push(Status { record, parameters: parameters(record)? });
        }
        if found.len() > 1 {
            found.retain(|status| self.values(status).is_ok_and(|(all, _)| status.describes(&all)));
            found.dedup_by_key(|status| {
                ["NPT", "FXV", "LXV", "CSF"].map(|key| status.optional(key))
            });
        }
        let problem =
            format!("no single status block gives the axis of the {} block", self.label());
        found
            .pop()
            .filter(|_| found.is_empty())
            .ok_or_else(|| self.block.record.invalid(0, problem))
    }

    /// All values and, for a series, the time at which each spectrum began.
    fn values(&self, status: &Status) -> Result<(Vec<f64>, Option<Vec<f64>>), Error> {
        const START_TIME: usize = 136;
        let block = self.block.record;
        match self.block.code.form() {
            PLAIN => return Ok((status.values(block, 0)?, None)),
            COMPACT => {
                let at = block.len().saturating_sub(status.points()?.saturating_mul(4));
                return Ok((status.values(block, at)?, None));
            }
            _ => {}
        }
        let count = block.size(4)?;
        let mut at = block.size(8)?;
        let len = block.size(12)?;
        let info = block.size(16)?;
        let mut values = Vec::new();
        let mut times = Vec::new();
        while times.len() < count && at != block.len() {
            values.extend(status.values(block.part(at, len, "a spectrum of the series")?, 0)?);
            let about = block.part(at + len, info, "a spectrum's status")?;
            times.push(about.f64(START_TIME).unwrap_or(f64::NAN));
            at += len + info;
        }
        if times.len() < count {
            let message = format!("the series stores {} of its {count} spectra", times.len());
            block.source.warn(block.place(4), message);
        }
        Ok((values, Some(times)))
    }

    fn spectra(&self, status: &Status) -> Result<Spectra, Error> {
        let (values, times) = self.values(status)?;
        let source = self.block.record.source;
        source.count_values(&[values.len()])?;
        let unit = match status.parameters.get("DXU").map(String::as_str) {
            Some("WN") if self.block.code.kind() == RAMAN => AxisUnit::RamanShift,
            Some("WN") => AxisUnit::Wavenumber,
            Some("MI") => AxisUnit::Micrometre,
            Some("NM") => AxisUnit::Nanometre,
            _ => AxisUnit::Unknown,
        };
        let ends = [status.number("FXV")?, status.number("LXV")?];
        let axis = even_axis(status.record, 0, ends, status.points()?, unit)?;
        let spectra = super::spectra(source, axis, values, (self.quantity(), &self.label()))?;
        // OPUS stores fractions, whatever it shows.
        let spectra = spectra.with_quantity(self.quantity());
        match times {
            Some(times) => Ok(spectra.with_column(Column::numbers("time", times))?),
            None => Ok(spectra),
        }
    }
}
