//! The C interface to `spectra-embedded`, as a static and a shared library.
//!
//! The header is `include/spectra.h`, and `examples/predict.c` shows its use. Nothing allocates or
//! keeps any state, so tasks can share a model as long as each has its own scratch.

#![cfg_attr(target_os = "none", no_std)]
#![expect(unsafe_code, reason = "this is the C interface")]

mod status;

use core::ops::Range;
use core::{ptr, slice};

use spectra_embedded::Model;
pub use status::*;

/// A model that `spectra_model_open` has checked. Read its fields, but do not change them.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct SpectraModel {
    /// The block, which must stay where it is while the model is in use.
    pub bytes: *const u8,
    /// The block's length.
    pub len: usize,
    /// The number of points in a spectrum.
    pub channels: usize,
    /// The least number of floats in a scratch.
    pub scratch_len: usize,
}

/// A predicted amount, how certain it is, and whether to trust it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct SpectraPrediction {
    /// The amount, in the unit of the reference values.
    pub value: f32,
    /// The lower end of the prediction interval.
    pub lower: f32,
    /// The upper end of the prediction interval.
    pub upper: f32,
    /// Hotelling's T-squared: the distance within the model.
    pub t2: f32,
    /// Q: the squared distance to the model.
    pub q: f32,
    /// Whether either is past its limit. The interval does not hold for an outlier.
    pub outlier: bool,
    /// False if a baseline stopped at its limit of iterations.
    pub converged: bool,
}

type Outcome<T> = Result<T, SpectraStatus>;

/// The addresses of `len` items, if they could be a slice that is clear of all `others`.
fn span<T>(start: *const T, len: usize, others: &[&Range<usize>]) -> Outcome<Range<usize>> {
    let bytes = len.checked_mul(size_of::<T>()).filter(|&bytes| bytes <= isize::MAX as usize);
    let span = bytes.and_then(|bytes| Some(start.addr()..start.addr().checked_add(bytes)?));
    let clear =
        |span: &Range<usize>| others.iter().all(|it| it.end <= span.start || span.end <= it.start);
    span.filter(|span| !start.is_null() && start.is_aligned() && clear(span))
        .ok_or(SPECTRA_BAD_POINTER)
}

/// The model, and where its bytes lie.
///
/// # Safety
/// `model` is null, zeroed, or was filled by `spectra_model_open` from bytes that are still there.
unsafe fn opened<'a>(model: *const SpectraModel) -> Outcome<(Model<'a>, Range<usize>)> {
    span(model, 1, &[])?;
    // SAFETY: the pointer is aligned and not null, and the caller vouches for what it points to.
    let SpectraModel { bytes, len, .. } = unsafe { *model };
    let place = span(bytes, len, &[]).map_err(|_| SPECTRA_NOT_A_MODEL)?;
    // SAFETY: `spectra_model_open` took these from a block that the caller keeps.
    let block = unsafe { slice::from_raw_parts(bytes, len) };
    Ok((Model::parse_again(block).map_err(status_of)?, place))
}

fn status(work: impl FnOnce() -> Outcome<()>) -> SpectraStatus {
    work().err().unwrap_or(SPECTRA_OK)
}

/// Checks a block, at any alignment, and fills `model`. On failure `model` is zeroed.
///
/// # Safety
/// `bytes` is null or points to `len` bytes, and `model` is null or points to room for a model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spectra_model_open(
    bytes: *const u8,
    len: usize,
    model: *mut SpectraModel,
) -> SpectraStatus {
    status(|| {
        let room = span(model, 1, &[])?;
        // SAFETY: the pointer is aligned and not null, and the caller vouches for the room.
        let fill = |with| unsafe { model.write(with) };
        fill(SpectraModel { bytes: ptr::null(), len: 0, channels: 0, scratch_len: 0 });
        span(bytes, len, &[&room])?;
        // SAFETY: the pointer is not null, and the caller vouches for the length.
        let found =
            Model::parse(unsafe { slice::from_raw_parts(bytes, len) }).map_err(status_of)?;
        fill(SpectraModel {
            bytes,
            len: found.size(),
            channels: found.channels(),
            scratch_len: found.scratch_len(),
        });
        Ok(())
    })
}

/// Writes the position of each channel, to compare with the instrument's own. `len` must be the
/// model's `channels`.
///
/// # Safety
/// `model` is as for `spectra_predict`, and `positions` is null or points to `len` floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spectra_model_axis(
    model: *const SpectraModel,
    positions: *mut f32,
    len: usize,
) -> SpectraStatus {
    status(|| {
        // SAFETY: the caller's promise is the same.
        let (model, block) = unsafe { opened(model) }?;
        span(positions, len, &[&block])?;
        if len != model.channels() {
            return Err(SPECTRA_WRONG_LENGTH);
        }
        for (at, position) in model.axis().enumerate() {
            // SAFETY: `at` is below `len`, and that many floats are aligned and apart from the block.
            unsafe { positions.add(at).write(position) };
        }
        Ok(())
    })
}

/// The part of a caller's scratch that the model needs, zeroed, as C may not have initialised it.
///
/// # Safety
/// `scratch` is null or points to `len` floats that nothing but `others` may overlap.
unsafe fn zeroed<'a>(
    model: &Model<'_>,
    scratch: *mut f32,
    len: usize,
    others: &[&Range<usize>],
) -> Outcome<&'a mut [f32]> {
    let len = len.min(model.scratch_len());
    span(scratch, len, others)?;
    // SAFETY: the floats are aligned, not null and apart from all else that is borrowed.
    unsafe {
        scratch.write_bytes(0, len);
        Ok(slice::from_raw_parts_mut(scratch, len))
    }
}

/// Predicts the spectrum that the model carries, and compares the result with the desk's. Call it
/// at start-up.
///
/// # Safety
/// `model` and `scratch` are as for `spectra_predict`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spectra_self_test(
    model: *const SpectraModel,
    scratch: *mut f32,
    scratch_len: usize,
) -> SpectraStatus {
    status(|| {
        // SAFETY: the caller's promise is the same.
        let (model, block) = unsafe { opened(model) }?;
        // SAFETY: likewise, and only the block is borrowed.
        model
            .self_test(unsafe { zeroed(&model, scratch, scratch_len, &[&block]) }?)
            .map_err(status_of)
    })
}

/// Predicts from a raw spectrum of `len` points. On failure the numbers of `prediction` are NaN,
/// and it is an outlier. To save RAM, the spectrum may be the start of the scratch, and is then
/// overwritten.
///
/// # Safety
/// Each pointer is null or valid: `model` was filled by `spectra_model_open` from a block that is
/// still there, `spectrum` points to `len` floats, and `scratch` to `scratch_len` floats that no
/// other task is using.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spectra_predict(
    model: *const SpectraModel,
    spectrum: *const f32,
    len: usize,
    scratch: *mut f32,
    scratch_len: usize,
    prediction: *mut SpectraPrediction,
) -> SpectraStatus {
    let predict = || {
        // SAFETY: the caller's promise is the same.
        let (model, block) = unsafe { opened(model) }?;
        if len != model.channels() {
            return Err(SPECTRA_WRONG_LENGTH);
        }
        if ptr::eq(spectrum, scratch) && scratch_len >= model.scratch_len() {
            span(scratch, model.scratch_len(), &[&block])?;
            // SAFETY: the floats are aligned, not null and apart from the block. The first `len`
            // hold the spectrum, and the rest, of which there are at least as many, are zeroed.
            let scratch = unsafe {
                scratch.add(len).write_bytes(0, model.scratch_len() - len);
                slice::from_raw_parts_mut(scratch, model.scratch_len())
            };
            return model.predict_in_place(len, scratch).map_err(status_of);
        } else if ptr::eq(spectrum, scratch) {
            return Err(SPECTRA_SHORT_SCRATCH);
        }
        let place = span(spectrum, len, &[])?;
        // SAFETY: the caller's promise is the same, and only the block and the spectrum are borrowed.
        let scratch = unsafe { zeroed(&model, scratch, scratch_len, &[&block, &place]) }?;
        // SAFETY: the floats are aligned, not null and apart from the scratch.
        model.predict(unsafe { slice::from_raw_parts(spectrum, len) }, scratch).map_err(status_of)
    };
    status(|| {
        span(prediction, 1, &[])?;
        let found = predict();
        let none = f32::NAN;
        let result = match found {
            Ok(spectra_embedded::Prediction {
                value,
                lower,
                upper,
                t2,
                q,
                outlier,
                converged,
                ..
            }) => SpectraPrediction { value, lower, upper, t2, q, outlier, converged },
            Err(_) => SpectraPrediction {
                value: none,
                lower: none,
                upper: none,
                t2: none,
                q: none,
                outlier: true,
                converged: false,
            },
        };
        // SAFETY: the pointer is aligned and not null, and nothing is borrowed any longer.
        unsafe { prediction.write(result) };
        found.map(drop)
    })
}

/// A library with no `std` must have one. No input leads here.
#[cfg(target_os = "none")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
