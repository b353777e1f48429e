//! How each penalised baseline weighs the points for its next fit.

use spectra_core::simd::{Lanes, Vector, exp};

use super::whittaker::{Negatives, SLOTS, Slot};

/// The rule that turns residuals r = y − z into weights.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weighting {
    /// All weights stay 1: the Whittaker smoother.
    Uniform,
    /// AsLS: this weight where r > 0, and 1 minus it elsewhere.
    Asymmetric(f64),
    /// arPLS: 1/(1 + exp(2·(r − (2s − m))/s)), with the mean m and standard deviation s of the negative r.
    Logistic,
    /// airPLS: exp(t·|r|/Σ|negative r|) where r < 0 in fit t, and 0 elsewhere.
    Exponential,
}

impl Weighting {
    /// Replaces the weights after fit number `fits`. Returns Σ(new − old)² / Σ old².
    #[inline(always)]
    pub(super) fn update<L: Lanes<f64>>(
        self,
        lanes: L,
        cells: &mut [f64],
        below: &Negatives<L::Vector>,
        fits: L::Vector,
    ) -> L::Vector {
        let zero = lanes.splat(0.0);
        let one = lanes.splat(1.0);
        let two = lanes.splat(2.0);
        let mean = below.sum / below.count;
        let sd = ((below.squares - mean * below.sum) / (below.count - one))
            .max(mean * mean * lanes.splat(1e-20))
            .sqrt();
        let steepness = two / sd;
        let midpoint = two * sd - mean;
        let growth = fits.min(lanes.splat(50.0)) / below.sum;

        let mut change = zero;
        let mut size = zero;
        for cell in cells.chunks_exact_mut(SLOTS * L::WIDTH) {
            let residual = Slot::Residual.load(lanes, cell);
            let old = Slot::Weight.load(lanes, cell);
            let new = match self {
                Self::Uniform => old,
                Self::Asymmetric(above) => {
                    zero.if_less(residual, lanes.splat(above), lanes.splat(1.0 - above))
                }
                // The bounds keep weights from becoming subnormal numbers, which are slow.
                Self::Logistic => {
                    one / (one
                        + exp(lanes, (steepness * (residual - midpoint)).min(lanes.splat(150.0))))
                }
                Self::Exponential => {
                    residual.if_less(zero, exp(lanes, (growth * residual).max(zero)), zero)
                }
            };
            Slot::Weight.store(cell, new);
            change = (new - old).mul_add(new - old, change);
            size = old.mul_add(old, size);
        }
        change / size
    }
}

#[cfg(test)]
mod tests {
    use spectra_core::simd::{Kernel, dispatch};

    use super::*;

    struct FirstAirPlsWeights([f64; 3]);

    impl Kernel<f64> for FirstAirPlsWeights {
        type Output = [f64; 3];

        fn run<L: Lanes<f64>>(self, lanes: L) -> [f64; 3] {
            let one = lanes.single();
            let mut cells = self.0.map(|residual| [0.0, 1.0, 0.0, 0.0, residual]);
            let below =
                Negatives { count: one.splat(2.0), sum: one.splat(-3.0), squares: one.splat(5.0) };
            Weighting::Exponential.update(one, cells.as_flattened_mut(), &below, one.splat(1.0));
            cells.map(|cell| cell[Slot::Weight as usize])
        }
    }

    #[test]
    fn airpls_weights_grow_with_the_size_of_a_negative_residual() {
        let expected = [(2.0_f64 / 3.0).exp(), (1.0_f64 / 3.0).exp(), 0.0];
        spectra_testkit::assert_close(
            &dispatch(FirstAirPlsWeights([-2.0, -1.0, 3.0])),
            &expected,
            1e-15,
        );
    }
}
