//! Pazesh et al., eqs. 8-11, in their symbols.

use spectra_core::vector;
use spectra_preprocess::{Area, Step};

use crate::{Model, SpectrumView};

/// The variance from the end points and from the interior, if the formulae hold for this model.
pub(super) fn variances(model: &Model, raw: SpectrumView<'_>, sds: &[f64]) -> Option<[f64; 2]> {
    let phases = model.phases()?;
    let axis = model.plan().output_axis().view();
    let p = phases.loading()?;
    let dx = axis.even_spacing()?.abs();
    let s = sds[0];
    let is_recipe_a = match model.plan().steps().steps() {
        [Step::Line(_), Step::Area(area)] | [Step::Crop(_), Step::Line(_), Step::Area(area)] => {
            *area == Area::new()
        }
        _ => false,
    };
    if !is_recipe_a || model.plan().end_points().len() != 2 || sds.iter().any(|&sd| sd != s) {
        return None;
    }

    let z = raw
        .crop(axis.first(), axis.last())
        .ok()
        .map(SpectrumView::values)
        .filter(|z| z.len() == p.len())?;
    let n = (z.len() - 1) as f64;
    let span = axis.last() - axis.first();
    let x: Vec<f64> =
        axis.values().iter().map(|x| x - f64::midpoint(axis.first(), axis.last())).collect();
    let k = (z[z.len() - 1] - z[0]) / span;
    let middle = f64::midpoint(z[0], z[z.len() - 1]);
    let area = (dx * (vector::sum(z) - (n + 1.0) * middle)).abs();
    // The loading is 0 at both ends and sums to 0, so these sums are over the interior, and N needs no offset.
    let px = vector::dot(p, &x);
    let big_n = vector::dot(p, z) - k * px;

    let slope = phases.curve().slope(big_n / area).ok()?;
    let variance = |of_numerator: f64, of_area: f64| {
        (slope * s).powi(2) * (of_numerator / area.powi(2) + big_n.powi(2) * of_area / area.powi(4))
    };
    Some([
        variance(2.0 * (px / span).powi(2), ((n - 1.0) * dx).powi(2) / 2.0),
        variance(vector::dot(p, p), (n - 1.0) * dx * dx),
    ])
}
