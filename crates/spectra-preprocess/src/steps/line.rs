use super::least_squares::LocalPolynomial;
use super::prelude::*;
use crate::SavitzkyGolay;

/// Subtracts the straight line through the two end points: yᵢ − y₀ − (yₙ − y₀)·(xᵢ − x₀)/(xₙ − x₀).
///
/// Source: Pazesh, methods A and B. Noise in an end point shifts the whole result, so method B
/// takes the end values from a Savitzky-Golay fit. Text: `line`, or `line(from=319,to=491,window=9,order=3)`.
///
/// ```
/// use spectra_preprocess::{Axis, Line, Pipeline, Spectrum};
///
/// let sloping = Spectrum::new(Axis::channels(5)?, [1.0, 2.0, 7.0, 4.0, 5.0])?;
/// assert_eq!(Pipeline::new().then(Line::new()).apply(&sloping)?.values(), [0.0, 0.0, 4.0, 0.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for fewer than 2 points, and as [`SavitzkyGolay`].
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Line {
    span: Span,
    smoothing: Option<[usize; 2]>,
}

impl Line {
    /// Through the first and the last point.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the end points of this range, and keeps only the range. Unlike a crop before the step,
    /// this lets a smoothing window reach beyond the range, and so be centred on its end.
    pub fn between(from: f64, to: f64) -> Self {
        Self { span: Span::new(from, to), smoothing: None }
    }

    /// Takes each end value from a polynomial of this `order` through `window` points.
    #[must_use]
    pub fn smoothed(self, window: usize, order: usize) -> Self {
        Self { smoothing: Some([window, order]), ..self }
    }

    /// The number of points behind each end value.
    pub(crate) fn window(&self) -> usize {
        self.smoothing.map_or(1, |[window, _]| window)
    }

    /// The first point that the value at `end` is read from, and the weights from there on.
    fn end_value(&self, axis: &Axis, end: usize) -> Result<(usize, Vec<f64>), Error> {
        let Some([window, order]) = self.smoothing else { return Ok((end, alloc::vec![1.0])) };
        SavitzkyGolay::new(window, order).check(axis.len())?;
        let first = end.saturating_sub(window / 2).min(axis.len() - window);
        let near = LocalPolynomial::new(&axis.values()[first..first + window], order)?;
        Ok((first, near.weights(end - first, 0)))
    }
}

impl Parse for Line {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let span = Span::parse(arguments)?;
        match (arguments.optional("window")?, arguments.optional("order")?) {
            (None, Some(_)) => Err(arguments.missing("window")),
            (window, order) => {
                Ok(Self { span, smoothing: window.map(|window| [window, order.unwrap_or(3)]) })
            }
        }
    }
}

impl Preprocessor for Line {
    const NAME: &str = "line";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        match self.smoothing {
            Some([window, order]) => self.span.settings().and("window", window).and("order", order),
            None => self.span.settings(),
        }
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let kept = self.span.points(axis)?;
        let range = Axis::from(axis.view().slice(kept.clone())?);
        check_points(&range, 2, "at least 2")?;
        let (first, last) = (range.view().first(), range.view().last());
        let fractions: Vec<f64> =
            range.values().iter().map(|x| (x - first) / (last - first)).collect();
        let (head_start, head) = self.end_value(axis, kept.start)?;
        let (tail_start, tail) = self.end_value(axis, kept.end - 1)?;
        let window = self.window();
        let kind = Kind::Line { start: kept.start, head_start, tail_start, window };
        let operation = Operation::staged(kind, (axis, &range), &[&head, &tail, &fractions])?;
        Ok(operation.reading(head_start..tail_start + window))
    }
}
