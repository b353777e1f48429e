use approx::assert_relative_eq;
use proptest::prelude::*;
use spectra_fit::{Line, Shape};
use spectra_testkit::peaks::pearson4;
use spectra_testkit::{assert_close, mixtures, seeded};

use crate::scipy;

fn build(shape: Shape, p: &[f64]) -> Line {
    match shape {
        Shape::Gaussian => Line::gaussian(p[0], p[1], p[2]),
        Shape::Lorentzian => Line::lorentzian(p[0], p[1], p[2]),
        Shape::PseudoVoigt => Line::pseudo_voigt(p[0], p[1], p[2], p[3]),
        Shape::Voigt => Line::voigt(p[0], p[1], p[2], p[3]),
        Shape::Pearson7 => Line::pearson7(p[0], p[1], p[2], p[3]),
        _ => Line::pearson4(p[0], p[1], p[2], p[3], p[4]),
    }
    .unwrap()
}

/// A shape with its constructor's arguments, over the whole range that a fit can reach.
fn arguments() -> impl Strategy<Value = (Shape, [f64; 5])> {
    let numbers = (0.1..10.0, -50.0..50.0, 0.5..20.0, 0.0..=1.0_f64, -2.0..2.0);
    (prop::sample::select(Shape::ALL), numbers).prop_map(
        |(shape, (height, at, width, share, skew))| {
            let m = 0.6 * 166.0_f64.powf(share);
            let fourth = match shape {
                Shape::PseudoVoigt => share,
                Shape::Voigt => 40.0 * share * share,
                _ => m,
            };
            (shape, [height, at, width, fourth, 2.0 * m * skew])
        },
    )
}

/// Where the line falls to half its height, by bisection between its centre and `outside`.
fn half_point(line: &Line, mut outside: f64) -> f64 {
    let mut inside = line.centre();
    for _ in 0..70 {
        let middle = f64::midpoint(inside, outside);
        *if line.at(middle) > line.height() / 2.0 { &mut inside } else { &mut outside } = middle;
    }
    inside
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_area_agrees_with_quadrature((shape, p) in arguments()) {
        // x = sinh t turns the tails into exponentials, for which the trapezoid rule is excellent.
        let line = build(shape, &p);
        let scale = line.fwhm();
        let step = 0.04;
        let area: f64 = (-3000..=3000)
            .map(|i| f64::from(i) * step)
            .map(|t| line.at(line.centre() + scale * t.sinh()) * scale * t.cosh() * step)
            .sum();
        assert_relative_eq!(line.area(), area, max_relative = 1e-8);
    }

    #[test]
    fn centre_height_and_fwhm_are_the_true_ones((shape, p) in arguments()) {
        let line = build(shape, &p);
        let centre = line.centre();
        let nudge = 1e-4 * line.fwhm();
        assert_relative_eq!(line.at(centre), line.height(), max_relative = 1e-12);
        prop_assert!(line.at(centre - nudge).max(line.at(centre + nudge)) < line.height());
        let fwhm = half_point(&line, centre + 1e3) - half_point(&line, centre - 1e3);
        assert_relative_eq!(line.fwhm(), fwhm, max_relative = 1e-9);
    }

    #[test]
    fn a_line_gives_back_its_arguments((shape, p) in arguments()) {
        let found: Vec<f64> = build(shape, &p).parameters().iter().map(|pair| pair.1).collect();
        assert_close(&found, &p[..found.len()], 1e-10);
    }

    #[test]
    fn lines_follow_the_printed_formulas((shape, p) in arguments(), offset in -2.0..2.0) {
        let [height, centre, width, fourth, _] = p;
        let line = build(shape, &p);
        let x = line.centre() + offset * width;
        let short = mixtures::gaussian(x, centre, width);
        let long = mixtures::lorentzian(x, centre, width);
        let expected = match shape {
            Shape::Gaussian => height * short,
            Shape::Lorentzian => height * long,
            Shape::PseudoVoigt => height * (fourth * long + (1.0 - fourth) * short),
            Shape::Pearson7 => pearson4(x, [height, centre, width, fourth, 0.0]),
            Shape::Pearson4 => pearson4(x, p),
            _ => return Ok(()),
        };
        assert_relative_eq!(line.at(x), expected, max_relative = 1e-10);
    }
}

#[test]
fn voigt_profiles_match_scipy() {
    for case in 0..6 {
        let widths = scipy(&format!("/voigt/{case}/widths"));
        let line = Line::voigt(1.0, 0.0, widths[0], widths[1]).unwrap();
        for (&x, expected) in scipy("/offsets").iter().zip(scipy(&format!("/voigt/{case}/values")))
        {
            assert_relative_eq!(line.at(x) / line.area(), expected, max_relative = 1e-11);
        }
    }
}

#[test]
fn pearson4_has_its_check_values() {
    let line = Line::pearson4(1.0, 0.0, 20.0, 1.7, 0.6).unwrap();
    assert_relative_eq!(line.area(), 27.0953796632, epsilon = 1e-10);
    assert_relative_eq!(line.height(), 1.0540814900, epsilon = 1e-10);
    assert_relative_eq!(line.centre(), -2.4872123045, epsilon = 1e-10);
}

#[test]
fn a_pseudo_voigt_keeps_its_fwhm_at_any_mixing() {
    for mixing in [0.0, 0.5, 1.0] {
        let line = Line::pseudo_voigt(1.0, 0.0, 10.0, mixing).unwrap();
        assert_close(&[line.at(-5.0), line.at(5.0)], &[0.5, 0.5], 1e-14);
    }
    let refused = Line::pseudo_voigt(1.0, 0.0, 10.0, 1.2).unwrap_err();
    assert_eq!(refused.to_string(), "the mixing is 1.2, but must be from 0 to 1");
}

#[test]
fn impossible_lines_are_refused() {
    assert!(Line::gaussian(1.0, 0.0, 0.0).is_err());
    assert!(Line::lorentzian(f64::NAN, 0.0, 1.0).is_err());
    assert!(Line::voigt(1.0, 0.0, 0.0, 0.0).is_err());
    assert!(Line::voigt(1.0, 0.0, -1.0, 2.0).is_err());
    assert!(Line::pearson7(1.0, 0.0, 1.0, 0.5).is_err());
    assert!(Line::pearson4(1.0, 0.0, 1.0, 1.0, 1e4).is_err());
}
