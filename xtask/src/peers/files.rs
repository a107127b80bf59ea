//! Files through the command: CSV and Parquet against Polars, and a GWAS against bgzip alone.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use manytests_benches::procedure;
use manytests_procedures::Procedure;

use super::measure::{beside, heading, median, scratch_folder, seconds, target};
use super::race::{Agreement, Peer, ROUNDS, Track};

pub fn run(p: &[f64]) -> Result<()> {
    heading();
    beside_polars(p)?;
    beside_bgzip(p)
}

fn beside_polars(p: &[f64]) -> Result<()> {
    let (track, command) = (Track::new()?, crate::release_command()?);
    let race = |name: &str, extension, goal| {
        let ours = || track.adjust_file(&command, extension).map(|()| Vec::new());
        let (job, peer) = (
            format!("{name} to {name}, 10^7 rows, bh"),
            Peer::Python("Polars with SciPy", extension),
        );
        track.race(&job, goal, &[peer], Agreement::OtherMethod, &ours)
    };
    track.save_csv(p, 1, 0)?;
    race("CSV", "csv", 4.0)?;
    let expected = track.adjusted_column("peer.csv")?;
    Agreement::Relative(1e-14).check(&track.adjusted_column("ours.csv")?, &expected)?;
    track.python(&["save-parquet"])?;
    race("Parquet", "parquet", 3.0)?;
    Agreement::Relative(1e-14).check(&track.python(&["read-our-parquet"])?.1, &expected)?;
    let size = track.size("ours.parquet")? as f64 / track.size("peer.parquet")? as f64;
    println!("| the size of that file | | Polars | {size:.2}× as large |");
    target("the size of the Parquet file", "1.05×", size <= 1.05);
    Ok(())
}

fn beside_bgzip(p: &[f64]) -> Result<()> {
    if Command::new("bgzip").arg("--version").output().is_err() {
        eprintln!("bgzip is not installed, so its rows are left out.");
        return Ok(());
    }
    let (folder, command) = (scratch_folder()?, crate::release_command()?);
    let at = folder.path();
    let run = |program: &Path, words: &str| {
        let mut process = Command::new(program);
        process.args(words.split(' ')).current_dir(at).env("RAYON_NUM_THREADS", "2");
        let status = process.stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        ensure!(status.success(), "{} {words} failed", program.display());
        Ok(())
    };
    let bgzip = |words: &str| run(Path::new("bgzip"), words);
    let row = |job: &str, flags: &str, output: &str, peer: &str, most: f64| {
        let (mut own, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            // Writing over an earlier output would charge the run for deleting it.
            let _ = std::fs::remove_file(at.join(output));
            own.push(
                seconds(|| {
                    run(&command, &format!("adjust gwas.tsv.gz --method bh {flags}{output}"))
                })?
                .0,
            );
            theirs.push(seconds(|| bgzip(peer))?.0);
        }
        let (own, theirs) = (median(own), median(theirs));
        let tool = peer.split(" -c").next().unwrap_or_default();
        beside(job, own, &[(&format!("`bgzip {tool}`"), theirs)], 1.0 / most);
        anyhow::Ok(())
    };

    let written = save_gwas(&at.join("gwas.tsv"), p)?;
    bgzip("-@2 gwas.tsv")?;
    let (rejected, adjusted) = procedure("bh")?.test(&written[..], 0.05)?.into_vectors();
    let adjusted = adjusted.context("bh has adjusted values")?;
    let hits: Vec<f64> = adjusted.iter().zip(rejected).filter(|it| it.1).map(|it| *it.0).collect();

    row(
        "a bgzipped GWAS of 10^7 rows, `--only-rejected`",
        "--only-rejected --output ",
        "hits.tsv",
        "-@2 -d -c gwas.tsv.gz",
        3.0,
    )?;
    Agreement::Relative(0.0).check(&adjusted_column(&at.join("hits.tsv"))?, &hits)?;

    // bgzip unpacks our output for the check, and then packs that text in the race.
    run(&command, "adjust gwas.tsv.gz --method bh --output all.tsv.gz")?;
    bgzip("-@2 -d all.tsv.gz")?;
    Agreement::Relative(0.0).check(&adjusted_column(&at.join("all.tsv"))?, &adjusted)?;
    row("the same, written back compressed", "--output ", "ours.tsv.gz", "-@2 -c all.tsv", 1.3)?;
    bgzip("-@2 all.tsv")?;
    let size = |name: &str| anyhow::Ok(at.join(name).metadata()?.len() as f64);
    println!(
        "\nThe compressed output is {:.2}× the size of bgzip's.",
        size("ours.tsv.gz")? / size("all.tsv.gz")?
    );
    Ok(())
}

/// Writes a table like PLINK 2's, and gives its p-values as they were rounded.
fn save_gwas(path: &Path, p: &[f64]) -> Result<Vec<f64>> {
    let (mut file, mut written) = (BufWriter::new(File::create(path)?), Vec::new());
    writeln!(file, "#CHROM\tPOS\tID\tREF\tALT\tA1_FREQ\tTEST\tOBS_CT\tBETA\tSE\tP")?;
    for (row, value) in p.iter().enumerate() {
        // The low bits of a p-value are as good as random.
        let noise = value.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let unit = |shift: u32| ((noise >> shift) & 0xf_ffff) as f64 / f64::from(1 << 20);
        let [reference, other] =
            [62, 60].map(|shift| ["A", "C", "G", "T"][(noise >> shift) as usize % 4]);
        let (chromosome, position, text) =
            (1 + 22 * row / p.len(), 1 + 19 * row, format!("{value:.5e}"));
        let (frequency, beta, error) = (unit(0), (unit(20) - 0.5) / 10.0, unit(40) / 50.0);
        write!(file, "{chromosome}\t{position}\trs{row}\t{reference}\t{other}\t{frequency:.4}\t")?;
        writeln!(file, "ADD\t400000\t{beta:.6}\t{error:.6}\t{text}")?;
        written.push(text.parse()?);
    }
    file.into_inner()?.sync_all()?;
    Ok(written)
}

fn adjusted_column(path: &Path) -> Result<Vec<f64>> {
    let lines = BufReader::new(File::open(path)?).lines().skip(1);
    lines.map(|line| Ok(line?.rsplit('\t').nth(1).context("a short row")?.parse()?)).collect()
}
