//! Numbers from and for people.

use spectra_imaging::{Band, Rectangle};

/// About `digits` significant digits, with no trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { value.to_string() };
    }
    let nearest: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match value.abs() {
        size if !(1e-4..1e7).contains(&size) => format!("{nearest:e}"),
        size if size >= 10_f64.powi(digits as i32) => format!("{value:.0}"),
        _ => nearest.to_string(),
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("it must be a number above 0".into())
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("it must be a number, 0 or more".into())
}

pub fn range(text: &str) -> Result<(f64, f64), String> {
    let end = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    text.split_once(',')
        .and_then(|(from, to)| end(from).zip(end(to)))
        .ok_or("it must be two numbers, such as 319,491".into())
}

pub fn band(text: &str) -> Result<Band, String> {
    match text.parse() {
        Ok(position) => Ok(Band::Height(position)),
        Err(_) => range(text).map(|(from, to)| Band::Area(from, to)),
    }
}

/// `N` numbers with commas between.
pub fn list<T: std::str::FromStr, const N: usize>(text: &str) -> Result<[T; N], String> {
    let items: Option<Vec<T>> = text.split(',').map(|item| item.trim().parse().ok()).collect();
    items
        .and_then(|items| items.try_into().ok())
        .ok_or(format!("it must be {N} numbers with commas between"))
}

/// The row and column of two opposite corner pixels.
pub fn rectangle(text: &str) -> Result<Rectangle, String> {
    let [top, left, bottom, right] = list(text)?;
    let span = |a: usize, b: usize| a.min(b)..a.max(b).saturating_add(1);
    Ok(Rectangle::new(span(top, bottom), span(left, right)))
}

pub fn share(text: &str) -> Result<f64, String> {
    positive(text)
        .ok()
        .filter(|value| *value <= 1.0)
        .ok_or("it must be above 0, and at most 1".into())
}

pub fn probability(text: &str) -> Result<f64, String> {
    positive(text)
        .ok()
        .filter(|value| *value < 1.0)
        .ok_or("it must be between 0 and 1, such as 0.95".into())
}

pub fn count(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|value| *value > 0)
        .ok_or("it must be a whole number, 1 or more".into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounds_to_significant_digits() {
        let cases = [
            (0.30000000000000004, "0.3"),
            (-2.78864, "-2.789"),
            (123456.7, "123457"),
            (1.23456e-7, "1.235e-7"),
        ];
        for (value, text) in cases {
            assert_eq!(super::rounded(value, 4), text);
        }
    }
}
