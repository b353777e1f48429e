use spectra_core::Matrix;
use spectra_optics::{
    Axis, AxisUnit, Collection, Correction, Geometry, Length, PerLength, PowerLaw, Quantity,
    ScatterCorrection, Spectra, Tablet,
};
use spectra_testkit::assert_close;
use spectra_testkit::tablets::{COLLECTION, SimulatedTablet, TabletStudy};

use crate::{medium, near, refused, tablet};

/// The first six simulated tablets.
fn six() -> (Vec<SimulatedTablet>, Spectra) {
    let study = TabletStudy::simulate(1);
    (study.tablets[..6].to_vec(), study.transmittance.select(0..6).unwrap())
}

/// A tablet with its true coefficients, times what `error` gives for each wavelength.
fn known(truth: &SimulatedTablet, wavelengths: &[f64], error: impl Fn(f64) -> [f64; 2]) -> Tablet {
    let at = |&nm: &f64| {
        let [a, s] = error(nm);
        (Length::nm(nm), medium(a * truth.absorption(nm), s * truth.scattering(nm)))
    };
    Tablet::new(tablet(truth.thickness), wavelengths.iter().rev().map(at))
}

fn all_known(truths: &[SimulatedTablet], wavelengths: &[f64]) -> Vec<Tablet> {
    truths.iter().map(|truth| known(truth, wavelengths, |_| [1.0; 2])).collect()
}

fn correct(spectra: &Spectra, tablets: &[Tablet]) -> Correction {
    ScatterCorrection::new().correct(spectra, tablets).unwrap()
}

#[test]
fn the_power_law_is_the_line_through_the_logarithms() {
    let wavelengths = [-1.0, 0.0, 1.0].map(|x: f64| Length::um(x.exp()));
    let e = 1_f64.exp();
    let law = PowerLaw::fit(&wavelengths, &[e * e, e, e].map(PerLength::per_mm)).unwrap();
    near(law.exponent.value, -0.5, 1e-12);
    near(law.exponent.standard_error.unwrap(), (1.0_f64 / 12.0).sqrt(), 1e-9);
    near(law.at(Length::nm(1000.0)).unwrap().as_per_mm(), (4.0_f64 / 3.0).exp(), 1e-12);
    refused(PowerLaw::fit(&[wavelengths[0]; 2], &[PerLength::per_mm(1.0); 2]), "at least 2");
}

#[test]
fn absorption_and_the_collection_factor_are_recovered() {
    let (truths, spectra) = six();
    let designs =
        [TabletStudy::photon_wavelengths(), vec![855., 905., 955., 1005., 1075.], vec![830., 980.]];
    let modes = [Collection::EachTablet, Collection::Shared, Collection::Known(COLLECTION)];
    for (wavelengths, mode) in designs.iter().flat_map(|design| modes.map(|mode| (design, mode))) {
        let tablets = all_known(&truths, wavelengths);
        let found = ScatterCorrection::new().collection(mode).correct(&spectra, &tablets).unwrap();
        near(found.collection_factor.unwrap(), COLLECTION, 0.005);
        assert_eq!(
            (found.absorption.names(), found.absorption.columns()),
            (spectra.names(), spectra.columns())
        );
        for (row, truth) in truths.iter().enumerate() {
            let pairs = found.absorption.matrix().row(row).iter().zip(spectra.axis().values());
            pairs.for_each(|(&absorption, &nm)| near(absorption, truth.absorption(nm), 0.03));
            let corrected = found.tablets[row].as_ref().unwrap();
            assert!(corrected.worst_residual().unwrap().1.abs() < 0.04 && !corrected.doubts.any());
        }
    }
}

#[test]
fn only_the_anchors_are_used_and_the_rest_are_checked() {
    let (truths, spectra) = six();
    let wavelengths = TabletStudy::photon_wavelengths();
    let mut tablets = all_known(&truths, &wavelengths);
    let sound = correct(&spectra, &tablets);
    assert_eq!(sound.tablets[0].as_ref().unwrap().residuals.len(), 61 - 15);

    let band = |nm: f64| (920.0..=940.0).contains(&nm);
    tablets[2] = known(&truths[2], &wavelengths, |nm| [if band(nm) { 1.25 } else { 1.0 }; 2]);
    // One noisy value is not a disagreement.
    tablets[3] = known(&truths[3], &wavelengths, |nm| [if nm == 930.0 { 1.2 } else { 1.0 }, 1.0]);
    let found = correct(&spectra, &tablets);
    assert_eq!((found.disagreeing(), &found.absorption), (vec![2], &sound.absorption));
    let (wavelength, residual) = found.tablets[2].as_ref().unwrap().worst_residual().unwrap();
    assert!(band(wavelength.as_nm()) && (residual + 0.2).abs() < 0.01);
    let lenient = ScatterCorrection::new().tolerance(0.3).correct(&spectra, &tablets).unwrap();
    assert!(lenient.disagreeing().is_empty());

    tablets[4] = known(&truths[4], &wavelengths, |_| [1.0, 1.2]);
    let shared = ScatterCorrection::new().collection(Collection::Shared);
    assert_eq!(shared.correct(&spectra, &tablets).unwrap().disagreeing(), [2, 4]);
}

#[test]
fn five_lasers_check_one_another() {
    let (truths, spectra) = six();
    let lasers = [780.0, 850.0, 915.0, 980.0, 1064.0];
    let mut tablets = all_known(&truths, &lasers);
    tablets[1] = known(&truths[1], &lasers, |nm| [if nm == 980.0 { 1.2 } else { 1.0 }, 1.0]);
    assert_eq!(correct(&spectra, &tablets).disagreeing(), [1]);
}

#[test]
fn wavenumbers_and_per_cent_give_the_same_result() {
    let (truths, spectra) = six();
    let tablets = all_known(&truths, &TabletStudy::photon_wavelengths());
    let wavenumbers: Vec<f64> = spectra.axis().values().iter().rev().map(|nm| 1e7 / nm).collect();
    let values = Matrix::from_fn(6, 351, |row, i| 100.0 * spectra.matrix()[(row, 350 - i)]);
    let other =
        Spectra::new(Axis::new(wavenumbers, AxisUnit::Wavenumber).unwrap(), values).unwrap();
    let found = correct(&other.with_quantity(Quantity::PercentTransmittance), &tablets);
    let expected = correct(&spectra, &tablets);
    let turned = Matrix::from_fn(6, 351, |row, i| found.absorption.matrix()[(row, 350 - i)]);
    assert_close(turned.as_slice(), expected.absorption.matrix().as_slice(), 1e-10);
    near(found.collection_factor.unwrap(), expected.collection_factor.unwrap(), 1e-10);
}

#[test]
fn a_bad_tablet_is_named_and_harms_no_other() {
    let (truths, mut spectra) = six();
    let mut tablets = all_known(&truths, &TabletStudy::photon_wavelengths());
    let sound = correct(&spectra, &tablets);
    spectra.values_mut()[300] = -1e-9;
    tablets[1] = Tablet::new(tablet(2.0), []);
    tablets[2] = Tablet::new(Geometry::half_space(1.5).unwrap(), tablets[2].measured());
    tablets[3] = known(&truths[3], &[600.0, 700.0], |_| [1.0; 2]);
    spectra.values_mut()[4 * 351 + 200] = 0.9;
    let found = correct(&spectra, &tablets);
    for (row, cause) in ["point 300", "at least 2", "transmission", "no anchor"].iter().enumerate()
    {
        refused(found.tablets[row].clone(), cause);
        assert!(found.absorption.matrix().row(row).iter().all(|value| value.is_nan()));
    }
    assert_eq!(found.tablets[4].as_ref().unwrap().too_bright, 1);
    assert_eq!(found.absorption.matrix().row(5), sound.absorption.matrix().row(5));

    let settings = ScatterCorrection::new();
    refused(settings.correct(&spectra, &tablets[1..]), "a tablet for each");
    refused(
        settings.correct(&spectra.clone().with_axis_unit(AxisUnit::Unknown), &tablets),
        "in nm",
    );
    let absorbance = spectra.clone().with_quantity(Quantity::Absorbance);
    refused(settings.correct(&absorbance, &tablets), "hold absorbance");
    let elsewhere = settings.anchors([900.0, 1300.0].map(Length::nm));
    refused(elsewhere.correct(&spectra, &tablets).unwrap().tablets[5].clone(), "is 1300");
}
