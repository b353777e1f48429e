//! The preprocessing steps of a block.

use spectra_core::vector;
use spectra_preprocess::kernels::{Kind, Layout, Stage, flush_rounding};

use crate::Error;
use crate::block::{Word, Words};

#[derive(Clone, Copy)]
pub(crate) struct Steps<'a> {
    words: Words<'a>,
    count: usize,
    /// The most points that a spectrum has at any time.
    pub longest: usize,
    /// The points after the last step.
    pub outputs: usize,
    /// The most `f64` values of scratch that a step needs.
    pub work_len: usize,
}

/// A stage, its number of output points, and its tolerance for rounding or 0.
fn next<'a>(words: &mut Words<'a>, inputs: usize) -> Option<(Stage<'a, Word>, usize, f32)> {
    let number = words.count()?;
    let outputs = words.count()?;
    let kind =
        Kind::from_words([number, words.count()?, words.count()?, words.count()?, words.count()?])?;
    let rounding = words.number()?;
    let stage = Stage::new(Layout { kind, inputs, outputs }, words.list()?)?;
    Some((stage, outputs, rounding))
}

impl<'a> Steps<'a> {
    pub fn read(words: &mut Words<'a>, channels: usize) -> Option<Self> {
        let count = words.count()?;
        let mut steps =
            Self { words: *words, count, longest: channels, outputs: channels, work_len: 0 };
        for _ in 0..count {
            let (stage, outputs, _) = next(words, steps.outputs)?;
            steps.work_len = steps.work_len.max(stage.work_len());
            steps.outputs = outputs;
            steps.longest = steps.longest.max(outputs);
        }
        Some(steps)
    }

    /// Takes the `len` values at the start of the first buffer through every step, and leaves the
    /// result at the start of what is then the first. It returns whether all steps converged.
    #[inline(never)]
    pub fn run(
        &self,
        mut len: usize,
        buffers: &mut [&mut [f32]; 2],
        work: &mut [f64],
    ) -> Result<bool, Error> {
        let mut words = self.words;
        let mut converged = true;
        for step in 0..self.count {
            let (stage, outputs, rounding) = next(&mut words, len).ok_or(Error::Damaged)?;
            let [from, to] = buffers;
            let (input, output) =
                from.get(..len).zip(to.get_mut(..outputs)).ok_or(Error::Damaged)?;
            match stage.apply(input, output, work) {
                Ok(remarks) => converged &= !remarks.unconverged,
                Err(ref cause) => return Err(Error::in_step(step, cause)),
            }
            if rounding > 0.0 {
                flush_rounding(input, output, rounding);
            }
            if !vector::sum(output).is_finite() {
                return Err(Error::Overflow);
            }
            buffers.swap(0, 1);
            len = outputs;
        }
        Ok(converged)
    }
}
