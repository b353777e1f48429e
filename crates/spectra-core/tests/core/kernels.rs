use proptest::prelude::*;
use spectra_core::simd::{self, Kernel, Lanes, Vector};
use spectra_core::{Error, Real, vector};
use spectra_testkit::seeded;

/// Small whole numbers add and multiply exactly, so any order of summation must give one result.
fn agrees_with_plain_loops<T: Real>(pairs: &[(i8, i8)]) {
    let x: Vec<T> = pairs.iter().map(|p| T::of(p.0.into())).collect();
    let y: Vec<T> = pairs.iter().map(|p| T::of(p.1.into())).collect();
    let each = |f: fn(f64, f64) -> f64| -> Vec<T> {
        pairs.iter().map(|p| T::of(f(p.0.into(), p.1.into()))).collect()
    };
    let total = |f| each(f).into_iter().sum::<T>();

    assert_eq!(vector::sum(&x), total(|x, _| x));
    assert_eq!(vector::dot(&x, &y), total(|x, y| x * y));
    assert_eq!(vector::squares_about(&x, T::of(3.0)), total(|x, _| (x - 3.0).powi(2)));
    assert_eq!(vector::squared_distance(&x, &y), total(|x, y| (x - y).powi(2)));

    let mut z = y.clone();
    vector::add_scaled(&mut z, T::of(2.0), &x);
    vector::multiply(&mut z, &x);
    vector::shift_and_scale(&mut z, T::of(1.0), T::of(0.5));
    assert_eq!(z, each(|x, y| ((y + 2.0 * x) * x - 1.0) * 0.5));
}

struct Exp(f64);

impl Kernel<f64> for Exp {
    type Output = [f64; 2];

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> [f64; 2] {
        let mut out = [0.0; simd::MAX_F64_LANES];
        simd::exp(lanes, lanes.splat(self.0)).store(&mut out);
        [out[L::WIDTH - 1], simd::exp(lanes.single(), lanes.single().splat(self.0)).sum()]
    }
}

struct Split<T>(T);

impl<T: Real> Kernel<T> for Split<T> {
    type Output = [T; 2];

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> [T; 2] {
        let (mantissa, exponent) = lanes.splat(self.0).split_exponent();
        let mut first = [T::zero(); 16];
        let mut second = [T::zero(); 16];
        mantissa.store(&mut first);
        (mantissa * exponent.pow2()).store(&mut second);
        [first[0], second[0]]
    }
}

/// Whole numbers again. The input is no longer than it must be.
struct Slide<'a>(&'a [i8], &'a [i8]);

impl<T: Real> Kernel<T> for Slide<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let real = |values: &[i8]| values.iter().map(|&v| T::of(v.into())).collect::<Vec<_>>();
        let mut found = vec![T::nan(); simd::SLIDING_VECTORS * L::WIDTH];
        let weights = real(self.0);
        let input = real(&self.1[..found.len() + self.0.len() - 1]);
        simd::sliding_sums(lanes, &weights, &input, &mut found);
        for (at, &sum) in found.iter().enumerate() {
            assert_eq!(sum, weights.iter().zip(&input[at..]).map(|(&w, &x)| w * x).sum::<T>());
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn slices_of_any_length(pairs in prop::collection::vec(any::<(i8, i8)>(), 0..150)) {
        agrees_with_plain_loops::<f32>(&pairs);
        agrees_with_plain_loops::<f64>(&pairs);
    }

    #[test]
    fn sliding_sums_of_any_length(weights in prop::collection::vec(any::<i8>(), 0..140),
                                  input in prop::collection::vec(any::<i8>(), 270)) {
        simd::dispatch::<f32, _>(Slide(&weights, &input));
        simd::dispatch::<f64, _>(Slide(&weights, &input));
    }

    #[test]
    fn spread_survives_an_offset_and_a_spike(small in prop::collection::vec(any::<i8>(), 1..300),
                                             first in prop_oneof![-99..99_i32, -99_999..99_999_i32]) {
        let whole: Vec<i64> = small.iter().map(|&v| v.into()).collect();
        let whole = [&[first.into()], &whole[..]].concat();
        let len = whole.len() as i64;
        let sum = whole.iter().sum::<i64>();
        let exact = (len * whole.iter().map(|v| v * v).sum::<i64>() - sum * sum) as f64 / len as f64;
        let values: Vec<f64> = whole.iter().map(|&v| v as f64 + 1e6).collect();
        let (mean, squares) = vector::mean_and_squares(&values);
        prop_assert!((mean - 1e6 - sum as f64 / len as f64).abs() < 1e-9);
        prop_assert!((squares - exact).abs() <= 2e-14 * exact, "{squares} for {exact}");
    }

    #[test]
    fn exp_is_within_two_units_in_the_last_place(x in prop_oneof![-708.0..709.0, -2.0..2.0_f64]) {
        let [wide, single] = simd::dispatch(Exp(x));
        prop_assert!(wide.to_bits().abs_diff(x.exp().to_bits()) <= 2);
        prop_assert_eq!(wide, single);
    }

    #[test]
    fn exponents_split_and_join(wide in prop::num::f64::POSITIVE | prop::num::f64::NORMAL,
                                narrow in prop::num::f32::POSITIVE | prop::num::f32::NORMAL) {
        let [mantissa, joined] = simd::dispatch(Split(wide));
        prop_assert!((1.0..2.0).contains(&mantissa) && joined == wide);
        let [mantissa, joined] = simd::dispatch(Split(narrow));
        prop_assert!((1.0..2.0).contains(&mantissa) && joined == narrow);
    }

    #[test]
    fn a_bad_value_is_found_anywhere(len in 1..100_usize, at: prop::sample::Index, infinite: bool) {
        let mut values = vec![f32::MAX; len];
        prop_assert_eq!(Error::check_finite("x", &values), Ok(()));
        values[at.index(len)] = if infinite { f32::NEG_INFINITY } else { f32::NAN };
        let found = Error::check_finite("x", &values);
        prop_assert!(matches!(found, Err(Error::NotFinite { index, .. }) if index == at.index(len)), "{found:?}");
    }
}

#[test]
fn exp_keeps_nan_and_saturates() {
    assert!(simd::dispatch(Exp(f64::NAN)).iter().all(|value| value.is_nan()));
    assert!(
        simd::dispatch(Exp(f64::INFINITY)).iter().all(|value| (1e307..f64::MAX).contains(value))
    );
    assert!(simd::dispatch(Exp(-1e9)).iter().all(|value| (0.0..1e-307).contains(value)));
}

#[test]
fn noise_is_found_under_simulated_bands() {
    let spectra = spectra_testkit::mixtures::Mixtures::simulate(1, 20_000, 2, 0.01, 1).spectra;
    let sd = spectra_core::noise_sd(spectra.matrix().row(0), &mut vec![0.0; 20_000]).unwrap();
    assert!((sd / 0.01 - 1.0).abs() < 0.03, "{sd}");
    assert!(spectra_core::noise_sd(&[1.0, 2.0], &mut [0.0; 2]).is_err());
}
