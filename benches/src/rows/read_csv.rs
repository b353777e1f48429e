use spectra_testkit::mixtures::Mixtures;

use crate::bench::Bench;
use crate::result::Result;
use crate::row::Row;

pub const ROW: Row = Row {
    name: "read_csv",
    workload: "Reading a 200 MB CSV; 22,000 × 1,000, six decimals",
    required: 1.0,
    run,
};

fn run(bench: &mut Bench<'_>) -> Result<()> {
    let mut spectra = Mixtures::simulate(bench.scaled(22_000), 1000, 3, 0.01, 1).spectra;
    spectra.values_mut().iter_mut().for_each(|value| *value = (*value * 1e6).round() / 1e6);
    let path = bench.file("spectra").with_extension("csv");
    spectra_io::write(&path, &spectra)?;
    println!("  the file: {:.0} MB", path.metadata()?.len() as f64 / 1e6);
    let read = bench.ours(spectra.matrix().slice_rows(0..0), || Ok(spectra_io::read(&path)?))?;
    if bench.peer(&[])? {
        bench.agree("values", read.matrix().as_slice(), 1e-15)?;
    }
    Ok(())
}
