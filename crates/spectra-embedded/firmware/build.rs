//! Gives the example only the RAM that it is promised to need. All of that is stack, and an overflow
//! runs off the bottom of RAM into a fault.

fn main() {
    let bytes = std::env::var("SPECTRA_RAM").unwrap_or("8192".into());
    println!("cargo::rustc-link-arg-bin=spectra-firmware=--defsym=_stack_start=0x20000000+{bytes}");
    println!("cargo::rerun-if-env-changed=SPECTRA_RAM");
}
