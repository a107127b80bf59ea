//! Times `regress` beside pyfixest, and `simultaneous` beside multcomp.

use anyhow::{Context, Result};
use manytests_procedures::simultaneous::Estimates;
use manytests_procedures::{Sides, Statistic};
use xshell::cmd;

use super::measure::{beside, heading, large, shown, timed};
use super::race::Agreement;
use crate::python;

pub fn regress(_: &[f64]) -> Result<()> {
    let packages = ["maturin", "pyfixest", "wildboottest"];
    let python = python::environment(&crate::target().join("venv-pyfixest"), &packages)?;
    python::install_wheel(&python)?;
    let shell = crate::shell()?;
    heading();
    for (job, arguments, goal) in [
        ("5,000 rows, 100 clusters, 9,999 draws", "5000 100 9999", 100.0),
        ("5,000 rows, no clusters, 999 draws", "5000 0 999", 10.0),
        ("50,000 rows, 1,000 clusters, 10,000 draws", "50000 1000 10000 alone", 0.0),
        ("50,000 rows, no clusters, 10,000 draws", "50000 0 10000 alone", 0.0),
        ("10^6 rows, 1,000 clusters, 10,000 draws", "1000000 1000 10000 alone", 0.0),
    ] {
        let arguments = arguments.split(' ');
        let printed = cmd!(shell, "{python} benches/peers/regress.py {arguments...}").read()?;
        let numbers: Vec<f64> = printed.split(' ').map(str::parse).collect::<Result<_, _>>()?;
        let [own, theirs, bytes] =
            *numbers.first_chunk().context("the script printed too little")?;
        let job = format!("regress, 20 outcomes, 5 controls, {job}");
        match theirs > 0.0 {
            true => beside(&job, own, &[("pyfixest", theirs)], goal),
            false => println!("| {job} | {}, {:.0} MB | | |", shown(own), bytes / 1e6),
        }
    }
    Ok(())
}

pub fn simultaneous(p: &[f64]) -> Result<()> {
    let (shell, folder, command) =
        (crate::shell()?, tempfile::tempdir()?, crate::release_command()?);
    let script = crate::root().join("benches/peers/multcomp.R");
    shell.change_dir(folder.path());
    let theirs: f64 = cmd!(shell, "Rscript {script}").read()?.parse()?;
    let run = cmd!(
        shell,
        "{command} simultaneous means.csv --covariance vcov.csv --terms group* --pairs --df 164"
    )
    .ignore_stderr();
    let (own, table) = timed(5, || Ok(run.read()?))?;
    let adjusted = |line: &str| Ok(line.split(',').nth(5).context("a short row")?.parse()?);
    let ours = table.lines().skip(1).map(adjusted).collect::<Result<Vec<f64>>>()?;
    Agreement::Absolute(0.012)
        .check(&ours, &crate::doubles(&shell.read_binary_file("answer.f64")?))?;
    heading();
    beside(
        "simultaneous, 105 pairs with intervals, against p-values alone",
        own,
        &[("multcomp", theirs)],
        25.0,
    );

    let noise = p[..2000]
        .iter()
        .map(|&p| Statistic::normal(Sides::One).cutoff(p))
        .collect::<Result<Vec<_>, _>>()?;
    let chain = |size: usize, rho: f64| {
        let covariance: Vec<f64> =
            (0..size * size).map(|at| rho.powi((at / size).abs_diff(at % size) as i32)).collect();
        Estimates::new(&vec![""; size], &noise[..size], &covariance)?.with_df(200.0)
    };
    let difference = |(a, b)| {
        ("", (0..46).map(|at| f64::from(at == a) - f64::from(at == b)).collect::<Vec<_>>())
    };
    let pairs: Vec<_> = (0..46).flat_map(|a| (0..a).map(move |b| (a, b))).map(difference).collect();
    for (name, family) in [
        ("1,035 pairs of 46 estimates", chain(46, 0.3)?.contrasts(&pairs)?),
        ("1,000 estimates, neighbours correlated by 0.5", chain(1000, 0.5)?),
        ("1,000 estimates, neighbours correlated by 0.99", chain(1000, 0.99)?),
        ("2,000 estimates, neighbours correlated by 0.5", chain(2000, 0.5)?),
    ] {
        large(&format!("max-t, {name}"), || Ok(family.max_t(0.05)?))?;
        if name.starts_with("1,035") {
            large(&format!("max-t-stepdown, {name}"), || Ok(family.max_t_step_down(0.05)?))?;
        }
    }
    Ok(())
}
