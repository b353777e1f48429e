//! What a row uses to time both sides and to compare them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use spectra_core::{Map, Matrix, MatrixView, Real};
use spectra_testkit::{largest_difference, on_threads};

use crate::memory::Memory;
use crate::python::{Python, output_of, work_folder};
use crate::result::Result;

/// Each side repeats until it has used this many seconds, and its best time counts.
const BUDGET: f64 = 2.0;

pub struct Bench<'a> {
    name: &'static str,
    python: Option<&'a Python>,
    folder: PathBuf,
    scale: f64,
    data: Option<&'a Path>,
    /// How often the row has been run before. Every time is the best of all rounds.
    round: usize,
    /// On one thread and on two.
    ours: [f64; 2],
    /// The bytes of the input, and what the work takes beyond them on two threads.
    memory: Option<(usize, Memory)>,
    /// Each Python rival, in each of its modes.
    peer: BTreeMap<String, f64>,
    /// Rivals that the target is not set against.
    others: BTreeMap<String, f64>,
    /// The whole command, for each kind of file.
    commands: BTreeMap<String, f64>,
}

fn keep_best(times: &mut BTreeMap<String, f64>, name: &str, seconds: f64) {
    let best = times.entry(name.into()).or_insert(seconds);
    *best = best.min(seconds);
}

/// The last result, and the best time in seconds.
pub fn best_of<R>(mut work: impl FnMut() -> Result<R>) -> Result<(R, f64)> {
    let began = Instant::now();
    let mut best = f64::INFINITY;
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work()?);
        best = best.min(start.elapsed().as_secs_f64());
        if began.elapsed().as_secs_f64() > BUDGET {
            return Ok((result, best));
        }
    }
}

impl<'a> Bench<'a> {
    pub fn new(
        name: &'static str,
        python: Option<&'a Python>,
        scale: f64,
        data: Option<&'a Path>,
    ) -> Result<Self> {
        let folder = work_folder().join(name);
        std::fs::create_dir_all(&folder)?;
        Ok(Self {
            name,
            python,
            folder,
            scale,
            data,
            round: 0,
            ours: [f64::INFINITY; 2],
            memory: None,
            peer: BTreeMap::new(),
            others: BTreeMap::new(),
            commands: BTreeMap::new(),
        })
    }

    /// A number of spectra, times `--scale`.
    pub fn scaled(&self, spectra: usize) -> usize {
        (spectra as f64 * self.scale).round() as usize
    }

    /// The file of `--data`.
    pub fn data(&self) -> Option<&'a Path> {
        self.data
    }

    /// Measures the memory of `work` on `input`, times it on one thread and on two, and returns its result.
    pub fn ours<T: Real, R: Send>(
        &mut self,
        input: MatrixView<'_, T>,
        work: impl Fn() -> Result<R> + Sync,
    ) -> Result<R> {
        let (result, memory) = on_threads(2, || Memory::of(&work));
        // Later rounds would reuse memory that the process has freed.
        if self.round == 0 {
            self.memory = memory.map(|memory| (size_of_val(input.as_slice()), memory));
        }
        for threads in [2, 1] {
            let best = &mut self.ours[threads - 1];
            *best = best.min(on_threads(threads, || best_of(&work))?.1);
        }
        result
    }

    /// Runs both sides of a row once more.
    pub fn run(&mut self, row: fn(&mut Self) -> Result<()>) -> Result<()> {
        row(self)?;
        self.round += 1;
        Ok(())
    }

    /// Our time on one thread, if there is one.
    pub fn seconds(&self) -> Option<f64> {
        self.ours[0].is_finite().then_some(self.ours[0])
    }

    /// Hands `inputs` to the row's Python script and times it. False if there is to be no peer.
    pub fn peer(&mut self, inputs: &[(&str, MatrixView<'_>)]) -> Result<bool> {
        let Some(python) = self.python else { return Ok(false) };
        for (name, values) in inputs {
            spectra_io::write_map(self.file(name), &Map::new(values.cast::<f64>()))?;
        }
        let modes: BTreeMap<String, f64> =
            serde_json::from_str(&python.run(self.name, &self.folder)?)?;
        for (mode, seconds) in modes {
            keep_best(&mut self.peer, &mode, seconds);
        }
        Ok(true)
    }

    /// Records the time of another rival.
    pub fn also(&mut self, name: &str, seconds: f64) {
        keep_best(&mut self.others, name, seconds);
    }

    /// Times the whole `spectra` command on one thread, in the row's folder. `SPECTRA_COMMAND` may
    /// name a build of it; otherwise one is made.
    pub fn command(&mut self, files: &str, arguments: &[&str]) -> Result<()> {
        let program = match std::env::var_os("SPECTRA_COMMAND") {
            Some(program) => PathBuf::from(program),
            None => {
                let mut build = Command::new(env!("CARGO"));
                output_of(
                    build
                        .args(["build", "--quiet", "--release", "-p", "spectra-tool"])
                        .current_dir(env!("CARGO_MANIFEST_DIR")),
                )?;
                std::env::current_exe()?.with_file_name("spectra")
            }
        };
        let mut command = Command::new(program);
        command.args(arguments).args(["--threads", "1"]).current_dir(&self.folder);
        let seconds = best_of(|| {
            if command.output()?.status.success() {
                Ok(())
            } else {
                output_of(&mut command).map(drop)
            }
        })?
        .1;
        keep_best(&mut self.commands, files, seconds);
        Ok(())
    }

    /// The `.npy` file that the two sides know by this name.
    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name).with_extension("npy")
    }

    /// A table that the peer saved.
    pub fn result(&self, name: &str) -> Result<Matrix> {
        Ok(spectra_io::read_map(self.file(name))?.matrix().cast())
    }

    /// Fails unless `ours` is the peer's result of this name, within `tolerance` × its largest value.
    pub fn agree(&self, name: &str, ours: &[f64], tolerance: f64) -> Result<()> {
        let theirs = self.result(name)?;
        let largest =
            theirs.as_slice().iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
        self.require(
            &format!("relative difference in {name}"),
            largest_difference(ours, theirs.as_slice()) / largest,
            tolerance,
        )
    }

    /// Prints a measure of disagreement, and fails if it is over `most`.
    pub fn require(&self, what: &str, found: f64, most: f64) -> Result<()> {
        if self.round == 0 {
            println!("  {what}: {found:.1e} (at most {most:.0e})");
        }
        if found <= most { Ok(()) } else { Err(format!("the results disagree: {what}").into()) }
    }

    pub fn print(&self, required: f64) {
        let [one, two] = self.ours;
        println!("  spectra: {one:.4} s on one thread, {two:.4} s on two ({:.2}×)", one / two);
        if let Some((input, Memory { peak, kept })) = self.memory {
            let [input, peak, kept] = [input, peak, kept].map(|bytes| bytes as f64 / 1e6);
            println!(
                "  memory: {input:.1} MB of input, {peak:.1} more at the peak, {kept:.1} more at the end"
            );
        }
        for (mode, seconds) in &self.peer {
            println!("  {mode}: {seconds:.4} s, {:.1}× our time", seconds / one);
        }
        let Some((rival, fastest)) = self.peer.iter().min_by(|a, b| a.1.total_cmp(b.1)) else {
            return;
        };
        let judged = |seconds: f64| {
            let verdict = if fastest / seconds >= required { "met" } else { "MISSED" };
            format!("{:.1}× (target {required}×, {verdict})", fastest / seconds)
        };
        println!("  ratio against {rival}: {}", judged(one));
        for (files, seconds) in &self.commands {
            println!(
                "  the whole command, with {files} files: {seconds:.4} s, {}",
                judged(*seconds)
            );
        }
        for (name, seconds) in &self.others {
            println!("  {name}: {seconds:.4} s, {:.1}× our time", seconds / one);
        }
    }
}
