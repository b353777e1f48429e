//! The light that leaves under a steady beam.

use core::f64::consts::PI;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::geometry::{Face, Transport};

const TOLERANCE: f64 = 1e-10;
/// The slowest case, with no absorption, needs a few hundred.
const MOST_TERMS: usize = 10_000;

pub(super) fn signal(light: &Transport) -> f64 {
    let kappa = (light.mua / light.diffusion).sqrt();
    match light.geometry.distance {
        None => whole_face(light, kappa),
        // The mirror sources cancel to the exponential of minus this.
        Some(r) if r * (kappa.hypot(PI / light.span) - kappa) > 3.0 => modes(light, kappa, r),
        Some(r) => mirrors(light, kappa, r),
    }
}

fn whole_face(light: &Transport, kappa: f64) -> f64 {
    let &Transport { depth, edge, span, .. } = light;
    let rest = light.geometry.thickness - depth;
    let (ahead, behind) =
        if light.geometry.face == Face::Back { (rest, depth) } else { (depth, rest) };
    // The ratio of the two sinh, with their growing exponentials taken out.
    let share = if span.is_infinite() {
        1.0
    } else if kappa * span < 1e-17 {
        (behind + edge) / span
    } else {
        (-2.0 * kappa * (behind + edge)).exp_m1() / (-2.0 * kappa * span).exp_m1()
    };
    share * (-kappa * ahead).exp() * (1.0 + (-2.0 * kappa * edge).exp()) / 2.0
}

fn mirrors(light: &Transport, kappa: f64, r: f64) -> f64 {
    let over = |m: f64, term: &dyn Fn(f64, f64) -> f64| -> f64 {
        light.sources(m).iter().map(|source| term(source.z, source.z.hypot(r))).sum()
    };
    let potential = |_, rho: f64| (-kappa * rho).exp() / rho;
    let flux = |z: f64, rho: f64| z * (1.0 + kappa * rho) * potential(z, rho) / (rho * rho);

    let mut sum = over(0.0, &flux);
    let mut estimate = sum;
    if light.span.is_finite() {
        for m in (1..MOST_TERMS).map(|m| m as f64) {
            sum += over(m, &flux) + over(-m, &flux);
            // The flux is the potential's slope, so the sources still to come add up to about this.
            let tail =
                (over(m + 0.5, &potential) - over(-m - 0.5, &potential)) / (2.0 * light.span);
            let change = sum + tail - estimate;
            estimate = sum + tail;
            if m > 2.0 && m * change.abs() <= TOLERANCE * estimate.abs() {
                break;
            }
        }
    }
    estimate / (4.0 * PI)
}

/// Σ ±k·sin(k·(z₀ + zₑ))·cos(k·zₑ)·K₀(r·√(k² + κ²))/(π·L), over k = n·π/L.
fn modes(light: &Transport, kappa: f64, r: f64) -> f64 {
    let mut sum = 0.0;
    for n in 1..MOST_TERMS {
        let k = n as f64 * PI / light.span;
        let size = k * bessel_k0(r * k.hypot(kappa));
        let shape = (k * (light.depth + light.edge)).sin() * (k * light.edge).cos();
        sum += light.mode_sign(n) * shape * size;
        if size <= TOLERANCE * sum.abs() {
            break;
        }
    }
    sum / (PI * light.span)
}

/// K₀(x) = ∫ exp(−x·cosh u) du for x ≥ 3, where the trapezoid rule is exact to rounding.
fn bessel_k0(x: f64) -> f64 {
    let step = 0.35 / x.sqrt();
    let terms = (1..=26).map(|nth| (-x * (f64::from(nth) * step).cosh()).exp());
    step * ((-x).exp() / 2.0 + terms.sum::<f64>())
}
