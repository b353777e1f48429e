//! Numbers as they are spelled: decimal commas, grouped thousands, typeset minus signs.

/// Marks that group digits and are never decimal marks.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Notation {
    pub decimal: char,
    /// Whether the other mark is known to group thousands, so that "1,234" may be read so.
    pub grouped: bool,
}

impl Notation {
    pub const POINT: Self = Self { decimal: '.', grouped: false };
    pub const COMMA: Self = Self { decimal: ',', grouped: false };

    /// Whether whatever Rust takes for a number means the same here.
    #[inline]
    pub fn is_plain(self) -> bool {
        self.decimal == '.'
    }

    pub fn other_mark(self) -> char {
        if self.is_plain() { ',' } else { '.' }
    }

    pub fn parse(self, text: &str) -> Option<f64> {
        let mut buffer = [0; 64];
        if self.is_plain() {
            return fast_float2::parse(text).ok().or_else(|| self.respelled(text, &mut buffer));
        }
        if text.len() <= buffer.len() && !text.contains('.') {
            for (to, from) in buffer.iter_mut().zip(text.bytes()) {
                *to = if from == b',' { b'.' } else { from };
            }
            if let Ok(value) = fast_float2::parse(&buffer[..text.len()]) {
                return Some(value);
            }
        }
        self.respelled(text, &mut buffer)
    }

    /// Also takes the other decimal mark, where it cannot be grouping: headings and reference
    /// values are often typed by other hands than the spectra's.
    pub fn parse_leniently(self, text: &str) -> Option<f64> {
        let other = Self { decimal: self.other_mark(), grouped: false };
        self.parse(text).or_else(|| other.parse(text).filter(|_| !could_be_grouped(text)))
    }

    fn respelled(self, text: &str, buffer: &mut [u8; 64]) -> Option<f64> {
        if text.contains(is_full_width) {
            let narrow =
                |c| if is_full_width(c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
            return self.parse(&text.chars().map(narrow).collect::<String>());
        }
        let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == self.decimal) {
            return None;
        }
        let is_group_mark = |c: char| c == self.other_mark() || GROUPING.contains(&c);
        let (whole, fraction) = unsigned.split_once(self.decimal).unwrap_or((unsigned, ""));
        let mut groups = whole.split(is_group_mark);
        let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let first = groups.next()?;
        let well_grouped = first.len() == whole.len()
            || (1..=3).contains(&first.len())
                && digits(first)
                && !first.starts_with('0')
                && groups.all(|group| group.len() == 3 && digits(group));
        if !well_grouped
            || fraction.contains(is_group_mark)
            || !self.grouped && whole.contains(self.other_mark()) && could_be_grouped(text)
        {
            return None;
        }
        let mut len = 0;
        for c in text.chars().filter(|&c| !is_group_mark(c)) {
            *buffer.get_mut(len)? = match c {
                '−' => b'-',
                // Fortran's exponent, as in 1.5D+03.
                'D' | 'd' if !fraction.is_empty() => b'e',
                c if c == self.decimal => b'.',
                c => u8::try_from(c).ok()?,
            };
            len += 1;
        }
        fast_float2::parse(&buffer[..len]).ok()
    }
}

/// The forms of digits and signs that East Asian keyboards type.
fn is_full_width(c: char) -> bool {
    ('＋'..='９').contains(&c)
}

/// Whether `text` is a number in either notation.
pub(super) fn is_number(text: &str) -> bool {
    Notation::POINT.parse(text).or_else(|| Notation::COMMA.parse(text)).is_some()
}

/// Whether `text` is like "1,234" or "12.345", whose one mark may be decimal or group thousands.
pub(super) fn could_be_grouped(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['-', '+', '−']);
    unsigned.split_once(['.', ',']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && rest.len() == 3
            && !whole.starts_with('0')
            && whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit())
    })
}

/// Whether `text` is one of the usual ways to say that there is no value.
pub(super) fn is_missing(text: &str) -> bool {
    const MARKS: &[&str] = &[
        "",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "nan",
        "null",
        "none",
        "-",
        "--",
        "–",
        "—",
        "?",
        ".",
        "#n/a",
        "#nv",
        "#div/0!",
        "#num!",
        "#value!",
        "#ref!",
        "#name?",
        "#null!",
        "#wert!",
        "-nan(ind)",
        "1.#qnan",
        "-1.#ind",
    ];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}
