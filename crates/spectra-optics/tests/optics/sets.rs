//! The defaults, checks and warnings for whole sets, and their control, on simulated tablets.

use spectra_optics::*;
use spectra_testkit::assert_close;
use spectra_testkit::tablets::{DELAY, INDEX, TabletStudy};

fn slabs() -> Geometries {
    Geometries::slab_transmission("thickness_mm", INDEX)
}

fn batch() -> PhotonBatch {
    PhotonBatch::new(slabs()).configure(|fit| fit.delay(Time::ps(DELAY)))
}

#[test]
fn the_table_of_fits_corrects_the_tablets_that_it_names() {
    let study = TabletStudy::simulate(1);
    let fitted = batch()
        .responses(study.response_as_set())
        .fit(study.all_curves().select(0..61).unwrap())
        .unwrap();
    let measured = TimeResolved::from_table(fitted.table()).unwrap();
    let correct = |rows| {
        let spectra = study.transmittance.select(rows).unwrap().with_axis_unit(AxisUnit::Unknown);
        ScatterCorrection::new().correct_set(&spectra, &slabs(), &measured)
    };

    let found = correct(0..2).unwrap();
    let truth = study.tablets[0].absorption(found.wavelengths_nm[200]);
    assert_close(&[found.absorption.matrix()[(0, 200)]], &[truth], 0.1);
    assert_eq!(found.tablets[1], Err(Error::NotMeasured));
    let warnings = found.warnings();
    assert!(matches!(&warnings[0], OpticsWarning::Batch(it) if it.count == 1 && it.total == 2));
    assert!(matches!(correct(1..3), Err(Error::NoTabletCorrected { .. })));
}

#[test]
fn a_response_among_the_curves_must_be_named_and_is_taken_out() {
    let study = TabletStudy::simulate(1);
    let curves = study.all_curves().select(0..3).unwrap();
    let mut all = curves.clone().with_names(["irf", "a", "b"]).unwrap();
    all.values_mut()[..curves.axis().len()].copy_from_slice(study.response.values());
    let fit = |batch: PhotonBatch| batch.fit(all.clone());

    let found = fit(batch().response_among(all.clone(), "irf")).unwrap();
    let apart = batch().responses(study.response_as_set()).fit(curves).unwrap();
    assert_eq!(found.curves().names(), ["a", "b"]);
    assert_eq!(found.fits(), &apart.fits()[1..]);

    assert!(matches!(fit(batch().responses(all.clone())), Err(Error::AmbiguousResponse { .. })));
    let unknown = fit(batch().response_among(all.clone(), "c"));
    assert!(matches!(unknown, Err(Error::NoSuchResponse { .. })));
    let several = fit(batch().sensitivity(all.clone()));
    assert!(matches!(several, Err(Error::SensitivityCount { count: 3, .. })));
    let alone = batch().response_among(all.clone(), "irf").fit(all.select([0]).unwrap());
    assert!(matches!(alone, Err(Error::NoCurveFitted { first: None, .. })));
}

#[test]
fn a_wrong_geometry_gives_doubtful_fits() {
    let study = TabletStudy::simulate(1);
    let thick = PhotonBatch::new(Geometries::slab_transmission(200.0, INDEX));
    let found =
        thick.responses(study.response_as_set()).fit(study.all_curves().select(0..2).unwrap());
    let warnings = found.unwrap().warnings();
    assert!(
        matches!(warnings.last(), Some(OpticsWarning::DoubtfulFit { affected, .. }) if affected.count == 2)
    );
}

fn sieved(reflectance: [f64; 2]) -> Spectra {
    let values = Matrix::from_fn(2, 3, |row, _| reflectance[row]);
    let spectra = Spectra::new(Axis::channels(3).unwrap(), values).unwrap();
    spectra.with_column(Column::numbers("size", [63.0, 450.0])).unwrap()
}

#[test]
fn sieve_fractions_are_made_absolute_by_their_quantity_and_standard() {
    let k = PerLength::per_cm(4.5);
    let absolute =
        [63.0, 450.0].map(|um| Powder::new(1.55, k, Length::um(um)).unwrap().r_infinite());
    let recorded = sieved(absolute.map(|r| 100.0 * r / 0.8));
    let fit = SieveFit::new(1.55, "size").standard_reflectance(0.8);
    let found = fit.fit(recorded.clone().with_quantity(Quantity::PercentReflectance)).unwrap();
    assert_close(found.absorption_per_cm.matrix().row(0), &[4.5; 3], 1e-9);

    let absorbance = fit.fit(recorded.with_quantity(Quantity::Absorbance));
    assert!(matches!(absorbance, Err(Error::WrongQuantity { .. })));
    assert!(matches!(fit.fit(sieved([0.01; 2])), Err(Error::NoChannelFitted { .. })));
}

#[test]
fn every_batch_reports_and_then_stops_when_cancelled() {
    let study = TabletStudy::simulate(1);
    let curves = study.all_curves().select([0, 30, 60]).unwrap();
    let batch = batch().responses(study.response_as_set());
    let measured = TimeResolved::from_table(batch.fit(curves.clone()).unwrap().table()).unwrap();
    let slab = Geometry::slab_transmission(Length::mm(2.3), INDEX).unwrap();
    let tablets = study.transmittance.select(0..2).unwrap();
    let jobs: [(&str, &dyn Fn() -> Option<Error>); 4] = [
        ("fitting curves", &|| batch.fit(curves.clone()).err()),
        ("fitting curves", &|| PhotonFit::new(slab).fit_batch(&curves).err()),
        ("fitting channels", &|| SieveFit::new(1.55, "size").fit(sieved([0.5, 0.2])).err()),
        ("correcting", &|| {
            ScatterCorrection::new().correct_set(&tablets, &slabs(), &measured).err()
        }),
    ];
    for (task, job) in jobs {
        let button = Control::new();
        let control = button.clone().on_progress(move |advance| {
            if advance.task == task {
                button.cancel();
            }
        });
        assert_eq!(control.run(job), Some(CoreError::Cancelled.into()), "{task}");
    }
}
