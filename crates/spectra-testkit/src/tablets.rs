//! Made-up tablets, in the design of Abrahamsson et al., Appl. Spectrosc. 59 (2005) 1381. They are
//! not measured data.
//!
//! Light diffuses through them with a partial-current boundary and D = 1/(3·µs′), so they are near
//! the library's model, which has extrapolated boundaries, but not made by it.

use std::f64::consts::PI;

use spectra_core::{Axis, AxisUnit, Column, Matrix, Quantity, Spectra, Spectrum};

use crate::Random;
use crate::mixtures::gaussian;
use crate::photon_walk::LIGHT_SPEED;

/// The tablets' refractive index.
pub const INDEX: f64 = 1.5;
/// The delay in ps that the paper assumes.
pub const DELAY: f64 = 35.0;
/// The share of the transmitted light that the spectrometer reads.
pub const COLLECTION: f64 = 0.35;

/// A, for that index against air.
const BOUNDARY: f64 = 3.62793;
const CHANNELS: usize = 467;
const CHANNEL_PS: f64 = 4.5;
/// The paper's Table I: per cent of active, and the tablets in each sieve fraction.
const BATCHES: [(f64, [usize; 3]); 3] = [(28.5, [9, 10, 9]), (31.8, [10, 9, 9]), (34.9, [9, 8, 9])];
/// The fraction's name, and its µs′ per mm at 1 µm and exponent.
const SIEVES: [(&str, f64, f64); 3] =
    [("fine", 58.0, -0.47), ("medium", 50.0, -0.38), ("coarse", 43.0, -0.28)];
/// Centre and FWHM in nm, and µa per mm of the pure substance in a 2.3 mm tablet.
const ACTIVE: &[[f64; 3]] =
    &[[878.0, 30.0, 0.008], [1030.0, 45.0, 0.012], [1138.0, 36.0, 0.13], [1385.0, 60.0, 0.14]];
const FILLER: &[[f64; 3]] =
    &[[918.0, 40.0, 0.005], [995.0, 80.0, 0.014], [1200.0, 75.0, 0.075], [1480.0, 130.0, 0.33]];
const WATER: &[[f64; 3]] = &[[970.0, 60.0, 0.045], [1190.0, 90.0, 0.11], [1440.0, 90.0, 2.9]];

/// One tablet, as it truly is.
#[derive(Clone, Copy, Debug)]
pub struct SimulatedTablet {
    /// In mm.
    pub thickness: f64,
    /// Per cent of its weight.
    pub active: f64,
    /// The name of its sieve fraction.
    pub sieve: &'static str,
    /// The true delay of its time-resolved measurement, in ps.
    pub delay: f64,
    water: f64,
    /// Relative to that of a 2.3 mm tablet.
    density: f64,
    law: (f64, f64),
}

impl SimulatedTablet {
    /// µa per mm.
    pub fn absorption(&self, nm: f64) -> f64 {
        let of = |bands: &[[f64; 3]]| -> f64 {
            bands.iter().map(|&[centre, fwhm, height]| height * gaussian(nm, centre, fwhm)).sum()
        };
        let share = self.active / 100.0;
        let mixed = share * of(ACTIVE) + (1.0 - share) * of(FILLER) + self.water * of(WATER);
        (0.004 + mixed) * self.density
    }

    /// µs′ per mm.
    pub fn scattering(&self, nm: f64) -> f64 {
        self.law.0 * (nm / 1000.0).powf(self.law.1)
    }

    /// The share of the light that leaves the back face.
    pub fn transmittance(&self, nm: f64) -> f64 {
        let (depth, edge) = self.depth_and_edge(nm);
        let kappa = (3.0 * self.absorption(nm) / depth).sqrt();
        let source = kappa * depth;
        let slab = kappa * self.thickness;
        let leak = kappa * edge;
        (source.sinh() + leak * source.cosh())
            / ((1.0 + leak * leak) * slab.sinh() + 2.0 * leak * slab.cosh())
    }

    /// A histogram for each wavelength, with about `peak` counts at its top, and the column
    /// "wavelength_nm".
    pub fn curves(&self, wavelengths: &[f64], peak: f64, random: &mut Random) -> Spectra {
        let response = instrument();
        let lit = response.iter().rposition(|&share| share > 1e-9).map_or(0, |last| last + 1);
        let rows = wavelengths.iter().map(|&nm| {
            let pulse = self.pulse(nm);
            let mut curve = vec![0.0; CHANNELS];
            for (channel, &share) in response[..lit].iter().enumerate() {
                spectra_core::vector::add_scaled(
                    &mut curve[channel..],
                    share,
                    &pulse[..CHANNELS - channel],
                );
            }
            counted(&curve, peak, random)
        });
        let column = Column::numbers("wavelength_nm", wavelengths.iter().copied());
        Matrix::from_rows(rows)
            .and_then(|values| Spectra::new(time_axis(), values)?.with_column(column))
            .expect("the sizes agree")
    }

    fn depth_and_edge(&self, nm: f64) -> (f64, f64) {
        let depth = self.scattering(nm).recip();
        (depth, 2.0 * BOUNDARY * depth / 3.0)
    }

    /// The flux from the back face in each channel, in any unit. The slab's modes are
    /// sin(k·z + atan(k·zₑ)), with k·d + 2·atan(k·zₑ) = n·π.
    fn pulse(&self, nm: f64) -> Vec<f64> {
        let (depth, edge) = self.depth_and_edge(nm);
        let d = self.thickness;
        let speed = LIGHT_SPEED / INDEX;
        let mut pulse = vec![0.0; CHANNELS];
        // Until then, next to nothing has crossed.
        let earliest = d * d / (40.0 * depth * speed);
        let first = ((earliest + self.delay) / CHANNEL_PS).ceil() as usize;
        for n in 1..=24 {
            let turn = f64::from(n) * PI;
            let k = (0..12).fold(turn / d, |k, _| (turn - 2.0 * (k * edge).atan()) / d);
            let shape = |z: f64| (k * z + (k * edge).atan()).sin();
            let weight = shape(depth) * shape(d) / (d / 2.0 + edge / (1.0 + (k * edge).powi(2)));
            let rate = speed * (self.absorption(nm) + k * k * depth / 3.0);
            let mut term = weight * (-rate * (first as f64 * CHANNEL_PS - self.delay)).exp();
            let fall = (-rate * CHANNEL_PS).exp();
            for value in &mut pulse[first..] {
                *value += term;
                term *= fall;
                if term.abs() < 1e-30 {
                    break;
                }
            }
        }
        pulse
    }
}

fn time_axis() -> Axis {
    let last = CHANNEL_PS * (CHANNELS - 1) as f64;
    Axis::evenly_spaced(0.0, last, CHANNELS, AxisUnit::Picosecond).expect("it has points")
}

/// 30 ps wide, with a faint shoulder.
fn instrument() -> Vec<f64> {
    let shape = |t: f64| gaussian(t, 90.0, 30.0) + 0.03 * gaussian(t, 125.0, 70.0);
    (0..CHANNELS).map(|channel| shape(channel as f64 * CHANNEL_PS)).collect()
}

fn counted(shape: &[f64], peak: f64, random: &mut Random) -> Vec<f64> {
    let top = shape.iter().copied().fold(0.0, f64::max);
    shape.iter().map(|value| random.poisson(peak * value / top)).collect()
}

/// The 82 tablets and their spectra.
#[derive(Clone, Debug)]
pub struct TabletStudy {
    /// The truth.
    pub tablets: Vec<SimulatedTablet>,
    /// Readings from 800 to 1500 nm, with 0.2 % noise and a floor of noise. The columns are
    /// "active_pct", which has a reference error of 0.5 % of itself, "thickness_mm", which has an
    /// error of 0.005 mm, and "sieve".
    pub transmittance: Spectra,
    /// The instrument response as it is recorded, with 100,000 counts at its top.
    pub response: Spectrum,
    seed: u64,
}

impl TabletStudy {
    /// Tablets whose µa depends on their composition alone, as the paper supposes. The true delay is
    /// 3 ps longer than [`DELAY`], and scatters by 2 ps between tablets.
    pub fn simulate(seed: u64) -> Self {
        Self::with_density(seed, |_| 1.0)
    }

    /// The same tablets at equal weight, so that a thinner one is denser and has a higher µa.
    pub fn of_equal_weight(seed: u64) -> Self {
        Self::with_density(seed, |thickness| 2.3 / thickness)
    }

    fn with_density(seed: u64, density: fn(f64) -> f64) -> Self {
        let random = &mut Random::new(seed);
        let mut tablets = Vec::new();
        for (nominal, counts) in BATCHES {
            for ((sieve, scattering, exponent), count) in SIEVES.into_iter().zip(counts) {
                let batch = nominal + 0.5 * random.normal();
                for nth in 0..count {
                    let thickness =
                        1.85 + 0.9 * (nth as f64 + random.uniform(0.0, 1.0)) / count as f64;
                    // Pressing harder closes the pores that scatter.
                    let pores = (thickness / 2.3).sqrt() * (1.0 + 0.04 * random.normal());
                    tablets.push(SimulatedTablet {
                        thickness,
                        active: batch + 0.3 * random.normal(),
                        sieve,
                        delay: DELAY + 3.0 + 2.0 * random.normal(),
                        water: 0.02 + 0.002 * random.normal(),
                        density: density(thickness),
                        law: (scattering * pores, exponent + random.uniform(-0.03, 0.03)),
                    });
                }
            }
        }
        let transmittance = Self::measure(&tablets, random).expect("the sizes agree");
        let response = Spectrum::new(time_axis(), counted(&instrument(), 1e5, random));
        Self { tablets, transmittance, response: response.expect("the sizes agree"), seed }
    }

    fn measure(
        tablets: &[SimulatedTablet],
        random: &mut Random,
    ) -> Result<Spectra, spectra_core::Error> {
        let axis = Axis::evenly_spaced(800.0, 1500.0, 351, AxisUnit::Nanometre)?;
        let values = Matrix::from_fn(tablets.len(), axis.len(), |row, channel| {
            let light = COLLECTION * tablets[row].transmittance(axis.values()[channel]);
            light * (1.0 + 0.002 * random.normal()) + 1e-12 * random.normal()
        });
        let active = tablets.iter().map(|tablet| tablet.active * (1.0 + 0.005 * random.normal()));
        let active = Column::numbers("active_pct", active);
        let thickness = tablets.iter().map(|tablet| tablet.thickness + 0.005 * random.normal());
        Spectra::new(axis, values)?
            .with_quantity(Quantity::Transmittance)
            .with_names((1..=tablets.len()).map(|number| format!("T{number:02}")))?
            .with_column(active)?
            .with_column(Column::numbers("thickness_mm", thickness))?
            .with_column(Column::text("sieve", tablets.iter().map(|tablet| tablet.sieve)))
    }

    /// The wavelengths of the time-resolved measurements: 800 to 1100 nm, every 5.
    pub fn photon_wavelengths() -> Vec<f64> {
        (0..=60).map(|nth| 800.0 + 5.0 * f64::from(nth)).collect()
    }

    /// One tablet's histograms at those wavelengths, with 10,000 counts at their tops.
    pub fn curves(&self, row: usize) -> Spectra {
        let mut random = Random::new((self.seed << 32) + row as u64);
        self.tablets[row].curves(&Self::photon_wavelengths(), 1e4, &mut random)
    }

    /// The histograms of all tablets, each with its tablet's name and the columns "wavelength_nm"
    /// and "thickness_mm".
    pub fn all_curves(&self) -> Spectra {
        let wavelengths = Self::photon_wavelengths();
        let count = self.tablets.len();
        let rows = (0..count).flat_map(|row| vec![row; wavelengths.len()]);
        let values = (0..count).flat_map(|row| self.curves(row).into_matrix().into_vec()).collect();
        let build = || {
            let labels = self.transmittance.select(rows)?;
            let columns = labels.columns().iter().filter(|column| column.name() == "thickness_mm");
            let set = Spectra::new(time_axis(), Matrix::new(values, CHANNELS)?)?
                .with_names(labels.names())?
                .with_column(Column::numbers("wavelength_nm", wavelengths.repeat(count)))?;
            columns.cloned().try_fold(set, Spectra::with_column)
        };
        build().expect("the sizes agree")
    }

    /// The response, ready to be saved.
    pub fn response_as_set(&self) -> Spectra {
        Matrix::from_rows([self.response.values()])
            .and_then(|values| Spectra::new(time_axis(), values))
            .expect("the sizes agree")
    }

    /// The paper's four comparisons: a name, and the rows to train on. The rest are the test set.
    pub fn comparisons(&self) -> [(&'static str, Vec<usize>); 4] {
        let rows = 0..self.tablets.len();
        let mut thin_first: Vec<usize> = rows.clone().collect();
        thin_first
            .sort_by(|&a, &b| self.tablets[a].thickness.total_cmp(&self.tablets[b].thickness));
        [
            ("half", rows.clone().step_by(2).collect()),
            ("thinnest", thin_first[..17].to_vec()),
            ("thickest", thin_first[thin_first.len() - 12..].to_vec()),
            ("coarsest", rows.filter(|&row| self.tablets[row].sieve == "coarse").collect()),
        ]
    }
}
