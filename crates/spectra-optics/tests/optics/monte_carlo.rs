//! Fits to curves that owe nothing to diffusion theory. All are simulated.

use spectra_core::median;
use spectra_optics::{AxisUnit, Diffusion, Geometry, Length, PhotonFit, Spectrum};
use spectra_testkit::photon_walk::Walk;
use spectra_testkit::reference_data;

use crate::{medium, near, tablet};

const WHOLE_FACE: std::ops::Range<f64> = 0.0..f64::INFINITY;

/// The default leaves about 2 % of noise in µa. `SPECTRA_PHOTONS` asks for more.
fn photons() -> usize {
    std::env::var("SPECTRA_PHOTONS").map_or(1_500_000, |text| text.parse().unwrap())
}

/// Within 5 %, and `slack` standard errors more.
#[track_caller]
#[expect(clippy::print_stdout, reason = "it prints the table in the manual")]
fn gives_back(geometry: Geometry, curve: &Spectrum, truth: [f64; 2], slack: f64) {
    let found = PhotonFit::new(geometry).fit(curve).unwrap();
    assert!(found.stop.is_converged() && !found.doubts.any(), "{found:?}");
    for (fitted, truth) in [found.absorption, found.scattering].into_iter().zip(truth) {
        let error = fitted.value.as_per_mm() / truth - 1.0;
        let noise = fitted.standard_error.unwrap().as_per_mm() / truth;
        println!("{truth} per mm: {:+.1} ± {:.1} %", 100.0 * error, 100.0 * noise);
        assert!(error.abs() <= 0.05 + slack * noise);
    }
}

#[test]
fn a_walk_through_a_slab_gives_back_its_coefficients() {
    let walk = Walk { scattering: 15.0, thickness: 2.5, index: 1.5, duration: 900.0 };
    let exits = walk.run(photons(), 1);
    let whole = tablet(2.5);
    let ring = whole.at_distance(Length::mm(2.0)).unwrap();
    for absorption in [0.02, 0.1] {
        gives_back(whole, &exits.curve(true, WHOLE_FACE, absorption, 4.5), [absorption, 15.0], 0.0);
        let expected = whole.steady_state(medium(absorption, 15.0)).unwrap();
        println!("transmitted {:.5}, theory {expected:.5}", exits.share(true, absorption));
        near(exits.share(true, absorption), expected, 0.05);
    }
    // Few photons leave by a narrow ring.
    gives_back(ring, &exits.curve(true, 1.85..2.15, 0.05, 9.0), [0.05, 15.0], 2.0);
    let front = Geometry::slab_reflectance(Length::mm(2.5), 1.5).unwrap();
    near(exits.share(false, 0.02), front.steady_state(medium(0.02, 15.0)).unwrap(), 0.01);
}

#[test]
fn a_walk_in_a_half_space_gives_back_its_coefficients() {
    let walk = Walk { scattering: 10.0, thickness: f64::INFINITY, index: 1.4, duration: 120.0 };
    let curve = walk.run(photons(), 2).curve(false, 1.9..2.1, 0.2, 2.0);
    let geometry = Geometry::half_space(1.4).unwrap().at_distance(Length::mm(2.0)).unwrap();
    gives_back(geometry, &curve, [0.2, 10.0], 0.0);
}

/// With `--nocapture`, this prints the table in docs/validation.md.
#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn the_public_curves_are_met_far_from_the_source() {
    let curves = spectra_io::read(reference_data("photon/monte_carlo_reflectance.csv")).unwrap();
    let curves = curves.with_axis_unit(AxisUnit::Nanosecond);
    let [mua, musp, rho] =
        ["mua_per_cm", "musp_per_cm", "rho_cm"].map(|c| curves.numbers(c).unwrap());
    let sample = Geometry::half_space(1.33).unwrap().surrounded_by(1.45).unwrap();
    let sample = sample.diffusion(Diffusion::ScatteringOnly);
    println!(
        "delay, r·µs′ from, curves, fitted, flagged; median error in µa (%), µs′ (%); delay (ps)"
    );
    for free in [false, true] {
        for regime in [0.0..5.0, 5.0..10.0, 10.0..20.0, 20.0..40.0] {
            let rows: Vec<usize> =
                (0..160).filter(|&i| regime.contains(&(rho[i] * musp[i]))).collect();
            let mut errors = [vec![], vec![], vec![]];
            let mut flagged = 0;
            for &row in &rows {
                let fit = PhotonFit::new(sample.at_distance(Length::cm(rho[row])).unwrap());
                let fit = if free { fit.fit_delay() } else { fit };
                let Ok(found) = fit.fit(curves.spectrum(row).unwrap()) else { continue };
                flagged += usize::from(found.doubts.any() || !found.stop.is_converged());
                errors[0].push(100.0 * (found.absorption.value.as_per_cm() / mua[row] - 1.0).abs());
                errors[1]
                    .push(100.0 * (found.scattering.value.as_per_cm() / musp[row] - 1.0).abs());
                errors[2].push(found.delay.value.as_ps());
            }
            let fitted = errors[0].len();
            let [a, s, delay] = errors.map(|mut list| median(&mut list));
            let from = regime.start;
            let all = rows.len();
            println!("{free} {from} {all} {fitted} {flagged}; {a:.1} {s:.1}; {delay:.0}");
            if from < 10.0 {
                // Most are flagged, though a fit that finds too high a µs′ may seem far enough.
                assert!(2 * flagged > fitted);
            } else if free {
                assert!(fitted == all && a < 5.0 && s < 5.0);
            }
        }
    }
}
