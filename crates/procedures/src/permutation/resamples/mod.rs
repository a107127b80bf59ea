//! The sources of resamples. A source knows the design, and nothing of the data or the statistic.

pub(super) mod relabellings;
#[cfg(feature = "models")]
pub(super) mod rotations;

/// A finite list of draws, among which the observed design is as likely to be extreme as any other.
pub(super) trait Resamples: Sync {
    /// What a statistic needs to score one resample.
    type Draw;

    fn count(&self) -> usize;

    /// Whether these are all that there are.
    fn is_exhaustive(&self) -> bool {
        false
    }

    /// The draw that gives the data as they were observed.
    fn observed(&self) -> Self::Draw {
        self.get(0)
    }

    /// It depends on `index` and the seed alone, so that any thread can make any draw.
    fn get(&self, index: usize) -> Self::Draw;
}
