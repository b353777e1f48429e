//! Tests of the C interface, called as C calls it.

#![expect(unsafe_code, reason = "it calls the C interface")]

mod released;

use std::collections::BTreeSet;
use std::ffi::CStr;
use std::ptr::{null, null_mut};

use spectra_ffi::*;
use spectra_testkit::STORED_BLOCK;

fn open(bytes: &[u8]) -> (SpectraStatus, SpectraModel) {
    let mut model = SpectraModel { bytes: null(), len: 7, channels: 7, scratch_len: 7 };
    // SAFETY: both pointers come from references.
    (unsafe { spectra_model_open(bytes.as_ptr(), bytes.len(), &mut model) }, model)
}

/// Each pointer is null, or is to at least that many floats.
fn predict(
    model: *const SpectraModel,
    spectrum: (*const f32, usize),
    scratch: (*mut f32, usize),
) -> (SpectraStatus, SpectraPrediction) {
    let mut found = std::mem::MaybeUninit::uninit();
    // SAFETY: the tests keep to the rule above, and the function always writes a prediction.
    unsafe {
        let status = spectra_predict(
            model,
            spectrum.0,
            spectrum.1,
            scratch.0,
            scratch.1,
            found.as_mut_ptr(),
        );
        (status, found.assume_init())
    }
}

#[test]
fn c_gets_what_rust_gets() {
    let rust = spectra_embedded::Model::parse(STORED_BLOCK).unwrap();
    let (status, model) = open(STORED_BLOCK);
    assert_eq!((status, model.channels, model.scratch_len), (SPECTRA_OK, 100, rust.scratch_len()));
    let spectrum = Vec::from_iter(rust.known_spectrum());
    let mut scratch = vec![f32::NAN; model.scratch_len];
    let expected = rust.predict(&spectrum, &mut scratch).unwrap();
    let (status, found) =
        predict(&model, (spectrum.as_ptr(), 100), (scratch.as_mut_ptr(), scratch.len()));
    assert_eq!((status, found.outlier, found.converged), (SPECTRA_OK, false, true));
    assert_eq!(
        [found.value, found.lower, found.upper, found.t2, found.q],
        [expected.value, expected.lower, expected.upper, expected.t2, expected.q]
    );

    scratch[..100].copy_from_slice(&spectrum);
    let both = scratch.as_mut_ptr();
    assert_eq!(predict(&model, (both, 100), (both, 101)).0, SPECTRA_SHORT_SCRATCH);
    assert_eq!(predict(&model, (both, 100), (both, scratch.len())).1.value, expected.value);

    // SAFETY: the pointers come from references, with no more than their lengths.
    unsafe {
        assert_eq!(spectra_self_test(&model, scratch.as_mut_ptr(), scratch.len()), SPECTRA_OK);
        assert_eq!(spectra_self_test(&model, scratch.as_mut_ptr(), 5), SPECTRA_SHORT_SCRATCH);
        assert_eq!(spectra_model_axis(&model, scratch.as_mut_ptr(), 99), SPECTRA_WRONG_LENGTH);
        assert_eq!(spectra_model_axis(&model, scratch.as_mut_ptr(), 100), SPECTRA_OK);
    }
    assert_eq!((scratch[0], scratch[99]), (850.0, 1050.0));
}

#[test]
fn each_slip_gets_its_status_and_no_number() {
    let (_, model) = open(STORED_BLOCK);
    let (cut_off, unopened) = open(&STORED_BLOCK[..100]);
    assert_eq!(
        (cut_off, unopened.channels, open(b"{\"format\"").0),
        (SPECTRA_CUT_OFF, 0, SPECTRA_NOT_A_MODEL)
    );
    let mut memory = [0.0_f32; 1000];
    let flat = [1.0_f32; 101];
    let broken = [f32::NAN; 100];
    let room = memory.as_mut_ptr();
    let flat = flat.as_ptr();
    let spectrum = (flat, 100);
    let scratch = (room, model.scratch_len);
    for (expected, (status, found)) in [
        (SPECTRA_BAD_POINTER, predict(null(), spectrum, scratch)),
        (SPECTRA_BAD_POINTER, predict(&model, (null(), 100), scratch)),
        (SPECTRA_BAD_POINTER, predict(&model, spectrum, (null_mut(), 1000))),
        (SPECTRA_BAD_POINTER, predict(&model, (flat.wrapping_byte_add(1), 100), scratch)),
        (SPECTRA_BAD_POINTER, predict(&model, (room.wrapping_add(50), 100), scratch)),
        (SPECTRA_NOT_A_MODEL, predict(&unopened, spectrum, scratch)),
        (SPECTRA_WRONG_LENGTH, predict(&model, (flat, 101), scratch)),
        (SPECTRA_SHORT_SCRATCH, predict(&model, spectrum, (room, model.scratch_len - 1))),
        (SPECTRA_NOT_FINITE, predict(&model, (broken.as_ptr(), 100), scratch)),
        (SPECTRA_DEGENERATE, predict(&model, spectrum, scratch)),
    ] {
        assert_eq!((status, found.value.is_nan(), found.outlier), (expected, true, true));
    }
    // SAFETY: null pointers are allowed, and the others come from references.
    unsafe {
        assert_eq!(spectra_model_open(null(), 100, &mut { model }), SPECTRA_BAD_POINTER);
        assert_eq!(spectra_model_open(STORED_BLOCK.as_ptr(), 100, null_mut()), SPECTRA_BAD_POINTER);
        assert_eq!(spectra_predict(&model, flat, 100, room, 1000, null_mut()), SPECTRA_BAD_POINTER);
    }
}

#[test]
fn each_status_has_its_own_message() {
    // SAFETY: the function gives constant strings.
    let message = |status| unsafe { CStr::from_ptr(spectra_status_message(status)) };
    assert_eq!((-1..=SPECTRA_SELF_TEST).map(message).collect::<BTreeSet<_>>().len(), 16);
}

#[test]
fn the_header_is_current() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let settings = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let header = cbindgen::Builder::new().with_config(settings).with_src(folder.join("src/lib.rs"));
    let path = folder.join("include/spectra.h");
    let mut text = Vec::new();
    header.generate().unwrap().write(&mut text);
    if std::env::var_os("SPECTRA_WRITE_HEADER").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap();
    let current = stored.lines().eq(String::from_utf8(text).unwrap().lines());
    assert!(current, "run this test with SPECTRA_WRITE_HEADER=1 to rewrite the header");
}
