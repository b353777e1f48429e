use crate::table::Table;

/// A curve that depends on parameters. It holds its own abscissae, and any scratch that it needs.
///
/// A closure `|parameters: &[f64], values: &mut [f64]|` is a model with numerical derivatives.
///
/// ```
/// use spectra_fit::{Jacobian, LeastSquares, Model, Parameter};
///
/// struct PowerLaw([f64; 3]);
///
/// impl Model for PowerLaw {
///     fn values(&mut self, p: &[f64], values: &mut [f64]) {
///         values.copy_from_slice(&self.0.map(|x| p[0] * x.powf(p[1])));
///     }
///
///     fn derivatives(&mut self, p: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
///         jacobian.column(0).copy_from_slice(&self.0.map(|x| x.powf(p[1])));
///         jacobian.column(1).copy_from_slice(&self.0.map(|x| p[0] * x.powf(p[1]) * x.ln()));
///         true
///     }
/// }
///
/// let start = [Parameter::new(1.0), Parameter::new(1.0)];
/// let found = LeastSquares::new(&start).solve(&mut PowerLaw([1.0, 2.0, 3.0]), &[3.0, 12.0, 27.0])?;
/// assert!((found.values()[1] - 2.0).abs() < 1e-9);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
pub trait Model {
    /// Writes the model's value for each observation. The parameters are always within their
    /// bounds. A NaN or an infinity makes the solver try a shorter step.
    fn values(&mut self, parameters: &[f64], values: &mut [f64]);

    /// Writes ∂value/∂parameter for each parameter that is not fixed, and returns `true`. The
    /// default returns `false`, which asks for central differences.
    ///
    /// The last call of [`values`](Self::values) had the same parameters, so its work can be reused.
    fn derivatives(&mut self, parameters: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
        let _ = (parameters, jacobian);
        false
    }
}

impl<F: FnMut(&[f64], &mut [f64])> Model for F {
    fn values(&mut self, parameters: &[f64], values: &mut [f64]) {
        self(parameters, values);
    }
}

/// Where a [`Model`] writes its derivatives.
#[derive(Debug)]
pub struct Jacobian<'a> {
    pub(crate) columns: &'a mut Table,
}

impl Jacobian<'_> {
    /// The derivatives by one parameter, one for each observation. Overwrite them all.
    ///
    /// # Panics
    /// If there is no such parameter.
    pub fn column(&mut self, parameter: usize) -> &mut [f64] {
        self.columns.row_mut(parameter)
    }
}

/// A [`Model`] in either precision.
pub(crate) trait Curve<T> {
    fn values(&mut self, parameters: &[f64], values: &mut [T]);

    /// `columns` has a row for each parameter.
    fn derivatives(&mut self, parameters: &[f64], columns: &mut Table<T>) -> bool;
}

pub(super) struct Exact<'a>(pub &'a mut dyn Model);

impl Curve<f64> for Exact<'_> {
    fn values(&mut self, parameters: &[f64], values: &mut [f64]) {
        self.0.values(parameters, values);
    }

    fn derivatives(&mut self, parameters: &[f64], columns: &mut Table) -> bool {
        self.0.derivatives(parameters, &mut Jacobian { columns })
    }
}
