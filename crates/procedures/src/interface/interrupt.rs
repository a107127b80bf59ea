use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::{Error, Result};

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// Follows or stops a long computation from another thread. Clones share one flag.
///
/// ```
/// use manytests_procedures::{Error, Interrupt, Procedure, fdr::Bh};
///
/// let interrupt = Interrupt::new();
/// interrupt.raise();
/// let result = interrupt.watch(|| Bh::new().test(&vec![0.5; 100_000], 0.05));
/// assert_eq!(result.unwrap_err(), Error::Interrupted);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_raised: AtomicBool,
    steps_done: AtomicU64,
    /// 0 between stages.
    steps: AtomicU64,
}

impl Interrupt {
    /// One that has not been raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work being watched to return [`Error::Interrupted`] soon.
    pub fn raise(&self) {
        self.0.is_raised.store(true, Ordering::Relaxed);
    }

    /// How much is done of the stage that the work has reached, from 0 to 1, if its length is known.
    /// A computation may have several stages.
    pub fn progress(&self) -> Option<f64> {
        let [done, steps] =
            [&self.0.steps_done, &self.0.steps].map(|it| it.load(Ordering::Relaxed));
        (steps > 0).then(|| done.min(steps) as f64 / steps as f64)
    }

    /// Runs `work`. The calls that it makes to this crate watch this flag.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Interrupt>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _restore = Restore(CURRENT.replace(Some(self.clone())));
        work()
    }
}

/// The interrupt that this thread watches.
pub fn current() -> Option<Interrupt> {
    CURRENT.with_borrow(Clone::clone)
}

/// # Errors
///
/// If the interrupt that this thread watches has been raised.
pub fn check() -> Result<()> {
    let raised = |flag: &Interrupt| flag.0.is_raised.load(Ordering::Relaxed);
    if CURRENT.with_borrow(|flag| flag.as_ref().is_some_and(raised)) {
        return Err(Error::Interrupted);
    }
    Ok(())
}

/// Some work of known length, which this thread's [`Interrupt`] follows until this is dropped.
/// A stage within another is not followed.
#[derive(Debug)]
pub struct Stage(Option<Interrupt>);

impl Stage {
    /// One of this many steps.
    pub fn new(steps: u64) -> Self {
        let claim = |it: &Interrupt| {
            it.0.steps.compare_exchange(0, steps, Ordering::Relaxed, Ordering::Relaxed).is_ok()
        };
        Self(current().filter(|_| steps > 1).filter(claim))
    }

    /// Any thread may report that some steps are done.
    pub fn advance(&self, steps: u64) {
        if let Some(Interrupt(shared)) = &self.0 {
            shared.steps_done.fetch_add(steps, Ordering::Relaxed);
        }
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        if let Some(Interrupt(shared)) = &self.0 {
            shared.steps_done.store(0, Ordering::Relaxed);
            shared.steps.store(0, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
#[test]
fn only_the_outermost_stage_is_followed() {
    let interrupt = Interrupt::new();
    interrupt.watch(|| {
        let outer = Stage::new(4);
        outer.advance(1);
        Stage::new(10).advance(7);
        assert_eq!(interrupt.progress(), Some(0.25));
        drop(outer);
        assert_eq!(interrupt.progress(), None);
        let _next = Stage::new(2);
        assert_eq!(interrupt.progress(), Some(0.0));
    });
}
