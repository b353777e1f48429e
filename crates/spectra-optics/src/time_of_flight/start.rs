//! A first guess at µa and µs′, from the curve alone.

use nalgebra::{Matrix3, Vector3};
use spectra_core::vector;

use super::channels::highest;
use crate::photon::Face;
use crate::{Geometry, Medium};

/// The limits of µs′ per mm. The source must lie inside a slab.
pub(super) fn scattering_limits(geometry: Geometry) -> (f64, f64) {
    let least = (1.5 / geometry.thickness).max(1e-4);
    (least, 1e5 * least.max(1.0))
}

/// Near its peak, a pulse goes as t^−p·exp(−ρ²/4Dvt − c·t), with ρ the distance to the detector.
/// The logarithm of that is linear in 1/t and t. `first` is the time of flight of `values[0]`.
pub(super) fn guess(geometry: Geometry, values: &[f64], first: f64, width: f64) -> Medium {
    const GROUPS: usize = 16;
    let through = geometry.face == Face::Back;
    let power = if through && geometry.distance.is_some() { 3.5 } else { 2.5 };
    let peak = (first + width * highest(values).0 as f64).max(width);

    let mut gram = Matrix3::zeros();
    let mut moments = Vector3::zeros();
    let size = values.len().div_ceil(GROUPS);
    for (nth, group) in values.chunks(size).enumerate() {
        let middle = (nth * size) as f64 + (group.len() - 1) as f64 / 2.0;
        let t = (first + width * middle) / peak;
        let y = vector::mean(group);
        if t > 0.2 && y > 0.0 {
            let terms = Vector3::new(1.0, -t.recip(), -t);
            gram += y * terms * terms.transpose();
            moments += y * (y.ln() + power * t.ln()) * terms;
        }
    }
    // At the peak, where t = 1, the coefficient of 1/t is p + c.
    let (rise, decay) = match gram.cholesky().map(|factor| factor.solve(&moments)) {
        Some(found) if found[1] > 0.3 * power && found[1] < 1e4 => (found[1], found[2]),
        _ => (power, 0.0),
    };

    let speed = geometry.speed();
    let (least, most) = scattering_limits(geometry);
    let mut medium = Medium { mua: 0.0, musp: most };
    for _ in 0..3 {
        let light = geometry.transport(medium);
        let across = if through { light.span } else { light.depth };
        let squared = across.powi(2) + geometry.distance.unwrap_or(0.0).powi(2);
        medium.musp = (4.0 * speed * rise * peak / (3.0 * squared)).max(least).min(most);
        // Light that escapes through the faces of a slab looks like absorption.
        let escape = 3.0 * light.diffusion / light.span.powi(2);
        medium.mua = (decay / (peak * speed) - escape).max(0.0);
    }
    medium
}
