//! The error of the vector functions, measured against the standard library's.

use spectra_core::Real;
use spectra_core::simd::{self, Kernel, Lanes, Single, Vector};
use spectra_testkit::Random;

#[derive(Clone, Copy, Debug)]
enum Function {
    Exp,
    Ln,
    Atan,
}

#[derive(Clone, Copy)]
struct Apply<'a, T>(Function, &'a [T]);

impl<T: Real> Kernel<T> for Apply<'_, T> {
    type Output = Vec<T>;

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> Vec<T> {
        let mut results = vec![T::zero(); self.1.len()];
        for (x, out) in self.1.chunks(L::WIDTH).zip(results.chunks_mut(L::WIDTH)) {
            match self.0 {
                Function::Exp => simd::exp(lanes, lanes.load(x)).store(out),
                Function::Ln => simd::ln(lanes, lanes.load(x)).store(out),
                Function::Atan => simd::atan(lanes, lanes.load(x)).store(out),
            }
        }
        results
    }
}

/// Checks the widest path, and the plain one, which has no fused multiply-add.
fn assert_within_two_units(
    function: Function,
    exact: fn(f64) -> f64,
    draw: fn(&mut Random) -> f64,
) {
    let mut random = Random::new(1);
    let x: Vec<f64> = (0..1 << 19).map(|_| draw(&mut random)).collect();
    let kernel = Apply(function, &x);
    for found in [simd::dispatch(kernel), kernel.run(Single::<false>)] {
        let units = x.iter().zip(found).map(|(&x, y)| y.to_bits().abs_diff(exact(x).to_bits()));
        let worst = units.max().unwrap();
        assert!(worst <= 2, "{function:?} is {worst} units off");
    }
}

#[test]
fn exp_ln_and_atan_are_within_two_units_in_the_last_place() {
    assert_within_two_units(Function::Exp, f64::exp, |r| r.uniform(-708.0, 709.0));
    assert_within_two_units(Function::Exp, f64::exp, |r| r.uniform(-2.0, 2.0));
    assert_within_two_units(Function::Ln, f64::ln, |r| r.uniform(-708.0, 709.0).exp());
    assert_within_two_units(Function::Ln, f64::ln, |r| r.uniform(0.25, 4.0));
    assert_within_two_units(Function::Ln, f64::ln, |r| 1.0 + 1e-9 * r.normal());
    assert_within_two_units(Function::Atan, f64::atan, |r| r.uniform(-4.0, 4.0));
    assert_within_two_units(Function::Atan, f64::atan, |r| r.uniform(-700.0, 700.0).exp());
}

#[test]
fn in_f32_they_are_within_two_or_three_units() {
    let worst = |function, exact: fn(f64) -> f64, draw: fn(&mut Random) -> f64| {
        let mut random = Random::new(1);
        let x: Vec<f32> = (0..1 << 19).map(|_| draw(&mut random) as f32).collect();
        let kernel = Apply(function, &x);
        let found = [simd::dispatch(kernel), kernel.run(Single::<false>)].concat();
        let exact = x.iter().cycle().map(|&x| exact(x.into()) as f32);
        found
            .iter()
            .zip(exact)
            .map(|(y, exact)| y.to_bits().abs_diff(exact.to_bits()))
            .max()
            .unwrap()
    };
    assert!(worst(Function::Exp, f64::exp, |r| r.uniform(-87.0, 88.0)) <= 2);
    assert!(worst(Function::Ln, f64::ln, |r| r.uniform(-87.0, 88.0).exp()) <= 2);
    assert!(worst(Function::Ln, f64::ln, |r| r.uniform(0.25, 4.0)) <= 2);
    assert!(worst(Function::Atan, f64::atan, |r| r.uniform(-4.0, 4.0)) <= 3);
    assert!(worst(Function::Atan, f64::atan, |r| r.uniform(-87.0, 88.0).exp()) <= 3);
}

#[test]
fn ln_and_atan_at_the_ends_of_their_domains() {
    let at = |function, x| simd::dispatch(Apply(function, &[x; simd::MAX_F64_LANES]))[0];
    for x in [f64::MIN_POSITIVE, f64::MAX] {
        assert!((at(Function::Ln, x) - x.ln()).abs() < 1e-12, "{x}");
    }
    assert_eq!(at(Function::Ln, 1.0), 0.0);
    assert_eq!(at(Function::Atan, 0.0), 0.0);
    assert_eq!(at(Function::Atan, f64::NEG_INFINITY), -std::f64::consts::FRAC_PI_2);
    assert!(at(Function::Atan, f64::NAN).is_nan());
}
