//! Level 4 MAT files: for each variable five integers, its name and its values.

use super::array::{Array, Value, text_rows};
use crate::binary::{ByteOrder, NumberType};
use crate::record::Record;
use crate::{Error, limits};

const HEADER: usize = 20;

pub(super) fn variables(file: Record) -> Result<Vec<(String, Array)>, Error> {
    use NumberType::{F32, F64, I16, I32, U8, U16};
    let mut variables = Vec::new();
    let mut at = 0;
    while at < file.len() {
        // The type's decimal digits are: byte order, 0, number type, kind of matrix.
        let order = if file.u32(at)? < 1000 { ByteOrder::Little } else { ByteOrder::Big };
        let file = file.ordered(order);
        let header = file.part(at, HEADER, "a variable's header")?;
        let code = header.size(0)?;
        let kind = [F64, F32, I32, I16, U16, U8].get(code / 10 % 100).filter(|_| code < 2000);
        let &kind = kind.ok_or_else(|| header.invalid(0, format!("the type {code} is unknown")))?;
        let shape = vec![header.size(4)?, header.size(8)?];
        let is_complex = header.u32(12)? != 0;
        let name = file.text(at + HEADER, header.size(16)?)?;
        at += HEADER + header.size(16)?;

        let count = shape[0].saturating_mul(shape[1]);
        file.source.check_limit("values", count as u64, limits::VALUES)?;
        let len = count.saturating_mul(kind.size() << u8::from(is_complex));
        let stored = file.part(at, len, "a variable")?;
        at += len;
        let value = match code % 10 {
            0 if is_complex => Value::Other("complex"),
            0 => Value::Numbers(stored, kind),
            1 => {
                let units = stored.numbers(0, count, kind)?.into_iter().map(|unit| unit as u16);
                Value::Text(text_rows(&units.collect::<Vec<_>>(), shape[0]))
            }
            _ => Value::Other("sparse"),
        };
        variables.push((name, Array { shape, value }));
        file.source.check_limit("variables", variables.len() as u64, limits::PARTS)?;
    }
    Ok(variables)
}
