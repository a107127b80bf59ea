//! Progress on standard error, for long runs on a terminal.

use std::convert::Infallible;
use std::io::{IsTerminal, Write, stderr};
use std::sync::{LazyLock, Mutex, Once};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use manytests_analysis::pool;
use manytests_table::Table;

const QUIET_PERIOD: Duration = Duration::from_secs(1);

/// Shared by all bars, so that the later stages of a long run show at once.
static FIRST_BAR: LazyLock<Instant> = LazyLock::new(Instant::now);

/// A progress bar that threads can share. Dropping it clears it.
#[derive(Debug)]
struct Bar {
    bar: ProgressBar,
    on_terminal: bool,
    reveal: Once,
}

/// A bar of `length` steps, hidden until the run has lasted a second.
fn bar(length: u64, label: &str) -> Bar {
    LazyLock::force(&FIRST_BAR);
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden())
        .with_style(style)
        .with_message(label.to_owned());
    Bar { bar, on_terminal: stderr().is_terminal(), reveal: Once::new() }
}

/// Runs a job, with a line on its progress if it is long.
pub fn computing<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let start = || pool::of_process(|| rayon::ThreadPoolBuilder::new().build());
    let Some(Ok(threads)) = stderr().is_terminal().then(start) else { return job() };
    let go_on = || Ok::<_, Infallible>(());
    let show = |text: &str| stderr().write_all(text.as_bytes()).or_else(|_| go_on());
    let Ok(answer) = pool::run(&threads, job, go_on, show);
    answer
}

/// The table, with a bar for each of its passes.
pub fn watched(table: Table) -> Table {
    let current = Mutex::new(None);
    table.with_progress(move |progress| {
        let Ok(mut current) = current.lock() else { return };
        if progress.done == progress.total {
            *current = None;
        } else {
            let label = if progress.is_writing { "Writing" } else { "Reading" };
            current.get_or_insert_with(|| bar(progress.total, label)).set_position(progress.done);
        }
    })
}

impl Bar {
    /// Moves to `position`.
    fn set_position(&self, position: u64) {
        self.reveal_when_due();
        self.bar.set_position(position);
    }

    fn reveal_when_due(&self) {
        if self.on_terminal && !self.reveal.is_completed() && FIRST_BAR.elapsed() >= QUIET_PERIOD {
            self.reveal.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
