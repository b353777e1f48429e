//! The defaults and warnings of whole analyses, and their control, on simulated maps.

use spectra_imaging::*;
use spectra_testkit::images::checkerboard;

fn ramp(at: usize) -> f64 {
    ((at as f64 - 15.0) / 10.0).clamp(0.0, 1.0)
}

#[test]
fn a_doubtful_scale_of_segregation_has_a_warning() {
    let test = UniformityTest::new(UniformityTarget::Variance(0.0035));
    let found = test.assess(&checkerboard(100, 50), Some(&checkerboard(100, 5))).unwrap();
    assert!(matches!(found.warnings[..], [ImagingWarning::ScaleNearImageSize { scale: 64, .. }]));
    assert_eq!(found.relative_scale(), Some(64.0 / 7.0));
    assert_eq!(found.table().last().unwrap().name(), "over_standard");

    let small = test.windows(MacroPixels::moving().up_to(3));
    let found = small.assess(&checkerboard(100, 50), None).unwrap();
    assert!(matches!(found.warnings[..], [ImagingWarning::TargetNotMet { largest_side: 3, .. }]));
}

#[test]
fn a_limit_needs_three_standards_or_one_and_a_factor() {
    let curve = MacroPixels::moving().curve(&checkerboard(20, 2)).unwrap();
    let judge = |count, factor| {
        BatchUniformity::judge([("a", curve.clone())], vec![curve.clone(); count], 3, factor)
    };
    assert!(judge(1, Some(2.0)).is_ok() && judge(3, None).is_ok());
    for (count, factor) in [(0, None), (1, None), (2, None), (3, Some(2.0))] {
        assert!(matches!(judge(count, factor), Err(Error::Standards { .. })));
    }
}

#[test]
fn otsus_threshold_is_the_default_only_where_none_is_given() {
    let map = Map::on(Grid::new(1, 6), vec![9.0, 8.0, 1.0, f64::NAN, 0.0, 9.0]).unwrap();
    let low = DomainSearch::new().below(Threshold::At(1.0)).find(&map).unwrap();
    assert_eq!((low.above, low.area_fraction), (None, 0.4));
    let labels = DomainSearch::new().find(&map).unwrap().labels();
    assert_eq!(Vec::from_iter(labels.numbers()), [1.0, 1.0, 2.0]);

    let none = DomainSearch::new().above(Threshold::At(9.0)).find(&map).unwrap();
    assert_eq!(none.median_diameter, None);
    assert!(DomainSearch::new().above(Threshold::At(f64::NAN)).find(&map).is_err());
    assert_eq!(DomainSearch::new().coating(true).find(&map), Err(Error::OpenCoating));
}

/// Its values, and the pixels of its domain, are too many to be sorted in one go.
#[test]
fn a_large_map_gives_the_threshold_and_the_size_of_its_one_domain() {
    let value = |row: usize, column: usize| {
        let scattered = ((row * 1200 + column) * 7919 % 1000) as f64;
        if column < 900 { 9000.0 + scattered } else { scattered }
    };
    let found = DomainSearch::new().find(&Map::from_fn(Grid::new(675, 1200), value)).unwrap();
    let [domain] = found.domains.domains() else { panic!("there is one domain") };
    assert_eq!(found.above, Some(4999.5));
    let diameters = [domain.smallest_diameter, domain.largest_diameter];
    spectra_testkit::assert_close(&diameters, &[675.0, 1125.0], 1e-12);
}

#[test]
fn an_edge_in_few_lines_has_a_warning() {
    let map = Map::from_fn(Grid::new(10, 40), |row, at| if row < 3 { ramp(at) } else { 0.0 });
    let edge = Edge::find(&map, Some(Scan::Rows)).unwrap();
    assert!(matches!(edge.warnings()[..], [ImagingWarning::FewRegularLines { used: 3, .. }]));
}

#[test]
fn every_analysis_reports_and_then_stops_when_cancelled() {
    let grid = Grid::new(40, 40);
    let edge = Map::from_fn(grid, |_, column| ramp(column));
    let values = Matrix::from_fn(1600, 2, |pixel, channel| ramp(pixel % 40) + channel as f64);
    let cube = Cube::on(grid, Spectra::new(Axis::channels(2).unwrap(), values).unwrap()).unwrap();
    let [core, tablet] = [10.0, 15.0].map(|radius| disc(grid, (20.0, 20.0), radius));
    let maps = [edge.clone(), edge.clone()];
    let jobs: [&dyn Fn() -> Option<Error>; 11] = [
        &|| MacroPixels::moving().curve(&edge).err(),
        &|| MacroPixels::tiled().curve(&edge).err(),
        &|| median_filter(&edge, 3).err(),
        &|| otsu(&edge, 3).err(),
        &|| KMeans::new(2).fit_maps(&maps).err(),
        &|| DomainSearch::new().above(Threshold::At(0.5)).find(&edge).err(),
        &|| Coating::between(&core, &tablet).err(),
        &|| Edge::find(&edge, None).err(),
        &|| BandEdges::find(&cube, None).err(),
        &|| BlendCurve::consecutive(&cube).err(),
        &|| Series::new(&[0.0, 1.0], &maps).unwrap().try_rate_maps().err(),
    ];
    for (nth, job) in jobs.into_iter().enumerate() {
        assert_eq!(job(), None, "job {nth}");
        let button = Control::new();
        let control = button.clone().on_progress(move |_| button.cancel());
        assert_eq!(control.run(job), Some(CoreError::Cancelled.into()), "job {nth}");
    }
}

#[test]
fn tables_that_memory_cannot_hold_are_refused() {
    let map = Map::from_fn(Grid::new(100, 100), |row, column| (100 * row + column) as f64);
    Control::new().memory_limit_bytes(1 << 20).run(|| {
        assert!(otsu(&map, 2).is_ok());
        assert!(matches!(otsu(&map, 64), Err(Error::Core(CoreError::TooLarge { .. }))));
    });
}
