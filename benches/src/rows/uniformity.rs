use spectra_imaging::MacroPixels;
use spectra_testkit::Random;
use spectra_testkit::images::Mix;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "uniformity",
    workload: "Uniformity curve, every window size; 1,024 × 1,024",
    required: 12.0,
    run,
};

/// `--scale` multiplies the rows, and keeps the 1,024 window sizes.
fn run(bench: &mut Bench<'_>) -> Result<()> {
    let mut random = Random::new(1);
    let squares: Vec<_> = (0..bench.scaled(1).max(1))
        .map(|_| Mix::Agglomerates(8).map(1024, 0.3, &mut random))
        .collect();
    let rows = squares.iter().flat_map(|square| square.matrix().iter_rows());
    let map = spectra_core::Map::new(spectra_core::Matrix::from_rows(rows)?);
    let curve = bench.ours(map.matrix(), || Ok(MacroPixels::moving().curve(&map)?))?;
    if bench.peer(&[("map", map.matrix())])? {
        let ratios = curve.variances().iter().zip(bench.result("variances")?.into_vec());
        let worst = ratios
            .map(|(ours, theirs)| (ours - theirs).abs() / (theirs + 1e-12))
            .fold(0.0, f64::max);
        bench.require("largest relative difference in a variance", worst, 1e-7)?;
    }
    Ok(())
}
