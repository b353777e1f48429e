//! Infrared images of a polymer particle that degrades in water, after the design of Keles et al.,
//! Analyst 139 (2014) 2355.

use spectra_core::{Axis, AxisUnit, Cube, Map, Matrix, PixelSize, Spectra};

use crate::Random;
use crate::peaks::{POLYMER_BANDS, pearson4};

/// When the images are taken.
pub const HOURS: [f64; 5] = [0.0, 2.0, 5.0, 7.0, 9.0];
/// The lactic and the glycolic band: each one's position in cm⁻¹, and the rate per day at which its
/// area falls.
pub const RATES: [(f64, f64); 2] = [(1452.0, 1.47), (1424.0, 2.06)];
/// The position of water's band.
pub const WATER: f64 = 1635.0;

/// One image of 64 × 64 pixels of 10 µm, with the truth behind it.
#[derive(Clone, Debug)]
pub struct Hydrolysis {
    /// 426 channels from 1820 to 1000 cm⁻¹.
    pub cube: Cube,
    /// The amount of polymer.
    pub polymer: Map,
    /// The amount of water.
    pub water: Map,
}

impl Hydrolysis {
    /// The particle shrinks and its rim softens. Its bands widen by up to a fifth as it takes up
    /// water, so their heights fall faster than their areas. Each pixel has its own sloping baseline.
    pub fn simulate(hours: f64, noise_sd: f64, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let days = hours / 24.0;
        let axis =
            Axis::evenly_spaced(1820.0, 1000.0, 426, AxisUnit::Wavenumber).expect("it is one");
        let mut of_polymer = vec![0.0; axis.len()];
        let mut of_water = vec![0.0; axis.len()];
        let typical_rate = 1.75;
        let widening = 1.0 + 0.2 * hours / 9.0;
        for (centre, width, height) in POLYMER_BANDS {
            let rate =
                RATES.iter().find(|band| band.0 == centre).map_or(typical_rate, |band| band.1);
            let (sum, line) = if centre == WATER {
                (&mut of_water, [height, centre, width, 1.5, 0.3])
            } else {
                let height = height * ((typical_rate - rate) * days).exp() / widening;
                (&mut of_polymer, [height, centre, width * widening, 2.5, 0.2])
            };
            sum.iter_mut().zip(axis.values()).for_each(|(value, &x)| *value += pearson4(x, line));
        }

        let grid =
            spectra_core::Grid::new(64, 64).with_pixel_size(PixelSize::from_um(10.0, 10.0).ok());
        let polymer = Map::from_fn(grid, |row, column| {
            let radius = (row as f64 - 32.0).hypot(column as f64 - 32.0);
            (-typical_rate * days).exp()
                / (1.0 + ((radius - 24.0 + 8.0 * days) / (0.8 + 2.0 * days)).exp())
        });
        let water = Map::from_fn(grid, |row, column| 1.0 - polymer.matrix()[(row, column)]);
        let mut values = Matrix::zeros(grid.pixels(), axis.len());
        for (spectrum, &amount) in values.iter_rows_mut().zip(polymer.matrix().as_slice()) {
            let offset = random.uniform(0.0, 0.05);
            let slope = random.uniform(0.0, 1e-4);
            for (i, value) in spectrum.iter_mut().enumerate() {
                *value = amount * of_polymer[i]
                    + (1.0 - amount) * of_water[i]
                    + offset
                    + slope * i as f64;
            }
            random.add_noise(spectrum, noise_sd);
        }
        let spectra = Spectra::new(axis, values).expect("the sizes agree");
        Self { cube: Cube::on(grid, spectra).expect("the sizes agree"), polymer, water }
    }
}
