//! The amounts of known components in any number of spectra.

use spectra_core::vector::dot;
use spectra_multivariate::{Cls, ClsModel, Error, component_names};

use super::Amounts;
use crate::{Driver, JobError, Matrix, Spectra};

const RESIDUAL: &str = "residual_sd";

/// Components with their names, ready for [`Driver::unmix`], which has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct KnownComponents {
    model: ClsModel,
    names: Vec<String>,
}

impl KnownComponents {
    /// From pure spectra, whose names name the components. One that is a bare number becomes c1,
    /// c2 and so on, as in a heading it would read as a point of an axis.
    ///
    /// # Errors
    /// [`JobError::Dependent`]; [`JobError::Multivariate`] as for [`Cls::with_pure`], and for a name
    /// that is used twice or is that of another column.
    pub fn of_pure(settings: &Cls, pure: &Spectra) -> Result<Self, JobError> {
        Self::named(settings.with_pure(pure), &pure.names())
    }

    /// From mixtures of known composition, whose reference columns of these names hold the amounts.
    ///
    /// # Errors
    /// [`JobError::Column`], and as [`of_pure`](Self::of_pure) and [`Cls::fit`].
    pub fn of_standards(
        settings: &Cls,
        standards: &Spectra,
        constituents: &[impl AsRef<str>],
    ) -> Result<Self, JobError> {
        let given: Vec<String> = constituents.iter().map(|name| name.as_ref().into()).collect();
        let columns: Result<Vec<_>, _> = given.iter().map(|name| standards.numbers(name)).collect();
        let amounts = Matrix::from_rows(columns?)?.view().transposed();
        Self::named(settings.fit(standards, &amounts), &given)
    }

    /// The model that unmixes.
    pub fn model(&self) -> &ClsModel {
        &self.model
    }

    fn named(model: Result<ClsModel, Error>, given: &[String]) -> Result<Self, JobError> {
        match model {
            Err(Error::Dependent { what, component, .. }) => {
                Err(JobError::Dependent { what, name: given[component].clone() })
            }
            model => {
                Ok(Self { model: model?, names: component_names(given, given.len(), RESIDUAL)? })
            }
        }
    }
}

impl Driver<'_> {
    /// Finds the amounts of known components in each spectrum, by classical least squares
    /// ([`Cls`] has the equations). Put their spectra through [`companions`](Self::companions) first.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, KnownComponents, Matrix, Spectra};
    /// use spectra_multivariate::Cls;
    ///
    /// let axis = Axis::channels(3)?;
    /// let pure = Spectra::new(axis.clone(), Matrix::from_rows([[1.0, 2.0, 0.0], [0.0, 1.0, 3.0]])?)?;
    /// let pixels = Matrix::from_rows([[0.25, 1.25, 2.25], [1.0, 2.0, 0.0]])?;
    /// let cube = Cube::new(Spectra::new(axis, pixels)?, 1, 2)?;
    ///
    /// let driver = Driver::new(&cube)?;
    /// let pure = driver.companions(&pure.with_names(["drug", "filler"])?)?.spectra;
    /// let found = driver.unmix(&KnownComponents::of_pure(&Cls::new(), &pure)?)?;
    /// let (name, map) = found.maps().next().unwrap()?;
    /// assert!(name == "drug" && (map.matrix()[(0, 0)] - 0.25).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Multivariate`] for components on another axis; [`JobError::NoUsableSpectrum`];
    /// as [`tabulate`](Self::tabulate).
    pub fn unmix(&self, known: &KnownComponents) -> Result<Amounts, JobError> {
        let KnownComponents { model, names } = known;
        let errors = names.iter().map(|name| format!("{name}_se"));
        let columns = names.iter().cloned().chain([RESIDUAL.into()]).chain(errors);
        let mut all_squares = 0.0;
        let mut all_left = 0.0;
        let table = self.tabulate("unmixing", columns, |chunk, findings| {
            let found = model.unmix(chunk.sound())?;
            let mut squares = 0.0;
            for (at, values) in chunk.sound().matrix().iter_rows().enumerate() {
                let residual = found.residual_sd[at];
                if !residual.is_nan() {
                    squares += dot(values, values);
                    let numbers = found.amounts.row(at).iter().chain([&residual]);
                    findings.set(at, numbers.chain(found.standard_errors.row(at)).copied())?;
                }
            }
            all_squares += squares;
            all_left += squares * found.lack_of_fit_pct.powi(2);
            found.failures.iter().try_for_each(|(at, cause)| findings.fail(*at, cause))
        })?;

        let lack_of_fit_pct = if all_left == 0.0 { 0.0 } else { (all_left / all_squares).sqrt() };
        let components = Spectra::new(self.axis().clone(), model.pure().cast())?
            .with_names(names)?
            .with_quantity(self.outline().quantity);
        Amounts::new(self, table, components, lack_of_fit_pct, |_, values| {
            Ok(model.residual(values)?)
        })
    }
}
