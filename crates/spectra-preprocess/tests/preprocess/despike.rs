use std::ops::Range;

use spectra_preprocess::{Axis, Despike, Pipeline, Remarks, Spectrum};
use spectra_testkit::mixtures::{gaussian, lorentzian};
use spectra_testkit::{Random, largest_difference, reference_data};

fn despiked(spectrum: &Spectrum) -> (Spectrum, Remarks) {
    Pipeline::new()
        .then(Despike::new())
        .plan(spectrum.axis())
        .unwrap()
        .apply_spectrum(spectrum)
        .unwrap()
}

fn flat_with(spike: Range<usize>) -> Spectrum {
    Spectrum::from_fn(&Axis::channels(21).unwrap(), |x| {
        if spike.contains(&(x as usize)) { 5000.0 } else { 100.0 }
    })
}

#[test]
fn a_spike_is_repaired_wherever_it_is() {
    for width in 1..=4 {
        for start in 0..=21 - width {
            let (clean, remarks) = despiked(&flat_with(start..start + width));
            assert_eq!(
                (clean.values(), remarks.repaired, remarks.unrepaired),
                (&[100.0; 21][..], width, 0),
                "{width} from {start}"
            );
        }
    }
}

#[test]
fn a_spike_that_is_too_wide_is_left_and_reported() {
    for spike in [7..14, 0..6, 16..21] {
        let (found, remarks) = despiked(&flat_with(spike.clone()));
        assert_eq!(
            (found, remarks.repaired, remarks.unrepaired),
            (flat_with(spike.clone()), 0, spike.len())
        );
    }
}

#[test]
fn narrow_bands_stay_and_spikes_on_their_flanks_go() {
    let (axis, mut random) = (Axis::channels(400).unwrap(), Random::new(1));
    let bands = |x| {
        9000.0 * gaussian(x, 50.3, 3.0)
            + 9000.0 * lorentzian(x, 120.0, 3.0)
            + 900.0 * gaussian(x, 250.0, 40.0)
    };
    let clean = Spectrum::from_fn(&axis, |x| 500.0 + bands(x) + 5.0 * random.normal());
    assert_eq!(despiked(&clean), (clean.clone(), Remarks::default()));

    let (mut hit, spikes) =
        (clean.clone(), [(180, 120.0), (230, 3000.0), (231, 700.0), (320, 2000.0), (322, 2500.0)]);
    spikes.iter().for_each(|&(i, height)| hit.values_mut()[i] += height);
    let (found, remarks) = despiked(&hit);
    assert_eq!((remarks.repaired, remarks.unrepaired), (spikes.len(), 0));
    assert!(largest_difference(found.values(), clean.values()) < 25.0);
    assert_eq!(
        found.values().iter().zip(hit.values()).filter(|(a, b)| a != b).count(),
        spikes.len()
    );
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn measured_raman_bands_are_not_taken_for_spikes() {
    for file in ["mixtures/carbs_raman_pure.csv", "calibration/dyrby2002_tablets_raman.csv"] {
        let spectra = spectra_io::read(reference_data(file)).unwrap();
        assert_eq!(
            Pipeline::new().then(Despike::new()).fit_apply(&spectra).unwrap().report.remarks,
            [],
            "{file}"
        );
    }
}
