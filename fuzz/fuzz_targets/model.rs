//! The input is tried as a model file, and as a model's JSON under a correct checksum.

#![no_main]

use spectra_calibration::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Model::from_bytes(bytes);
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(bytes);
    let opening = format!(r#"{{"format":"spectra-model","version":1,"crc32":{checksum},"model":"#);
    if let Ok(model) = Model::from_bytes(&[opening.as_bytes(), bytes, b"}"].concat()) {
        let _ = model.predict_set(&spectra_fuzz::tablets());
        let _ = (model.components(), model.to_bytes());
    }
});
