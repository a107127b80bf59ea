//! Memory, and the growth from 10^7 to 10^8.

use anyhow::{Context, Result};
use manytests_benches::{p_values, procedure};
use manytests_procedures::Procedure;
use xshell::cmd;

use super::race::{Track, median, seconds, shown, verdict};

/// A line of /proc/self/status, in bytes.
fn status(name: &str) -> Result<f64> {
    let text =
        std::fs::read_to_string("/proc/self/status").context("memory is measured on Linux only")?;
    let kilobytes = text
        .lines()
        .find_map(|line| line.strip_prefix(name)?.split_whitespace().next())
        .context("no such line")?;
    Ok(1024.0 * kilobytes.parse::<f64>()?)
}

pub fn print_memory(job: &str, p: &[f64]) -> Result<()> {
    let (words, kind) = job.rsplit_once(' ').context("a method and a kind of result")?;
    let (procedure, before) = (procedure(words)?, status("VmRSS:")?);
    // Resets the peak, which making the data raised.
    std::fs::write("/proc/self/clear_refs", "5")?;
    if kind == "adjusted" {
        procedure.test(p, 0.05)?
    } else {
        procedure.decide(p, 0.05)?
    };
    println!("{}", (status("VmHWM:")? - before) / p.len() as f64);
    Ok(())
}

pub fn run(p: &[f64]) -> Result<()> {
    println!("| job | measured | target |\n|---|---|---|");
    let (shell, own) = (crate::shell()?, std::env::current_exe()?);
    for (job, most) in [
        ("bh adjusted", 24.0),
        ("hommel adjusted", 24.0),
        ("holm decisions", 2.0),
        ("bh decisions", 2.0),
    ] {
        let bytes: f64 = cmd!(shell, "{own} bench-peers --memory-of {job}").read()?.parse()?;
        println!(
            "| {job}, memory beyond the input | {bytes:.1} bytes a p-value | {most}: {} |",
            verdict(bytes <= most)
        );
    }
    let growth = |name: &str, small: f64, large: f64| {
        println!(
            "| {name}, 10^7 to 10^8 | {} to {}, {:.1}× | 13×: {} |",
            shown(small),
            shown(large),
            large / small,
            verdict(large <= 13.0 * small)
        );
    };
    let (large, bh) = (p_values(100_000_000, 0.1)?, procedure("bh")?);
    let times = (0..5)
        .map(|_| {
            Ok([seconds(|| Ok(bh.test(p, 0.05)?))?.0, seconds(|| Ok(bh.test(&large, 0.05)?))?.0])
        })
        .collect::<Result<Vec<_>>>()?;
    growth(
        "bh adjusted",
        median(times.iter().map(|pair| pair[0])),
        median(times.iter().map(|pair| pair[1])),
    );

    let (track, command) = (Track::new()?, crate::release_command()?.display().to_string());
    let measure = |values: &[f64], padding| {
        track.save_csv(values, 1, padding)?;
        let arguments =
            ["peak-bytes", &command, "adjust", "p.csv", "--method", "bh", "--output", "/dev/null"];
        let runs = (0..3).map(|_| track.python(&arguments)).collect::<Result<Vec<_>>>()?;
        anyhow::Ok((median(runs.iter().map(|run| run.0)), runs[0].1[0] / 1e9))
    };
    let (narrow, wide, long) = (measure(p, 0)?, measure(p, 200)?, measure(&large, 0)?);
    growth("the command, output discarded", narrow.0, long.0);
    println!(
        "| the command's memory, 10^8 rows | {:.2} GB | 4 GB: {} |",
        long.1,
        verdict(long.1 < 4.0)
    );
    println!(
        "| the same at 10^7, with rows 200 bytes wider | {:.2} GB against {:.2} GB | |",
        wide.1, narrow.1
    );
    Ok(())
}
