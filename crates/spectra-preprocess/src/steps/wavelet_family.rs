use alloc::format;
use core::fmt;

/// A family of orthogonal wavelets, with its order. As text: `db4`, `sym11`, `coif3` or `haar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Wavelet {
    /// Daubechies, 1 to 20. Order 1 is Haar's.
    Daubechies(usize),
    /// Symlets, 2 to 20.
    Symlet(usize),
    /// Coiflets, 1 to 10.
    Coiflet(usize),
}

impl fmt::Display for Wavelet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Daubechies(order) => write!(f, "db{order}"),
            Self::Symlet(order) => write!(f, "sym{order}"),
            Self::Coiflet(order) => write!(f, "coif{order}"),
        }
    }
}

impl core::str::FromStr for Wavelet {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (family, order) =
            text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(text.len()));
        match (family.to_lowercase().as_str(), order.parse()) {
            ("haar", _) if order.is_empty() => Ok(Self::Daubechies(1)),
            ("db", Ok(order)) => Ok(Self::Daubechies(order)),
            ("sym", Ok(order)) => Ok(Self::Symlet(order)),
            ("coif", Ok(order)) => Ok(Self::Coiflet(order)),
            _ => Err(crate::Error::Syntax {
                step: "wavelet".into(),
                problem: format!("there is no wavelet \"{text}\""),
            }),
        }
    }
}

impl super::arguments::Value for Wavelet {
    const KIND: &str = "a wavelet, such as sym11, db4, coif3 or haar";
}
