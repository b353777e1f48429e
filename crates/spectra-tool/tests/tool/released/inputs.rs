//! The simulated files that the command lines read.

use spectra_core::{Axis, AxisUnit, Column, Cube, Grid, Map, Matrix, Spectra};
use spectra_optics::{Length, PerLength, Powder};
use spectra_testkit::images::checkerboard;
use spectra_testkit::lactose::Lactose;
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::peaks::PolymerImage;
use spectra_testkit::tablets::TabletStudy;

use crate::Desk;

pub fn desk() -> Desk {
    let desk = Desk::new();
    let save_cube = |name, cube: &Cube| spectra_io::write_cube(desk.path(name), cube).unwrap();
    let save_map = |name, map: &Map| spectra_io::write_map(desk.path(name), map).unwrap();

    let Mixtures { spectra, pure, .. } = Mixtures::simulate(60, 50, 3, 0.01, 1);
    let pure = Spectra::new(spectra.axis().clone(), pure).unwrap();
    desk.save("pure.csv", &pure.with_names(["drug", "filler", "PEG 400"]).unwrap());
    desk.save("mix.csv", &spectra);
    save_cube("cube.hdr", &Cube::new(spectra, 6, 10).unwrap());
    save_cube("film.hdr", &PolymerImage::simulate(2, 2, 0.002, 1).cube);
    desk.save("standards.csv", &Lactose::CLEAN.standards(1, 1));

    let grid = Grid::new(40, 40);
    let radius = |row: usize, column: usize| (row as f64 - 20.0).hypot(column as f64 - 20.0);
    let edge = |column: usize| ((column as f64 - 20.0) / 3.0).tanh();
    save_map("fine.npy", &checkerboard(40, 2));
    save_map("coarse.npy", &checkerboard(40, 20));
    save_map(
        "ring.npy",
        &Map::from_fn(grid, |i, j| f64::from((12.0..16.0).contains(&radius(i, j)))),
    );
    save_map("edge.npy", &Map::from_fn(grid, |_, column| edge(column)));
    let edges =
        Matrix::from_fn(1600, 3, |pixel, band| (band + 1) as f64 * (2.0 + edge(pixel % 40)));
    let edges = Spectra::new(Axis::channels(3).unwrap(), edges).unwrap();
    save_cube("edges.hdr", &Cube::on(grid, edges).unwrap());

    desk.save("sieved.csv", &sieve_fractions());
    let study = TabletStudy::simulate(1);
    let curves = study.curves(0).select((0..60).step_by(10)).unwrap();
    desk.save("curves.csv", &curves.with_names(["T1"; 6]).unwrap());
    desk.save("irf.csv", &study.response_as_set());
    desk.save("tablet.csv", &study.transmittance.select([0]).unwrap().with_names(["T1"]).unwrap());
    desk
}

fn sieve_fractions() -> Spectra {
    let sizes = [63.0, 188.0, 450.0];
    let values = Matrix::from_fn(3, 2, |row, channel| {
        let absorption = PerLength::per_cm(1.0 + 4.0 * channel as f64);
        Powder::new(1.55, absorption, Length::um(sizes[row])).unwrap().r_infinite()
    });
    let axis = Axis::new([1136.0, 1668.0], AxisUnit::Nanometre).unwrap();
    Spectra::new(axis, values).unwrap().with_column(Column::numbers("size", sizes)).unwrap()
}
