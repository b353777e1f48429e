use argmin::core::{CostFunction, Executor, State, TerminationReason};
use argmin::solver::brent::BrentRoot;
use spectra_core::Error as Core;

use crate::{Error, Geometry, Medium, PerLength};

/// ln(model/signal) against √µa, which is nearly a straight line.
struct Excess {
    geometry: Geometry,
    musp: f64,
    signal: f64,
}

impl Excess {
    fn at(&self, root: f64) -> Result<f64, Error> {
        let model = self.geometry.steady_state(Medium { mua: root * root, musp: self.musp })?;
        Ok((model / self.signal).max(1e-100).ln())
    }
}

impl CostFunction for Excess {
    type Param = f64;
    type Output = f64;

    fn cost(&self, root: &f64) -> Result<f64, argmin::core::Error> {
        Ok(self.at(*root)?)
    }
}

impl Geometry {
    /// The µa at which [`steady_state`](Self::steady_state) gives `signal`, by Brent's method.
    ///
    /// A spectrometer collects only a share of the light: divide its reading by that share first,
    /// or let a [`ScatterCorrection`](crate::ScatterCorrection) find it.
    ///
    /// ```
    /// use spectra_optics::{Geometry, Length, PerLength};
    ///
    /// let tablet = Geometry::slab_transmission(Length::mm(2.3), 1.5)?;
    /// let absorption = tablet.absorption_from(8.943e-3, PerLength::per_mm(50.0))?;
    /// assert!((absorption.as_per_mm() - 0.01).abs() < 1e-6);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooBright`]; [`Error::Core`] unless the signal and µs′ are above 0, as
    /// [`steady_state`](Self::steady_state), or if no µa up to 10⁴·µs′ is dark enough.
    pub fn absorption_from(self, signal: f64, scattering: PerLength) -> Result<PerLength, Error> {
        Core::check_positive("the signal", signal)?;
        let clear = Medium::new(PerLength::default(), scattering)?;
        let most = self.steady_state(clear)?;
        if signal >= most {
            let is_clear = signal <= most * (1.0 + 1e-9);
            return is_clear.then(PerLength::default).ok_or(Error::TooBright { signal, most });
        }
        let excess = Excess { geometry: self, musp: clear.musp, signal };
        let mut low = 0.0;
        let mut high = 0.025 * clear.musp.sqrt();
        while excess.at(high)? > 0.0 {
            let holds = high * high < 1e4 * clear.musp;
            Core::check_setting("the signal", signal, holds, "one that some absorption gives")?;
            low = high;
            high *= 2.0;
        }
        let search = Executor::new(excess, BrentRoot::new(low, high, 1e-13 * high));
        let ended = search.configure(|state| state.max_iters(200)).run().ok().map(|run| run.state);
        let root = ended
            .filter(|end| end.get_termination_reason() == Some(&TerminationReason::SolverConverged))
            .and_then(|end| end.param)
            .ok_or(Core::Unsuitable("the search for µa did not converge"))?;
        Ok(PerLength::per_mm(root * root))
    }
}
