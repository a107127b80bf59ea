//! Running a peer, and checking its answer.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::python;

const ROUNDS: usize = 3;

pub fn seconds<T>(run: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    let answer = run()?;
    Ok((start.elapsed().as_secs_f64(), answer))
}

pub fn median(times: impl IntoIterator<Item = f64>) -> f64 {
    let mut times: Vec<f64> = times.into_iter().collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

pub fn shown(seconds: f64) -> String {
    match seconds {
        ..1e-4 => format!("{:.2} µs", seconds * 1e6),
        ..0.02 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "**missed**" }
}

pub enum Peer<'a> {
    /// The tool's name, and the job in peers.py.
    Python(&'a str, &'a str),
    R(&'a str),
    Adjustp(&'a [f64]),
}

#[derive(Clone, Copy)]
pub enum Agreement {
    Relative(f64),
    /// For answers that differ by Monte Carlo error.
    Absolute(f64),
    /// The answers are not comparable here.
    OtherMethod,
}

impl Agreement {
    pub fn check(self, ours: &[f64], theirs: &[f64]) -> Result<()> {
        let (relative, absolute) = match self {
            Self::Relative(tolerance) => (tolerance, 0.0),
            Self::Absolute(tolerance) => (0.0, tolerance),
            Self::OtherMethod => return Ok(()),
        };
        ensure!(ours.len() == theirs.len() && !ours.is_empty(), "the answers differ in length");
        let apart = ours
            .iter()
            .zip(theirs)
            .find(|(ours, theirs)| !((*ours - *theirs).abs() <= relative * *ours + absolute));
        ensure!(apart.is_none(), "the answers differ: {apart:?}");
        Ok(())
    }
}

/// A scratch folder for the data, and the peers that read it.
pub struct Track {
    shell: Shell,
    folder: tempfile::TempDir,
    python: PathBuf,
    has_r: bool,
}

impl Track {
    pub fn new() -> Result<Self> {
        let python = python::environment(
            &crate::target().join("venv"),
            &["numpy", "scipy", "statsmodels", "polars", "maturin"],
        )?;
        let (shell, folder) = (crate::shell()?, tempfile::tempdir()?);
        shell.change_dir(folder.path());
        let has_r =
            cmd!(shell, "Rscript -e library(multtest)").quiet().ignore_stderr().read().is_ok();
        if !has_r {
            eprintln!("R with multtest is not installed, so it is left out.");
        }
        Ok(Self { shell, folder, python, has_r })
    }

    pub fn install_package(&self) -> Result<()> {
        python::install_wheel(&self.python).map(drop)
    }

    pub fn save(&self, name: &str, values: &[f64]) -> Result<()> {
        Ok(self.shell.write_file(
            name,
            values.iter().flat_map(|value| value.to_ne_bytes()).collect::<Vec<u8>>(),
        )?)
    }

    /// Writes the values `copies` times over, with `padding` more bytes in each name.
    pub fn save_csv(&self, values: &[f64], copies: usize, padding: usize) -> Result<()> {
        let (mut file, padding) =
            (BufWriter::new(File::create(self.folder.path().join("p.csv"))?), "x".repeat(padding));
        writeln!(file, "id,p")?;
        for (row, p) in values.iter().cycle().take(copies * values.len()).enumerate() {
            writeln!(file, "rs{row}{padding},{p:?}")?;
        }
        Ok(file.into_inner()?.sync_all()?)
    }

    pub fn adjust_csv(&self, command: &Path) -> Result<()> {
        Ok(cmd!(self.shell, "{command} adjust p.csv --method bh --output ours.csv")
            .quiet()
            .ignore_stderr()
            .run()?)
    }

    pub fn adjusted_column(&self, name: &str) -> Result<Vec<f64>> {
        let lines = BufReader::new(File::open(self.folder.path().join(name))?).lines().skip(1);
        lines.map(|line| Ok(line?.split(',').nth(2).context("a short row")?.parse()?)).collect()
    }

    /// The seconds that a script reports, and its answer.
    fn script(&self, program: &Path, name: &str, arguments: &[&str]) -> Result<(f64, Vec<f64>)> {
        let script = crate::root().join("benches/peers").join(name);
        let seconds =
            cmd!(self.shell, "{program} {script} {arguments...}").read()?.trim().parse()?;
        let bytes = self.shell.read_binary_file("answer.f64")?;
        Ok((seconds, bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect()))
    }

    pub fn python(&self, arguments: &[&str]) -> Result<(f64, Vec<f64>)> {
        self.script(&self.python, "peers.py", arguments)
    }

    /// Prints one row. A `target` of 0 asks instead that the peer be under 20% slower.
    pub fn race(
        &self,
        name: &str,
        target: f64,
        peers: &[Peer<'_>],
        agreement: Agreement,
        ours: &dyn Fn() -> Result<Vec<f64>>,
    ) -> Result<()> {
        let peers: Vec<&Peer<'_>> =
            peers.iter().filter(|peer| self.has_r || !matches!(peer, Peer::R(_))).collect();
        let (mut own, mut theirs) = (Vec::new(), vec![Vec::new(); peers.len()]);
        for _ in 0..ROUNDS {
            for (peer, times) in peers.iter().zip(&mut theirs) {
                // Writing over an earlier output would charge the run for deleting it.
                let fresh = |output| self.shell.remove_path(output);
                fresh("peer.csv")?;
                let (time, expected) = match peer {
                    Peer::Python(_, job) => self.python(&[job])?,
                    Peer::R(job) => self.script("Rscript".as_ref(), "peers.R", &[job])?,
                    Peer::Adjustp(p) => {
                        seconds(|| Ok(adjustp::adjust(p, adjustp::Procedure::BenjaminiHochberg)))?
                    }
                };
                times.push(time);
                fresh("ours.csv")?;
                let (time, found) = seconds(ours)?;
                own.push(time);
                agreement.check(&found, &expected).context(name.to_owned())?;
            }
        }
        let label = |peer: &Peer<'_>| match peer {
            Peer::Python(tool, _) => tool.to_string(),
            Peer::R(_) => "R".into(),
            Peer::Adjustp(_) => "adjustp".into(),
        };
        let theirs: Vec<f64> = theirs.into_iter().map(median).collect();
        let Some(fastest) = theirs.iter().copied().reduce(f64::min) else { return Ok(()) };
        let listed: Vec<String> = peers
            .iter()
            .zip(&theirs)
            .map(|(peer, &time)| format!("{} {}", label(peer), shown(time)))
            .collect();
        let (own, listed) = (median(own), listed.join(", "));
        let goal = if target > 0.0 {
            format!("{target}×: {}", verdict(fastest >= target * own))
        } else {
            format!("under 1.2×: {}", verdict(fastest < 1.2 * own))
        };
        println!("| {name} | {} | {listed} | {:.1}× | {goal} |", shown(own), fastest / own);
        Ok(())
    }
}
