//! Numbers from and for people.

use spectra_imaging::{Band, Rectangle};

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
