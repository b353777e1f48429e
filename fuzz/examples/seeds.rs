//! Writes simulated files into `corpus/`, a folder for each target.

use std::error::Error;
use std::path::Path;

use spectra_fuzz::{scratch, tablets};
use spectra_io::{Column, Cube, EnviOptions, Interleave, NumberType};
use spectra_testkit::files::{self, OpusBlock, Spc, Subfile, mat};

const TEXT: &[&str] = &[
    "Tablets\nOperator: AB\nid;fat;1100 nm;1102,5 nm\n\"a;b\";1.234,5;0,5;\nB;;−1;2\nTotal;1;2;3\n",
    "sep=,\n# made in May\nRaman shift,a,b\ncm-1,cts,cts\nfat,1,2\n900,1,2\n902,4,3\n904,5,6\nEnd\n",
    "Pixel\tWavelength\tDark\tAbsorbance\n0\t\t1\t0\n1\t540.1\t2\t.5\n2\t540.2\t3\t.6\n",
    "#X #Y #Wave #Intensity\n0 0 30 1\n0 0 29 2\n0 0 28 3\n2 0 30 4\n2 0 29 5\n2 0 28 6\n",
    "x (µm),y (µm),X1,X2\n0,0,1,2\n0,1,3,4\n1,0,5,6\n",
];

const JCAMP: &[&str] = &[
    "##TITLE=t\n##JCAMP-DX=5\n##CONCENTRATIONS=(NCU)\n(fat,7,%)\n##PEAK TABLE=(XYW..XYW)\n10,1,9 20,2,9\n##END=\n",
    "##TITLE=t\n##JCAMP-DX=5\n##NTUPLES=IR\n##VAR_NAME=x,y,t\n##SYMBOL=X,R,T\n##VAR_DIM=2,2,2\n\
     ##UNITS=1/CM,,S\n##FIRST=8,,\n##LAST=9,,\n##FACTOR=1,2,1\n##PAGE=T=1\n\
     ##DATA TABLE=(X++(R..R)), XYDATA\n8AB\n##PAGE=T=2\n##NPOINTS=1\n##DATA TABLE=(XR..XR), PEAKS\n8,1\n\
     ##END NTUPLES=IR\n##END=\n",
];

const STEPS: &[&str] = &[
    "crop(from=1104,to=1140) savgol(window=7,order=2,deriv=1) snv",
    "resample(from=1104,to=1140,points=12,order=3) axis(to=wavenumber) area unit-length",
    "convert(from=transmittance,to=absorbance) despike whittaker(lambda=30) norris(segment=3,gap=3)",
    "wavelet(name=db4,levels=1) line(from=1104,to=1140,window=3) flat-line detrend(order=2)",
    "polynomial(order=3) asls(lambda=1e4,p=0.01) arpls(lambda=1e4) airpls(lambda=1e4)",
    "snip(half-window=4) rubberband background(reference=glass,scale=0.5) peak(from=1110,to=1130)",
    "msc emsc(order=2,interferents=glass) osc(components=1)",
];

fn main() -> Result<(), Box<dyn Error>> {
    let set = tablets().select(0..4)?;
    let cube = Cube::new(set.clone(), 2, 2)?;
    let written = |name: &str| -> Result<Vec<u8>, Box<dyn Error>> {
        spectra_io::write_cube(scratch(name), &cube)?;
        Ok(std::fs::read(scratch(name))?)
    };
    let utf16: Vec<u8> = TEXT[0].encode_utf16().flat_map(u16::to_le_bytes).collect();
    save(
        "text",
        TEXT.iter().map(|text| text.as_bytes().to_vec()).chain([utf16, written("a.csv")?]),
    )?;
    save("npy", [written("a.npy")?])?;
    let compressed = files::jcamp(10, 10, "##FIRSTY=1\n##YUNITS=TRANSMITTANCE\n", "1 AJT%j\n5 BjW");
    let labelled = set.select(0..2)?.with_column(Column::text("lot", ["a", "$$"]))?;
    spectra_io::write(scratch("b.jdx"), &labelled)?;
    let whole = [compressed.into_bytes(), std::fs::read(scratch("b.jdx"))?];
    save("jcamp", JCAMP.iter().map(|text| text.as_bytes().to_vec()).chain(whole))?;
    let mut envi = Vec::new();
    for interleave in [Interleave::Bsq, Interleave::Bil, Interleave::Bip] {
        EnviOptions::new()
            .interleave(interleave)
            .number_type(NumberType::F32)
            .write(scratch("a.raw"), &cube)?;
        let more = b"pixel size = {1, 2, units=mm}\ndata ignore value = 0\n\0".to_vec();
        envi.push(
            [std::fs::read(scratch("a.hdr"))?, more, std::fs::read(scratch("a.raw"))?].concat(),
        );
    }
    save("envi", envi)?;
    save("xlsx", ["id|fat|900|902\na|7|1|2\nb||3|4", "nm|a\n1|2\n2|3\n3|1"].map(files::sheet_xml))?;
    save("steps", STEPS)?;
    save("block", [spectra_testkit::STORED_BLOCK])?;
    instruments()?;
    #[cfg(feature = "model")]
    models()?;
    Ok(std::fs::remove_dir_all(scratch(""))?)
}

fn save(target: &str, seeds: impl IntoIterator<Item = impl AsRef<[u8]>>) -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    std::fs::create_dir_all(&folder)?;
    let write =
        |(index, seed): (usize, _)| std::fs::write(folder.join(format!("seed-{index}")), seed);
    seeds.into_iter().enumerate().try_for_each(write)
}

fn instruments() -> std::io::Result<()> {
    let spc = |version, x: &[f32]| {
        let subfile = Subfile { x: x.into(), y: vec![1, -2, 3], exponent: 30 };
        Spc { version, subfiles: vec![subfile; 2] }.bytes()
    };
    save("spc", [spc(0x4b, &[]), spc(0x4c, &[]), spc(0x4d, &[]), spc(0x4b, &[1.0, 2.0, 4.0])])?;
    let spectra: &[&[f32]] = &[&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0]];
    let block = |code, spectra| OpusBlock { code, points: 3, spectra };
    let blocks =
        [block(0x100f, &spectra[..1]), block(0x100f, &spectra[1..]), block(0x407, spectra)];
    save("opus", [files::opus(&blocks)])?;
    let positions = [(0.0, 0.0), (2.0, 0.0), (0.0, 5.0), (2.0, 5.0)];
    save("wdf", [3, 4].map(|measured| files::wdf(&positions, &vec![vec![1.0, 2.0]; measured])))?;
    save("spa", [files::spa(3, &spectra[..1]), files::spa(3, spectra)])?;
    save("sp", [files::sp(3, &[1.0, 2.0, 3.0])])?;

    let values = [1.0, 2.0, 3.0, 4.0];
    let nested = mat::fields(
        "s",
        None,
        &[("c", mat::cells("", &[1, 1], &[mat::numbers("", &[1, 2, 2], &values)]))],
    );
    let plain =
        [mat::numbers("X", &[2, 2], &values), mat::numbers("nm", &[1, 2], &values[..2]), nested];
    let level4 = [false, true].map(|big_endian| mat::level4("X", [2, 2], &values, big_endian));
    let level5 = [
        mat::level5(&plain, false),
        mat::level5(&plain, true),
        mat::level5(&[mat::dataset(true)], false),
    ];
    save("mat", level4.into_iter().chain(level5))
}

#[cfg(feature = "model")]
fn models() -> Result<(), Box<dyn Error>> {
    use spectra_calibration::{Band, Calibration, Folds, LowRank, Standardisation, Svr, TwoPhase};
    let mut models = vec![TwoPhase::pca().preprocess("snv".parse()?).fit(&tablets(), "assay")?];
    for (calibration, steps) in [
        (Calibration::pls().components(2), STEPS[0]),
        (Calibration::pls().components(1), "resample(from=1104,to=1140,points=6) msc osc"),
        (Calibration::pcr().components(1).low_rank(LowRank::new()), "crop(from=1100,to=1120)"),
        (Calibration::cls(), "crop(from=1100,to=1110)"),
        (Calibration::svr(Svr::rbf()), "crop(from=1100,to=1110) arpls(lambda=100)"),
        (Calibration::band(Band::Area(1104.0, 1120.0)), ""),
    ] {
        let calibration = calibration.preprocess(steps.parse()?).folds(Folds::interleaved(4));
        models.push(calibration.fit(&tablets(), "assay")?);
    }
    let transfer = Calibration::pls().components(1).fit(&tablets(), "assay")?;
    for kind in [Standardisation::default(), Standardisation::direct()] {
        models.push(transfer.transfer(&tablets(), &tablets(), kind)?.model);
    }
    let steps = "line(window=5) savgol(window=5) asls detrend peak unit-length area".parse()?;
    models.push(Calibration::pls().components(1).preprocess(steps).fit(&tablets(), "assay")?);
    let exported = models.iter().filter_map(|model| Some(model.export().ok()?.bytes().to_vec()));
    save("block", exported.chain([spectra_testkit::STORED_BLOCK.into()]))?;

    let mut seeds = Vec::new();
    for model in models {
        let file = String::from_utf8(model.to_bytes()?)?;
        let (_, model) = file.split_once("\"model\":").ok_or("no model in the file")?;
        seeds.extend([model.trim_end().strip_suffix('}').ok_or("no end")?.into(), file.clone()]);
    }
    Ok(save("model", seeds)?)
}
