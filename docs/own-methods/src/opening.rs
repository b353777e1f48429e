use spectra_preprocess::{Axis, CoreError, Operation, Preprocessor, Real, Remarks, Settings};

/// Subtracts the morphological opening: the highest that a level ruler can be pushed up from below.
///
/// The baseline is max(min(y)), each taken over `half_width` to either side, in axis units. Bands
/// that are narrower than the ruler stay.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    pub half_width: f64,
}

impl Preprocessor for Opening {
    const NAME: &str = "opening";

    fn settings(&self) -> Settings {
        Settings::of("half-width", self.half_width)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
        if !(self.half_width > 0.0 && self.half_width.is_finite()) {
            return Err(CoreError::Unsuitable("the half width must be a number above 0"));
        }
        let window = |x: &f64| axis.view().range(x - self.half_width, x + self.half_width);
        let windows = axis.values().iter().map(window).collect::<Result<Vec<_>, _>>()?;

        Ok(Operation::with_scratch(axis, axis.len(), move |input: &[T], output, floor| {
            for (floor, window) in floor.iter_mut().zip(&windows) {
                let values = input[window.clone()].iter().map(|value| value.widen());
                *floor = values.fold(f64::INFINITY, f64::min);
            }
            for ((result, value), window) in output.iter_mut().zip(input).zip(&windows) {
                let baseline = floor[window.clone()].iter().copied().fold(f64::MIN, f64::max);
                *result = *value - T::of(baseline);
            }
            Ok(Remarks::default())
        }))
    }
}
