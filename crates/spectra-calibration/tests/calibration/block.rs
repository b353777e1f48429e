//! What the device makes of a damaged block or a bad spectrum, and of what an earlier release stored.

use spectra_calibration::{Calibration, Model};
use spectra_core::Quantity;
use spectra_embedded::block::checksum;
use spectra_embedded::{Error, Model as Device};
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{STORED_BLOCK, STORED_MODEL, assert_close};

use crate::{meat, steps};

fn small_block() -> Vec<u8> {
    let mut spectra =
        Mixtures::simulate(12, 16, 2, 0.001, 1).spectra.with_quantity(Quantity::Reflectance);
    spectra.values_mut().iter_mut().for_each(|value| *value = 0.2 + *value / 2.0);
    let all = "crop(from=450,to=1800) convert(from=reflectance) resample(from=500,to=1700,points=9) \
               savgol(window=3,order=1) asls(lambda=10) line msc peak";
    Calibration::pls()
        .preprocess(steps(all))
        .components(1)
        .fit(&spectra, "c1")
        .unwrap()
        .export()
        .unwrap()
        .bytes()
        .into()
}

fn sealed(mut block: Vec<u8>) -> Vec<u8> {
    let (covered, stated) = block.split_last_chunk_mut().unwrap();
    *stated = checksum(covered).to_le_bytes();
    block
}

#[test]
fn every_truncation_and_every_changed_byte_is_refused() {
    let mut block = small_block();
    for found in 0..block.len() {
        assert!(
            matches!(Device::parse(&block[..found]), Err(Error::CutOff { bytes, .. }) if bytes == found)
        );
        for _ in 1..256 {
            block[found] = block[found].wrapping_add(1);
            assert!(Device::parse(&block).is_err(), "byte {found}");
        }
        block[found] = block[found].wrapping_add(1);
    }
    assert_eq!(Device::parse(&[&block[..], &[0xff; 9]].concat()).unwrap().size(), block.len());
    block[4] = 2;
    assert!(matches!(Device::parse(&block).err(), Some(Error::Newer { found: 2, .. })));
    assert_eq!(Device::parse(STORED_MODEL).err(), Some(Error::NotAModel));
}

#[test]
fn a_changed_word_under_a_right_checksum_gives_an_error_or_finite_numbers() {
    let (block, mut scratch, mut caught) = (small_block(), [0.0; 1000], 0);
    for at in (12..block.len() - 4).step_by(4) {
        let old = u32::from_le_bytes(*block[at..].first_chunk().unwrap());
        for word in
            [0, 1, old.wrapping_add(1), old.wrapping_sub(1), 1 << 30, u32::MAX, f32::MAX.to_bits()]
        {
            let changed = sealed([&block[..at], &word.to_le_bytes(), &block[at + 4..]].concat());
            let Ok(model) = Device::parse(&changed) else { continue };
            if let Ok(found) = model.predict(&Vec::from_iter(model.known_spectrum()), &mut scratch)
            {
                assert!(
                    [found.lower, found.upper, found.t2, found.q].iter().all(|it| it.is_finite())
                );
            }
            caught += usize::from(model.self_test(&mut scratch) == Err(Error::SelfTest));
        }
    }
    assert!(caught > 100, "the self-test noticed only {caught}");
}

#[test]
fn a_bad_spectrum_gets_its_reason_and_nothing_allocates() {
    let block = small_block();
    let (mut spectrum, mut scratch) = ([0.0; 16], [0.0; 200]);
    let counted = allocation_counter::measure(|| {
        let model = Device::parse(&block).unwrap();
        spectrum.iter_mut().zip(model.known_spectrum()).for_each(|(point, value)| *point = value);
        let (expected, needed) = (model.predict(&spectrum, &mut scratch), model.scratch_len());
        assert!(matches!(
            model.predict(&spectrum[1..], &mut scratch),
            Err(Error::Length { expected: 16, found: 15, .. })
        ));
        assert!(
            matches!(model.predict(&spectrum, &mut scratch[..9]), Err(Error::Scratch { expected, found: 9, .. }) if expected == needed)
        );
        assert!(matches!(
            model.predict(&[0.5; 16], &mut scratch),
            Err(Error::Degenerate { step: 6, .. })
        ));
        let mut with = |at: usize, value: f32| {
            let mut changed = spectrum;
            changed[at] = value;
            model.predict(&changed, &mut scratch)
        };
        assert!(matches!(with(5, f32::INFINITY), Err(Error::NotFinite { index: 5, .. })));
        assert!(matches!(with(5, 0.0), Err(Error::OutOfRange { step: 1, index: 4, .. })));
        assert!(expected.is_ok() && with(0, f32::NAN) == expected, "the crop never reads point 0");
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn the_stored_model_and_block_of_version_1_give_what_they_gave() {
    let (model, device, meat) =
        (Model::from_bytes(STORED_MODEL).unwrap(), Device::parse(STORED_BLOCK).unwrap(), meat());
    let expected = [11.221684584108516, 14.392669691856614, 0.7142242648020364, 25.754681442168047];
    let found = model.predict(meat.spectrum(200).unwrap()).unwrap();
    assert_close(&[found.value, found.upper, found.t2, 1e3 * found.q], &expected, 1e-9);
    assert_eq!(
        (model.target(), model.components(), model.validation().samples.len()),
        ("fat_pct", 4, 40)
    );

    let mut scratch = vec![0.0; device.scratch_len()];
    device.self_test(&mut scratch).unwrap();
    let found = device.predict(meat.cast().matrix().row(200), &mut scratch).unwrap();
    assert_close(&[found.value, found.upper, found.t2, 1e3 * found.q], &expected, 1e-3);
    assert_close(&Vec::from_iter(device.axis()), meat.axis().values(), 1e-6);
    assert_eq!(device.target(), "fat_pct");
}
