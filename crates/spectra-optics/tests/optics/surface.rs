use proptest::prelude::*;
use spectra_optics::{Angle, Complex64, Fresnel, Length, atr_depth, rayleigh_limit};

use crate::{near, refused};

#[test]
fn fresnel_has_its_closed_forms() {
    let brewster = Fresnel::new(1.0, 1.5, Angle::radians(1.5_f64.atan())).unwrap();
    assert!(brewster.p < 1e-30);
    near(brewster.s, (1.25_f64 / 3.25).powi(2), 1e-14);
    near(Fresnel::new(1.5, 1.0, Angle::degrees(42.0)).unwrap().unpolarised(), 1.0, 1e-14);
    near(Fresnel::new(1.0, 1.5, Angle::degrees(90.0)).unwrap().unpolarised(), 1.0, 1e-14);
    let metal = Fresnel::new(1.0, Complex64::new(0.2, 3.0), Angle::degrees(0.0)).unwrap();
    near(metal.unpolarised(), (0.64 + 9.0) / (1.44 + 9.0), 1e-14);
}

#[test]
fn the_atr_depth_and_the_rayleigh_limit_have_their_values() {
    let depth = atr_depth(Length::um(5.7), 2.42, 1.45, Angle::degrees(45.0)).unwrap();
    near(depth.as_um(), 0.99835, 5e-6);
    near(rayleigh_limit(Length::nm(6000.0), 0.5).unwrap().as_um(), 7.32, 1e-14);
}

#[test]
fn impossible_surfaces_are_refused() {
    refused(atr_depth(Length::um(5.7), 2.42, 1.8, Angle::degrees(45.0)), "to be total");
    refused(atr_depth(Length::um(5.7), 2.42, 1.45, Angle::radians(45.0)), "from 0 to 90");
    refused(Fresnel::new(1.0, Complex64::new(1.5, -0.1), Angle::default()), "imaginary");
    refused(Fresnel::new(f64::NAN, 1.5, Angle::default()), "first index");
    refused(rayleigh_limit(Length::um(6.0), 0.0), "aperture");
}

proptest! {
    #![proptest_config(spectra_testkit::seeded(200))]

    /// Abelès's relation, which holds for absorbing media too.
    #[test]
    fn at_45_degrees_p_is_the_square_of_s(from in 1.0..4.0, n in 0.1..4.0, kappa in 0.0..5.0) {
        let found = Fresnel::new(from, Complex64::new(n, kappa), Angle::degrees(45.0)).unwrap();
        prop_assert!((found.p - found.s * found.s).abs() < 1e-13 && found.s <= 1.0 + 1e-14);
    }
}
