//! The files that `unmix` and `resolve` share.

use std::path::Path;

use spectra_imaging::Amounts;

use crate::failure::Failure;
use crate::output::Folder;

pub fn write_amounts(path: &Path, found: &Amounts) -> Result<(), Failure> {
    let folder = Folder::create(path)?;
    folder.rows("amounts", found.amount_rows())?;
    folder.rows("fit", found.fit_rows())?;
    folder.maps(found.maps())?;
    folder.spectra("spectra", found.components())
}
