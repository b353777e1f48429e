//! The inner loops, on simulated spectra and one thread: `cargo bench -p spectra-benches`.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use spectra_calibration::Calibration;
use spectra_core::{Matrix, MatrixView, Real, Spectra, vector};
use spectra_multivariate::{Pca, Pls};
use spectra_preprocess::Pipeline;
use spectra_testkit::mixtures::Mixtures;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const STEPS: &[&str] =
    &["savgol(window=15,order=2,deriv=1)", "snv", "msc", "arpls", "despike", "wavelet"];

fn one_spectrum<T: Real>(criterion: &mut Criterion, spectra: &Spectra) -> Result {
    let values = spectra.cast::<T>();
    let mut group = criterion.benchmark_group(std::any::type_name::<T>());
    let spectrum = values.matrix().row(0);
    group.throughput(Throughput::Elements(spectrum.len() as u64));
    group.bench_function("dot", |bencher| {
        bencher.iter(|| vector::dot(black_box(spectrum), spectrum))
    });
    for step in STEPS {
        let plan = step.parse::<Pipeline>()?.fit(&values)?;
        let mut output = Matrix::zeros(1, plan.output_axis().len());
        let mut scratch = plan.scratch();
        plan.apply(spectrum, output.as_mut_slice(), &mut scratch)?;
        group.bench_function(*step, |bencher| {
            bencher.iter(|| plan.apply(black_box(spectrum), output.as_mut_slice(), &mut scratch))
        });
    }
    Ok(())
}

fn models(criterion: &mut Criterion, spectra: &Spectra) -> Result {
    let amounts = spectra.numbers("c1")?;
    let folds = (0..spectra.len()).map(|row| row % 10).collect::<Vec<_>>();
    let target = MatrixView::from_column(&amounts);
    criterion.bench_function("pca", |bencher| bencher.iter(|| Pca::new(10).fit(spectra)));
    criterion.bench_function("pls", |bencher| bencher.iter(|| Pls::new(10).fit(spectra, target)));
    criterion.bench_function("pls, 10 folds", |bencher| {
        bencher.iter(|| Pls::new(10).cross_validate(spectra, target, &folds))
    });

    let model = Calibration::pls()
        .preprocess(STEPS[..2].join(" ").parse()?)
        .components(10)
        .fit(spectra, "c1")?;
    let mut scratch = Default::default();
    criterion.bench_function("predict", |bencher| {
        bencher.iter(|| model.predict_values(black_box(spectra.matrix().row(0)), &mut scratch))
    });
    Ok(())
}

fn main() -> Result {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let spectra = Mixtures::simulate(400, 1024, 12, 0.01, 1).spectra;
    let mut criterion = Criterion::default().configure_from_args();
    one_spectrum::<f64>(&mut criterion, &spectra)?;
    one_spectrum::<f32>(&mut criterion, &spectra)?;
    models(&mut criterion, &spectra)?;
    criterion.final_summary();
    Ok(())
}
