//! The Python package, beside Python peers.

use anyhow::Result;

use super::measure::{beside, heading, median};
use super::race::{Agreement, ROUNDS, Track};

pub fn run(p: &[f64]) -> Result<()> {
    let track = Track::new()?;
    track.install_package()?;
    track.save("p.f64", p)?;
    heading();
    let both = ["SciPy", "statsmodels"];
    for (name, job, tools, goal) in [
        ("bh, 10^7", "whole", &both[..1], 8.0),
        ("bh along an axis, 100,000 × 20", "axis", &both[..1], 3.0),
        ("bh along an axis, 500,000 × 20", "long-axis", &both[..1], 3.0),
        ("bh on 20 p-values, a call", "small", &both[..], 4.0),
        ("the same with `control`, `assume` and `alpha`", "small-keywords", &both[1..], 4.0),
    ] {
        let (mut own, mut theirs) = (Vec::new(), vec![Vec::new(); tools.len()]);
        for _ in 0..ROUNDS {
            let (time, found) = track.python(&[job, "manytests"])?;
            own.push(time);
            for (tool, times) in tools.iter().zip(&mut theirs) {
                let (time, expected) = track.python(&[job, tool])?;
                Agreement::Relative(1e-14).check(&found, &expected)?;
                times.push(time);
            }
        }
        let peers: Vec<_> = tools.iter().copied().zip(theirs.into_iter().map(median)).collect();
        beside(&format!("Python: {name}"), median(own), &peers, goal);
    }
    Ok(())
}
