//! JCAMP-DX, versions 4.24 to 6: labelled text, with tables that may be compressed.

mod blocks;
mod private;
mod table;
mod values;
mod write;

use std::collections::{HashMap, HashSet};

use spectra_core::{AxisUnit, Column, Matrix, Quantity, Spectra};

use crate::dataset::Content;
use crate::source::Source;
use crate::{Error, Place, grid, limits, quantity, stack, text, units};
use blocks::{Block, Entry, find};
use table::{Declared, Form, Table};
pub(crate) use write::write;

/// Labels that describe the file's structure, and are no metadata.
const STRUCTURE: &[&str] = &[
    "",
    "TITLE",
    "JCAMPDX",
    "DATACLASS",
    "BLOCKS",
    "BLOCKID",
    "NPOINTS",
    "FIRSTX",
    "LASTX",
    "DELTAX",
    "FIRSTY",
    "XFACTOR",
    "YFACTOR",
    "MINX",
    "MAXX",
    "MINY",
    "MAXY",
    "CONCENTRATIONS",
    private::NAME,
    private::COLUMNS,
    private::METADATA,
    private::SCALE,
];

/// A block's spectrum, or a page's.
struct Part {
    /// Among the blocks that hold data.
    block: usize,
    /// A page's symbol for its values.
    symbol: Option<String>,
    is_peak_table: bool,
    spectrum: Spectra,
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    let bytes = source.bytes("bytes of text", limits::TEXT_BYTES)?;
    let text = text::decode(source, &bytes)?;
    let blocks = blocks::split(source, &text)?;
    check_whole(source, &blocks, &text)?;
    let (links, holders): (Vec<&Block>, Vec<&Block>) =
        blocks.iter().partition(|block| !block.entries.iter().any(Entry::is_table));

    let mut room = limits::unpacked(bytes.len()) / size_of::<f64>() as u64;
    let mut parts = Vec::new();
    for (index, block) in holders.iter().enumerate() {
        read_block(source, block, index, &mut room, &mut parts)?;
    }
    if parts.is_empty() {
        let problem = "there is no XYDATA, XYPOINTS, PEAK TABLE or DATA TABLE";
        return Err(source.invalid(Place::File, problem));
    }
    let (spectra, block) = choose(source, parts, holders.len())?;
    let link = links.first().filter(|link| find(&link.entries, "BLOCKS").is_some());
    let described = link.into_iter().chain(block.map(|index| &holders[index]));
    let mut facts: Vec<(String, String)> = described.flat_map(|block| metadata(block)).collect();
    if block.is_none() {
        let mut each = holders.iter().map(|block| metadata(block).collect::<HashSet<_>>());
        let first = each.next().unwrap_or_default();
        facts.extend(each.fold(first, |shared, next| &shared & &next));
    }
    let spectra =
        facts.into_iter().fold(spectra, |all, (key, value)| all.with_metadata(key, value));
    if spectra.len() > 1 { grid::fold(source, spectra) } else { Ok(Content::Spectra(spectra)) }
}

/// A missing `##END=` is sloppy if all that was declared is there, and else a sign of a cut file.
fn check_whole(source: &Source, blocks: &[Block], text: &str) -> Result<(), Error> {
    let Some(block) = blocks.iter().find(|block| !block.has_end) else { return Ok(()) };
    let last = blocks.iter().filter_map(|block| block.entries.last());
    let last = last.map(|entry| entry.more.last().map_or(entry.line, |line| line.0)).max();
    let place = last.map_or(Place::File, Place::Line);
    let declared = find(&block.entries, "BLOCKS").and_then(|entry| entry.value.parse().ok());
    let is_paged = |block: &Block| !block.has_end && find(&block.entries, "NTUPLES").is_some();
    let is_mid_number =
        blocks.last().is_some_and(|last| !last.has_end) && !text.ends_with(['\n', '\r', '\x1a']);
    let is_bare = |last: &Block| !last.has_end && !last.entries.iter().any(Entry::is_table);
    if declared.is_some_and(|declared: usize| declared >= blocks.len())
        || blocks.iter().any(is_paged)
        || blocks.last().is_some_and(is_bare)
        || is_mid_number
    {
        return Err(source.invalid(place, "the file is cut off before its ##END="));
    }
    source.warn(place, "an ##END= is missing");
    Ok(())
}

/// Names the parts, and takes the one that is asked for, with its block unless it spans several.
fn choose(
    source: &Source,
    mut parts: Vec<Part>,
    blocks: usize,
) -> Result<(Spectra, Option<usize>), Error> {
    if let [Part { symbol: None, .. }] = parts[..] {
        return Ok((parts.remove(0).spectrum, Some(0)));
    }
    let mut names = Vec::new();
    for pages in parts.chunk_by(|a, b| a.block == b.block) {
        let symbols: HashSet<_> = pages.iter().map(|page| &page.symbol).collect();
        for (page, number) in pages.iter().zip(1..) {
            let block = format!("block {}", page.block + 1);
            let page = match &page.symbol {
                Some(symbol) if symbols.len() == pages.len() => format!("page {symbol}"),
                Some(_) => format!("page {number}"),
                None if pages.len() == 1 => String::new(),
                None => format!("table {number}"),
            };
            names.push(if blocks == 1 { page } else { format!("{block} {page}").trim().into() });
        }
    }
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&index| parts[index].is_peak_table);
    let one_kind = parts.iter().all(|part| part.symbol == parts[0].symbol);
    let places: Vec<usize> = parts.iter().map(|part| part.block).collect();
    let mut each: Vec<Spectra> = parts.into_iter().map(|part| part.spectrum).collect();
    let is_set = each.len() > 1 && one_kind && stack::are_alike(&each);

    let all = is_set.then(|| String::from(if blocks == 1 { "all pages" } else { "all blocks" }));
    let listed = all.into_iter().chain(order.iter().map(|&index| names[index].clone())).collect();
    let part = |listed: usize| listed.checked_sub(is_set.into()).map(|index| order[index]);
    let chosen = source.choose_by_quantity(listed, |i| each[part(i).unwrap_or(0)].quantity())?;
    match part(chosen) {
        Some(index) => Ok((each.swap_remove(index), Some(places[index]))),
        None => Ok((stack::stack(source, each)?, (blocks == 1).then_some(0))),
    }
}

/// The latest entry for each key, as the reader goes through a block.
struct Header<'h> {
    source: &'h Source<'h>,
    latest: HashMap<&'h str, &'h Entry<'h>>,
    /// NTUPLES' lists, with an item for each variable.
    lists: HashMap<&'h str, Vec<String>>,
}

impl<'h> Header<'h> {
    fn text(&self, key: &str) -> &'h str {
        self.latest.get(key).map_or("", |entry| entry.value)
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.latest
            .get(key)
            .map_or(Ok(None), |entry| blocks::number(self.source, entry, entry.value))
    }

    fn item(&self, key: &str, symbol: &str) -> &str {
        let symbols = self.lists.get("SYMBOL").map_or(&[][..], Vec::as_slice);
        let index = symbols.iter().position(|found| found.eq_ignore_ascii_case(symbol));
        index.and_then(|index| self.lists.get(key)?.get(index)).map_or("", String::as_str)
    }

    fn item_number(&self, key: &str, symbol: &str) -> Result<Option<f64>, Error> {
        let number = |entry| blocks::number(self.source, entry, self.item(key, symbol));
        self.latest.get(key).copied().map_or(Ok(None), number)
    }

    fn unit(&self, name: &str) -> AxisUnit {
        let is_raman = self.text("DATATYPE").to_uppercase().contains("RAMAN");
        match units::axis_unit(name) {
            AxisUnit::Wavenumber if is_raman => AxisUnit::RamanShift,
            unit => unit,
        }
    }

    fn of_block(&self) -> Result<(Declared, &str), Error> {
        let declared = Declared {
            points: self.number("NPOINTS")?,
            first_x: self.number("FIRSTX")?,
            last_x: self.number("LASTX")?,
            delta_x: self.number("DELTAX").unwrap_or(None),
            first_y: self.number("FIRSTY").unwrap_or(None),
            x_factor: self.number("XFACTOR")?.unwrap_or(1.0),
            y_factor: self.number("YFACTOR")?.unwrap_or(1.0),
            unit: self.unit(self.text("XUNITS")),
        };
        Ok((declared, self.text("YUNITS")))
    }

    fn of_page(&self, table: &Entry, Form { x, y, .. }: &Form) -> Result<(Declared, &str), Error> {
        if [x, y].iter().any(|symbol| self.item("SYMBOL", symbol).is_empty()) {
            return Err(self
                .source
                .invalid(table.place(), "the table's variables are not in SYMBOL"));
        }
        let is_even = table.value.contains("++");
        let dimension = if is_even { self.item_number("VARDIM", x)? } else { None };
        let declared = Declared {
            points: self.number("NPOINTS")?.or(dimension),
            first_x: self.item_number("FIRST", x)?,
            last_x: self.item_number("LAST", x)?,
            delta_x: None,
            // FIRST holds for the first page of a variable only.
            first_y: None,
            x_factor: self.item_number("FACTOR", x)?.unwrap_or(1.0),
            y_factor: self.item_number("FACTOR", y)?.unwrap_or(1.0),
            unit: self.unit(self.item("UNITS", x)),
        };
        Ok((declared, self.item("UNITS", y)))
    }

    /// A page's own coordinate, from `##PAGE= T=1.5`.
    fn page_column(&self) -> Option<Column> {
        let (symbol, value) = self.text("PAGE").split_once('=')?;
        let name = Some(self.item("VARNAME", symbol.trim())).filter(|name| !name.is_empty());
        let name = name.unwrap_or(symbol.trim());
        Some(Column::numbers(name.get(..64).unwrap_or(name), [value.trim().parse::<f64>().ok()?]))
    }

    fn measured(&self, spectrum: Spectra, label: &str) -> Spectra {
        let stated = match label.to_uppercase().replace(' ', "").as_str() {
            "LOG(1/R)" | "LOG1/R" => Quantity::Absorbance,
            "TRANSMISSION" => Quantity::Transmittance,
            _ => units::quantity(label),
        };
        let spectrum = quantity::labelled(spectrum, stated, label);
        match (self.text(private::SCALE), stated) {
            ("PERCENT", Quantity::Transmittance) => {
                spectrum.with_quantity(Quantity::PercentTransmittance)
            }
            ("PERCENT", Quantity::Reflectance) => {
                spectrum.with_quantity(Quantity::PercentReflectance)
            }
            ("FRACTION", _) => spectrum.with_quantity(stated),
            _ => spectrum,
        }
    }
}

fn read_block<'h>(
    source: &'h Source<'h>,
    block: &'h Block<'h>,
    index: usize,
    room: &mut u64,
    parts: &mut Vec<Part>,
) -> Result<(), Error> {
    const LISTS: [&str; 7] = ["SYMBOL", "VARNAME", "VARDIM", "UNITS", "FIRST", "LAST", "FACTOR"];
    let mut header = Header { source, latest: HashMap::new(), lists: HashMap::new() };
    // What a table needs may follow it. Where a label comes twice, the one before the table holds.
    header.latest.extend(block.entries.iter().rev().map(|entry| (entry.key.as_str(), entry)));
    let first_part = parts.len();
    for entry in &block.entries {
        header.latest.insert(&entry.key, entry);
        if LISTS.contains(&entry.key.as_str()) {
            let text = entry.text();
            let items =
                text.split(',').take(limits::COLUMNS as usize).map(|item| item.trim().into());
            header.lists.insert(&entry.key, items.collect());
        } else if entry.key == "PAGE" {
            header.latest.remove("NPOINTS");
        }
        if !entry.is_table() {
            continue;
        }
        let form = Form::of(source, entry)?;
        let is_page = entry.key == "DATATABLE";
        let (mut declared, label) =
            if is_page { header.of_page(entry, &form)? } else { header.of_block()? };
        let is_peak_table = entry.key == "PEAKTABLE";
        if is_peak_table && parts.len() > first_part {
            // Peaks under a spectrum share its header, but not its count and factors.
            declared =
                Declared { points: None, first_y: None, x_factor: 1.0, y_factor: 1.0, ..declared };
        }
        let (axis, values) =
            Table { source, entry, declared, has_end: block.has_end }.read(&form, *room)?;
        *room = room.saturating_sub((values.len() + label.len()) as u64);
        let points = axis.len();
        let mut spectrum =
            header.measured(Spectra::new(axis, Matrix::new(values, points)?)?, label);
        if parts.len() == first_part && !is_page {
            spectrum = described(source, block, spectrum)?;
        } else {
            spectrum = spectrum.with_names([(parts.len() - first_part + 1).to_string()])?;
        }
        if let Some(column) = header.page_column().filter(|_| is_page) {
            spectrum = spectrum.with_column(column)?;
        }
        parts.push(Part {
            block: index,
            symbol: is_page.then_some(form.y),
            is_peak_table,
            spectrum,
        });
        source.check_limit("parts", parts.len() as u64, limits::PARTS)?;
    }
    Ok(())
}

/// Adds the name, and reference values from `##CONCENTRATIONS=` or from our own label.
fn described(source: &Source, block: &Block, spectrum: Spectra) -> Result<Spectra, Error> {
    let text = |key| find(&block.entries, key).map(Entry::text);
    let exact = block.entries.iter().find(|entry| entry.key == private::NAME);
    let name = exact.map(|entry| private::unescape(entry.value));
    let name = name.or_else(|| Some(text("TITLE")?.replace('\n', " ")));
    let mut spectrum = spectrum.with_names([name.unwrap_or_else(|| source.stem())])?;

    let listed = text("CONCENTRATIONS").unwrap_or_default();
    let own = text(private::COLUMNS);
    let concentrations = listed.lines().filter_map(|line| {
        let mut fields = line.trim_matches(['(', ')']).split(',').map(str::trim);
        let name = fields.next()?.trim_matches(['<', '>']);
        Some(Column::numbers(name, [fields.next()?.parse::<f64>().ok()]))
    });
    let own = own.iter().flat_map(|text| text.lines()).filter_map(|line| {
        let (kind, rest) = line.split_once(' ')?;
        let (name, value) = rest.split_once('=')?;
        Some(match kind {
            "number" => Column::numbers(private::unescape(name), [value.parse::<f64>().ok()]),
            _ => Column::text(private::unescape(name), [private::unescape(value)]),
        })
    });
    for (column, count) in concentrations.chain(own).zip(1..) {
        source.check_limit("reference columns", count, limits::COLUMNS)?;
        spectrum = spectrum.with_column(column)?;
    }
    Ok(spectrum)
}

fn metadata(block: &Block) -> impl Iterator<Item = (String, String)> {
    let is_fact = |entry: &&Entry| !entry.is_table() && !STRUCTURE.contains(&entry.key.as_str());
    let header = block.entries.iter().take_while(|entry| entry.key != "NTUPLES");
    let labelled = header.filter(is_fact).map(|entry| (entry.label.into(), entry.text()));
    let own = find(&block.entries, private::METADATA).into_iter().flat_map(|entry| &entry.more);
    let own = own.filter_map(|(_, line)| line.split_once('='));
    let own = own.map(|(key, value)| (private::unescape(key), private::unescape(value)));
    labelled.filter(|(_, value)| !value.is_empty()).chain(own)
}
