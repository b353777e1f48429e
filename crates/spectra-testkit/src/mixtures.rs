//! Linear mixtures of made-up substances.

use spectra_core::{Axis, AxisUnit, Column, Matrix, Spectra, vector};

use crate::Random;

/// A Lorentzian band of height 1.
pub fn lorentzian(x: f64, centre: f64, fwhm: f64) -> f64 {
    1.0 / (1.0 + (2.0 * (x - centre) / fwhm).powi(2))
}

/// A Gaussian band of height 1.
pub fn gaussian(x: f64, centre: f64, fwhm: f64) -> f64 {
    (-4.0 * std::f64::consts::LN_2 * ((x - centre) / fwhm).powi(2)).exp()
}

/// Simulated mixtures, with the truth behind them.
#[derive(Clone, Debug)]
pub struct Mixtures {
    /// Noisy spectra from 400 to 1800 cm⁻¹, with the amounts in columns "c1", "c2", ….
    pub spectra: Spectra,
    /// Components × channels. Each has 12 Lorentzian bands, and a largest value of 1.
    pub pure: Matrix,
    /// Samples × components. Each row sums to 1.
    pub amounts: Matrix,
}

impl Mixtures {
    /// Mixes `components` substances in random proportions, and adds white noise.
    pub fn simulate(
        samples: usize,
        channels: usize,
        components: usize,
        noise_sd: f64,
        seed: u64,
    ) -> Self {
        let mut random = Random::new(seed);
        let axis = Axis::evenly_spaced(400.0, 1800.0, channels, AxisUnit::RamanShift)
            .expect("there are channels");

        let mut pure = Matrix::zeros(components, channels);
        for spectrum in pure.iter_rows_mut() {
            for _ in 0..12 {
                let centre = random.uniform(450.0, 1750.0);
                let fwhm = random.uniform(10.0, 30.0);
                let height = random.uniform(0.2, 1.0);
                for (value, &x) in spectrum.iter_mut().zip(axis.values()) {
                    *value += height * lorentzian(x, centre, fwhm);
                }
            }
            let largest = spectrum.iter().copied().fold(0.0, f64::max);
            vector::scale(spectrum, 1.0 / largest);
        }

        // Exponential draws over their sum are uniform on the simplex.
        let mut amounts =
            Matrix::from_fn(samples, components, |_, _| -(1.0 - random.uniform(0.0, 1.0)).ln());
        let mut values = Matrix::zeros(samples, channels);
        for (spectrum, amounts) in values.iter_rows_mut().zip(amounts.iter_rows_mut()) {
            vector::scale(amounts, 1.0 / vector::sum(amounts));
            for (&amount, pure) in amounts.iter().zip(pure.iter_rows()) {
                vector::add_scaled(spectrum, amount, pure);
            }
            random.add_noise(spectrum, noise_sd);
        }

        let mut spectra = Spectra::new(axis, values).expect("the sizes agree");
        for k in 0..components {
            let column = Column::numbers(format!("c{}", k + 1), amounts.view().column(k));
            spectra = spectra.with_column(column).expect("the sizes agree");
        }
        Self { spectra, pure, amounts }
    }
}
