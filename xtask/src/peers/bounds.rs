//! Bounds and permutation tests, each at its usual size and at ten times that.

use anyhow::Result;
use manytests_benches::{bound_of_sets, gene_sets, shifted_features};
use manytests_procedures::bound::Bound;
use manytests_procedures::permutation::{Design, Experiment, Korn, PermutationFdp};
use manytests_procedures::{Dependence, PValues};
use xshell::cmd;

use super::measure::{
    alone, beside, heading, large, median, scratch_folder, seconds, target, timed,
};
use super::race::Peer::Python;
use super::race::{Agreement, Track};

pub fn run(p: &[f64]) -> Result<()> {
    heading();
    from_p_values(p)?;
    let track = Track::new()?;
    max_t(&track)?;
    max_t_of_a_cohort(&track)?;
    fdp(&track)
}

/// From a file of counts to the list, and then the library at ten times the size.
pub fn rotations(_: &[f64]) -> Result<()> {
    heading();
    let (shell, folder, command) = (crate::shell()?, scratch_folder()?, crate::release_command()?);
    let line = |(gene, row): (usize, &[f64])| {
        let counts =
            row.iter().map(|z| format!(",{:.0}", (4.0 + (gene % 7) as f64 + 0.3 * z).exp2()));
        format!("g{gene}{}\n", counts.collect::<String>())
    };
    let rows: String =
        shifted_features(20_000, 3, 6, 6.0)?.chunks(6).enumerate().map(line).collect();
    shell.change_dir(folder.path());
    shell.write_file("counts.csv", format!("gene,a1,a2,a3,b1,b2,b3\n{rows}"))?;
    let ours = || {
        let job = cmd!(
            shell,
            "{command} permute counts.csv --groups a,a,a,b,b,b --kind counts --gamma 0.1 -o ours.csv"
        );
        Ok(job.quiet().ignore_stderr().run()?)
    };
    let (script, name) = (
        crate::root().join("benches/peers/voom.R"),
        "counts file to list, 20,000 × 6, 10,000 rotations",
    );
    let voom = || {
        anyhow::Ok(
            cmd!(shell, "Rscript {script} counts.csv peer.csv").read()?.trim().parse::<f64>()?,
        )
    };
    let times = (0..3).map(|_| Ok((seconds(ours)?.0, voom()?))).collect::<Result<Vec<_>>>()?;
    let time = median(times.iter().map(|it| it.0));
    beside(name, time, &[("limma-voom", median(times.iter().map(|it| it.1)))], 0.0);
    target(name, "1.5 s", time < 1.5);
    for (features, count) in [(20_000, 100_000), (200_000, 10_000)] {
        let values = shifted_features(features, 3, 6, 6.0)?;
        let experiment =
            Experiment::new(&values, groups(3, 6)?)?.with_rotations().with_permutations(count);
        large(&format!("{features} × 6, {count} rotations"), || {
            Ok(PermutationFdp::new(0.1)?.test(&experiment, 0.05)?)
        })?;
    }
    Ok(())
}

fn from_p_values(p: &[f64]) -> Result<()> {
    let (million, sets) = (&p[..1_000_000], gene_sets(10_000, 1_000_000));
    let (time, _) = timed(3, || bound_of_sets(million, &sets))?;
    alone("bound: 10,000 sets of 200 among 10^6 tests", time, Some(1.0));
    let sets = gene_sets(100_000, p.len());
    large("bound: 100,000 sets of 200 among 10^7 tests", || bound_of_sets(p, &sets))?;
    let independent = |p: PValues<'_>| Ok(Bound::new(&p, Dependence::Independent, 0.05)?.all());
    let (time, _) = timed(3, || independent(PValues::new(&p[..100_000])?))?;
    alone("bound: independent, 10^5 tests", time, Some(3.0));
    large("bound: independent, 10^6 tests", || independent(PValues::new(million)?))
}

/// The first `first` of the `samples` against the rest.
fn groups(first: usize, samples: usize) -> Result<Design> {
    Ok(Design::groups(&(0..samples).map(|sample| sample >= first).collect::<Vec<_>>())?)
}

fn max_t(track: &Track) -> Result<()> {
    let rejections = |values: &[f64], design| {
        let experiment = Experiment::new(values, design)?.with_permutations(2_000);
        Ok(vec![Korn::new(1)?.test(&experiment, 0.05)?.outcome().rejections() as f64])
    };
    // The effects are large, so that nilearn's Student's t finds the same features.
    let values = shifted_features(50_000, 18, 30, 5.0)?;
    track.save("expression.f64", &values)?;
    let (name, ours) =
        ("maxT, 50,000 × 30, 2,000 permutations", || rejections(&values, groups(18, 30)?));
    track.race(name, 10.0, &[Python("nilearn", "nilearn")], Agreement::Relative(0.02), &ours)?;
    let age: Vec<f64> = (0..30).map(|sample| f64::from(sample * 7 % 13)).collect();
    let design = groups(18, 30)?.with_covariate("age", &age)?;
    alone("the same with a covariate", timed(3, || rejections(&values, design.clone()))?.0, None);
    let values = shifted_features(500_000, 18, 30, 5.0)?;
    large("maxT, 500,000 × 30, 2,000 permutations", || rejections(&values, groups(18, 30)?))
}

fn max_t_of_a_cohort(track: &Track) -> Result<()> {
    let run = |values: &[f64], design: &Design| {
        let experiment = Experiment::new(values, design.clone())?.with_permutations(900);
        Ok(vec![Korn::new(1)?.test(&experiment, 0.05)?.outcome().rejections() as f64])
    };
    let mut values = shifted_features(20_000, 50, 100, 1.0)?;
    track.save("expression.f64", &values)?;
    let product = [Python("one NumPy matrix product", "product")];
    for first in [50, 60] {
        let (name, design) = (
            format!("maxT, 20,000 × 100, {first} in a group, 900 permutations"),
            groups(first, 100)?,
        );
        track.race(&name, 0.4, &product, Agreement::OtherMethod, &|| run(&values, &design))?;
    }
    let mut design = groups(50, 100)?;
    for covariate in shifted_features(3, 0, 100, 0.0)?.chunks(100) {
        design = design.with_covariate(
            "a covariate",
            &covariate.iter().map(|x| x.exp()).collect::<Vec<_>>(),
        )?;
    }
    let complete = timed(3, || run(&values, &design))?.0;
    // The middle bits of a normal variate are as good as random.
    values
        .iter_mut()
        .filter(|it| (it.to_bits() >> 8).is_multiple_of(10))
        .for_each(|it| *it = f64::NAN);
    let name = "the same with 3 covariates, and 10% of cells missing";
    beside(name, timed(3, || run(&values, &design))?.0, &[("none missing", complete)], 1.0 / 8.0);
    let (values, design) = (shifted_features(20, 10_000, 20_000, 0.1)?, groups(10_000, 20_000)?);
    alone(
        "maxT, 20 × 20,000, 900 permutations",
        timed(7, || run(&values, &design))?.0,
        Some(0.43 / 3.0),
    );
    Ok(())
}

fn fdp(track: &Track) -> Result<()> {
    let rejections = |values: &[f64], permutations| {
        let experiment = Experiment::new(values, groups(21, 42)?)?.with_permutations(permutations);
        Ok(vec![PermutationFdp::new(0.1)?.test(&experiment, 0.05)?.outcome().rejections() as f64])
    };
    let values = shifted_features(12_625, 21, 42, 1.5)?;
    track.save("expression.f64", &values)?;
    let (name, peer) =
        ("permutation-fdp, 12,625 × 42, 1,000 permutations", [Python("sanssouci", "sanssouci")]);
    track.race(name, 30.0, &peer, Agreement::Relative(0.05), &|| rejections(&values, 1_000))?;
    let values = shifted_features(126_250, 21, 42, 1.5)?;
    large("permutation-fdp, 126,250 × 42, 1,000 permutations", || rejections(&values, 1_000))?;
    large("the same with 10,000 permutations", || rejections(&values, 10_000))
}
