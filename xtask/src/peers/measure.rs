//! Times, memory, and how they are printed.

use std::time::Instant;

use anyhow::{Context, Result};

/// A folder in memory, where there is one. On a disk we would be timing our sync, which the peers skip.
pub fn scratch_folder() -> Result<tempfile::TempDir> {
    Ok(tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?)
}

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

/// The median time of some rounds, and the last answer.
pub fn timed<T>(rounds: usize, run: impl Fn() -> Result<T>) -> Result<(f64, T)> {
    let earlier = (1..rounds).map(|_| Ok(seconds(&run)?.0)).collect::<Result<Vec<f64>>>()?;
    let (time, answer) = seconds(&run)?;
    Ok((median(earlier.into_iter().chain([time])), answer))
}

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

/// How far `run` raises this process's memory, in bytes.
pub fn extra_bytes<T>(run: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let before = status("VmRSS:")?;
    // Resets the peak, which making the data raised.
    std::fs::write("/proc/self/clear_refs", "5")?;
    let answer = run()?;
    Ok((status("VmHWM:")? - before, answer))
}

pub fn shown(seconds: f64) -> String {
    match seconds {
        ..1e-4 => format!("{:.2} µs", seconds * 1e6),
        ..0.02 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// Reports a target that is missed. That goes to standard error, apart from the tables.
pub fn target(job: &str, goal: impl std::fmt::Display, is_met: bool) {
    if !is_met {
        eprintln!("MISSED: {job}: the target is {goal}");
    }
}

/// Starts a table that [`beside`] and [`alone`] fill.
pub fn heading() {
    println!("| job | manytests | beside | ratio |\n|---|---|---|---|");
}

/// A row against the fastest of some `peers`, which we should beat by the factor `goal`. Below 1,
/// that allows for being slower.
pub fn beside(job: &str, time: f64, peers: &[(&str, f64)], goal: f64) {
    let fastest = peers.iter().map(|peer| peer.1).fold(f64::INFINITY, f64::min);
    let listed: Vec<String> =
        peers.iter().map(|(tool, time)| format!("{tool} {}", shown(*time))).collect();
    let words = |ratio: f64| {
        if ratio >= 1.0 {
            format!("{ratio:.1}× as fast")
        } else {
            format!("{:.1}× as long", 1.0 / ratio)
        }
    };
    println!("| {job} | {} | {} | {} |", shown(time), listed.join(", "), words(fastest / time));
    target(job, words(goal), fastest >= goal * time);
}

/// A row with no peer, which should take at most `most` seconds.
pub fn alone(job: &str, time: f64, most: Option<f64>) {
    println!("| {job} | {} | | |", shown(time));
    most.into_iter().for_each(|most| target(job, shown(most), time <= most));
}

/// A row for one run of a large job, with the memory that it takes beyond its input.
pub fn large<T>(job: &str, run: impl FnOnce() -> Result<T>) -> Result<()> {
    let (bytes, (time, _)) = extra_bytes(|| seconds(run))?;
    println!("| {job} | {}, {:.0} MB | | |", shown(time), bytes / 1e6);
    Ok(())
}
