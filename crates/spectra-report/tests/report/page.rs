use spectra_report::{Chart, Column, Error, Grid, Ink, Map, Page, map_png, rounded};

#[test]
fn text_from_a_file_stays_text() {
    let name = "<script>x</script>";
    let mut page = Page::new(name);
    page.figure(name, name).warning(name);
    page.table(name, &[Column::text(name, [name])]);
    let chart = Chart::new(name, name).dots(name, Ink::Alarm, [(1.0, 2.0)]);
    page.chart(name, name, chart).unwrap();
    assert!(!page.to_html().contains("<script"));
}

#[test]
fn an_appended_page_repeats_nothing_in_the_head() {
    let mut page = Page::new("first");
    page.figure("rank", 2).warning("it stalled; try a ridge");
    let mut other = Page::new("second");
    other.figure("rank", 3).figure("noise", 7).warnings(["it stalled", "it is negative"]);
    page.append(other);
    let html = page.to_html();
    assert!(html.contains("<dd>2</dd>") && html.contains("<dd>7</dd>"));
    assert!(!html.contains("<dd>3</dd>") && !html.contains("second"));
    assert_eq!(html.matches("it stalled").count(), 1);
    assert!(html.contains("it is negative"));
}

#[test]
fn awkward_input_is_drawn_or_refused() {
    let empty = Map::from_fn(Grid::new(0, 3), |_, _| 0.0);
    assert!(matches!(map_png(&empty), Err(Error::EmptyMap)));
    assert!(map_png(&Map::from_fn(Grid::new(1, 1), |_, _| f64::NAN)).is_ok());
    let extremes = [(f64::MAX, -1.0), (f64::MIN, 0.0), (0.0, f64::INFINITY)];
    assert!(Chart::new("x", "y").log_y().line("", Ink::Ramp(f64::NAN), extremes).to_svg().is_ok());
    assert_eq!(rounded(0.26, 0), "0.3");

    let mut page = Page::new("");
    page.table("", &[Column::numbers("a", [1.0]), Column::numbers("b", [2.0, 3.0])]);
    assert_eq!(page.to_html().matches("<td").count(), 4);
}

#[cfg(feature = "files")]
#[test]
fn a_saved_page_is_its_html() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let page = Page::new("saved");
    page.save(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), page.to_html());
    assert!(matches!(page.save(path.join("under-a-file.html")), Err(Error::File(_))));
}
