use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use spectra_core::{Error as CoreError, noise_sd, parallel, sample_sd};

use super::Technique;
use crate::{Error, Model, Prediction, Scratch, SpectrumError, Task};

/// What [`Model::uncertainty`] assumes. By default the noise is white, and is estimated from the
/// spectrum itself, over the range that the model uses. That underestimates noise that neighbouring
/// channels share, so give the level from replicates where you have them.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Propagation {
    /// None, one for all channels, or one for each.
    sds: Vec<f64>,
    pub(super) technique: Option<Technique>,
    repeats: Option<usize>,
    seed: u64,
}

impl Propagation {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The standard deviation of the noise in each raw channel, in the unit of the spectrum.
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { sds: vec![sd], ..self }
    }

    /// A standard deviation for each raw channel, such as `Noise::sd_by_channel` from replicates.
    pub fn noise_sd_by_channel(self, sds: impl Into<Vec<f64>>) -> Self {
        Self { sds: sds.into(), ..self }
    }

    /// Uses this technique, instead of the first that suits the model.
    pub fn technique(self, technique: Technique) -> Self {
        Self { technique: Some(technique), ..self }
    }

    /// The number of noisy copies for Monte Carlo. The default is 1,000, or 100 for a model whose
    /// every prediction is itself a fit, of peaks or of a low-rank estimate.
    pub fn repeats(self, repeats: usize) -> Self {
        Self { repeats: Some(repeats), ..self }
    }

    /// The seed of those copies. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The defaults, with this standard deviation of the noise if it is known.
    pub(crate) fn assuming(noise_sd: Option<f64>) -> Self {
        Self { sds: noise_sd.into_iter().collect(), ..Self::default() }
    }

    /// Refuses a noise level that suits no spectrum of this length.
    pub(super) fn check(&self, channels: usize) -> Result<(), CoreError> {
        for &sd in &self.sds {
            CoreError::check_setting("the noise", sd, sd >= 0.0, "0 or more")?;
        }
        match self.sds.len() {
            0 | 1 => Ok(()),
            given => CoreError::check_length("the noise by channel", channels, given),
        }
    }

    /// The noise in each channel of a raw spectrum.
    pub(crate) fn sds(&self, model: &Model, spectrum: &[f64]) -> Result<Vec<f64>, Error> {
        self.check(spectrum.len())?;
        match self.sds[..] {
            [] => {
                let ends = model.plan().end_points();
                let used = &spectrum[ends[0]..=ends[ends.len() - 1]];
                Ok(vec![noise_sd(used, &mut used.to_vec())?; spectrum.len()])
            }
            [sd] => Ok(vec![sd; spectrum.len()]),
            _ => Ok(self.sds.clone()),
        }
    }

    pub(crate) fn noisy_copies(
        &self,
        model: &Model,
        spectrum: &[f64],
        sds: &[f64],
    ) -> Result<Vec<Prediction>, Error> {
        let repeats = self.repeats.unwrap_or(if model.fits_each_spectrum() { 100 } else { 1000 });
        CoreError::check_setting(
            "the number of repeats",
            repeats as f64,
            (2..=10_000_000).contains(&repeats),
            "from 2 to 10 million",
        )?;
        // Each result is held as it is made, and again as it is gathered.
        let bytes_each = size_of::<Result<Prediction, SpectrumError>>() + size_of::<Prediction>();
        CoreError::check_memory(
            "the noisy copies' results",
            repeats.saturating_mul(2 * bytes_each),
        )?;
        let task = Task::begin("simulating noise", repeats);
        let mut seeds = Pcg64::seed_from_u64(self.seed);
        let copies = parallel::map_counted(
            &task,
            (0..repeats).map(|_| seeds.random::<u64>()),
            Scratch::default,
            |scratch, seed| {
                let mut random = Pcg64::seed_from_u64(seed);
                let noisy: Vec<f64> = spectrum
                    .iter()
                    .zip(sds)
                    .map(|(value, sd)| value + sd * random.sample::<f64, _>(StandardNormal))
                    .collect();
                model.predict_values(&noisy, scratch)
            },
        )?;
        Ok(copies.into_iter().collect::<Result<_, _>>()?)
    }

    /// The variance from the end points, and the rest of the whole.
    pub(super) fn by_monte_carlo(
        &self,
        model: &Model,
        spectrum: &[f64],
        sds: &[f64],
        ends: &[usize],
    ) -> Result<[f64; 2], Error> {
        let variance = |sds: &[f64]| {
            let copies = self.noisy_copies(model, spectrum, sds)?;
            let values: Vec<f64> = copies.iter().map(|found| found.value).collect();
            Ok::<_, Error>(sample_sd(&values).powi(2))
        };
        let at_ends: Vec<f64> =
            (0..sds.len()).map(|i| if ends.contains(&i) { sds[i] } else { 0.0 }).collect();
        let whole = variance(sds)?;
        let of_ends = variance(&at_ends)?.min(whole);
        Ok([of_ends, whole - of_ends])
    }
}

/// The variance from the end points and from the interior.
pub(super) fn by_gradient(
    model: &Model,
    spectrum: &[f64],
    sds: &[f64],
    ends: &[usize],
) -> Result<[f64; 2], Error> {
    let workspace = || (spectrum.to_vec(), Scratch::default());
    let task = Task::begin("taking the gradient", spectrum.len());
    let terms =
        parallel::map_counted(&task, 0..spectrum.len(), workspace, |(moved, scratch), i| {
            // A value that is not finite got this far only because no step reads it.
            if sds[i] == 0.0 || !spectrum[i].is_finite() {
                return Ok(0.0);
            }
            let step = (0.01 * sds[i]).max(1e-8 * spectrum[i].abs());
            let [above, below] = [step, -step].map(|step| {
                moved[i] = spectrum[i] + step;
                model.predict_values(moved, scratch)
            });
            moved[i] = spectrum[i];
            Ok::<_, Error>(((above?.value - below?.value) / (2.0 * step) * sds[i]).powi(2))
        })?;
    let mut variances = [0.0; 2];
    for (i, term) in terms.into_iter().enumerate() {
        variances[usize::from(!ends.contains(&i))] += term?;
    }
    Ok(variances)
}
