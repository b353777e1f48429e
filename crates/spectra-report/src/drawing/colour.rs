use colorous::{Color, VIRIDIS};

use super::escaped;
use crate::rounded;

/// What a mark means, which sets its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ink {
    /// The nth of several things to tell apart. The colours repeat after eight.
    Series(usize),
    /// Something wrong.
    Alarm,
    /// Context.
    Faint,
    /// A value from 0 to 1.
    Ramp(f64),
}

impl Ink {
    pub(super) fn colour(self) -> Color {
        // Okabe and Ito's colours, which the colour-blind can tell apart.
        const SERIES: [u32; 8] =
            [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x000000, 0x8c7a00];
        let [_, r, g, b] = u32::to_be_bytes(match self {
            Self::Series(index) => SERIES[index % SERIES.len()],
            Self::Alarm => 0xc1121f,
            Self::Faint => 0x8a93a3,
            Self::Ramp(share) => return VIRIDIS.eval_continuous(share),
        });
        Color { r, g, b }
    }

    /// The colour of `value` on a ramp from `low` to `high`.
    pub(super) fn on_ramp(value: f64, (low, high): (f64, f64)) -> Self {
        match (value - low) / (high - low) {
            _ if !value.is_finite() => Self::Faint,
            share if share.is_finite() => Self::Ramp(share.clamp(0.0, 1.0)),
            _ => Self::Ramp(0.5),
        }
    }
}

/// A value to about a hundredth of the ramp's range, however narrow that is.
pub(super) fn ramp_label(value: f64, (low, high): (f64, f64)) -> String {
    let digits = value.abs().log10().floor() - (high - low).log10().floor() + 3.0;
    match digits {
        _ if low == high => rounded(value, 4),
        1.0.. => rounded(value, digits.min(15.0) as usize),
        _ => "0".into(),
    }
}

pub(super) fn ramp_legend(name: &str, (low, high): (f64, f64)) -> String {
    let stops: Vec<String> =
        (0..=8).map(|stop| format!("#{:x}", Ink::Ramp(f64::from(stop) / 8.0).colour())).collect();
    let stops = stops.join(",");
    let name = escaped(name);
    let [low, high] = [low, high].map(|end| ramp_label(end, (low, high)));
    format!(
        "<span>{name}&ensp;{low}<i class=\"ramp\" style=\"background:linear-gradient(90deg,{stops})\"></i>{high}</span>"
    )
}
