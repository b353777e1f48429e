//! A made-up pair of phases with bands where lactose has them. It is not measured data.

use spectra_core::{Axis, AxisUnit, Column, Matrix, Spectra};

use crate::Random;
use crate::mixtures::{gaussian, lorentzian};

/// The contents that Pazesh et al. weighed in, in per cent.
pub const LEVELS: [f64; 11] = [0.0, 5.0, 10.0, 15.0, 30.0, 50.0, 70.0, 85.0, 90.0, 95.0, 100.0];

/// Centre, FWHM and height.
const CRYSTALLINE: [[f64; 3]; 7] = [
    [339.0, 12.0, 14.0],
    [354.0, 11.0, 95.0],
    [375.0, 10.0, 90.0],
    [396.0, 11.0, 40.0],
    [419.0, 12.0, 5.0],
    [439.0, 13.0, 12.0],
    [473.0, 10.0, 60.0],
];
const AMORPHOUS: [[f64; 3]; 7] = [
    [336.0, 16.0, 6.0],
    [352.0, 20.0, 38.0],
    [381.0, 20.0, 16.0],
    [401.0, 18.0, 12.0],
    [420.0, 20.0, 20.0],
    [443.0, 24.0, 34.0],
    [474.0, 16.0, 9.0],
];

/// Simulates Raman spectra from 200 to 600 cm⁻¹, with the column "amorphous_pct".
#[derive(Clone, Copy, Debug)]
pub struct Lactose {
    /// The standard deviation of white noise, in counts. The strongest band is about 100 high.
    pub noise_sd: f64,
    /// The height of a curved background, which differs by up to a half from sample to sample.
    pub fluorescence: f64,
    /// How far the overall intensity varies, as a share of it.
    pub intensity_spread: f64,
}

impl Default for Lactose {
    fn default() -> Self {
        Self { noise_sd: 0.45, fluorescence: 200.0, intensity_spread: 0.2 }
    }
}

impl Lactose {
    /// No noise and no background.
    pub const CLEAN: Self = Self { noise_sd: 0.0, fluorescence: 0.0, intensity_spread: 0.2 };

    /// Each of [`LEVELS`], this many times.
    pub fn standards(&self, replicates: usize, seed: u64) -> Spectra {
        self.measure(
            &LEVELS.iter().flat_map(|&level| vec![level; replicates]).collect::<Vec<_>>(),
            seed,
        )
    }

    /// A spectrum for each content.
    pub fn measure(&self, percents: &[f64], seed: u64) -> Spectra {
        let axis =
            Axis::evenly_spaced(200.0, 600.0, 401, AxisUnit::RamanShift).expect("it has points");
        let mut random = Random::new(seed);
        let phase = |bands: &[[f64; 3]], x| -> f64 {
            bands
                .iter()
                .map(|&[centre, fwhm, height]| {
                    height * (0.6 * gaussian(x, centre, fwhm) + 0.4 * lorentzian(x, centre, fwhm))
                })
                .sum()
        };
        let mut values = Matrix::zeros(percents.len(), axis.len());
        for (spectrum, percent) in values.iter_rows_mut().zip(percents) {
            let f = percent / 100.0;
            let intensity = 1.0 + self.intensity_spread * random.uniform(-1.0, 1.0);
            let background = self.fluorescence * random.uniform(0.5, 1.5);
            let tilt = random.uniform(0.1, 0.3);
            for (value, &x) in spectrum.iter_mut().zip(axis.values()) {
                let signal = (1.0 - f) * phase(&CRYSTALLINE, x) + f * phase(&AMORPHOUS, x);
                *value = intensity * signal + background * (-tilt * (x - 400.0) / 200.0).exp();
            }
            random.add_noise(spectrum, self.noise_sd);
        }
        let column = Column::numbers("amorphous_pct", percents.iter().copied());
        Spectra::new(axis, values)
            .and_then(|spectra| spectra.with_column(column))
            .expect("the sizes agree")
    }
}
