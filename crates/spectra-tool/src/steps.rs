//! `--steps`.

use spectra_core::Spectrum;
use spectra_preprocess::Pipeline;

use crate::failure::Failure;

pub const STEPS_HELP: &str =
    "Preprocessing, such as 'crop(from=319,to=491) savgol(window=15,order=2,deriv=1) snv'";

/// Reads the text of `--steps`, and the files that it names.
pub fn pipeline(text: Option<&str>) -> Result<Pipeline, Failure> {
    let mut unreadable = false;
    let steps = Pipeline::parse_with(text.unwrap_or_default(), |path| {
        let spectra = spectra_io::read(path)
            .inspect_err(|_| unreadable = true)
            .map_err(|error| error.to_string())?;
        Ok(spectra.view().iter().map(Spectrum::from).collect())
    });
    steps.map_err(|error| if unreadable { Failure::data(error) } else { error.into() })
}
