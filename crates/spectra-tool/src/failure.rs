use std::error::Error;
use std::fmt;
use std::process::ExitCode;

use spectra_imaging::JobError;

/// Why a command stops: a message, and whether the fault is in the data or in the usage.
#[derive(Debug)]
pub struct Failure {
    message: String,
    usage: bool,
}

impl Failure {
    pub fn data(message: impl ToString) -> Self {
        Self { message: message.to_string(), usage: false }
    }

    pub fn usage(message: impl ToString) -> Self {
        Self { message: message.to_string(), usage: true }
    }

    /// Says which file or option the message is about.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Adds what to do about it.
    pub fn with_advice(self, advice: &str) -> Self {
        Self { message: format!("{}; {advice}", self.message), ..self }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.usage { 2 } else { 1 })
    }
}

impl<E: Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let failure = Self { message: error.to_string(), usage: is_usage(&error) };
        match (&error as &dyn Error).downcast_ref() {
            Some(JobError::MustHold { bytes, .. }) => {
                failure.with_advice(&format!("use --memory-mb {}", bytes.div_ceil(1 << 20)))
            }
            _ => failure,
        }
    }
}

/// Whether the library refused something that the user typed.
fn is_usage(error: &(dyn Error + 'static)) -> bool {
    use spectra_preprocess::Error as Steps;
    if let Some(spectra_calibration::Error::Preprocess(error)) = error.downcast_ref() {
        return is_usage(error);
    }
    match error.downcast_ref() {
        Some(JobError::Steps(error)) => return is_usage(error),
        Some(JobError::MustHold { .. } | JobError::NoSuchSample { .. }) => return true,
        _ => {}
    }
    matches!(
        error.downcast_ref(),
        Some(Steps::Syntax { .. } | Steps::Step { cause: spectra_core::Error::Setting { .. }, .. })
    ) || matches!(error.downcast_ref(), Some(spectra_io::Error::Setting { .. }))
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
