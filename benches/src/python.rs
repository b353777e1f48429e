//! The pinned virtual environment that the peers run in.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::result::Result;

const ONE_THREAD: [&str; 4] =
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"];
/// These would keep OpenBLAS from the kernel that was made for the processor.
const HANDICAPS: [&str; 2] = ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"];

pub struct Python(PathBuf);

fn peers() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers")
}

/// Where the environment and the exchanged files are kept.
pub fn work_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/peers")
}

pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

impl Python {
    /// Installs the pinned packages, unless they are there.
    pub fn prepare() -> Result<Self> {
        let folder = work_folder().join("venv");
        let requirements = peers().join("requirements.txt");
        let python = Self(folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }));
        let wanted = std::fs::read(&requirements)?;
        let installed = folder.join("installed.txt");
        if std::fs::read(&installed).ok().as_ref() != Some(&wanted) {
            eprintln!("installing the peers into {}", folder.display());
            output_of(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
            output_of(
                Command::new(&python.0)
                    .args(["-m", "pip", "install", "--quiet", "-r"])
                    .arg(&requirements),
            )?;
            std::fs::write(installed, wanted)?;
        }
        print!("{}", python.run("harness", &work_folder())?);
        Ok(python)
    }

    /// Runs `peers/SCRIPT.py` on one thread in `folder`, and returns what it prints.
    pub fn run(&self, script: &str, folder: &Path) -> Result<String> {
        let mut command = Command::new(&self.0);
        command
            .arg("-B")
            .arg(peers().join(script).with_extension("py"))
            .current_dir(folder)
            .envs(ONE_THREAD.map(|name| (name, "1")));
        for name in HANDICAPS {
            command.env_remove(name);
        }
        output_of(&mut command)
    }
}
