//! Excel workbooks. calamine gives the cells, and a sheet is then read as the table in text that
//! it would be saved as, so that both follow the same rules.

use std::fmt::Write;
use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use spectra_core::{Column, Map};

use crate::dataset::Content;
use crate::source::Source;
use crate::{Error, Place, ReadOptions, limits, text};

struct Sheet {
    name: String,
    is_hidden: bool,
    /// A line for each row, with tabs between the cells.
    text: String,
    numbers: usize,
}

pub(crate) fn read(source: &Source) -> Result<Content, Error> {
    with_sheet(source, true, text::spectra_in)
}

pub(crate) fn read_map(source: &Source) -> Result<Map, Error> {
    with_sheet(source, true, text::map_in)
}

pub(crate) fn read_table(source: &Source) -> Result<Vec<Column>, Error> {
    with_sheet(source, false, text::table_in)
}

/// Sheets are parts, in the workbook's order, but hidden ones come last. So do covers and notes,
/// with under a tenth of the fullest sheet's numbers, if `wants_numbers`.
fn with_sheet<T>(
    source: &Source,
    wants_numbers: bool,
    read: impl FnOnce(&Source, &str) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut sheets = sheets(source)?;
    let most = sheets
        .iter()
        .filter(|sheet| !sheet.is_hidden)
        .map(|sheet| sheet.numbers)
        .max()
        .unwrap_or(0);
    sheets.sort_by_key(|sheet| (sheet.is_hidden, wants_numbers && 10 * sheet.numbers < most));
    if sheets.is_empty() {
        return Err(source.invalid(Place::File, "the workbook is empty"));
    }
    let chosen = source.choose_part(sheets.iter().map(|sheet| sheet.name.clone()).collect())?;
    let options = ReadOptions { part: None, delimiter: Some('\t'), ..source.options.clone() };
    read(&source.with_options(&options), &sheets[chosen].text)
}

fn sheets(source: &Source) -> Result<Vec<Sheet>, Error> {
    let damaged = |error: XlsxError| match error {
        XlsxError::FileNotFound(_) => {
            let problem =
                "this zip archive is no xlsx workbook; unpack it, or save it as xlsx or CSV";
            Error::unsupported(source.path, problem)
        }
        error => source.invalid(Place::File, format!("the xlsx workbook is damaged: {error}")),
    };
    let (file, len) = source.open()?;
    let mut book = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
    let mut room = limits::unpacked(len as usize).min(limits::TEXT_BYTES);
    let mut sheets = Vec::new();
    for about in book.sheets_metadata().to_vec() {
        if about.typ != SheetType::WorkSheet {
            continue;
        }
        let is_hidden = about.visible != SheetVisible::Visible;
        let mut sheet = Sheet { name: about.name, is_hidden, text: String::new(), numbers: 0 };
        let mut reader = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let mut cells = Vec::new();
        let mut used = 0;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let start = sheet.text.len();
            sheet.numbers +=
                usize::from(spell(cell.get_value(), source.options.decimal, &mut sheet.text));
            used += 1 + (sheet.text.len() - start) as u64;
            source.check_limit("bytes of cells", used, room)?;
            if sheet.text.len() > start {
                cells.push((cell.get_position(), start..sheet.text.len()));
            }
        }
        cells.sort_by_key(|cell| cell.0);
        let Some(width) = cells.iter().map(|&((_, column), _)| u64::from(column) + 1).max() else {
            continue;
        };
        let rows = cells.chunk_by(|a, b| a.0.0 == b.0.0);
        let gaps = width.saturating_mul(rows.clone().count() as u64);
        used = used.saturating_add(gaps).saturating_add(cells[cells.len() - 1].0.0.into());
        source.check_limit("bytes of cells", used, room)?;
        room -= used;

        let mut text = String::new();
        let mut line = 0;
        for row in rows {
            text.extend((line..row[0].0.0).map(|_| '\n'));
            line = row[0].0.0;
            let mut at = 0;
            for (index, &((_, column), ref spelled)) in row.iter().enumerate() {
                if index > 0 && column == at {
                    let place =
                        Place::Cell { line: line as usize + 1, column: column as usize + 1 };
                    return Err(source.invalid(place, "this cell is stored twice"));
                }
                text.extend((at..column).map(|_| '\t'));
                text.push_str(&sheet.text[spelled.clone()]);
                at = column;
            }
            text.extend((u64::from(at) + 1..width).map(|_| '\t'));
        }
        sheets.push(Sheet { text: text + "\n", ..sheet });
    }
    Ok(sheets)
}

/// Appends a cell as text, and says whether it is a number.
fn spell(cell: &DataRef, decimal: Option<char>, text: &mut String) -> bool {
    let mut number = |value: f64| {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format(value);
        let digits = digits.strip_suffix(".0").unwrap_or(digits);
        text.extend(digits.chars().map(|c| if c == '.' { decimal.unwrap_or(c) } else { c }));
        true
    };
    let words = match cell {
        DataRef::Int(value) => return number(*value as f64),
        DataRef::Float(value) => return number(*value),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            return number(time.as_f64());
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let _ = write!(text, "{year}-{month:02}-{day:02}");
            if (hour, minute, second) != (0, 0, 0) {
                let _ = write!(text, "T{hour:02}:{minute:02}:{second:02}");
            }
            return false;
        }
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => words,
        DataRef::SharedString(words) => *words,
        DataRef::Bool(yes) => {
            if *yes {
                "TRUE"
            } else {
                "FALSE"
            }
        }
        DataRef::Error(_) => "#N/A",
        DataRef::Empty => "",
    };
    let words = words.replace(['\t', '\n', '\r'], " ");
    match words.contains('"') {
        true => text.push_str(&format!("\"{}\"", words.replace('"', "\"\""))),
        false => text.push_str(&words),
    }
    false
}
