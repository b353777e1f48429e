//! The discrete wavelet transform, in the caller's memory. osclet supplies the filters; its own
//! multi-level transforms allocate.

use osclet::WaveletFilterProvider;

use super::prelude::*;
use crate::Wavelet;

pub(super) struct Transform {
    low_pass: Vec<f64>,
    high_pass: Vec<f64>,
    /// The spectrum's length, and then that of each level's coefficients.
    lengths: Vec<usize>,
}

fn low_pass(wavelet: Wavelet) -> Result<Vec<f64>, Error> {
    use osclet::CoifletFamily::*;
    use osclet::DaubechiesFamily::*;
    use osclet::SymletFamily::*;
    fn pick<F: WaveletFilterProvider<f64>>(family: &[F], index: usize) -> Option<Vec<f64>> {
        family.get(index).map(|member| member.get_wavelet().into_owned())
    }
    let taps = match wavelet {
        Wavelet::Daubechies(order) => pick(
            &[
                Db1, Db2, Db3, Db4, Db5, Db6, Db7, Db8, Db9, Db10, Db11, Db12, Db13, Db14, Db15,
                Db16, Db17, Db18, Db19, Db20,
            ],
            order.wrapping_sub(1),
        ),
        Wavelet::Symlet(order) => pick(
            &[
                Sym2, Sym3, Sym4, Sym5, Sym6, Sym7, Sym8, Sym9, Sym10, Sym11, Sym12, Sym13, Sym14,
                Sym15, Sym16, Sym17, Sym18, Sym19, Sym20,
            ],
            order.wrapping_sub(2),
        ),
        Wavelet::Coiflet(order) => pick(
            &[Coif1, Coif2, Coif3, Coif4, Coif5, Coif6, Coif7, Coif8, Coif9, Coif10],
            order.wrapping_sub(1),
        ),
    };
    let mut taps = taps.ok_or(Error::Unsuitable(
        "the wavelets are db1 to db20, sym2 to sym20, and coif1 to coif10",
    ))?;
    // osclet's coiflets sum to 1, and its other filters to √2.
    let factor = core::f64::consts::SQRT_2 / vector::sum(&taps);
    vector::scale(&mut taps, factor);
    Ok(taps)
}

impl Transform {
    pub fn new(wavelet: Wavelet, len: usize, levels: usize) -> Result<Self, Error> {
        let low_pass = low_pass(wavelet)?;
        let high_pass = low_pass
            .iter()
            .rev()
            .zip([1.0, -1.0].iter().cycle())
            .map(|(tap, sign)| tap * sign)
            .collect();
        let lengths = core::iter::successors(Some(len), |len| Some((len + low_pass.len() - 1) / 2))
            .take(levels + 1)
            .collect();
        Ok(Self { low_pass, high_pass, lengths })
    }

    /// A signal with its mirrored ends.
    fn padded_len(&self) -> usize {
        self.lengths[0].max(self.low_pass.len()) + 2 * self.low_pass.len()
    }

    pub fn scratch_len(&self) -> usize {
        2 * self.padded_len() + self.lengths[1..].iter().sum::<usize>()
    }

    pub fn filter<T: Real>(
        &self,
        input: &[T],
        output: &mut [T],
        noise_levels: usize,
        keep_background: bool,
        scratch: &mut [f64],
    ) {
        let (smooth, rest) = scratch.split_at_mut(self.padded_len());
        let (padded, details) = rest.split_at_mut(self.padded_len());
        let taps = self.low_pass.len();
        let margin = self.low_pass.len() - 2;
        // The tabulated filters pass 10⁻¹² of a constant as detail, so the first value goes round them.
        let offset = input[0].widen();
        smooth.iter_mut().zip(input).for_each(|(smooth, value)| *smooth = value.widen() - offset);

        let mut stored = 0;
        for level in self.lengths.windows(2) {
            let len = level[0];
            let count = level[1];
            for (i, value) in padded[..2 * count + margin].iter_mut().enumerate() {
                let folded = (i as isize - margin as isize).rem_euclid(2 * len as isize) as usize;
                *value = smooth[folded.min(2 * len - 1 - folded)];
            }
            for (k, window) in padded.windows(taps).step_by(2).take(count).enumerate() {
                smooth[k] = vector::dot(window, &self.low_pass);
                details[stored + k] = vector::dot(window, &self.high_pass);
            }
            stored += count;
        }

        details[..self.lengths[1..=noise_levels].iter().sum()].fill(0.0);
        if !keep_background {
            smooth.fill(0.0);
        }
        for level in self.lengths.windows(2).rev() {
            let len = level[0];
            let count = level[1];
            stored -= count;
            padded.fill(0.0);
            for k in 0..count {
                vector::add_scaled(&mut padded[2 * k..][..taps], smooth[k], &self.low_pass);
                vector::add_scaled(
                    &mut padded[2 * k..][..taps],
                    details[stored + k],
                    &self.high_pass,
                );
            }
            smooth[..len].copy_from_slice(&padded[margin..][..len]);
        }
        let offset = if keep_background { offset } else { 0.0 };
        output
            .iter_mut()
            .zip(smooth)
            .for_each(|(result, smooth)| *result = T::of(*smooth + offset));
    }
}
