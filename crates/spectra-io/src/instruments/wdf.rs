//! Renishaw WiRE's WDF: a chain of named blocks, the first of which is the header.

use spectra_core::{Axis, AxisUnit, Column, Quantity, Spectra};

use super::{named, utc, with_facts};
use crate::binary::NumberType;
use crate::dataset::Content;
use crate::record::Record;
use crate::source::Source;
use crate::{Error, Place, grid, limits};

/// A block's name, number and length.
const BLOCK_HEADER: usize = 16;

/// The header's flag for files with an axis for each track of the detector.
const SEVERAL_AXES: u64 = 1;

/// The map block's flags for points that were picked one by one, or along a slanting line.
const OFF_GRID: u32 = 0x01 | 0x80;

const FILE_TIME: u32 = 24;
const TICKS_PER_SECOND: u64 = 10_000_000;

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.binary()?;
    let file = Record::file(source, &bytes);
    let header = file.part(0, 512, "the header")?;
    let points = header.size(60)?;
    let capacity = header.long_size(64)?;
    let count = header.long_size(72)?;
    source.count_values(&[count, points])?;
    if count > capacity {
        return Err(
            header.invalid(72, format!("{count} spectra are declared in room for {capacity}"))
        );
    }
    if header.u64(16)? & SEVERAL_AXES != 0 || header.size(84)? > 1 {
        let problem = "WDF files of detector images or several tracks are not read; export the \
                       spectra from WiRE as text";
        return Err(Error::unsupported(source.path, problem));
    }
    let blocks = blocks(file)?;
    let find = |name: &[u8]| blocks.iter().copied().find(|block| block.bytes.starts_with(name));
    let require = |name: &str| {
        find(name.as_bytes())
            .ok_or_else(|| file.invalid(file.len(), format!("there is no {name} block")))
    };
    let values = require("DATA")?.numbers(BLOCK_HEADER, count * points, NumberType::F32)?;
    if count < capacity {
        source.warn(
            Place::File,
            format!("the measurement stopped after {count} of {capacity} spectra"),
        );
    }

    let list = require("XLST")?;
    let label = unit_name(header.u32(152)?);
    let x_unit = list.u32(BLOCK_HEADER + 4)?;
    let positions = list.numbers(BLOCK_HEADER + 8, points, NumberType::F32)?;
    let axis = Axis::new(positions, axis_unit(x_unit))
        .map_err(|error| list.invalid(0, error.to_string()))?;
    let quantity = match label {
        "counts" | "electrons" | "intensity" | "relative intensity" => Quantity::Intensity,
        _ => Quantity::Unknown,
    };
    let mut spectra = super::spectra(source, axis, values, (quantity, label))?;
    let laser = f64::from(header.f32(156)?);
    let facts = [
        ("application", header.text(96, 24)?),
        ("accumulations", header.u32(80)?.to_string()),
        ("date", utc(1601, header.u64(136)? / TICKS_PER_SECOND)),
        ("laser (nm)", if laser > 0.0 { format!("{:.2}", 1e7 / laser) } else { String::new() }),
        ("title", header.text(240, 160)?),
        ("user", header.text(208, 32)?),
        ("x unit", unit_name(x_unit).into()),
    ];
    spectra = named(source, with_facts(spectra, facts), "")?;
    if header.u32(92)? > 0 {
        spectra = with_origins(spectra, require("ORGN")?, capacity)?;
    }
    match find(b"WMAP") {
        Some(map) if map.u32(BLOCK_HEADER)? & OFF_GRID == 0 => grid::fold(source, spectra),
        _ => Ok(Content::Spectra(spectra)),
    }
}

fn blocks(file: Record) -> Result<Vec<Record>, Error> {
    let mut blocks = Vec::new();
    let mut at = 0;
    while at < file.len() {
        let len = file.part(at, BLOCK_HEADER, "a block's header")?.long_size(8)?;
        if len < BLOCK_HEADER {
            return Err(file.invalid(at + 8, format!("a block cannot be {len} bytes long")));
        }
        blocks.push(file.part(at, len, "a block")?);
        at += len;
    }
    Ok(blocks)
}

/// Adds a column for each list of what varies among the spectra: positions, time, temperature.
fn with_origins(mut spectra: Spectra, block: Record, capacity: usize) -> Result<Spectra, Error> {
    const LIST_HEADER: usize = 24;
    let lists = block.size(BLOCK_HEADER)?;
    let count = spectra.len();
    block.source.check_limit("reference columns", lists as u64, limits::COLUMNS)?;
    let len = capacity.saturating_mul(8).saturating_add(LIST_HEADER);
    for index in 0..lists {
        let list = block.part(BLOCK_HEADER + 4 + index * len, len, "a list of origins")?;
        let kind = list.u32(0)? & 0x7fff_ffff;
        let unit = list.u32(4)?;
        let name = match kind {
            3 => "x".into(),
            4 => "y".into(),
            5 => "z".into(),
            // Checksums and flags.
            16 | 17 => continue,
            _ => list.text(8, 16)?.to_lowercase(),
        };
        if unit != FILE_TIME {
            let values = list.numbers(LIST_HEADER, count, NumberType::F64)?;
            let heading = match unit_name(unit) {
                "" => name,
                unit => format!("{name} ({unit})"),
            };
            spectra = spectra.with_column(Column::numbers(heading, values))?;
        } else if count > 1 {
            let first = list.u64(LIST_HEADER)?;
            let since = |i: usize| {
                let ticks = list.u64(LIST_HEADER + 8 * i).ok()?.checked_sub(first)?;
                Some(ticks as f64 / TICKS_PER_SECOND as f64)
            };
            spectra = spectra.with_column(Column::numbers("time (s)", (0..count).map(since)))?;
        }
    }
    Ok(spectra)
}

fn axis_unit(code: u32) -> AxisUnit {
    match code {
        1 => AxisUnit::RamanShift,
        2 => AxisUnit::Wavenumber,
        3 => AxisUnit::Nanometre,
        5 => AxisUnit::Micrometre,
        _ => AxisUnit::Unknown,
    }
}

fn unit_name(code: u32) -> &'static str {
    const NAMES: [&str; 24] = [
        "",
        "Raman shift",
        "cm-1",
        "nm",
        "eV",
        "µm",
        "counts",
        "electrons",
        "mm",
        "m",
        "K",
        "Pa",
        "s",
        "ms",
        "h",
        "days",
        "pixels",
        "intensity",
        "relative intensity",
        "degrees",
        "radians",
        "°C",
        "°F",
        "K/min",
    ];
    NAMES.get(code as usize).copied().unwrap_or_default()
}
