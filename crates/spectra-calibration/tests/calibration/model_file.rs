use spectra_calibration::{Calibration, Error, Model, ModelFileError, Scaling};
use spectra_testkit::mixtures::Mixtures;

use crate::{meat, steps};

fn small_file() -> Vec<u8> {
    let spectra = Mixtures::simulate(5, 6, 2, 0.01, 1).spectra;
    Calibration::pls()
        .preprocess(steps("msc"))
        .components(1)
        .fit(&spectra, "c1")
        .unwrap()
        .to_bytes()
        .unwrap()
}

fn fault(bytes: &[u8]) -> ModelFileError {
    match Model::from_bytes(bytes) {
        Err(Error::ModelFile(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_saved_model_gives_identical_predictions() {
    let (meat, folder) = (meat(), tempfile::tempdir().unwrap());
    for calibration in [Calibration::pls(), Calibration::pcr().scaling(Scaling::UnitVariance)] {
        let model = calibration
            .preprocess(steps("crop(from=860,to=1040) savgol(window=9,deriv=1) msc"))
            .fit(&meat, "fat_pct")
            .unwrap();
        let path = folder.path().join("fat");
        model.save(&path).unwrap();
        let loaded = Model::load(&path).unwrap();
        assert_eq!(loaded, model);
        assert_eq!(loaded.predict_set(&meat).unwrap(), model.predict_set(&meat).unwrap());
    }
    assert!(matches!(Model::load(folder.path().join("absent")), Err(Error::File(_))));
}

#[test]
fn a_file_cut_anywhere_says_so() {
    let whole = small_file();
    for bytes in 0..whole.len() - 1 {
        assert!(
            matches!(fault(&whole[..bytes]), ModelFileError::CutOff { bytes: at, .. } if at == bytes)
        );
    }
}

#[test]
fn no_changed_byte_goes_unnoticed() {
    let whole = small_file();
    for at in 0..whole.len() - 1 {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        fault(&changed);
    }
}

#[test]
fn other_files_and_later_versions_are_told_apart() {
    assert_eq!(fault(b"sample,assay,1100\n"), ModelFileError::NotAModel);
    assert_eq!(fault(b"{\"rmsep\": 2.4}"), ModelFileError::NotAModel);
    assert!(matches!(
        fault(b"{\"format\":\"spectra-model\",\"version\":7,\"new\":[]}"),
        ModelFileError::Newer { found: 7, supported: 1, .. }
    ));
}

#[test]
fn a_changed_line_end_or_byte_order_mark_does_no_harm() {
    let text = String::from_utf8(small_file()).unwrap();
    let resaved = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(
        Model::from_bytes(resaved.as_bytes()).unwrap(),
        Model::from_bytes(text.as_bytes()).unwrap()
    );
}

/// The small file with its contents changed, and a checksum that fits them.
fn edited(change: impl FnOnce(&mut serde_json::Value)) -> Vec<u8> {
    let mut model =
        serde_json::from_slice::<serde_json::Value>(&small_file()).unwrap()["model"].take();
    change(&mut model);
    let crc32 = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(model.to_string().as_bytes());
    format!(r#"{{"format":"spectra-model","version":1,"crc32":{crc32},"model":{model}}}"#).into()
}

#[test]
fn a_model_is_never_run_with_another_revision_of_a_step() {
    let later = edited(|model| {
        assert_eq!(model["provenance"]["step_revisions"], serde_json::json!([1]));
        model["provenance"] = serde_json::json!({"release": "7.0.0", "step_revisions": [2]});
    });
    let refusal = fault(&later);
    assert!(matches!(refusal, ModelFileError::StepRevision { step: "msc", revision: 2, .. }));
    assert!(refusal.to_string().contains("7.0.0"));

    let uncounted = edited(|model| model["provenance"]["step_revisions"] = serde_json::json!([]));
    assert!(matches!(fault(&uncounted), ModelFileError::Damaged(_)));
}

#[test]
fn an_unknown_method_is_named() {
    let unknown = edited(|model| model["regression"] = serde_json::json!({"forest": {}}));
    assert!(fault(&unknown).to_string().contains("no method forest"));
}
