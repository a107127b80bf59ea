//! A program of its own, since any other test would start the thread pool.

use manytests_procedures::{Procedure, catalogue};

#[test]
fn small_calls_start_no_thread_pool() {
    let built = catalogue::entries()
        .iter()
        .filter_map(|entry| entry.build(&catalogue::Parameters::new()).ok());
    for procedure in built {
        procedure.test(&[0.01; 20], 0.05).unwrap();
        procedure.decide(&[0.01; 4096], 0.05).unwrap();
        procedure.test(&[0.01; 4096], 0.05).unwrap();
    }
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
}
