//! Numbers for people.

use spectra_core::Column;

/// A number to `digits` significant digits, with no trailing zeros.
///
/// Digits before the point are all kept. Sizes under 10⁻⁴, or from 10⁷ up, get an exponent.
/// `digits` is taken to be at least 1 and at most 17.
///
/// ```
/// use spectra_report::rounded;
///
/// assert_eq!(rounded(0.1 + 0.2, 4), "0.3");
/// assert_eq!(rounded(-2.78864, 4), "-2.789");
/// assert_eq!(rounded(123456.7, 4), "123457");
/// assert_eq!(rounded(1.23456e-7, 4), "1.235e-7");
/// ```
pub fn rounded(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { value.to_string() };
    }
    let digits = digits.clamp(1, 17);
    let nearest: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match value.abs() {
        size if !(1e-4..1e7).contains(&size) => format!("{nearest:e}"),
        size if size >= 10_f64.powi(digits as i32) => format!("{value:.0}"),
        _ => nearest.to_string(),
    }
}

/// A column's cells as a table shows them: numbers to four digits, and a missing one as empty text.
///
/// ```
/// let fat = spectra_report::Column::numbers("fat", [Some(22.4567), None]);
/// assert_eq!(spectra_report::rounded_cells(&fat), ["22.46", ""]);
/// ```
pub fn rounded_cells(column: &Column) -> Vec<String> {
    match column.as_numbers() {
        Some(numbers) => numbers
            .iter()
            .map(|number| number.map_or_else(String::new, |number| rounded(number, 4)))
            .collect(),
        None => column.labels(),
    }
}
