//! Times `regress` beside pyfixest.

use anyhow::{Context, Result};
use xshell::cmd;

use super::measure::{beside, heading, shown};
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
