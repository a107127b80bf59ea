//! Running a peer, and checking its answer.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::measure::{beside, median, scratch_folder, seconds};
use crate::python;

pub const ROUNDS: usize = 3;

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
}

impl Track {
    pub fn new() -> Result<Self> {
        let python = python::environment(
            &crate::target().join("venv"),
            &["numpy", "scipy", "statsmodels", "polars", "maturin", "nilearn", "sanssouci"],
        )?;
        let (shell, folder) = (crate::shell()?, scratch_folder()?);
        shell.change_dir(folder.path());
        Ok(Self { shell, folder, python })
    }

    pub fn has_r_package(&self, package: &str) -> bool {
        let load = format!("library({package})");
        let loaded = cmd!(self.shell, "Rscript -e {load}").quiet().ignore_stderr().read();
        loaded
            .inspect_err(|_| eprintln!("R with {package} is not installed, so it is left out."))
            .is_ok()
    }

    pub fn size(&self, name: &str) -> Result<u64> {
        Ok(self.folder.path().join(name).metadata()?.len())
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

    pub fn save_text(&self, name: &str, text: &str) -> Result<()> {
        Ok(self.shell.write_file(name, text)?)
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

    /// `extension` is that of both the input and the output.
    pub fn adjust_file(&self, command: &Path, extension: &str) -> Result<()> {
        Ok(cmd!(self.shell, "{command} adjust p.{extension} --method bh --output ours.{extension}")
            .quiet()
            .ignore_stderr()
            .run()?)
    }

    pub fn adjusted_column(&self, name: &str) -> Result<Vec<f64>> {
        let lines = BufReader::new(File::open(self.folder.path().join(name))?).lines().skip(1);
        lines.map(|line| Ok(line?.split(',').nth(2).context("a short row")?.parse()?)).collect()
    }

    /// The seconds that a script reports, and its answer.
    pub fn script(
        &self,
        program: &Path,
        name: &str,
        arguments: &[&str],
    ) -> Result<(f64, Vec<f64>)> {
        let script = crate::root().join("benches/peers").join(name);
        // NumPy must be free to pick its fastest kernel.
        let seconds = cmd!(self.shell, "{program} {script} {arguments...}")
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE")
            .read()?
            .trim()
            .parse()?;
        Ok((seconds, crate::doubles(&self.shell.read_binary_file("answer.f64")?)))
    }

    pub fn python(&self, arguments: &[&str]) -> Result<(f64, Vec<f64>)> {
        self.script(&self.python, "peers.py", arguments)
    }

    /// Prints one row, in which we should beat the fastest peer by the factor `target`.
    pub fn race(
        &self,
        name: &str,
        target: f64,
        peers: &[Peer<'_>],
        agreement: Agreement,
        ours: &dyn Fn() -> Result<Vec<f64>>,
    ) -> Result<()> {
        let is_present =
            |peer: &&Peer<'_>| !matches!(peer, Peer::R(_)) || self.has_r_package("multtest");
        let peers: Vec<&Peer<'_>> = peers.iter().filter(is_present).collect();
        let (mut own, mut theirs) = (Vec::new(), vec![Vec::new(); peers.len()]);
        for _ in 0..ROUNDS {
            for (peer, times) in peers.iter().zip(&mut theirs) {
                // Writing over an earlier output would charge the run for deleting it.
                let fresh = |stem| {
                    ["csv", "parquet"]
                        .iter()
                        .try_for_each(|it| self.shell.remove_path(format!("{stem}.{it}")))
                };
                fresh("peer")?;
                let (time, expected) = match peer {
                    Peer::Python(_, job) => self.python(&[job])?,
                    Peer::R(job) => self.script("Rscript".as_ref(), "peers.R", &[job])?,
                    Peer::Adjustp(p) => {
                        seconds(|| Ok(adjustp::adjust(p, adjustp::Procedure::BenjaminiHochberg)))?
                    }
                };
                times.push(time);
                fresh("ours")?;
                let (time, found) = seconds(ours)?;
                own.push(time);
                agreement.check(&found, &expected).context(name.to_owned())?;
            }
        }
        let tools = peers.iter().map(|peer| match peer {
            Peer::Python(tool, _) => *tool,
            Peer::R(_) => "R",
            Peer::Adjustp(_) => "adjustp",
        });
        let theirs: Vec<_> = tools.zip(theirs.into_iter().map(median)).collect();
        if !theirs.is_empty() {
            beside(name, median(own), &theirs, target);
        }
        Ok(())
    }
}
