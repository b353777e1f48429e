//! A block as a C header.

use spectra_core::Error as CoreError;

use super::Exported;
use crate::Error;

impl Exported {
    /// A name that [`c_header`](Self::c_header) takes, made from any text, such as a file's name.
    ///
    /// ```
    /// assert_eq!(spectra_calibration::Exported::c_name("2-fat"), "spectra_2_fat");
    /// ```
    pub fn c_name(text: &str) -> String {
        let plain = text.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        if plain.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            return plain;
        }
        format!("spectra_{plain}")
    }

    /// A C header that holds the block. For the name `assay` it defines the array `assay_model`,
    /// and `ASSAY_MODEL_LEN`, `ASSAY_CHANNELS` and `ASSAY_SCRATCH_LEN`. Include it in one source file.
    /// [`Model::export`](crate::Model::export) has an example.
    ///
    /// # Errors
    /// [`Error::Core`] unless `name` is ASCII letters, digits and underscores, and begins with a letter.
    pub fn c_header(&self, name: &str) -> Result<String, Error> {
        if Self::c_name(name) != name {
            let rule = "a name in C must begin with a letter, and hold only letters, digits and underscores";
            return Err(CoreError::Unsuitable(rule).into());
        }
        let line =
            |bytes: &[u8]| bytes.iter().map(|byte| format!(" 0x{byte:02x},")).collect::<String>();
        let lines: Vec<String> =
            self.bytes.chunks(16).map(|bytes| format!("   {}", line(bytes))).collect();
        let lines = lines.join("\n");
        let upper = name.to_ascii_uppercase();
        let len = self.bytes.len();
        let Self { channels, scratch_len, .. } = self;
        Ok(format!(
            "/* A model for spectra_model_open, written by spectra export. */\n\
             #ifndef {upper}_MODEL_H\n#define {upper}_MODEL_H\n\n#include <stdint.h>\n\n\
             #define {upper}_MODEL_LEN {len}\n#define {upper}_CHANNELS {channels}\n\
             #define {upper}_SCRATCH_LEN {scratch_len}\n\n\
             static const uint8_t {name}_model[{upper}_MODEL_LEN] = {{\n{lines}\n}};\n\n#endif\n"
        ))
    }
}
