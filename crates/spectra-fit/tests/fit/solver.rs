use approx::assert_relative_eq;
use proptest::prelude::*;
use spectra_fit::{Error, Jacobian, LeastSquares, Model, Parameter, Stop, Workspace};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::{Random, assert_close, seeded};

/// Σ pₖ·xᵏ at x = 0, 1, 2, …, with its derivatives multiplied by a factor.
struct Polynomial(f64);

impl Model for Polynomial {
    fn values(&mut self, p: &[f64], values: &mut [f64]) {
        for (x, value) in values.iter_mut().enumerate() {
            *value = p.iter().rev().fold(0.0, |total, p| total * x as f64 + p);
        }
    }

    fn derivatives(&mut self, p: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
        for k in 0..p.len() {
            for (x, slope) in jacobian.column(k).iter_mut().enumerate() {
                *slope = self.0 * (x as f64).powi(k as i32);
            }
        }
        true
    }
}

const LINE: [f64; 5] = [1.0, 3.0, 2.0, 5.0, 4.0];

fn free(count: usize) -> Vec<Parameter> {
    vec![Parameter::new(0.0); count]
}

#[test]
fn a_line_has_the_textbook_errors_and_statistics() {
    let found = LeastSquares::new(&free(2)).solve(&mut Polynomial(1.0), &LINE).unwrap();
    // Sxx = 10, Sxy = 8 and Syy = 10, so RSS = 3.6 and s² = 1.2.
    assert_close(found.values(), &[1.4, 0.8], 1e-7);
    let covariance = [(0, 0), (0, 1), (1, 1)].map(|(a, b)| found.covariance(a, b).unwrap());
    assert_close(&covariance, &[0.72, -0.24, 0.12], 1e-10);
    assert_relative_eq!(found.summary().r_squared().unwrap(), 0.64, epsilon = 1e-10);
    assert_relative_eq!(found.summary().f_statistic().unwrap(), 6.4 / 1.2, epsilon = 1e-9);
    assert_close(found.residuals(), &[-0.4, 0.8, -1.0, 1.2, -0.6], 1e-6);
}

#[test]
fn weights_give_the_weighted_mean() {
    let start = free(1);
    let weights = [4.0, 1.0, 0.0, 3.0, 0.0];
    let problem = LeastSquares::new(&start).weights(&weights).known_variances();
    let found = problem.solve(&mut Polynomial(1.0), &LINE).unwrap();
    assert_relative_eq!(found.values()[0], 22.0 / 8.0, epsilon = 1e-6);
    assert_relative_eq!(found.covariance(0, 0).unwrap(), 1.0 / 8.0, epsilon = 1e-12);
    assert_eq!(found.summary().degrees_of_freedom(), 2);
}

#[test]
fn a_fixed_or_bounded_parameter_stays_and_the_other_adapts() {
    for slope in [Parameter::fixed(0.5), Parameter::new(0.0).at_most(0.5)] {
        let start = [Parameter::new(0.0), slope];
        let found = LeastSquares::new(&start).solve(&mut Polynomial(1.0), &LINE).unwrap();
        assert_close(found.values(), &[2.0, 0.5], 1e-6);
        assert_eq!(found.estimate(1).standard_error, None);
    }
}

#[test]
fn a_width_is_found_from_inside_and_from_either_bound() {
    let x: Vec<f64> = (-40..=40).map(|i| f64::from(i) / 10.0).collect();
    let observed: Vec<f64> = x.iter().map(|&x| gaussian(x, 0.0, 0.9)).collect();
    let mut model = |p: &[f64], values: &mut [f64]| {
        assert!((0.25..=1.15).contains(&p[1]), "the model was called at {}", p[1]);
        values.iter_mut().zip(&x).for_each(|(y, &x)| *y = p[0] * gaussian(x, 0.0, p[1]));
    };
    for width in [0.7, 0.25, 1.15] {
        let start = [Parameter::new(0.5), Parameter::new(width).between(0.25, 1.15)];
        let found = LeastSquares::new(&start).solve(&mut model, &observed).unwrap();
        assert_close(found.values(), &[1.0, 0.9], 1e-9);
    }
}

#[test]
fn a_problem_too_ill_conditioned_for_the_normal_equations_is_solved() {
    // Columns that differ by 10⁻⁹·x are the same column to JᵀJ.
    struct NearTwins;
    impl Model for NearTwins {
        fn values(&mut self, p: &[f64], values: &mut [f64]) {
            Polynomial(1.0).values(&[p[0] + p[1], 1e-9 * p[1]], values);
        }

        fn derivatives(&mut self, _: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
            jacobian.column(0).fill(1.0);
            Polynomial(1.0).values(&[1.0, 1e-9], jacobian.column(1));
            true
        }
    }
    let slope = LeastSquares::new(&free(2)).solve(&mut NearTwins, &LINE).unwrap().estimate(1);
    assert_relative_eq!(slope.value, 0.8e9, max_relative = 1e-3);
    assert_relative_eq!(slope.standard_error.unwrap(), 0.12_f64.sqrt() * 1e9, max_relative = 1e-4);
}

#[test]
fn a_parameter_with_no_effect_has_no_error() {
    let mut model = |p: &[f64], values: &mut [f64]| values.fill(p[0]);
    let found = LeastSquares::new(&free(2)).solve(&mut model, &LINE).unwrap();
    assert!(found.estimate(0).standard_error.is_some());
    assert_eq!(found.estimate(1).standard_error, None);
}

#[test]
fn each_way_of_stopping_is_told() {
    let start = free(2);
    let stop = |limit, factor, observed: &[f64]| {
        let problem = LeastSquares::new(&start).max_iterations(limit);
        problem.solve(&mut Polynomial(factor), observed).unwrap().summary().stop
    };
    assert_eq!(stop(99, 1.0, &LINE), Stop::Converged);
    assert_eq!(stop(99, 1.0, &[1.0, 2.0, 3.0]), Stop::ExactFit);
    assert_eq!(stop(1, 1.0, &LINE), Stop::IterationLimit);
    assert_eq!(stop(99, -1.0, &LINE), Stop::Stalled);
    assert_eq!(stop(99, f64::NAN, &LINE), Stop::Stalled);
}

#[test]
fn bad_input_is_refused() {
    let solve = |start: &[Parameter], observed: &[f64]| {
        LeastSquares::new(start).solve(&mut Polynomial(1.0), observed).unwrap_err()
    };
    let outside = [Parameter::new(2.0).at_most(1.0)];
    assert!(matches!(solve(&outside, &LINE), Error::Start { index: 0, .. }));
    assert!(matches!(solve(&free(6), &LINE), Error::TooFewPoints { found: 5, needed: 6, .. }));
    assert!(solve(&free(1), &[1.0, f64::NAN]).to_string().contains("NaN at point 1"));
    let start = free(1);
    for weights in [&[1.0; 4][..], &[-1.0; 5]] {
        let found = LeastSquares::new(&start).weights(weights).solve(&mut Polynomial(1.0), &LINE);
        assert!(matches!(found, Err(Error::Core(_))));
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    /// At a bounded minimum, the gradient vanishes or points out of the box.
    #[test]
    fn bounded_linear_fits_meet_the_optimality_conditions(seed: u64, count in 1..24_usize) {
        let mut random = Random::new(seed);
        let design = random.normal_matrix(40, count);
        let observed = random.normal_matrix(1, 40).into_vec();
        let mut model = |p: &[f64], values: &mut [f64]| {
            for (value, row) in values.iter_mut().zip(design.iter_rows()) {
                *value = spectra_core::vector::dot(row, p);
            }
        };
        let start = vec![Parameter::new(0.0).between(0.0, 0.2); count];
        let mut used = Workspace::new(1, 1);
        LeastSquares::new(&free(2)).solve_in(&mut used, &mut Polynomial(1.0), &LINE).unwrap();
        let found = LeastSquares::new(&start).solve_in(&mut used, &mut model, &observed).unwrap();
        for (k, &value) in found.values().iter().enumerate() {
            let pull: f64 = design.view().column(k).zip(found.residuals()).map(|(a, r)| a * r).sum();
            prop_assert!((pull < 1e-4 || value == 0.2) && (pull > -1e-4 || value == 0.0));
        }
        let fresh = LeastSquares::new(&start).solve(&mut model, &observed).unwrap();
        prop_assert_eq!(found.values(), fresh.values());
    }
}
