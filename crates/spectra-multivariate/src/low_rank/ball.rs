//! From singular values to the threshold, the rank and the noise level.

use spectra_core::Error as CoreError;

use crate::{Error, MatrixView};

/// A Gram matrix cannot tell singular values under this share of ‖A‖ from rounding error.
pub(super) const RESOLUTION: f64 = 5e-8;

/// What settles the radius.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(super) enum Size {
    Automatic,
    NoiseSd(f64),
    Radius(f64),
    Rank(usize),
}

/// The projection of some singular values on the ball, as shares of ‖A‖.
pub(super) struct Cut {
    pub rank: usize,
    pub threshold: f64,
    pub noise_sd: f64,
    pub radius: f64,
    /// The threshold rests on values beyond the rank, so those must be exact too.
    pub on_plateau: bool,
}

impl Size {
    pub fn check(self, spectra: MatrixView<'_>) -> Result<(), Error> {
        let supported = spectra.rows().min(spectra.columns());
        match self {
            Self::Automatic => {}
            Self::NoiseSd(sd) => {
                CoreError::check_setting("the noise level", sd, sd >= 0.0, "at least 0")?;
            }
            Self::Radius(radius) => CoreError::check_positive("the radius", radius)?,
            Self::Rank(asked) if asked > supported => {
                return Err(Error::TooManyComponents { asked, supported });
            }
            Self::Rank(rank) => CoreError::check_positive("the rank", rank as f64)?,
        }
        Ok(())
    }

    /// `values` are the leading singular values of `spectra` over its `norm`.
    pub fn cut(self, values: &[f64], spectra: MatrixView<'_>, norm: f64) -> Cut {
        let (rows, columns) = (spectra.rows() as f64, spectra.columns() as f64);
        let edge = rows.sqrt() + columns.sqrt();
        let noise_beyond = |rank: usize| {
            let left = 1.0 - values[..rank].iter().map(|value| value * value).sum::<f64>();
            let freedom = (rows - rank as f64) * (columns - rank as f64);
            if freedom > 0.0 { (left.max(0.0) / freedom).sqrt() } else { 0.0 }
        };
        let mut on_plateau = false;
        let (threshold, noise_sd) = match self {
            Self::Automatic => {
                let white_edge = |rank: usize| edge * noise_beyond(rank);
                let is_noise = |&rank: &usize| values[rank] <= white_edge(rank).max(RESOLUTION);
                let rank = (0..values.len()).find(is_noise).unwrap_or(values.len());
                let plateau = plateau(values, rank, white_edge);
                on_plateau = plateau.is_some();
                let threshold = plateau.map_or_else(|| white_edge(rank), |start| values[start]);
                (threshold, Some(noise_beyond(plateau.unwrap_or(rank))))
            }
            Self::NoiseSd(sd) => (edge * sd / norm, Some(sd / norm)),
            Self::Radius(radius) => (threshold_for(values, radius / norm), None),
            Self::Rank(rank) => (values.get(rank).copied().unwrap_or(0.0), None),
        };
        let rank = values.iter().take_while(|&&value| value > threshold.max(RESOLUTION)).count();
        let radius = match self {
            Self::Radius(radius) => radius / norm,
            _ => values[..rank].iter().fold(0.0, |sum, value| sum + value - threshold),
        };
        let noise_sd = noise_sd.unwrap_or_else(|| noise_beyond(rank));
        Cut { rank, threshold, noise_sd, radius, on_plateau }
    }
}

/// Where correlated or uneven noise begins. It gives many singular values that are close together
/// and somewhat above the edge of white noise, which would keep the first `white_rank` of them.
fn plateau(values: &[f64], white_rank: usize, white_edge: impl Fn(usize) -> f64) -> Option<usize> {
    const LENGTH: usize = 4;
    const FLAT: f64 = 1.2;
    const MOST_ABOVE_WHITE: f64 = 3.0;
    // Substances of equal strength make a plateau too, but theirs ends in a cliff.
    const CLIFF: f64 = 1.5;
    const CLIFF_WITHIN: usize = 40;
    (0..white_rank.saturating_sub(LENGTH)).find(|&start| {
        let onward = &values[start..values.len().min(white_rank + 1).min(start + CLIFF_WITHIN)];
        values[start] < FLAT * values[start + LENGTH]
            && values[start] < MOST_ABOVE_WHITE * white_edge(start)
            && onward.windows(2).all(|pair| pair[0] < CLIFF * pair[1])
    })
}

/// The least θ ≥ 0 with Σ max(sᵢ − θ, 0) ≤ `radius`, for falling `values`.
fn threshold_for(values: &[f64], radius: f64) -> f64 {
    let mut sum = 0.0;
    let if_last_kept = |(value, count): (&f64, u32)| {
        sum += value;
        (sum - radius) / f64::from(count)
    };
    values.iter().zip(1..).map(if_last_kept).fold(0.0, f64::max)
}
