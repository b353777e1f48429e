//! Keeps text from turning into a formula in a spreadsheet, by a leading apostrophe.

use std::borrow::Cow;

use super::heading::Label;

/// Apostrophes are looked through, so that text which looks escaped already also comes back whole.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let number = text.parse::<f64>().is_ok_and(f64::is_finite);
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) && !number
}

/// A reference column's name must not pass for a channel either.
fn is_special_heading(text: &str) -> bool {
    is_formula(text) || Label::of(text.trim_start_matches('\'')).is_some_and(Label::marks_channel)
}

pub(super) fn escape(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn escape_heading(text: &str) -> Cow<'_, str> {
    if is_special_heading(text) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unescape(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}

pub(super) fn unescape_heading(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_special_heading(rest)).unwrap_or(text)
}
