//! The private labels that hold what the standard has no place for, so that it reads back.

use std::fmt::Write;

/// The sample's name, where a title cannot hold it exactly.
pub(super) const NAME: &str = "$SAMPLENAME";
/// Lines of `number name=value` and `text name=value`.
pub(super) const COLUMNS: &str = "$REFERENCEVALUES";
/// Lines of `key=value`.
pub(super) const METADATA: &str = "$METADATA";
/// `PERCENT` or `FRACTION`.
pub(super) const SCALE: &str = "$YSCALE";

/// Writes each byte that could end a value or start a comment as `%XX`.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (index, byte) in text.bytes().enumerate() {
        let is_inner_space = byte == b' ' && index > 0 && index + 1 < text.len();
        if byte.is_ascii_graphic() && !b"%$#=".contains(&byte) || is_inner_space {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

pub(super) fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into()
}
