//! The threads that a front end runs its jobs on, so that its own can show progress and watch for Ctrl-C.

use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use manytests_procedures::Interrupt;
use rayon::{ThreadPool, ThreadPoolBuildError};

use crate::status::StatusLine;

/// This process's pool. A forked child has none of its parent's threads, so it will `start` its own.
///
/// # Errors
///
/// If the threads cannot be started.
pub fn of_process(
    start: impl FnOnce() -> Result<ThreadPool, ThreadPoolBuildError>,
) -> Result<Arc<ThreadPool>, ThreadPoolBuildError> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut held = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = held.as_ref().filter(|held| held.0 == std::process::id()) {
        return Ok(pool.clone());
    }
    let pool = Arc::new(start()?);
    // Dropping the parent's pool would signal threads that do not exist here.
    std::mem::forget(held.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Runs `work` in the pool, while this thread calls `check` now and then. If the work is long,
/// `show` is given text for a terminal, which draws a line on its progress and at last clears it.
///
/// # Errors
///
/// If `check` or `show` fails. The work is then interrupted and waited for, since it borrows the caller's memory.
pub fn run<T: Send, E>(
    pool: &ThreadPool,
    work: impl FnOnce() -> T + Send,
    check: impl Fn() -> Result<(), E>,
    show: impl Fn(&str) -> Result<(), E>,
) -> Result<T, E> {
    let (start, mut line) = (Instant::now(), StatusLine::default());
    let (interrupt, (sender, receiver)) = (&Interrupt::new(), mpsc::channel());
    let finished = pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(interrupt.watch(work))));
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    let text = line.update(start.elapsed(), interrupt.progress());
                    let watched = check().and_then(|()| text.as_deref().map_or(Ok(()), &show));
                    watched.inspect_err(|_| interrupt.raise())?;
                }
                ended => return Ok(ended.ok()),
            }
        }
    })?;
    line.clear().as_deref().map_or(Ok(()), show)?;
    Ok(finished.expect("only a panic ends the work with no result, and the scope passes that on"))
}
