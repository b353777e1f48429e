//! Status codes. Their numbers never change, and more may be added.

use core::ffi::c_char;

use spectra_embedded::Error;

/// `SPECTRA_OK`, or one of the other `SPECTRA_` codes.
pub type SpectraStatus = i32;

/// Success.
pub const SPECTRA_OK: SpectraStatus = 0;
/// A pointer is null or misaligned, or buffers overlap.
pub const SPECTRA_BAD_POINTER: SpectraStatus = 1;
/// The bytes are not an exported model, or the model has not been opened.
pub const SPECTRA_NOT_A_MODEL: SpectraStatus = 2;
/// The model ends too soon.
pub const SPECTRA_CUT_OFF: SpectraStatus = 3;
/// A later release exported the model.
pub const SPECTRA_NEWER: SpectraStatus = 4;
/// The model was changed after it was exported.
pub const SPECTRA_CHECKSUM: SpectraStatus = 5;
/// The contents do not make a model.
pub const SPECTRA_DAMAGED: SpectraStatus = 6;
/// The spectrum has another number of points than the model.
pub const SPECTRA_WRONG_LENGTH: SpectraStatus = 7;
/// The scratch is too short.
pub const SPECTRA_SHORT_SCRATCH: SpectraStatus = 8;
/// The spectrum holds a NaN or an infinity.
pub const SPECTRA_NOT_FINITE: SpectraStatus = 9;
/// A step cannot normalise the spectrum.
pub const SPECTRA_DEGENERATE: SpectraStatus = 10;
/// A value lies outside what a step is defined for.
pub const SPECTRA_OUT_OF_RANGE: SpectraStatus = 11;
/// The result is too large for a float.
pub const SPECTRA_OVERFLOW: SpectraStatus = 12;
/// The spectrum lies far beyond both phases of a two-phase model.
pub const SPECTRA_BEYOND_PHASES: SpectraStatus = 13;
/// The known spectrum did not give its known result.
pub const SPECTRA_SELF_TEST: SpectraStatus = 14;

pub(crate) fn status_of(error: Error) -> SpectraStatus {
    match error {
        Error::NotAModel => SPECTRA_NOT_A_MODEL,
        Error::CutOff { .. } => SPECTRA_CUT_OFF,
        Error::Newer { .. } => SPECTRA_NEWER,
        Error::Checksum => SPECTRA_CHECKSUM,
        Error::Length { .. } => SPECTRA_WRONG_LENGTH,
        Error::Scratch { .. } => SPECTRA_SHORT_SCRATCH,
        Error::NotFinite { .. } => SPECTRA_NOT_FINITE,
        Error::Degenerate { .. } => SPECTRA_DEGENERATE,
        Error::OutOfRange { .. } => SPECTRA_OUT_OF_RANGE,
        Error::Overflow => SPECTRA_OVERFLOW,
        Error::BeyondPhases => SPECTRA_BEYOND_PHASES,
        Error::SelfTest => SPECTRA_SELF_TEST,
        _ => SPECTRA_DAMAGED,
    }
}

/// A status in words, as a constant string that is never null.
#[unsafe(no_mangle)]
pub extern "C" fn spectra_status_message(status: SpectraStatus) -> *const c_char {
    let message = match status {
        SPECTRA_OK => c"ok",
        SPECTRA_BAD_POINTER => c"a pointer is null or misaligned, or buffers overlap",
        SPECTRA_NOT_A_MODEL => c"this is not an exported model, or it has not been opened",
        SPECTRA_CUT_OFF => c"the model is cut off",
        SPECTRA_NEWER => c"the model's format is newer than this library",
        SPECTRA_CHECKSUM => c"the model's checksum is wrong",
        SPECTRA_DAMAGED => c"the model is damaged",
        SPECTRA_WRONG_LENGTH => c"the length is not the model's number of channels",
        SPECTRA_SHORT_SCRATCH => c"the scratch is too short",
        SPECTRA_NOT_FINITE => c"the spectrum holds a value that is not finite",
        SPECTRA_DEGENERATE => c"a step cannot normalise the spectrum; is it constant or empty?",
        SPECTRA_OUT_OF_RANGE => c"a step is not defined for a value of the spectrum",
        SPECTRA_OVERFLOW => c"the values are too large: the result overflows",
        SPECTRA_BEYOND_PHASES => c"the spectrum lies far beyond both pure phases",
        SPECTRA_SELF_TEST => c"the self-test gave a wrong result",
        _ => c"there is no such status",
    };
    message.as_ptr()
}
