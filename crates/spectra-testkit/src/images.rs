//! Mixes of two powders, and near-infrared images of a coated tablet made from them. The kinds of
//! mix are those of Cairós (2009), chapter 8.

use spectra_core::{Axis, AxisUnit, Cube, Grid, Map, Matrix, PixelSize, Spectra};

use crate::Random;
use crate::mixtures::gaussian;

/// Squares of 0 and 1.
pub fn checkerboard(pixels: usize, side: usize) -> Map {
    Map::from_fn(Grid::new(pixels, pixels), |row, column| ((row / side + column / side) % 2) as f64)
}

/// How a drug lies in its filler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mix {
    /// At random, in square particles of this side in pixels.
    Particles(usize),
    /// At random, but with half of the drug in square lumps of this side.
    Agglomerates(usize),
    /// On its way from one corner, so that it fills only this share of the rows and columns.
    Progressing(f64),
    /// In squares of 20 pixels, whose content is in turn this much above and below the mean.
    Contrast(f64),
}

impl Mix {
    /// A square map that is 1 where there is drug, with about `content` of it.
    pub fn map(self, pixels: usize, content: f64, random: &mut Random) -> Map {
        let mut scatter = |side: usize, chance: &dyn Fn(usize, usize) -> f64| {
            let cells = pixels.div_ceil(side);
            let drawn = Matrix::from_fn(cells, cells, |row, column| {
                f64::from(random.uniform(0.0, 1.0) < chance(row, column))
            });
            Map::from_fn(Grid::new(pixels, pixels), |row, column| {
                drawn[(row / side, column / side)]
            })
        };
        match self {
            Self::Particles(side) => scatter(side, &|_, _| content),
            Self::Agglomerates(side) => {
                let lumps = scatter(side, &|_, _| content / 2.0);
                scatter(1, &|row, column| {
                    lumps.matrix()[(row, column)].max(content / (2.0 - content))
                })
            }
            Self::Progressing(share) => scatter(1, &|row, column| {
                f64::from((row.max(column) as f64) < share * pixels as f64) * content
                    / share.powi(2)
            }),
            Self::Contrast(step) => {
                let squares = checkerboard(pixels, 20);
                scatter(1, &|row, column| {
                    content + step * (2.0 * squares.matrix()[(row, column)] - 1.0)
                })
            }
        }
    }
}

/// Each substance's name, and its bands as (centre in nm, absorbance).
const SUBSTANCES: [(&str, &[(f64, f64)]); 5] = [
    ("drug", &[(1200.0, 0.15), (1690.0, 0.45), (2140.0, 0.40), (2310.0, 0.50)]),
    ("filler", &[(1490.0, 0.35), (1930.0, 0.45), (2100.0, 0.55), (2280.0, 0.40)]),
    ("coating", &[(1435.0, 0.60), (1580.0, 0.30), (2070.0, 0.25)]),
    ("holder", &[(1280.0, 0.50), (1800.0, 0.40)]),
    ("lubricant", &[(1215.0, 0.35), (1740.0, 0.60), (2350.0, 0.30)]),
];

/// The cross-section of a round, coated tablet of 30 % drug, on 100 × 100 pixels of 50 µm.
#[derive(Clone, Debug)]
pub struct Tablet {
    /// The camera's counts.
    pub counts: Cube,
    /// Its counts with no light, as one row.
    pub dark: Cube,
    /// Its counts from a white tile, as one row.
    pub white: Cube,
    /// The absorbance of drug, filler, coating and holder, by those names.
    pub pure: Spectra,
}

impl Tablet {
    /// The thickness of the coating.
    pub const COATING_UM: f64 = 230.0;
    /// The (row, column) of a planted lump of lubricant.
    pub const DEFECT_AT: (f64, f64) = (34.0, 61.0);
    /// The diameter of that lump.
    pub const DEFECT_UM: f64 = 350.0;

    /// Images a tablet with a line camera whose columns differ in gain and dark current.
    pub fn simulate(mix: Mix, with_defect: bool, seed: u64) -> Self {
        const SIDE: usize = 100;
        const PIXEL_UM: f64 = 50.0;
        let mut random = Random::new(seed);
        let axis = Axis::evenly_spaced(1100.0, 2400.0, 66, AxisUnit::Nanometre).expect("it is one");
        let pure = Matrix::from_fn(SUBSTANCES.len(), axis.len(), |k, i| {
            let band =
                |&(centre, height): &(f64, f64)| height * gaussian(axis.values()[i], centre, 110.0);
            0.1 + SUBSTANCES[k].1.iter().map(band).sum::<f64>()
        });
        let dark = Matrix::from_fn(SIDE, axis.len(), |_, _| random.uniform(150.0, 250.0));
        let white = Matrix::from_fn(SIDE, axis.len(), |_, _| random.uniform(2500.0, 3500.0));
        let drug = mix.map(SIDE, 0.3, &mut random);

        let mut counts = Matrix::zeros(SIDE * SIDE, axis.len());
        for (pixel, counts) in counts.iter_rows_mut().enumerate() {
            let (row, column) = (pixel / SIDE, pixel % SIDE);
            // The share of this pixel that lies within a circle.
            let inside = |centre: (f64, f64), radius_um: f64| {
                let distance = (row as f64 - centre.0).hypot(column as f64 - centre.1);
                (radius_um / PIXEL_UM - distance + 0.5).clamp(0.0, 1.0)
            };
            let [core, tablet] =
                [2100.0, 2100.0 + Self::COATING_UM].map(|um| inside((49.6, 50.3), um));
            let lump = f64::from(with_defect) * inside(Self::DEFECT_AT, Self::DEFECT_UM / 2.0);
            // Light spreads sideways, so no pixel is quite pure.
            let powder = core - lump;
            let share = 0.15 + 0.5 * drug.matrix()[(row, column)];
            let amounts =
                [powder * share, powder * (1.0 - share), tablet - core, 1.0 - tablet, lump];
            let shade = random.uniform(0.9, 1.0);
            for (i, count) in counts.iter_mut().enumerate() {
                let absorbance: f64 =
                    amounts.iter().zip(pure.view().column(i)).map(|(a, b)| a * b).sum();
                let dark = dark[(column, i)];
                let white = white[(column, i)];
                *count = dark
                    + (white - dark) * shade * 10_f64.powf(-absorbance)
                    + 8.0 * random.normal();
            }
        }

        let set = |values| Spectra::new(axis.clone(), values).expect("the sizes agree");
        let size = PixelSize::from_um(PIXEL_UM, PIXEL_UM).ok();
        let cube = |values, rows| {
            Cube::new(set(values), rows, SIDE).expect("the sizes agree").with_pixel_size(size)
        };
        let known = set(pure.view().slice_rows(0..4).cast())
            .with_names(SUBSTANCES[..4].iter().map(|it| it.0));
        Self {
            counts: cube(counts, SIDE),
            dark: cube(dark, 1),
            white: cube(white, 1),
            pure: known.expect("there are four"),
        }
    }
}
