use super::prelude::*;

/// Keeps the points from one position to another, ends included.
///
/// Positions are in axis units, in either order. A range may reach past the axis.
/// Text: `crop(from=319,to=491)`.
///
/// ```
/// use spectra_preprocess::{Axis, Crop, Pipeline};
///
/// let plan = Pipeline::new().then(Crop::new(7.5, 4.0)).plan::<f64>(&Axis::channels(10)?)?;
/// assert_eq!(plan.output_axis().values(), [4.0, 5.0, 6.0, 7.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if the range holds no point.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Crop {
    span: Span,
}

impl Crop {
    /// Keeps the points from `from` to `to`.
    pub fn new(from: f64, to: f64) -> Self {
        Self { span: Span::new(from, to) }
    }
}

impl Parse for Crop {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self::new(arguments.required("from")?, arguments.required("to")?))
    }
}

impl Preprocessor for Crop {
    const NAME: &str = "crop";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        self.span.settings()
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let kept = self.span.points(axis)?;
        let cropped = axis.view().slice(kept.clone())?.into();
        Ok(Operation::staged(Kind::Crop { start: kept.start }, (axis, &cropped), &[])?
            .reading(kept))
    }
}
