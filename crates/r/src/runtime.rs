//! Runs library calls off R's thread, which meanwhile watches for Ctrl-C.

use std::sync::Arc;

use manytests_analysis::pool;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result};

#[allow(unsafe_code)]
unsafe extern "C" {
    fn R_CheckUserInterrupt();
}

#[allow(unsafe_code)]
fn check_user_interrupt() -> Result<()> {
    // SAFETY: only R's thread calls this, and the jump crosses a closure that owns nothing.
    unsafe {
        savvy::unwind_protect(|| {
            R_CheckUserInterrupt();
            savvy_ffi::R_NilValue
        })?;
    }
    Ok(())
}

/// Only an interactive session shows progress, so logs and knitted documents stay clean.
fn show_progress(text: &str) -> Result<()> {
    let answer = savvy::eval_parse_text("interactive()")?;
    if bool::try_from(savvy::Sexp(answer.inner()))? {
        savvy::io::r_eprint(text, false);
    }
    Ok(())
}

/// Threads inherit the mask. R's handlers must not run on them, since some of those jump.
#[cfg(unix)]
#[allow(unsafe_code)]
fn with_signals_blocked<T>(start_threads: impl FnOnce() -> T) -> T {
    // SAFETY: the sets are plain data, and the mask is put back as it was.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        let started = start_threads();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        started
    }
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start_threads: impl FnOnce() -> T) -> T {
    start_threads()
}

/// CRAN allows a check two threads. 0 leaves the number to rayon.
fn thread_count() -> usize {
    let is_on = |name| {
        std::env::var(name)
            .is_ok_and(|value| !value.is_empty() && !value.eq_ignore_ascii_case("false"))
    };
    if ["_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"].into_iter().any(is_on) { 2 } else { 0 }
}

fn threads() -> Result<Arc<ThreadPool>> {
    let start = || ThreadPoolBuilder::new().num_threads(thread_count()).build();
    pool::of_process(|| with_signals_blocked(start)).map_err(Failure::refusal)
}

/// Works on each chunk of `cells`, given its offset. A short slice stays on this thread.
pub fn for_each_chunk<T: Send>(cells: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    const CHUNK: usize = 1 << 19;
    let Some(Ok(pool)) = (cells.len() > CHUNK).then(threads) else { return work(0, cells) };
    let chunks = cells.par_chunks_mut(CHUNK).enumerate();
    pool.install(|| chunks.for_each(|(place, chunk)| work(place * CHUNK, chunk)));
}

pub fn run<T: Send, E: Send + Into<Failure>>(
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T> {
    pool::run(&*threads()?, work, check_user_interrupt, show_progress)?.map_err(Into::into)
}
