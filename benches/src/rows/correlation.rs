use spectra_imaging::{Cube, correlation_map};
use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "correlation",
    workload: "Correlation map; 320 × 256 × 256, f32",
    required: 3.5,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let rows = bench.scaled(320);
    let spectra = Mixtures::simulate(rows * 256, 256, 4, 0.01, 1).spectra.cast::<f32>();
    let cube = Cube::new(spectra, rows, 256)?;
    let map = bench
        .ours(cube.unfold().matrix(), || Ok(correlation_map(&cube, cube.view().pixel(0, 0)?)?))?;
    if bench.peer(&[("pixels", cube.unfold().matrix().cast().view())])? {
        bench.agree("map", map.matrix().as_slice(), 1e-5)?;
    }
    Ok(())
}
