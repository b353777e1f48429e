//! Finishes a two-phase model: its curve, its interval and its limits.

use spectra_core::{Interval, parallel, sample_sd, vector};
use spectra_multivariate::distributions::{box_limit, two_sided_t};

use super::level_table::distinct;
use super::standards::Standards;
use crate::provenance::Provenance;
use crate::steps::Intake;
use crate::{
    Accuracy, Error, Limits, MixingCurve, Model, Phases, Propagation, Spectra, Task,
    TrainingSample, Validation,
};

const CONFIDENCE: f64 = 0.95;
const OUTLIER_CONFIDENCE: f64 = 0.99;
/// A tenth of the way beyond a pure phase.
const T2_LIMIT: f64 = 1.2 * 1.2;
/// With fewer mixture levels than this, simulated noise adds to what their errors say.
const ENOUGH_LEVELS: usize = 3;

type FitCurve<'a> = &'a dyn Fn(&[f64], &[f64]) -> Result<MixingCurve, Error>;

pub(super) fn validated(
    raw: &Spectra,
    target: &str,
    standards: Standards,
    mut phases: Phases,
    fit_curve: FitCurve<'_>,
    noise: Option<f64>,
) -> Result<Model, Error> {
    let Standards { plan, processed, percents, unconverged } = standards;
    let about = |row: usize| move |cause: spectra_core::Error| Error::in_sample(raw, row, cause);
    let scratch = || vec![0.0; processed.axis().len()];
    let task = Task::begin("reading the standards", raw.len());
    let readings = parallel::map_counted(&task, 0..raw.len(), scratch, |scratch, row| {
        phases.read(processed.matrix().row(row), scratch).map_err(about(row))
    })?;
    drop(task);
    let readings = readings.into_iter().collect::<Result<Vec<_>, _>>()?;
    let responses: Vec<f64> = readings.iter().map(|reading| reading.response).collect();
    phases.curve = fit_curve(&responses, &percents)?;
    let fitted = (0..raw.len())
        .map(|row| phases.curve.percent(responses[row]).map_err(about(row)))
        .collect::<Result<Vec<_>, _>>()?;

    // The pure standards define the model, so only mixtures can be left out, a level at a time.
    let levels = distinct(&percents);
    let mixture_levels = &levels[1..levels.len() - 1];
    let mut cross_validated = fitted.clone();
    for &level in mixture_levels {
        Task::checkpoint()?;
        let (held_out, kept): (Vec<usize>, Vec<usize>) =
            (0..raw.len()).partition(|&row| percents[row] == level);
        let pick = |values: &[f64]| kept.iter().map(|&row| values[row]).collect::<Vec<_>>();
        let curve = if mixture_levels.len() > 1 {
            fit_curve(&pick(&responses), &pick(&percents))?
        } else {
            phases.curve
        };
        for row in held_out {
            cross_validated[row] = curve.percent(responses[row]).map_err(about(row))?;
        }
    }
    let judged: Vec<usize> = (0..raw.len())
        .filter(|&row| mixture_levels.is_empty() || mixture_levels.contains(&percents[row]))
        .collect();
    let pick = |values: &[f64]| judged.iter().map(|&row| values[row]).collect::<Vec<_>>();
    let calibration = Accuracy::of(&fitted, &percents)?;
    let cross_validation = Accuracy::of(&pick(&cross_validated), &pick(&percents))?;

    let sample = |row: usize| TrainingSample {
        name: raw.name(row),
        reference: percents[row],
        fitted: fitted[row],
        cross_validated: cross_validated[row],
        fold: levels.partition_point(|&level| level < percents[row]),
        t2: readings[row].distances.t2,
        q: readings[row].distances.q,
        outlier: false,
    };
    let rounding = 1e-12 * vector::dot(&phases.difference, &phases.difference);
    let mut model = Model {
        target: target.into(),
        provenance: Provenance::of(&plan),
        intake: Intake { quantity: raw.quantity(), plan },
        denoiser: None,
        regression: phases.learned(),
        example: Vec::new(),
        confidence: CONFIDENCE,
        interval: Interval::new(0.0, 0.0),
        outlier_confidence: OUTLIER_CONFIDENCE,
        limits: Limits::new(T2_LIMIT, 0.0),
        validation: Validation {
            rmsecv: vec![cross_validation.rmse],
            rmsec: vec![calibration.rmse],
            calibration,
            cross_validation,
            samples: (0..raw.len()).map(sample).collect(),
            skipped: Vec::new(),
            split_duplicates: 0,
            unconverged: unconverged + readings.iter().filter(|reading| !reading.converged).count(),
        },
    };

    let mut q: Vec<f64> = judged.iter().map(|&row| readings[row].distances.q).collect();
    let mut half_width = two_sided_t(CONFIDENCE, judged.len() as f64)? * cross_validation.rmse;
    if mixture_levels.len() < ENOUGH_LEVELS {
        let (sd, simulated_q) = simulated_noise(&model, raw, noise)?;
        half_width = half_width.max(1.96 * sd);
        q.extend(simulated_q);
    }
    model.interval.base = half_width * half_width;
    model.limits.q = box_limit(&q, OUTLIER_CONFIDENCE)?.max(rounding);
    for (sample, reading) in model.validation.samples.iter_mut().zip(&readings) {
        sample.outlier = model.limits.exceeded_by(reading.distances);
    }
    Ok(model.with_example_from(raw))
}

/// The largest scatter that noise gives any standard, and the Q of the noisy copies.
fn simulated_noise(
    model: &Model,
    raw: &Spectra,
    noise: Option<f64>,
) -> Result<(f64, Vec<f64>), Error> {
    let propagation = Propagation::assuming(noise).repeats(50);
    let task = Task::begin("simulating noise", raw.len());
    let mut largest = 0.0_f64;
    let mut q = Vec::new();
    for spectrum in raw.matrix().iter_rows() {
        // A new sample differs from a standard by the noise of both.
        let mut sds = propagation.sds(model, spectrum)?;
        vector::scale(&mut sds, std::f64::consts::SQRT_2);
        let copies = propagation.noisy_copies(model, spectrum, &sds)?;
        largest = largest.max(sample_sd(&Vec::from_iter(copies.iter().map(|found| found.value))));
        q.extend(copies.iter().map(|found| found.q));
        task.advance(1)?;
    }
    Ok((largest, q))
}
