//! Level 5 MAT files, as MATLAB writes with -v6 and -v7: tagged elements, each perhaps compressed.

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::array::{Array, Value, text_rows};
use crate::binary::{ByteOrder, NumberType};
use crate::record::Record;
use crate::{Error, limits};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

const COMPLEX: u32 = 0x800;

/// MATLAB's own longest is 63.
const NAME_BYTES: usize = 128;

#[derive(Clone, Copy)]
struct Element<'a> {
    code: u32,
    content: Record<'a>,
}

/// Takes one element after another.
struct Elements<'a> {
    record: Record<'a>,
    at: usize,
}

impl<'a> Elements<'a> {
    fn of(record: Record<'a>) -> Self {
        Self { record, at: 0 }
    }

    fn take(&mut self) -> Result<Element<'a>, Error> {
        let tag = self.record.part(self.at, 8, "an element's tag")?;
        // Up to four bytes fit in the tag itself.
        let code = tag.u32(0)? & 0xffff;
        let short_len = tag.size(0)? >> 16;
        self.at += 8;
        if short_len > 0 {
            return Ok(Element { code, content: tag.part(4, short_len, "a small element")? });
        }
        let content = self.record.part(self.at, tag.size(4)?, "an element")?;
        self.at +=
            if code == COMPRESSED { content.len() } else { content.len().next_multiple_of(8) };
        Ok(Element { code, content })
    }
}

impl Element<'_> {
    fn kind(self) -> Result<NumberType, Error> {
        Ok(match self.code {
            1 => NumberType::I8,
            2 => NumberType::U8,
            3 => NumberType::I16,
            4 | 17 => NumberType::U16,
            5 => NumberType::I32,
            6 | 18 => NumberType::U32,
            7 => NumberType::F32,
            9 => NumberType::F64,
            12 => NumberType::I64,
            13 => NumberType::U64,
            code => {
                return Err(self.content.invalid(0, format!("type {code} is no type of number")));
            }
        })
    }

    fn name(self) -> Result<String, Error> {
        self.content.text(0, self.content.len().min(NAME_BYTES))
    }
}

/// The file's outermost elements, and the bytes that the compressed ones unpack to.
pub(super) struct Unpacked<'a>(Vec<(Record<'a>, Option<Vec<u8>>)>);

impl<'a> Unpacked<'a> {
    pub fn new(file: Record<'a>) -> Result<Self, Error> {
        let header = file.part(0, 128, "the header")?;
        let order = if header.bytes.ends_with(b"MI") { ByteOrder::Big } else { ByteOrder::Little };
        let mut elements = Elements { record: file.ordered(order), at: 128 };
        let mut all = Vec::new();
        while elements.at < file.len() {
            let start = elements.at;
            let element = elements.take()?;
            all.push(match element.code {
                COMPRESSED => (element.content, Some(inflate(element.content)?)),
                _ => (elements.record.part(start, 8 + element.content.len(), "a variable")?, None),
            });
            file.source.check_limit("variables", all.len() as u64, limits::PARTS)?;
        }
        Ok(Self(all))
    }

    pub fn variables(&self) -> Result<Vec<(String, Array<'_>)>, Error> {
        let mut variables = Vec::new();
        let mut parser = Parser::default();
        for (stored, unpacked) in &self.0 {
            let record = unpacked.as_ref().map_or(*stored, |bytes| stored.unpacked(bytes));
            let variable = parser.array(&mut Elements::of(record), 1)?;
            // The one without a name holds MATLAB's own data for tables and other objects.
            variables.extend(Some(variable).filter(|(name, _)| !name.is_empty()));
        }
        Ok(variables)
    }
}

/// No element can be longer than its 32-bit length says.
fn inflate(packed: Record) -> Result<Vec<u8>, Error> {
    let most = usize::try_from(u64::from(u32::MAX) + 16).unwrap_or(usize::MAX / 4);
    decompress_to_vec_zlib_with_limit(packed.bytes, most).map_err(|error| match error.status {
        TINFLStatus::Adler32Mismatch => {
            packed.invalid(0, "a compressed variable fails its checksum")
        }
        _ => packed.invalid(0, "a compressed variable cannot be unpacked"),
    })
}

#[derive(Default)]
struct Parser {
    /// Arrays, field names and rows of text so far. Each costs more memory than it takes bytes.
    items: u64,
}

impl Parser {
    fn count(&mut self, record: Record, items: usize) -> Result<(), Error> {
        self.items = self.items.saturating_add(items as u64);
        record.source.check_limit("variables, cells and fields", self.items, limits::PARTS)
    }

    fn array<'a>(
        &mut self,
        outer: &mut Elements<'a>,
        depth: u64,
    ) -> Result<(String, Array<'a>), Error> {
        const OPAQUE: u32 = 17;
        let start = outer.at;
        let element = outer.take()?;
        let record = element.content;
        record.source.check_limit("levels of nesting", depth, limits::NESTING)?;
        self.count(record, 1)?;
        if element.code != MATRIX {
            return Err(
                record.invalid(0, format!("an array should be here, not type {}", element.code))
            );
        }
        let mut array = Array { shape: vec![0, 0], value: Value::Cells(Vec::new()) };
        if record.len() == 0 {
            return Ok((String::new(), array));
        }
        let mut parts = Elements::of(record);
        let flags = parts.take()?.content.u32(0)?;
        let class = flags & 0xff;
        if class == OPAQUE {
            array.value = Value::Other("a table, a string or another MATLAB object");
            return Ok((parts.take()?.name()?, array));
        }
        let shape = parts.take()?.content;
        record.source.check_limit("dimensions", shape.len() as u64 / 4, limits::NESTING)?;
        let dimensions = (0..(shape.len() / 4).max(2)).map(|index| shape.size(4 * index));
        array.shape = dimensions.collect::<Result<_, _>>()?;
        let name = parts.take()?.name()?;
        let count = array.len();
        // WITec declares too short a length for some cell arrays, so a container ends where its
        // last array does.
        let is_container = (1..=3).contains(&class);
        if is_container {
            parts = Elements { record: outer.record, at: start + 8 + parts.at };
        }
        array.value = match class {
            1 => Value::Cells(self.children(&mut parts, count, depth)?),
            2 | 3 => {
                if class == 3 {
                    parts.take()?;
                }
                let names = self.field_names(&mut parts)?;
                let values = self.children(&mut parts, count.saturating_mul(names.len()), depth)?;
                Value::Fields(names, values)
            }
            4 if count == 0 => Value::Text(Vec::new()),
            4 => {
                self.count(record, array.shape[0])?;
                Value::Text(text(parts.take()?, array.shape[0])?)
            }
            5 => Value::Other("sparse"),
            6..=15 if flags & COMPLEX != 0 => Value::Other("complex"),
            6..=15 if count == 0 => Value::Cells(Vec::new()),
            6..=15 => {
                record.source.count_values(&array.shape)?;
                let stored = parts.take()?;
                let kind = stored.kind()?;
                let len = stored.content.len();
                if len != count * kind.size() {
                    let problem =
                        format!("an array of {:?} has {} values", array.shape, len / kind.size());
                    return Err(stored.content.invalid(0, problem));
                }
                Value::Numbers(stored.content, kind)
            }
            _ => Value::Other("a function"),
        };
        if is_container {
            outer.at = parts.at;
        }
        Ok((name, array))
    }

    fn children<'a>(
        &mut self,
        parts: &mut Elements<'a>,
        count: usize,
        depth: u64,
    ) -> Result<Vec<Array<'a>>, Error> {
        (0..count).map(|_| Ok(self.array(parts, depth + 1)?.1)).collect()
    }

    fn field_names(&mut self, parts: &mut Elements) -> Result<Vec<String>, Error> {
        let len = parts.take()?.content.size(0)?.max(1);
        let names = parts.take()?.content;
        self.count(names, names.len() / len)?;
        (0..names.len() / len).map(|index| names.text(index * len, len.min(NAME_BYTES))).collect()
    }
}

fn text(stored: Element, rows: usize) -> Result<Vec<String>, Error> {
    let content = stored.content;
    content.source.check_limit(
        "bytes of text in an array",
        content.len() as u64,
        16 * limits::HEADER_BYTES,
    )?;
    let units: Vec<u16> = if stored.code == UTF8 {
        let text = String::from_utf8_lossy(content.bytes);
        text.chars().map(|c| u16::try_from(u32::from(c)).unwrap_or(0xfffd)).collect()
    } else {
        let kind = stored.kind()?;
        content
            .numbers(0, content.len() / kind.size(), kind)?
            .into_iter()
            .map(|unit| unit as u16)
            .collect()
    };
    Ok(text_rows(&units, rows))
}
