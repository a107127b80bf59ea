//! Times manytests and its peers in turn on the same data, for docs/reference/performance.md.

mod bounds;
mod files;
mod from_python;
mod laws;
mod measure;
mod models;
mod one_way;
mod r;
mod race;
mod scale;

use std::hint::black_box;

use anyhow::{Result, ensure};
use manytests_benches::{
    awkward, expression, max_t, one_pass, own_jobs, p_values, procedure, simulate_holm,
};
use manytests_procedures::Procedure;
use manytests_sim::Metric;

use self::measure::{alone, beside, heading, median, seconds, shown, target, timed};
use self::race::{Agreement, Peer, Track};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Peers,
    Bounds,
    Rotations,
    Regress,
    Simultaneous,
    Laws,
    OneWay,
    Files,
    Python,
    R,
    Decisions,
    Cliffs,
    Others,
    Scale,
}

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Run only these tables
    #[arg(long, value_enum, num_args = 1..)]
    only: Vec<Part>,

    /// Print the bytes for each p-value that one call takes. It needs a fresh process.
    #[arg(long, hide = true)]
    memory_of: Option<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let p = p_values(10_000_000, 0.1)?;
    if let Some(job) = &options.memory_of {
        return scale::print_memory(job, &p);
    }
    let wants = |part| options.only.is_empty() || options.only.contains(&part);
    type Table = fn(&[f64]) -> Result<()>;
    let tables: &[(Part, Table)] = &[
        (Part::Peers, peers),
        (Part::Bounds, bounds::run),
        (Part::Rotations, bounds::rotations),
        (Part::Regress, models::regress),
        (Part::Simultaneous, models::simultaneous),
        (Part::Laws, laws::run),
        (Part::OneWay, one_way::run),
        (Part::Files, files::run),
        (Part::Python, from_python::run),
        (Part::R, r::run),
        (Part::Decisions, decisions),
        (Part::Cliffs, cliffs),
        (Part::Others, others),
        (Part::Scale, scale::run),
    ];
    tables
        .iter()
        .filter(|table| wants(table.0))
        .try_for_each(|table| table.1(&p).map(|()| println!()))
}

fn adjusted(words: &str, p: &[f64]) -> Result<Vec<f64>> {
    Ok(procedure(words)?.test(p, 0.05)?.into_vectors().1.unwrap_or_default())
}

fn peers(p: &[f64]) -> Result<()> {
    use Agreement::{Absolute, OtherMethod, Relative};
    use Peer::{Adjustp, Python, R};
    let (track, values) = (Track::new()?, expression()?);
    track.save("p.f64", p)?;
    track.save("expression.f64", &values)?;
    heading();
    let bh = [R("BH"), Python("statsmodels", "fdr_bh"), Python("SciPy", "scipy-bh"), Adjustp(p)];
    track.race("bh adjusted, 10^7", 8.0, &bh, Relative(1e-14), &|| adjusted("bh", p))?;
    let holm = [R("holm"), Python("statsmodels", "holm")];
    track.race("holm adjusted, 10^7", 15.0, &holm, Relative(1e-14), &|| adjusted("holm", p))?;
    track.race(
        "holm-sidak (k = 10) adjusted, 10^7, against holm",
        15.0,
        &holm,
        OtherMethod,
        &|| adjusted("holm-sidak k=10", p),
    )?;
    for (words, job, target) in [
        ("holm-sidak k=10", "holm-sidak-constants", 20.0),
        ("guo-romano-fdp gamma=0.1", "guo-romano-fdp-constants", 5.0),
    ] {
        let ours = || Ok(procedure(words)?.critical_values(1_000_000, 0.05)?);
        track.race(
            &format!("{words} constants, 10^6"),
            target,
            &[Python("SciPy", job), R(job)],
            Relative(1e-9),
            &ours,
        )?;
    }
    let simulate = || {
        let tally = simulate_holm(1_000_000)?;
        Ok([Metric::Power, Metric::Fwer]
            .map(|metric| tally.estimate(metric).map_or(f64::NAN, |estimate| estimate.value()))
            .to_vec())
    };
    track.race(
        "simulate holm, s = 100, 10^6 replications",
        10.0,
        &[Python("NumPy", "simulate")],
        Absolute(0.004),
        &simulate,
    )?;
    track.race(
        "maxT, 3,000 × 38, 10,000 permutations",
        10.0,
        &[R("maxT")],
        Absolute(0.03),
        &|| max_t(&values),
    )
}

fn decisions(p: &[f64]) -> Result<()> {
    heading();
    let pass = || {
        black_box(one_pass(p));
        Ok(())
    };
    let bh = || adjusted("bh", p).map(drop);
    let row = |name: &str,
               ours: &dyn Fn() -> Result<()>,
               (base_name, base): (&str, &dyn Fn() -> Result<()>),
               most: f64| {
        let times = (0..21)
            .map(|_| Ok((seconds(ours)?.0, seconds(base)?.0)))
            .collect::<Result<Vec<_>>>()?;
        let (own, other) =
            (median(times.iter().map(|time| time.0)), median(times.iter().map(|time| time.1)));
        beside(&format!("{name}, 10^7"), own, &[(base_name, other)], 1.0 / most);
        anyhow::Ok(())
    };
    for (words, most) in [
        ("holm", 5.0),
        ("holm-sidak k=10", 5.0),
        ("bh", 10.0),
        ("sarkar-guo k=10", 10.0),
        ("guo-romano-fdp gamma=0.1", 10.0),
    ] {
        let procedure = procedure(words)?;
        ensure!(
            procedure.decide(p, 0.05)?.rejected() == procedure.test(p, 0.05)?.rejected(),
            "{words} disagrees with itself"
        );
        row(
            &format!("{words} decisions"),
            &|| Ok(procedure.decide(p, 0.05).map(drop)?),
            ("one pass", &pass),
            most,
        )?;
    }
    row("hommel adjusted", &|| adjusted("hommel", p).map(drop), ("bh", &bh), 2.0)
}

fn cliffs(p: &[f64]) -> Result<()> {
    let methods = ["bh", "holm", "holm-sidak k=10", "hommel"];
    let time = |words, p: &[f64]| anyhow::Ok(timed(7, || adjusted(words, p))?.0);
    println!("| input, 10^7 | {} |\n|---|---|---|---|---|", methods.join(" | "));
    for (name, values) in awkward(p)? {
        let cell = |words| {
            let (own, usual) = (time(words, &values)?, time(words, p)?);
            target(&format!("{words}, {name}"), "3× its usual time", own <= 3.0 * usual);
            Ok(format!("{}, {:.1}×", shown(own), own / usual))
        };
        println!(
            "| {name} | {} |",
            methods.into_iter().map(cell).collect::<Result<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

fn others(p: &[f64]) -> Result<()> {
    heading();
    for words in ["bh", "holm", "hommel", "holm-sidak k=10"] {
        let procedure = procedure(words)?;
        let calls = || {
            p.chunks(20)
                .take(100_000)
                .try_for_each(|p| Ok(black_box(procedure.test(p, 0.05)).map(drop)?))
        };
        alone(&format!("{words} adjusted, s = 20"), timed(7, calls)?.0 / 1e5, Some(1e-6));
    }
    for job in own_jobs()? {
        alone(&job.name, timed(3, &job.run)?.0, job.target);
    }
    Ok(())
}
