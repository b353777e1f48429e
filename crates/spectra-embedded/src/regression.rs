//! From a preprocessed spectrum to a prediction.

use spectra_core::{
    Error as Core, Interval, Limits, Prediction, Predictor, Projection, mixing, vector,
};

use crate::Error;
use crate::block::{LINEAR, TWO_PHASE, Word, Words};

type Found = Result<Prediction<f32>, Error>;

/// Keeps only its place in the block, because stack is scarcer than time.
#[derive(Clone, Copy)]
pub(crate) struct Regression<'a> {
    words: Words<'a>,
    kind: usize,
    /// The scratch that it needs beside a residual.
    pub extra: usize,
}

impl<'a> Regression<'a> {
    /// It must take up all of `words`.
    #[inline(never)]
    pub fn read(mut words: Words<'a>, channels: usize) -> Option<Self> {
        let kind = words.count()?;
        let start = words;
        let extra = match kind {
            LINEAR => {
                let outer = basis(&mut words)?;
                let inner = predictor(&mut words)?;
                let fits = outer.channels() == channels && inner.channels() == outer.components();
                fits.then_some(outer.components() + inner.scratch_len())?
            }
            TWO_PHASE => {
                let TwoPhase { first, difference, weights, .. } = TwoPhase::read(&mut words)?;
                let fits = first.len() == channels && difference.len() == channels;
                (fits && [0, channels].contains(&weights.len())).then_some(0)?
            }
            _ => return None,
        };
        words.0.is_empty().then_some(Self { words: start, kind, extra })
    }

    /// `residual` is as long as the spectrum.
    #[inline(never)]
    pub fn predict(&self, spectrum: &[f32], residual: &mut [f32], extra: &mut [f32]) -> Found {
        let mut words = self.words;
        if self.kind == TWO_PHASE {
            return TwoPhase::read(&mut words).ok_or(Error::Damaged)?.predict(spectrum, residual);
        }
        let outer = basis(&mut words).ok_or(Error::Damaged)?;
        let (coordinates, scratch) =
            extra.split_at_mut_checked(outer.components()).ok_or(Error::Damaged)?;
        let outside = outer.project(spectrum, coordinates, residual).map_err(kernel)?.q;
        let inner = predictor(&mut words).ok_or(Error::Damaged)?;
        let mut found = inner.predict(coordinates, scratch).map_err(kernel)?;
        found.q += outside;
        found.outlier |= found.q > inner.limits().q;
        Ok(found)
    }
}

fn kernel(cause: Core) -> Error {
    Error::in_kernel(&cause)
}

fn verdict_rules(words: &mut Words<'_>) -> Option<(Interval<f32>, Limits<f32>)> {
    let interval = Interval::new(words.number()?, words.number()?);
    Some((interval, Limits::new(words.number()?, words.number()?)))
}

/// An orthonormal basis that spans both the weights and the loadings. For PLS it has one more
/// vector than there are components, and so takes half their room.
#[inline(never)]
fn basis<'a>(words: &mut Words<'a>) -> Option<Projection<'a, Word>> {
    let centre = words.list()?;
    let factors = words.list()?;
    let vectors = words.list()?;
    let ones = words.list()?;
    let projection = Projection::new(centre, vectors, vectors, ones).ok()?;
    if factors.is_empty() { Some(projection) } else { projection.scaled(factors).ok() }
}

/// The model, on a spectrum's coordinates in that basis.
#[inline(never)]
fn predictor<'a>(words: &mut Words<'a>) -> Option<Predictor<'a, Word>> {
    let projection =
        Projection::new(words.list()?, words.list()?, words.list()?, words.list()?).ok()?;
    let coefficients = words.list()?;
    let offset = words.number()?;
    let (interval, limits) = verdict_rules(words)?;
    Predictor::new(projection, coefficients, offset, interval, limits).ok()
}

struct TwoPhase<'a> {
    first: &'a [Word],
    difference: &'a [Word],
    /// Their dot product with a spectrum's residual corrects its least-squares share. CLS has none.
    weights: &'a [Word],
    /// The share of the signal is `offset` + `slope`·(least-squares share) + that correction.
    offset: f32,
    slope: f32,
    intensity_ratio: f32,
    rules: (Interval<f32>, Limits<f32>),
}

impl<'a> TwoPhase<'a> {
    fn read(words: &mut Words<'a>) -> Option<Self> {
        Some(Self {
            first: words.list()?,
            difference: words.list()?,
            weights: words.list()?,
            offset: words.number()?,
            slope: words.number()?,
            intensity_ratio: words.number()?,
            rules: verdict_rules(words)?,
        })
    }

    #[inline(never)]
    fn predict(&self, spectrum: &[f32], residual: &mut [f32]) -> Found {
        let (fitted, distances) =
            mixing::unmix(self.first, self.difference, spectrum, residual).map_err(kernel)?;
        let correction =
            if self.weights.is_empty() { 0.0 } else { vector::dot_stored(residual, self.weights) };
        let share = self.offset + self.slope * fitted + correction;
        let percent =
            mixing::percent(share, self.intensity_ratio).map_err(|_| Error::BeyondPhases)?;
        Prediction::new(percent, self.rules.0.half_width(0.0), distances, self.rules.1)
            .map_err(kernel)
    }
}
