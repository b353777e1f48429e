//! The error of the vector functions, measured against the standard library's.

use spectra_core::simd::{self, Kernel, Lanes, Single, Vector};
use spectra_testkit::Random;

#[derive(Clone, Copy, Debug)]
enum Function {
    Exp,
    Ln,
    Atan,
}

#[derive(Clone, Copy)]
struct Apply<'a>(Function, &'a [f64]);

impl Kernel<f64> for Apply<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> Vec<f64> {
        let mut results = vec![0.0; self.1.len()];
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
fn ln_and_atan_at_the_ends_of_their_domains() {
    let at = |function, x| simd::dispatch(Apply(function, &[x; simd::MAX_F64_LANES]))[0];
    for x in [0.0, -1.0, 1e-310, f64::INFINITY, f64::NAN] {
        assert!(at(Function::Ln, x).is_nan(), "{x}");
    }
    assert_eq!(at(Function::Ln, 1.0), 0.0);
    assert_eq!(at(Function::Atan, 0.0), 0.0);
    assert_eq!(at(Function::Atan, f64::NEG_INFINITY), -std::f64::consts::FRAC_PI_2);
    assert!(at(Function::Atan, f64::NAN).is_nan());
}
