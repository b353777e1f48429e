use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Poisson, StandardNormal};
use rand_pcg::Pcg64;
use spectra_core::Matrix;

/// Random numbers that depend on a seed alone.
#[derive(Clone, Debug)]
pub struct Random(Pcg64);

impl Random {
    /// Starts the sequence that `seed` names.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    /// Uniform between `low` and `high`.
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// Normal, with mean 0 and standard deviation 1.
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Exponential, with mean 1.
    pub fn exponential(&mut self) -> f64 {
        self.0.sample(Exp1)
    }

    /// A count with this mean; 0 unless the mean is above 0.
    pub fn poisson(&mut self, mean: f64) -> f64 {
        Poisson::new(mean).map_or(0.0, |counts| self.0.sample(counts))
    }

    /// A table of standard normal values.
    pub fn normal_matrix(&mut self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |_, _| self.normal())
    }

    /// Adds white noise with standard deviation `sd`.
    pub fn add_noise(&mut self, values: &mut [f64], sd: f64) {
        for value in values {
            *value += sd * self.normal();
        }
    }
}
