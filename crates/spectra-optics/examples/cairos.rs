//! The powder tables of Cairós Barreto's thesis (Universitat Autònoma de Barcelona, 2009), each
//! beside what the theory gives.
//!
//! `cargo run -p spectra-optics --example cairos`

#![expect(clippy::print_stdout, reason = "it prints the thesis's tables")]

use spectra_optics::{AbsorptionFit, Error, Length, PerLength, Powder, SizeLaw, information_depth};
use spectra_testkit::Random;
use spectra_testkit::powders::{Band, DEPTHS, PHTHALATE, SALT, SIZES_UM};

fn powders(band: &Band) -> Result<Vec<Powder>, Error> {
    let powder = |&um| Powder::new(band.index, PerLength::per_cm(band.absorption), Length::um(um));
    SIZES_UM.iter().map(powder).collect()
}

fn coefficients(title: &str, bands: &[Band]) -> Result<(), Error> {
    println!("\n{title}. K and S per cm; the thesis prints half the Kubelka-Munk S.");
    for band in bands {
        println!("\n{} nm, n = {}, k = {} per cm", band.wavelength, band.index, band.absorption);
        println!("size (µm)        K   thesis      S/2   thesis       R∞   layers to 95 %");
        let powders = powders(band)?;
        for ((powder, k), s) in powders.iter().zip(band.k).zip(band.half_s) {
            let found = powder.coefficients();
            println!(
                "{:9.0}{:9.2}{k:9.2}{:9.2}{s:9.2}{:9.4}{:17}",
                powder.size().as_um(),
                found.absorption().as_per_cm(),
                found.scattering().as_per_cm() / 2.0,
                powder.r_infinite(),
                powder.layer().count_to_reach(0.95)?,
            );
        }
        let scattering: Vec<_> = powders.iter().map(|p| p.coefficients().scattering()).collect();
        let law = SizeLaw::fit(&SIZES_UM.map(Length::um), &scattering)?;
        println!("S = {:.2} per cm + {:.4}/size", law.offset.value.as_per_cm(), law.slope.value);
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    println!(
        "Tables 3 and 4. The thesis lists no reflectances, so these are simulated, with 1 % noise."
    );
    println!("wavelength (nm)   fitted k per cm   thesis");
    let mut random = Random::new(1);
    for band in PHTHALATE.iter().chain(&SALT) {
        let noisy = |powder: &Powder| powder.r_infinite() * (1.0 + 0.01 * random.normal());
        let measured: Vec<f64> = powders(band)?.iter().map(noisy).collect();
        let k = AbsorptionFit::new(band.index, &SIZES_UM.map(Length::um), &measured)?.absorption;
        let error = k.standard_error.map_or(f64::NAN, PerLength::as_per_cm);
        let nm = band.wavelength;
        let value = k.value.as_per_cm();
        println!("{nm:15}{value:10.3} ± {error:.3}{:9}", band.absorption);
    }

    coefficients("Table 5, potassium hydrogen phthalate", &PHTHALATE)?;
    coefficients("Table 6, water in sodium chloride", &SALT)?;

    println!("\nTable 10, the information depth of sodium chloride.");
    println!("wavelength (nm)   size (µm)   depth (mm)   thesis");
    for [nm, size, a, b, c, printed] in DEPTHS {
        let depth = information_depth(a, PerLength::per_mm(b), c)?.as_mm();
        println!("{nm:15}{size:12}{depth:13.1}{printed:9.1}");
    }
    Ok(())
}
