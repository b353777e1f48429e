//! The weights of a sliding window, planned for an axis.

use spectra_core::Task;

use super::prelude::*;

pub(super) struct Sliding {
    window: usize,
    edges: Vec<f64>,
    interior: Vec<f64>,
    /// The most that it can enlarge an error.
    gain: f64,
}

impl Sliding {
    /// `weights(first, at)` gives the weights on the `window` points from `first` on, for the result
    /// at the `at`th of them. On an even axis every interior point shares one set.
    pub fn new(
        axis: &Axis,
        window: usize,
        mut weights: impl FnMut(usize, usize) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        let half = window / 2;
        let last_window = axis.len() - window;
        let sets = if axis.view().even_spacing().is_some() { 1 } else { last_window + 1 };
        check_room("the window's weights", sets + window, window)?;
        let mut gain = 0.0_f64;
        let mut weights = |first, at| {
            Task::checkpoint()?;
            let weights = weights(first, at)?;
            gain = gain.max(weights.iter().map(|weight| weight.abs()).sum());
            Ok::<_, Error>(weights)
        };
        let mut run = |points: &mut dyn Iterator<Item = (usize, usize)>| {
            let sets =
                points.map(|(first, at)| weights(first, at)).collect::<Result<Vec<_>, _>>()?;
            Ok::<_, Error>(Matrix::from_rows(sets)?.view().transposed().into_vec())
        };
        let edges = [
            run(&mut (0..half).map(|at| (0, at)))?,
            run(&mut (half + 1..window).map(|at| (last_window, at)))?,
        ]
        .concat();
        let interior = run(&mut (0..sets).map(|first| (first, half)))?;
        Ok(Self { window, edges, interior, gain })
    }

    pub fn apply(&self, input: &[f64], output: &mut [f64]) -> Result<(), Error> {
        kernels::Filter::new(self.window, &self.edges, &self.interior)?.apply(input, output)
    }

    pub fn into_operation<T: Real>(self, axis: &Axis) -> Result<Operation<T>, Error> {
        let operation = Operation::staged(
            Kind::Filter { window: self.window },
            (axis, axis),
            &[&self.edges, &self.interior],
        );
        Ok(operation?.cancelling(4.0 * self.gain))
    }
}
