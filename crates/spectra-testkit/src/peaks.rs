//! An infrared image of a degrading polymer in water, after the design of Keles et al., Analyst
//! 139 (2014) 2355.

use spectra_core::{Axis, AxisUnit, Cube, Matrix, Spectra};

use crate::Random;

/// Each band's (centre, width, height), with the first two in cm⁻¹. They imitate PLGA and water.
pub const POLYMER_BANDS: [(f64, f64, f64); 11] = [
    (1048.0, 24.0, 0.30),
    (1088.0, 30.0, 0.85),
    (1130.0, 28.0, 0.50),
    (1180.0, 38.0, 0.65),
    (1270.0, 34.0, 0.20),
    (1362.0, 20.0, 0.10),
    (1388.0, 20.0, 0.17),
    (1424.0, 20.0, 0.15),
    (1452.0, 22.0, 0.20),
    (1635.0, 80.0, 0.40),
    (1748.0, 30.0, 1.00),
];

/// A Pearson IV band as the paper writes it, from `[i0, k0, w, m, nu]`.
pub fn pearson4(x: f64, [i0, k0, w, m, nu]: [f64; 5]) -> f64 {
    let p = pearson4_scale(w, m) * (x - k0);
    i0 * (1.0 + p * p).powf(-m) * (-nu * p.atan()).exp()
}

fn pearson4_scale(w: f64, m: f64) -> f64 {
    2.0 * (m.recip().exp2() - 1.0).sqrt() / w
}

/// A simulated image, with the truth behind it.
#[derive(Clone, Debug)]
pub struct PolymerImage {
    /// 426 channels from 1820 to 1000 cm⁻¹.
    pub cube: Cube,
    /// Pixels × bands: the maximum of each band.
    pub heights: Matrix,
}

impl PolymerImage {
    /// A round particle in water. Beyond that pattern, every band in every pixel has its own
    /// height (±20 %), position (±3 cm⁻¹), width (±15 %), exponent (1 to 4) and asymmetry (±0.6).
    pub fn simulate(rows: usize, columns: usize, noise_sd: f64, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let axis =
            Axis::evenly_spaced(1820.0, 1000.0, 426, AxisUnit::Wavenumber).expect("it is one");
        let mut values = Matrix::zeros(rows * columns, axis.len());
        let mut heights = Matrix::zeros(rows * columns, POLYMER_BANDS.len());
        for (pixel, spectrum) in values.iter_rows_mut().enumerate() {
            let from_middle = |index: usize, len: usize| (index as f64 + 0.5) / len as f64 - 0.5;
            let radius =
                from_middle(pixel / columns, rows).hypot(from_middle(pixel % columns, columns));
            let polymer = 0.3 + 0.7 / (1.0 + ((radius - 0.33) / 0.04).exp());
            for (band, &(centre, width, height)) in POLYMER_BANDS.iter().enumerate() {
                let amount = if centre == 1635.0 { 1.2 - polymer } else { polymer };
                let line @ [_, k0, w, m, nu] = [
                    height * amount * random.uniform(0.8, 1.2),
                    centre + random.uniform(-3.0, 3.0),
                    width * random.uniform(0.85, 1.15),
                    random.uniform(1.0, 4.0),
                    random.uniform(-0.6, 0.6),
                ];
                heights[(pixel, band)] = pearson4(k0 - nu / (2.0 * m * pearson4_scale(w, m)), line);
                for (value, &x) in spectrum.iter_mut().zip(axis.values()) {
                    *value += pearson4(x, line);
                }
            }
            random.add_noise(spectrum, noise_sd);
        }
        let spectra = Spectra::new(axis, values).expect("the sizes agree");
        Self { cube: Cube::new(spectra, rows, columns).expect("the sizes agree"), heights }
    }
}
