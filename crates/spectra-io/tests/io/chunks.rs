use spectra_io::{
    Axis, AxisUnit, ByteOrder, Cube, CubeFile, EnviOptions, Error, Interleave, Matrix, NumberType,
    PixelSize, Spectra,
};

fn cube() -> Cube {
    let axis = Axis::evenly_spaced(1100.0, 1498.0, 200, AxisUnit::Nanometre).unwrap();
    let values = Matrix::from_fn(64 * 63, 200, |pixel, band| (200 * pixel + band) as f64);
    let cube = Cube::new(Spectra::new(axis, values).unwrap(), 64, 63).unwrap();
    cube.with_pixel_size(PixelSize::from_um(40.0, 20.0).unwrap())
}

#[track_caller]
fn streams_whole(file: &CubeFile, cube: &Cube) {
    // Parts of rows, several rows, and all at once.
    for (budget, count) in [(256 << 10, 128), (1 << 20, 22), (1 << 30, 1)] {
        let chunks: Vec<Cube> = file.chunks(budget).unwrap().map(Result::unwrap).collect();
        let values = chunks.iter().map(|chunk| chunk.unfold().matrix().as_slice());
        assert!(values.clone().all(|values| 3 * size_of_val(values) <= budget));
        assert!(values.flatten().eq(cube.unfold().matrix().as_slice()));
        assert_eq!(chunks.len(), count);
    }
    assert_eq!(file.pixel(40, 7).unwrap().values(), cube.view().pixel(40, 7).unwrap().values());
}

#[test]
fn chunks_join_to_the_whole_cube_in_every_interleave() {
    let folder = tempfile::tempdir().unwrap();
    let cube = cube();
    for interleave in [Interleave::Bsq, Interleave::Bil, Interleave::Bip] {
        let path = folder.path().join(format!("{interleave:?}.hdr"));
        let options = EnviOptions::new().interleave(interleave).number_type(NumberType::F32);
        options.byte_order(ByteOrder::Big).write(&path, &cube).unwrap();
        let file = CubeFile::open(&path).unwrap();
        assert_eq!((file.grid(), file.axis()), (cube.grid(), cube.axis()));
        streams_whole(&file, &cube);
    }
    let path = folder.path().join("cube.npy");
    spectra_io::write_cube(&path, &cube).unwrap();
    streams_whole(&CubeFile::open(&path).unwrap(), &cube);
}

#[test]
fn what_cannot_stream_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let cube = cube();
    let path = folder.path().join("cube.npy");
    spectra_io::write(&path, cube.unfold()).unwrap();
    assert!(matches!(CubeFile::open(&path), Err(Error::WrongShape { .. })));

    spectra_io::write_cube(&path, &cube).unwrap();
    let file = CubeFile::open(&path).unwrap();
    assert!(matches!(file.chunks(1000).err(), Some(Error::Setting { .. })));
    assert!(matches!(file.pixel(0, 63), Err(Error::Core(_))));
    std::fs::File::options().write(true).open(&path).unwrap().set_len(1 << 20).unwrap();
    assert!(matches!(file.chunks(1 << 20).unwrap().last(), Some(Err(Error::Io { .. }))));
    assert!(matches!(CubeFile::open(&path), Err(Error::Invalid { .. })));
}
