//! Bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::source::Source;
use crate::{Error, Place};

/// Instruments leave the odd zero byte in a title. More mean a binary file.
const STRAY_ZEROS: usize = 8;

/// Decodes by the byte-order mark, else the option, else as UTF-16 or UTF-8 where the bytes show
/// it, else by a guessed code page and with a warning.
pub(crate) fn decode<'a>(source: &Source, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::unsupported(source.path, "UTF-32 is not read; save the text as UTF-8"));
    }
    let marked = Encoding::for_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, len)| len)..];
    let known = marked.map(|(encoding, _)| encoding).or(chosen(source)?).or(utf16(bytes));
    if known.is_none_or(|encoding| encoding != UTF_16LE && encoding != UTF_16BE)
        && bytes.iter().take(4096).filter(|&&byte| byte == 0).count() > STRAY_ZEROS
    {
        let problem = "this binary format is not recognised; export the spectra as text, JCAMP-DX \
                       or SPC. An ENVI image needs its .hdr beside it";
        return Err(Error::unsupported(source.path, problem));
    }
    if known.is_none()
        && let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes)
    {
        return Ok(text);
    }
    if known.is_none() && is_mostly_utf8(bytes) {
        let text = String::from_utf8_lossy(bytes);
        let place = first_line_with(&text, |c| c == char::REPLACEMENT_CHARACTER);
        source.warn(place, "a byte that is not UTF-8 is read as \u{fffd}");
        return Ok(text);
    }
    let encoding = known.unwrap_or_else(|| code_page(bytes));
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let place = first_line_with(&text, |c| c == char::REPLACEMENT_CHARACTER);
        let problem = format!("the text is not valid {}", encoding.name());
        return Err(match marked {
            Some(_) => source.invalid(place, problem),
            None => source.ambiguous(place, problem, "encoding"),
        });
    }
    if known.is_none() {
        let message = format!(
            "the text is not UTF-8 and is read as {}; if names look wrong, set the encoding option",
            encoding.name()
        );
        source.warn(first_line_with(&text, |c| !c.is_ascii()), message);
    }
    Ok(text)
}

/// A text field of a binary file, which states no encoding.
pub(crate) fn decode_field(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => code_page(bytes).decode_without_bom_handling(bytes).0,
    }
}

fn first_line_with(text: &str, wanted: fn(char) -> bool) -> Place {
    Place::Line(1 + text.lines().take_while(|line| !line.contains(wanted)).count())
}

/// Text in a code page seldom forms UTF-8 sequences as often as it breaks them.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut sound = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound >= stray
}

fn chosen(source: &Source) -> Result<Option<&'static Encoding>, Error> {
    let Some(label) = &source.options.encoding else { return Ok(None) };
    let found = Encoding::for_label_no_replacement(label.as_bytes());
    let rule = "a label such as utf-8, utf-16le, windows-1252 or shift_jis";
    found.map(Some).ok_or_else(|| Error::Setting { name: "encoding", value: label.clone(), rule })
}

/// A table is mostly ASCII, so in UTF-16 every other byte is zero.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly = |low: usize| {
        let ascii = pairs.iter().filter(|pair| is_text(pair[low]) && pair[1 - low] == 0);
        2 * ascii.count() > pairs.len()
    };
    mostly(0).then_some(UTF_16LE).or_else(|| mostly(1).then_some(UTF_16BE))
}

/// A lone "µ" or "é" says too little for a detector; whole words in another script say enough.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let Some(word) = bytes.windows(3).position(|run| run.iter().all(|byte| !byte.is_ascii()))
    else {
        return WINDOWS_1252;
    };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let start = bytes[..word].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
    detector.feed(&bytes[start..bytes.len().min(word + (1 << 20))], false);
    detector.guess(None, Utf8Detection::Deny)
}
