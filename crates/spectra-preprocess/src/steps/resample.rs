use super::prelude::*;

/// Interpolates onto another axis: linearly, as `numpy.interp` does, or by the cubic through the
/// four nearest points.
///
/// It never extrapolates, and does not smooth: before going to a much coarser axis, smooth, or the
/// points in between are simply lost. Text: `resample(from=400,to=1800,step=2)`,
/// `resample(from=400,to=1800,points=701)` or `resample(like=FILE)`, each with an optional `order=3`.
///
/// ```
/// use spectra_preprocess::{Axis, AxisUnit, Pipeline, Resample, Spectrum};
///
/// let uneven = Spectrum::new(Axis::new([4.0, 3.0, 0.0], AxisUnit::Unknown)?, [1.0, 6.0, 0.0])?;
/// let even = Pipeline::new().then(Resample::onto(Axis::channels(5)?)).apply(&uneven)?;
/// assert_eq!(even.values(), [0.0, 2.0, 4.0, 6.0, 1.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if the new axis reaches past the old one, or has another unit.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Resample {
    axis: Axis,
    order: usize,
    /// What the pipeline's text calls an axis that was not given by its ends.
    source: Option<String>,
}

impl Resample {
    /// Interpolates linearly onto `axis`.
    pub fn onto(axis: Axis) -> Self {
        let source = (axis.view().even_spacing().is_none()).then(|| "<given>".into());
        Self { axis, order: 1, source }
    }

    /// Interpolates by cubics instead, which flattens narrow bands less.
    #[must_use]
    pub fn cubic(self) -> Self {
        Self { order: 3, ..self }
    }

    fn parse_ends(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        const MOST_POINTS: f64 = 1e7;
        let (from, to): (f64, f64) = (arguments.required("from")?, arguments.required("to")?);
        let (last, intervals) =
            match (arguments.optional::<f64>("step")?, arguments.optional::<usize>("points")?) {
                (Some(step), None) => {
                    let intervals = num_traits::Float::floor((to - from).abs() / step.abs() + 1e-9);
                    (from + intervals * step.copysign(to - from), intervals)
                }
                (None, Some(points)) => (to, points as f64 - 1.0),
                _ => return Err("give either step= or points=".into()),
            };
        if !(1.0..MOST_POINTS).contains(&intervals) {
            return Err("the new axis must have from 2 to 10 million points".into());
        }
        let axis =
            Axis::evenly_spaced(from, last, intervals as usize + 1, crate::AxisUnit::Unknown);
        axis.map(Self::onto).map_err(|error| alloc::format!("{error}"))
    }
}

impl Parse for Resample {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let step = match arguments.references("like")?.first() {
            Some(like) => Self {
                source: like.source().map(String::from),
                ..Self::onto(like.spectrum.axis().clone())
            },
            None => Self::parse_ends(arguments)?,
        };
        Ok(Self { order: arguments.or("order", 1)?, ..step })
    }
}

impl Preprocessor for Resample {
    const NAME: &str = "resample";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        let axis = self.axis.view();
        let ends =
            || Settings::of("from", axis.first()).and("to", axis.last()).and("points", axis.len());
        self.source
            .as_ref()
            .map_or_else(ends, |source| Settings::of("like", source))
            .unless("order", self.order, 1)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        Error::check_setting("order", self.order as f64, matches!(self.order, 1 | 3), "1 or 3")?;
        let old = axis.view();
        let x = axis.values();
        let width = self.order + 1;
        check_points(axis, width, "more than the order")?;
        if !old.unit().agrees_with(self.axis.unit()) {
            old.check_same(self.axis.view())?;
        }

        check_room("the weights of the interpolation", self.axis.len(), width + 1)?;

        // Along the old axis's direction, so that both directions are one case.
        let sign = old.mean_spacing().signum();
        let slack = 1e-6 * old.mean_spacing().abs();
        let mut starts = Vec::new();
        for &position in self.axis.values() {
            if sign * (position - old.first()) < -slack || sign * (position - old.last()) > slack {
                return Err(Error::outside_axis(position, position, old.summary()));
            }
            let above = x.partition_point(|&known| sign * known < sign * position);
            starts.push(above.saturating_sub(width / 2).min(x.len() - width));
        }
        let weights = Matrix::from_fn(starts.len(), width, |i, k| {
            let near = &x[starts[i]..][..width];
            let position = self.axis.values()[i];
            (0..width)
                .filter(|&j| j != k)
                .map(|j| (position - near[j]) / (near[k] - near[j]))
                .product()
        });

        let read = starts
            .iter()
            .fold(x.len()..0, |read, &start| read.start.min(start)..read.end.max(start + width));
        let unit = if self.axis.unit() == crate::AxisUnit::Unknown {
            old.unit()
        } else {
            self.axis.unit()
        };
        Ok(banded((axis, &self.axis.clone().with_unit(unit)), &starts, &weights, &[])?
            .reading(read))
    }
}

/// Each output point from a run of input points, plus any offset.
pub(super) fn banded<T: Real>(
    axes: (&Axis, &Axis),
    starts: &[usize],
    weights: &Matrix,
    offsets: &[f64],
) -> Result<Operation<T>, Error> {
    // The starts are stored among the coefficients, where an `f32` counts exactly to 2²⁴.
    check_count("the number of points", axes.0.len(), 1, 1 << 24, "at most 2²⁴")?;
    for &start in starts {
        Error::check_index(
            "point",
            start.saturating_add(weights.columns().saturating_sub(1)),
            axes.0.len(),
        )?;
    }
    Error::check_length("the weights", starts.len(), weights.rows())?;
    let starts: Vec<f64> = starts.iter().map(|&start| start as f64).collect();
    Operation::staged(
        Kind::Banded { width: weights.columns() },
        axes,
        &[&starts, weights.as_slice(), offsets],
    )
}
