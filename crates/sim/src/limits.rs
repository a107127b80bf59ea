//! The largest sizes accepted.

/// Tests in a scenario.
pub const TESTS: usize = 10_000_000;
/// Tests times methods in a simulation, which is the number of cut-offs that it holds.
pub const CUTOFFS: usize = 100_000_000;
/// Replications, and so shards.
pub const REPLICATIONS: u64 = 1_000_000_000_000;
/// Scenarios times methods in a study.
pub const ROWS: usize = 100_000;
/// Bytes in a study file.
pub const STUDY_BYTES: usize = 16 << 20;
