use spectra_core::Matrix;
use spectra_optics::{Geometry, Length, PhotonFit, Time};
use spectra_testkit::Random;
use spectra_testkit::tablets::{INDEX, TabletStudy};

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "photon",
    workload: "µa and µs′ from 301 time-of-flight curves × 467 channels",
    required: 19.0,
    run,
};

/// The peer is handed our stretch of each curve, and starts each fit where the last one ended. Our
/// time includes finding the stretch and a start, and the standard errors.
fn run(bench: &mut Bench<'_>) -> Result<()> {
    let TabletStudy { tablets, response, .. } = TabletStudy::simulate(1);
    let tablet = tablets[4];
    let count = bench.scaled(301);
    let wavelengths: Vec<f64> =
        (0..count).map(|nth| 800.0 + 301.0 * nth as f64 / count as f64).collect();
    let curves = tablet.curves(&wavelengths, 1e4, &mut Random::new(2));
    let geometry = Geometry::slab_transmission(Length::mm(tablet.thickness), INDEX)?;
    let settings = PhotonFit::new(geometry).response(&response).delay(Time::ps(tablet.delay));
    let found = bench.ours(curves.matrix(), || Ok(settings.fit_batch(&curves)?))?;
    let found = found.into_iter().collect::<std::result::Result<Vec<_>, _>>()?;

    let stretches = found.iter().map(|fit| [fit.channels.start as f64, fit.channels.end as f64]);
    let stretches = Matrix::from_rows(stretches)?;
    let width = curves.axis().view().mean_spacing();
    let setup = [tablet.thickness, INDEX, geometry.boundary_factor(), tablet.delay, width];
    let setup = Matrix::from_rows([setup])?;
    let response = Matrix::from_rows([response.values()])?;
    if !bench.peer(&[
        ("curves", curves.matrix()),
        ("response", response.view()),
        ("stretches", stretches.view()),
        ("setup", setup.view()),
    ])? {
        return Ok(());
    }
    let absorption: Vec<f64> = found.iter().map(|fit| fit.absorption.value.as_per_mm()).collect();
    let scattering: Vec<f64> = found.iter().map(|fit| fit.scattering.value.as_per_mm()).collect();
    bench.agree("absorption", &absorption, 1e-4)?;
    bench.agree("scattering", &scattering, 1e-4)
}
