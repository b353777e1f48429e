//! Single steps against closed forms.

use proptest::prelude::*;
use spectra_core::vector;
use spectra_preprocess::{
    Axis, AxisUnit, Error, Pipeline, Quantity, Spectra, Spectrum, SpectrumError,
};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::{Random, assert_close, largest_difference, seeded};

use crate::through;

fn axis(positions: impl IntoIterator<Item = f64>) -> Axis {
    Axis::new(positions.into_iter().collect::<Vec<_>>(), AxisUnit::Unknown).unwrap()
}

/// Uneven, and in either direction.
fn any_axis() -> impl Strategy<Value = Axis> {
    (prop::collection::vec(0.5..2.0, 30..60), prop::sample::select(vec![-1.0, 1.0])).prop_map(
        |(gaps, sign): (Vec<f64>, f64)| {
            axis(gaps.iter().scan(100.0, |x, gap| {
                *x += sign * gap;
                Some(*x)
            }))
        },
    )
}

#[test]
fn the_derivative_of_a_parabola_is_the_same_in_both_directions() {
    let rising = (0..=10).map(|i| 2.0 * f64::from(i));
    for axis in [axis(rising.clone()), axis(rising.rev())] {
        let slope =
            through("savgol(window=5,order=2,deriv=1)", &Spectrum::from_fn(&axis, |x| 3.0 * x * x));
        assert_close(slope.values(), Spectrum::from_fn(&axis, |x| 6.0 * x).values(), 1e-13);
    }
}

#[test]
fn savitzky_golay_has_the_published_weights() {
    let pulse =
        Spectrum::from_fn(&Axis::channels(15).unwrap(), |x| if x == 7.0 { 35.0 } else { 0.0 });
    assert_close(
        &through("savgol(window=5,order=2)", &pulse).values()[5..10],
        &[-3.0, 12.0, 17.0, 12.0, -3.0],
        1e-14,
    );
}

#[test]
fn norris_takes_differences_of_segment_means() {
    let mut random = Random::new(1);
    let y =
        Spectrum::from_fn(&axis((0..30).map(|i| 100.0 - 2.0 * f64::from(i))), |_| random.normal());
    let mean = |first: usize| vector::mean(&y.values()[first..first + 3]);
    assert_close(
        &[through("norris(segment=3,gap=1)", &y).values()[10]],
        &[(mean(11) - mean(7)) / -8.0],
        1e-13,
    );
    assert_close(
        &[through("norris(segment=3,gap=1,deriv=2)", &y).values()[10]],
        &[(mean(5) - 2.0 * mean(9) + mean(13)) / 64.0],
        1e-13,
    );
}

#[test]
fn smoothed_ends_use_a_centred_window_where_the_axis_allows() {
    let mut random = Random::new(2);
    let y = Spectrum::from_fn(&Axis::channels(40).unwrap(), |_| random.normal());
    let (smooth, found) =
        (through("savgol(window=9,order=3)", &y), through("line(from=10,to=38,window=9)", &y));
    assert_close(
        &[found.values()[0], found.values()[28]],
        &[10, 38].map(|i| y.values()[i] - smooth.values()[i]),
        1e-13,
    );
}

#[test]
fn the_iterative_polynomial_runs_under_the_bands_and_near_the_middle_of_the_noise() {
    let (axis, mut random) = (Axis::channels(600).unwrap(), Random::new(3));
    let bands = |x| 40.0 * gaussian(x, 200.0, 30.0) + 25.0 * gaussian(x, 420.0, 40.0);
    let y = Spectrum::from_fn(&axis, |x| {
        500.0 + 0.3 * x - 1e-6 * x.powi(3) + bands(x) + 0.2 * random.normal()
    });
    let noise = y
        .values()
        .iter()
        .zip(axis.values())
        .map(|(y, &x)| y - (500.0 + 0.3 * x - 1e-6 * x.powi(3)));
    let expected: Vec<f64> = noise.collect();
    for text in ["polynomial(order=3)", "polynomial(order=3,noise=0.2)"] {
        // Cutting the noise at one standard deviation lowers its mean by about half of one.
        assert!(largest_difference(through(text, &y).values(), &expected) < 0.25, "{text}");
    }
}

#[test]
fn the_flat_line_ignores_bands_at_the_ends() {
    let axis = Axis::channels(300).unwrap();
    let bands = Spectrum::from_fn(&axis, |x| {
        gaussian(x, 0.0, 12.0) + gaussian(x, 150.0, 20.0) + gaussian(x, 290.0, 12.0)
    });
    let tilted = Spectrum::from_fn(&axis, |x| 7.0 - 0.01 * x + bands.values()[x as usize]);
    assert_close(through("flat-line", &tilted).values(), bands.values(), 1e-9);
}

#[test]
fn an_iteration_limit_is_reported() {
    let mut random = Random::new(4);
    let y = Spectrum::from_fn(&Axis::channels(300).unwrap(), |x| {
        gaussian(x, 150.0, 20.0) + 0.01 * random.normal()
    });
    for text in ["asls(iterations=1)", "arpls(iterations=1)", "airpls(iterations=1,tolerance=1e-6)"]
    {
        let steps: Pipeline = text.parse().unwrap();
        assert!(steps.plan(y.axis()).unwrap().apply_spectrum(&y).unwrap().1.unconverged, "{text}");
        assert_eq!(steps.apply(&y), Err(Error::NotConverged));
    }
}

#[test]
fn conversions_have_their_closed_forms() {
    let y = Spectrum::new(
        Axis::new([1000.0, 2000.0, 2500.0], AxisUnit::Nanometre).unwrap(),
        [0.5, 0.1, 1.0],
    )
    .unwrap();
    assert_close(
        through("convert(from=reflectance)", &y).values(),
        &[2.0_f64.log10(), 1.0, 0.0],
        1e-15,
    );
    assert_close(
        through("convert(from=transmittance) convert(from=absorbance,to=transmittance-pct)", &y)
            .values(),
        &[50.0, 10.0, 100.0],
        1e-15,
    );
    assert_eq!(through("axis(to=wavenumber)", &y).axis().values(), [10_000.0, 5000.0, 4000.0]);
    assert_close(
        through("axis(to=raman-shift,laser-nm=800) axis(to=um,laser-nm=800)", &y).axis().values(),
        &[1.0, 2.0, 2.5],
        1e-15,
    );
}

#[test]
fn conversions_refuse_what_is_not_physical() {
    let y = |value: f64| Spectrum::new(Axis::channels(2).unwrap(), [0.5, value]).unwrap();
    let refusal = |text: &str, value| {
        text.parse::<Pipeline>().unwrap().apply(&y(value)).unwrap_err().to_string()
    };
    assert!(refusal("convert(from=transmittance)", 0.0).contains("point 1 is 0"));
    assert!(refusal("convert(from=transmittance)", 50.0).contains("per cent"));
    assert!(
        refusal("convert(from=transmittance,to=reflectance)", 0.5)
            .contains("to or from absorbance")
    );
    assert!(refusal("axis(to=nm)", 0.5).contains("give from"));
    assert!(refusal("axis(from=nm,to=wavenumber)", 0.5).contains("wavenumber of a point"));
    assert!(refusal("axis(from=raman-shift,to=nm)", 0.5).contains("laser"));

    let set =
        Spectra::new(y(0.5).axis().clone(), spectra_core::Matrix::from_rows([[0.5, 0.5]]).unwrap())
            .unwrap();
    let steps: Pipeline = "convert(from=transmittance)".parse().unwrap();
    assert_eq!(steps.fit_apply(&set).unwrap().spectra.quantity(), Quantity::Absorbance);
    assert!(matches!(
        steps.fit_apply(&set.with_quantity(Quantity::Absorbance)),
        Err(Error::WrongQuantity { .. })
    ));
}

#[test]
fn resampling_never_extrapolates() {
    let y = Spectrum::from_fn(&Axis::channels(10).unwrap(), |x| x);
    assert!("resample(from=0,to=9.5,points=5)".parse::<Pipeline>().unwrap().apply(&y).is_err());
    assert_eq!(through("resample(from=9,to=0,step=4)", &y).values(), [9.0, 5.0, 1.0]);
}

#[test]
fn values_that_a_crop_discards_may_be_nan() {
    let y = Spectrum::from_fn(&Axis::channels(10).unwrap(), |x| if x < 2.0 { f64::NAN } else { x });
    assert_eq!(through("crop(from=2,to=3)", &y).values(), [2.0, 3.0]);
    let error = "crop(from=1,to=3)".parse::<Pipeline>().unwrap().apply(&y).unwrap_err();
    assert!(matches!(
        error,
        Error::Spectrum(SpectrumError::Core(spectra_core::Error::NotFinite { index: 1, .. }))
    ));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn derivatives_and_cubic_resampling_are_exact_for_polynomials(axis in any_axis(), a in 0.5..2.0, b in -2.0..2.0) {
        let cubic = |x: f64| a * (x - 100.0).powi(3) + b * x;
        let y = Spectrum::from_fn(&axis, cubic);
        let curvature = Spectrum::from_fn(&axis, |x| 6.0 * a * (x - 100.0));
        assert_close(through("savgol(window=9,order=3,deriv=2)", &y).values(), curvature.values(), 1e-9);

        let resampled = through(&format!("resample(from={},to={},points=41,order=3)", axis.view().last(), axis.view().first()), &y);
        assert_close(resampled.values(), Spectrum::from_fn(resampled.axis(), cubic).values(), 1e-12);

        let parabola = through("norris(segment=3,gap=2,deriv=2)", &Spectrum::from_fn(&axis, |x| a * x * x + b * x));
        assert_close(parabola.values(), &vec![2.0 * a; axis.len()], 1e-9);
    }

    #[test]
    fn baselines_do_not_see_an_added_line(axis in any_axis(), offset in -50.0..50.0, slope in -1.0..1.0, seed: u64) {
        let mut random = Random::new(seed);
        let y = Spectrum::from_fn(&axis, |_| random.normal());
        let mut tilted = Spectrum::from_fn(&axis, |x| offset + slope * x);
        vector::add_scaled(tilted.values_mut(), 1.0, y.values());
        for text in ["line", "line(window=7)", "flat-line", "detrend", "polynomial(order=2,noise=1)", "rubberband"] {
            assert_close(through(text, &tilted).values(), through(text, &y).values(), 1e-9);
        }
    }

    #[test]
    fn normalisations_do_not_see_a_scale(axis in any_axis(), scale in 1e-3..1e3, seed: u64) {
        let mut random = Random::new(seed);
        let y = Spectrum::from_fn(&axis, |_| random.uniform(0.1, 1.0));
        let mut scaled = y.clone();
        vector::scale(scaled.values_mut(), scale);
        for text in ["area", "unit-length", "peak", "snv"] {
            assert_close(through(text, &scaled).values(), through(text, &y).values(), 1e-12);
        }
    }

    #[test]
    fn every_wavelet_rebuilds_what_it_took_apart(len in 16_usize..90, order in 2..=10, seed: u64) {
        let mut random = Random::new(seed);
        let y = Spectrum::from_fn(&Axis::channels(len).unwrap(), |_| random.normal());
        for name in [format!("db{}", 2 * order), format!("sym{}", 2 * order - 1), format!("coif{order}")] {
            assert_close(through(&format!("wavelet(name={name},levels=4,noise-levels=0,background=keep)"), &y).values(), y.values(), 1e-9);
        }
    }
}
