use proptest::prelude::*;
use spectra_core::Matrix;
use spectra_optics::{
    AbsorptionFit, Axis, Coefficients, Error, InformationDepth, Layer, Length, PerLength, Powder,
    Quantity, SizeLaw, Spectra, Spectrum, Stack, information_depth, reflectance_from_remission,
    remission,
};
use spectra_preprocess::Pipeline;
use spectra_testkit::powders::{DEPTHS, PHTHALATE, SALT, SIZES_UM};
use spectra_testkit::{Random, assert_close};

use crate::{near, refused};

fn powder(index: f64, per_cm: f64, um: f64) -> Powder {
    Powder::new(index, PerLength::per_cm(per_cm), Length::um(um)).unwrap()
}

fn shares(layer: impl Into<Stack>) -> [f64; 3] {
    let stack = layer.into();
    [stack.reflectance(), stack.transmittance(), stack.absorptance()]
}

#[test]
fn the_stokes_layer_has_its_check_values() {
    let found = powder(1.55, 30.0, 450.0);
    near(found.layer().reflectance(), 0.04936330, 1e-7);
    near(found.layer().transmittance(), 0.23571557, 3e-8);
    near(found.coefficients().absorption().as_per_cm(), 28.8715, 2e-6);
    near(found.coefficients().scattering().as_per_cm(), 3.36072, 2e-6);
}

#[test]
fn tables_5_and_6_are_reproduced_with_half_the_scattering() {
    for band in PHTHALATE.iter().chain(&SALT) {
        for ((um, k), half_s) in SIZES_UM.into_iter().zip(band.k).zip(band.half_s) {
            let found = powder(band.index, band.absorption, um).coefficients();
            // The tables print two decimals: 0.038 as 0.04.
            near(found.absorption().as_per_cm(), k, 0.004 + 0.005 / k);
            near(found.scattering().as_per_cm() / 2.0, half_s, 0.005);
        }
    }
}

#[test]
fn table_10_is_reproduced_and_a_fit_finds_its_curves() {
    let thicknesses = [1.0, 3.0, 5.0, 10.0, 15.0];
    for [_, _, a, b, c, printed] in DEPTHS {
        let depth = information_depth(a, PerLength::per_mm(b), c).unwrap().as_mm();
        assert!((depth - printed).abs() < 0.4, "{depth} against {printed}");
        let absorbances = thicknesses.map(|x: f64| a * (-b * x).exp() + c);
        let fit =
            |n: usize| InformationDepth::fit(&thicknesses.map(Length::mm)[..n], &absorbances[..n]);
        near(fit(5).unwrap().depth.as_mm(), depth, 1e-6);
        assert_eq!(fit(3).unwrap().extrapolated, depth > 5.0);
    }
    let runaway = [0.1, 0.2, 0.4, 0.8];
    refused(InformationDepth::fit(&[1.0, 2.0, 3.0, 4.0].map(Length::mm), &runaway), "level off");
}

#[test]
fn light_that_comes_from_nowhere_is_refused() {
    assert!(matches!(
        Layer::new(0.6, 0.5),
        Err(Error::Energy { reflectance: 0.6, transmittance: 0.5, .. })
    ));
    assert_eq!([remission(0.5), remission(1.0)], [Ok(0.25), Ok(0.0)]);
    refused(remission(0.0), "above 0");
    refused(remission(50.0), "per cent");
    refused(remission(f64::NAN), "NaN");
    refused(Layer::new(60.0, 30.0), "per cent");
    refused(Layer::from_two_thicknesses(0.3, 0.5), "no absorption");
    refused(Layer::from_two_thicknesses(0.3, 0.2), "at least the thinner");
}

#[test]
fn the_step_converts_each_kind_of_reflectance() {
    let through = |text: &str, value: f64| {
        let spectrum = Spectrum::new(Axis::channels(1).unwrap(), [value]).unwrap();
        text.parse::<Pipeline>().unwrap().apply(&spectrum).map(|found| found.values()[0])
    };
    near(through("kubelka-munk", 0.5).unwrap(), 0.25, 1e-15);
    near(through("kubelka-munk(from=reflectance-pct,standard=0.8)", 62.5).unwrap(), 0.25, 1e-15);
    near(through("kubelka-munk(from=absorbance)", 1.0).unwrap(), 4.05, 1e-15);
    refused(through("kubelka-munk", 50.0), "per cent");
    refused(through("kubelka-munk", 1.1), "standard");
    refused(through("kubelka-munk(standard=80)", 0.5), "a fraction");
    let set = Spectra::new(Axis::channels(1).unwrap(), Matrix::new(vec![0.5], 1).unwrap()).unwrap();
    let plan = "kubelka-munk".parse::<Pipeline>().unwrap().plan::<f64>(set.axis()).unwrap();
    refused(plan.apply_set(&set.with_quantity(Quantity::Absorbance)), "absorbance");
}

#[test]
fn clear_and_opaque_layers_are_not_special() {
    let r0 = (0.55_f64 / 2.55).powi(2);
    let clear = powder(1.55, 0.0, 100.0);
    assert_eq!((clear.r_infinite(), clear.coefficients().absorption().as_per_cm()), (1.0, 0.0));
    near(clear.coefficients().scattering().as_per_cm(), 2.0 * r0 / (1.0 - r0) / 0.01, 1e-13);
    near(powder(1.55, 1e-20, 100.0).coefficients().absorption().as_per_cm(), 1e-20, 1e-9);

    let black = powder(1.55, 1e6, 100.0);
    near(black.r_infinite(), r0, 1e-13);
    near(black.coefficients().r_infinite(), r0, 1e-13);
    near(black.coefficients().absorption().as_per_cm(), 1e6 * (1.0 - r0) / (1.0 + r0), 1e-4);
    assert_eq!(black.layer().coefficients(Length::um(100.0)), Err(Error::Opaque));
    assert_eq!(black.layer().count_to_reach(0.95), Ok(1));

    let mirror = Layer::new(1.0, 0.0).unwrap();
    assert_eq!([mirror.doubled(), mirror.halved(), mirror.repeated(5)], [mirror; 3]);
    let dye = Layer::new(0.0, 0.5).unwrap().coefficients(Length::mm(1.0)).unwrap();
    near(dye.absorption().as_per_mm(), 2_f64.ln(), 1e-14);
    assert_eq!(dye.scattering().as_per_mm(), 0.0);
}

#[test]
fn k_is_fitted_over_sizes_with_an_honest_error() {
    let sizes = SIZES_UM.map(Length::um);
    let mut random = Random::new(1);
    let truth = |channel: usize| 0.02 * 1.02_f64.powi(channel as i32);
    let mut values = Matrix::from_fn(10, 300, |row, channel| {
        powder(1.55, truth(channel), SIZES_UM[row]).r_infinite() + 0.002 * random.normal()
    });
    values.row_mut(3)[0] = 55.0;
    let spectra = Spectra::new(Axis::channels(300).unwrap(), values).unwrap();
    let found = AbsorptionFit::spectrum(1.55, &sizes, &spectra).unwrap();
    refused(found[0].clone(), "per cent");
    let squares = found.iter().enumerate().skip(1).map(|(channel, fit)| {
        let AbsorptionFit { absorption: k, summary, .. } = fit.as_ref().unwrap();
        assert!(summary.stop.is_converged());
        ((k.value.as_per_cm() - truth(channel)) / k.standard_error.unwrap().as_per_cm()).powi(2)
    });
    // Student's t with 9 degrees of freedom has a variance of 9/7.
    near(squares.sum::<f64>() / 299.0, 9.0 / 7.0, 0.25);

    let white = AbsorptionFit::new(1.55, &sizes, &[1.0; 10]).unwrap();
    assert_eq!(white.absorption.value, PerLength::per_cm(0.0));
    refused(AbsorptionFit::new(1.55, &sizes, &[0.03; 10]), "opaque particles");
    refused(AbsorptionFit::spectrum(1.55, &sizes[1..], &spectra), "for each size");
    refused(AbsorptionFit::new(1.55, &[], &[]), "at least one");
}

#[test]
fn scattering_goes_as_one_over_size() {
    let sizes = SIZES_UM.map(Length::um);
    let scattering = SIZES_UM.map(|um| powder(1.55, 0.0, um).coefficients().scattering());
    let law = SizeLaw::fit(&sizes, &scattering).unwrap();
    near(law.slope.value, 0.55 * 0.55 / (2.0 * 1.55), 1e-9);
    near(law.size_at(law.at(Length::um(200.0)).unwrap()).unwrap().as_um(), 200.0, 1e-12);
    refused(law.size_at(PerLength::per_cm(-1.0)), "at some size");
    refused(SizeLaw::fit(&[sizes[0]; 2], &scattering[..2]), "two different");
}

/// From nearly clear to nearly opaque.
fn powders() -> impl Strategy<Value = Powder> {
    (1.05..3.0, -12.0..2.2, 10.0..1000.0)
        .prop_map(|(index, power, um)| powder(index, 10_f64.powf(power), um))
}

proptest! {
    #![proptest_config(spectra_testkit::seeded(300))]

    #[test]
    fn energy_is_conserved(a in powders(), b in powders(), count in 0..5000_u32, backing in 0.0..=1.0) {
        let top = a.layer();
        let bottom = b.coefficients().layer(Length::mm(3.0)).unwrap();
        let stack = top.over(bottom.over(Stack::backing(backing).unwrap()));
        for parts in [top, bottom, top.repeated(count), top.halved()].map(Stack::from).into_iter().chain([stack]).map(shares) {
            prop_assert!(parts.iter().all(|part| *part >= 0.0));
            near(parts.iter().sum(), 1.0, 1e-11);
        }
        near(top.over(bottom).transmittance(), bottom.over(top).transmittance(), 1e-12);
    }

    #[test]
    fn the_invariant_survives_adding_and_halving(powder in powders(), count in 1..5000_u32) {
        let layer = powder.layer();
        let found = powder.coefficients();
        let ratio = found.absorption().as_per_mm() / found.scattering().as_per_mm();
        for other in [layer, layer.repeated(count), layer.halved(), layer.halved().halved()] {
            near(other.invariant(), 2.0 * ratio, 1e-10);
        }
        for (back, start) in shares(layer.halved().doubled()).into_iter().zip(shares(layer)) {
            near(back, start, 1e-12);
        }
    }

    #[test]
    fn layers_have_kubelka_and_munk_as_their_limit(powder in powders(), count in 1..200_u32) {
        let layer = powder.layer();
        let found = powder.coefficients();
        let size = powder.size().as_mm();
        let sliver = (0..45).fold(layer, |layer, _| layer.halved());
        near(sliver.absorptance() * 2_f64.powi(45) / size, found.absorption().as_per_mm(), 1e-9);
        near(sliver.reflectance() * 2_f64.powi(45) / size, found.scattering().as_per_mm(), 1e-9);
        let continuum = found.layer(Length::mm(size * f64::from(count))).unwrap();
        assert_close(&shares(continuum), &shares(layer.repeated(count)), 1e-11);
        near(layer.repeated(u32::MAX).reflectance(), powder.r_infinite(), 1e-6);
    }

    /// Kubelka's formula for a layer over a backing.
    #[test]
    fn a_backing_follows_the_hyperbolic_form(k in 0.01..5.0, s in 0.1..20.0, d in 0.01..3.0, g in 0.0..1.0) {
        let a: f64 = 1.0 + k / s;
        let b = (a * a - 1.0).sqrt();
        let term = b / f64::tanh(b * s * d);
        let material = Coefficients::new(PerLength::per_mm(k), PerLength::per_mm(s)).unwrap();
        let found = material.layer(Length::mm(d)).unwrap().over(Stack::backing(g).unwrap());
        near(found.reflectance(), (1.0 - g * (a - term)) / (a - g + term), 1e-10);
    }

    #[test]
    fn each_inverse_returns_to_its_start(index in 1.2..2.5, power in -8.0..0.7, um in 10.0..1000.0) {
        let per_cm = 10_f64.powf(power) / (um * 1e-4);
        let start = powder(index, per_cm, um);
        let r = start.r_infinite();
        let layer = start.layer();
        near(reflectance_from_remission(remission(r).unwrap()).unwrap(), r, 1e-13);
        let found = Powder::with_unknown_absorption(index, start.size(), r).unwrap();
        near(found.absorption().as_per_cm(), per_cm, 1e-9);
        near(Powder::with_unknown_size(index, start.absorption(), r).unwrap().size().as_um(), um, 1e-9);

        let two = Layer::from_two_thicknesses(layer.reflectance(), layer.doubled().reflectance());
        let found = two.unwrap().coefficients(start.size()).unwrap();
        near(found.scattering().as_per_mm(), start.coefficients().scattering().as_per_mm(), 1e-9);
        near(found.absorption().as_per_mm(), start.coefficients().absorption().as_per_mm(), 1e-6);

        let count = layer.count_to_reach(0.95).unwrap();
        let reaches = |count| layer.repeated(count).reflectance() >= 0.95 * r;
        prop_assert!(reaches(count) && !reaches(count - 1));
    }
}
