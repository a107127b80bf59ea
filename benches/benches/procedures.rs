//! Criterion benchmarks. `cargo xtask bench-peers` sets the same jobs beside other tools.

use anyhow::Result;
use criterion::{Criterion, SamplingMode};
use manytests_benches::{expression, max_t, own_jobs, p_values, procedure, simulate_holm};
use manytests_procedures::Procedure;

fn main() -> Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for tests in [20, 1_000, 100_000, 10_000_000] {
        let (p, mut group) =
            (p_values(tests, 0.1)?, criterion.benchmark_group(format!("s = {tests}")));
        for words in ["bh", "holm", "holm-sidak k=10", "hommel"] {
            let procedure = procedure(words)?;
            group.bench_function(format!("{words} adjusted"), |timer| {
                timer.iter(|| procedure.test(&p, 0.05).unwrap())
            });
            group.bench_function(format!("{words} decisions"), |timer| {
                timer.iter(|| procedure.decide(&p, 0.05).unwrap())
            });
        }
    }
    let (mut group, values) = (criterion.benchmark_group("jobs"), expression()?);
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("simulate holm, 100000 replications", |timer| {
        timer.iter(|| simulate_holm(100_000).unwrap())
    });
    group.bench_function("maxT, 3000 × 38", |timer| timer.iter(|| max_t(&values).unwrap()));
    for job in own_jobs()? {
        group.bench_function(&job.name, |timer| timer.iter(|| (job.run)().unwrap()));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
