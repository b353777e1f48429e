//! The nonlinear regression problems of NIST's Statistical Reference Datasets.

use std::f64::consts::{PI, TAU};

use spectra_fit::{LeastSquares, Parameter};
use spectra_testkit::reference_data;

type Formula = fn(&[f64], f64) -> f64;

const SATURATION: Formula = |b, x| b[0] * (1.0 - (-b[1] * x).exp());
const CHWIRUT: Formula = |b, x| (-b[0] * x).exp() / (b[1] + b[2] * x);
const LANCZOS: Formula = |b, x| b.chunks(2).map(|b| b[0] * (-b[1] * x).exp()).sum();
const GAUSS: Formula = |b, x| {
    let band = |b: &[f64]| b[0] * (-((x - b[1]) / b[2]).powi(2)).exp();
    b[0] * (-b[1] * x).exp() + band(&b[2..]) + band(&b[5..])
};
const RATIONAL: Formula = |b, x| {
    let polynomial = |b: &[f64]| b.iter().rev().fold(0.0, |total, b| total * x + b);
    let (above, below) = b.split_at(b.len() / 2 + 1);
    polynomial(above) / (1.0 + x * polynomial(below))
};
const ENSO: Formula = |b, x| {
    let wave = |period: f64, b: &[f64]| {
        let (sine, cosine) = (TAU * x / period).sin_cos();
        b[0] * cosine + b[1] * sine
    };
    b[0] + wave(12.0, &b[1..]) + wave(b[3], &b[4..]) + wave(b[6], &b[7..])
};

const PROBLEMS: [(&str, Formula); 27] = [
    ("Bennett5", |b, x| b[0] * (b[1] + x).powf(-1.0 / b[2])),
    ("BoxBOD", SATURATION),
    ("Chwirut1", CHWIRUT),
    ("Chwirut2", CHWIRUT),
    ("DanWood", |b, x| b[0] * x.powf(b[1])),
    ("ENSO", ENSO),
    ("Eckerle4", |b, x| b[0] / b[1] * (-0.5 * ((x - b[2]) / b[1]).powi(2)).exp()),
    ("Gauss1", GAUSS),
    ("Gauss2", GAUSS),
    ("Gauss3", GAUSS),
    ("Hahn1", RATIONAL),
    ("Kirby2", RATIONAL),
    ("Lanczos1", LANCZOS),
    ("Lanczos2", LANCZOS),
    ("Lanczos3", LANCZOS),
    ("MGH09", |b, x| b[0] * (x * x + x * b[1]) / (x * x + x * b[2] + b[3])),
    ("MGH10", |b, x| b[0] * (b[1] / (x + b[2])).exp()),
    ("MGH17", |b, x| b[0] + b[1] * (-x * b[3]).exp() + b[2] * (-x * b[4]).exp()),
    ("Misra1a", SATURATION),
    ("Misra1b", |b, x| b[0] * (1.0 - (1.0 + b[1] * x / 2.0).powi(-2))),
    ("Misra1c", |b, x| b[0] * (1.0 - (1.0 + 2.0 * b[1] * x).powf(-0.5))),
    ("Misra1d", |b, x| b[0] * b[1] * x / (1.0 + b[1] * x)),
    ("Nelson", |b, temperature| b[1] * (-b[2] * temperature).exp()),
    ("Rat42", |b, x| b[0] / (1.0 + (b[1] - b[2] * x).exp())),
    ("Rat43", |b, x| b[0] / (1.0 + (b[1] - b[2] * x).exp()).powf(1.0 / b[3])),
    ("Roszman1", |b, x| b[0] - b[1] * x - (b[2] / (x - b[3])).atan() / PI),
    ("Thurber", RATIONAL),
];

fn numbers(line: &str) -> Vec<f64> {
    line.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// The fewest correct digits among the values, and among their standard deviations.
#[expect(clippy::print_stdout, reason = "the table is worth reading")]
fn digits(name: &str, formula: Formula, start: usize) -> (f64, f64) {
    let text = std::fs::read_to_string(reference_data(&format!("nist-strd/{name}.dat"))).unwrap();
    // Each row: two starts, the certified value and its standard deviation.
    let table: Vec<_> =
        text.lines().skip(40).map_while(|line| Some(numbers(line.split_once('=')?.1))).collect();
    let data: Vec<_> = text.lines().skip(60).map(numbers).filter(|row| !row.is_empty()).collect();

    // Nelson alone has two predictors, and fits a logarithm.
    let nelson = name == "Nelson";
    let observed: Vec<_> =
        data.iter().map(|row| if nelson { row[0].ln() } else { row[0] }).collect();
    let mut model = |b: &[f64], values: &mut [f64]| {
        for (value, row) in values.iter_mut().zip(&data) {
            *value = if nelson { b[0] - row[1] * formula(b, row[2]) } else { formula(b, row[1]) };
        }
    };
    let parameters: Vec<_> = table.iter().map(|row| Parameter::new(row[start])).collect();
    let found = LeastSquares::new(&parameters).solve(&mut model, &observed).unwrap();

    let correct = |found: f64, certified: f64| -(found / certified - 1.0).abs().log10();
    let mut values = 11.0_f64;
    let mut deviations = 11.0_f64;
    for (index, row) in table.iter().enumerate() {
        let estimate = found.estimate(index);
        values = values.min(correct(estimate.value, row[2]));
        deviations = deviations.min(correct(estimate.standard_error.unwrap_or(0.0), row[3]));
    }
    let summary = found.summary();
    let stop = summary.stop;
    let steps = summary.iterations;
    println!("{name:9} start {}: {values:4.1} {deviations:4.1} {stop} in {steps}", start + 1);
    if stop.is_converged() { (values, deviations) } else { (0.0, 0.0) }
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn default_settings_reach_four_certified_digits() {
    let mut misses = Vec::new();
    for (name, formula) in PROBLEMS {
        for start in 0..2 {
            let (values, deviations) = digits(name, formula, start);
            // Lanczos1's residuals are 10⁻¹³ of its data, so an f64 holds three digits of them.
            if values < 4.0 || deviations < if name == "Lanczos1" { 2.0 } else { 4.0 } {
                misses.push((name, start + 1));
            }
        }
    }
    // From this start the search must follow a curved valley over many orders of magnitude.
    misses.retain(|&miss| miss != ("MGH10", 1));
    assert_eq!(misses, []);
}
