use std::f64::consts::TAU;

use proptest::prelude::*;
use spectra_optics::{Diffusion, Error, Geometry, Length, Medium, PerLength, Powder, Time};

use crate::{medium, near, number, oracle, refused, tablet};

fn at(geometry: Geometry, mm: f64) -> Geometry {
    geometry.at_distance(Length::mm(mm)).unwrap()
}

/// ∫f dx by the trapezoid rule in ln x.
fn integral(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    let steps = (from / 0.04) as i32..(to / 0.04) as i32;
    steps.map(|step| (0.04 * f64::from(step)).exp()).map(|x| 0.04 * x * f(x)).sum()
}

#[test]
fn the_slab_has_its_check_values() {
    for (index, expected) in [(1.0, 1.0), (1.33, 2.51536), (1.4, 2.94849), (1.5, 3.62793)] {
        near(Geometry::half_space(index).unwrap().boundary_factor(), expected, 2e-6);
    }
    let whole = tablet(2.3);
    let medium = medium(0.01, 50.0);
    for (ps, expected) in [(200.0, 3.40611767e-6), (400.0, 2.62927506e-6), (800.0, 3.09595039e-7)] {
        near(at(whole, 0.0).time_resolved(medium, Time::ps(ps)).unwrap(), expected, 1e-8);
    }
    near(at(whole, 0.0).steady_state(medium).unwrap(), 1.39533882e-3, 1e-8);
    near(whole.steady_state(medium).unwrap(), 8.94309896e-3, 1e-8);
}

#[test]
fn every_geometry_agrees_with_plain_sums_in_numpy() {
    for (geometry, case) in oracle("signals") {
        let medium = medium(number(&case["medium"][0]), number(&case["medium"][1]));
        near(geometry.boundary_factor(), number(&case["boundary"]), 1e-9);
        near(geometry.steady_state(medium).unwrap(), number(&case["steady"]), 1e-8);
        for nth in 0..6 {
            let found = geometry.time_resolved(medium, Time::ps(number(&case["times"][nth])));
            near(found.unwrap(), number(&case["flux"][nth]), 1e-7);
        }
    }
}

#[test]
fn the_two_definitions_of_d_differ_as_they_should() {
    let ratio = |geometry: Geometry| {
        let flux = |mua| geometry.time_resolved(medium(mua, 10.0), Time::ps(100.0)).unwrap();
        flux(0.2) / flux(0.0) / (-0.2 * 100.0 * 0.299792458 / 1.5_f64).exp()
    };
    near(ratio(tablet(2.3).diffusion(Diffusion::ScatteringOnly)), 1.0, 1e-13);
    assert!((ratio(tablet(2.3)) - 1.0).abs() > 1e-3);
}

#[test]
fn the_late_tail_keeps_its_rate_where_mirror_sources_would_cancel() {
    let geometry = tablet(1.0);
    let clear = medium(0.0, 20.0);
    let flux = |ps| geometry.time_resolved(clear, Time::ps(ps)).unwrap();
    let span = 1.0 + 4.0 * geometry.boundary_factor() / 60.0;
    let rate = (TAU / 2.0 / span).powi(2) / 60.0 * 0.299792458 / 1.5;
    near((flux(5000.0) / flux(6000.0)).ln(), 1000.0 * rate, 1e-12);
    assert_eq!([flux(-1.0), flux(0.0), flux(1e-20), flux(1e300)], [0.0; 4]);
}

#[test]
fn doubts_say_where_diffusion_theory_fails() {
    assert!(!tablet(2.3).doubts(medium(0.01, 50.0)).any());
    assert!(tablet(2.3).doubts(medium(6.0, 50.0)).strong_absorption);
    let thin = tablet(2.3).doubts(medium(0.01, 4.0));
    assert_eq!(thin.to_string(), "the slab is too thin for diffusion theory");
    let half_space = Geometry::half_space(1.4).unwrap();
    assert!(at(half_space, 9.0).doubts(medium(0.01, 1.0)).near_source);
    assert!(!at(half_space, 11.0).doubts(medium(0.01, 1.0)).any());
}

#[test]
fn impossible_samples_are_refused() {
    refused(Medium::new(PerLength::per_mm(-0.1), PerLength::per_mm(1.0)), "µa per mm is -0.1");
    refused(Geometry::slab_transmission(Length::mm(0.0), 1.5), "thickness");
    refused(Geometry::half_space(0.5), "index");
    refused(tablet(0.5).steady_state(medium(0.01, 1.0)), "above 1");
    refused(tablet(2.3).time_resolved(medium(0.01, 50.0), Time::ps(f64::NAN)), "finite");
    refused(tablet(2.3).absorption_from(0.0, PerLength::per_mm(50.0)), "above 0");
    let too_bright = tablet(2.3).absorption_from(0.5, PerLength::per_mm(50.0));
    assert!(matches!(too_bright, Err(Error::TooBright { signal: 0.5, .. })));
}

#[test]
fn forward_models_need_no_heap() {
    let used = allocation_counter::measure(|| {
        let geometry = at(tablet(2.3), 1.0);
        let medium = medium(0.01, 50.0);
        assert!(geometry.steady_state(medium).unwrap() > 0.0);
        assert!(geometry.time_resolved(medium, Time::ps(300.0)).unwrap() > 0.0);
        let powder = Powder::with_unknown_size(1.55, PerLength::per_cm(3.0), 0.4).unwrap();
        assert!(powder.layer().count_to_reach(0.95).unwrap() > 1);
    });
    assert_eq!(used.count_total, 0);
}

/// A whole face, its thickness, and a medium whose µa is often 0.
fn faces() -> impl Strategy<Value = (Geometry, f64, Medium)> {
    let absorption = prop_oneof![Just(0.0), (-7.0..0.0).prop_map(|power| 10_f64.powf(power))];
    (0..3, 1.0..6.0, 1.0..1.8, absorption, 2.0..60.0).prop_map(|(kind, d, index, mua, musp)| {
        let geometry = match kind {
            0 => Geometry::slab_transmission(Length::mm(d), index),
            1 => Geometry::slab_reflectance(Length::mm(d), index),
            _ => Geometry::half_space(index),
        };
        (geometry.unwrap(), d, medium(mua, musp))
    })
}

proptest! {
    #![proptest_config(spectra_testkit::seeded(150))]

    #[test]
    fn the_time_integral_is_the_steady_state((whole, d, medium) in faces(), r in 0.0..8.0) {
        for geometry in [whole, at(whole, r * d), at(whole, 0.0)] {
            let pulse = |ps| geometry.time_resolved(medium, Time::ps(ps)).unwrap();
            near(integral(-12.0, 50.0, pulse), geometry.steady_state(medium).unwrap(), 1e-8);
        }
    }

    #[test]
    fn the_rings_add_up_to_the_whole_face((whole, _, medium) in faces()) {
        let ring = |r: f64| TAU * r * at(whole, r).steady_state(medium).unwrap();
        near(integral(-14.0, 20.0, ring), whole.steady_state(medium).unwrap(), 1e-7);
    }

    #[test]
    fn only_absorption_loses_light((_, d, medium) in faces()) {
        let faces = [Geometry::slab_reflectance, Geometry::slab_transmission];
        let out: f64 = faces.iter().map(|of| of(Length::mm(d), 1.5).unwrap().steady_state(medium).unwrap()).sum();
        let lost = 1.0 - out;
        let conserved = if medium.absorption().as_per_mm() == 0.0 { lost.abs() < 1e-14 } else { lost > 0.0 };
        prop_assert!(conserved);
    }

    #[test]
    fn the_inversion_returns_the_absorption((whole, d, medium) in faces(), r in 1.0..3.0) {
        for geometry in [whole, at(whole, r * d)] {
            let signal = geometry.steady_state(medium).unwrap();
            let found = geometry.absorption_from(signal, medium.scattering()).unwrap().as_per_mm();
            let expected = medium.absorption().as_per_mm();
            prop_assert!((found - expected).abs() < 1e-7 * expected + 1e-11, "{found} for {expected}");
        }
    }
}
