//! The input is tried as an exported model, as it is and with its length and checksum put right.

#![no_main]

use spectra_embedded::Model;
use spectra_embedded::block::checksum;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Model::parse(bytes);
    let mut block = bytes.to_vec();
    let Some(len) = block.get_mut(8..12) else { return };
    len.copy_from_slice(&(bytes.len() as u32).to_le_bytes());
    let Some((covered, stated)) = block.split_last_chunk_mut() else { return };
    *stated = checksum(covered).to_le_bytes();

    let Ok(model) = Model::parse(&block) else { return };
    assert!(model.scratch_len() <= 4 * block.len(), "a small block asks for a large scratch");
    assert_eq!(model.axis().count(), model.channels());
    let mut scratch = vec![f32::NAN; model.scratch_len()];
    let _ = model.self_test(&mut scratch);
    let backwards: Vec<f32> = Vec::from_iter(model.known_spectrum()).into_iter().rev().collect();
    if let Ok(found) = model.predict(&backwards, &mut scratch) {
        assert!(
            [found.value, found.lower, found.upper, found.t2, found.q]
                .iter()
                .all(|it| it.is_finite())
        );
    }
});
