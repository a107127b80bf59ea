//! What `adjust` says of the things that a guarantee rests on.

use manytests_analysis::Tests;
use manytests_analysis::adjust::{JOB, adjust};

use crate::options;

#[test]
fn a_model_is_spelled_out_with_its_defaults() {
    let model_of = |flags: &str| {
        let answer = adjust(&options(&JOB, flags), &Tests::new(&[0.001, 0.02, 0.4])).unwrap();
        answer.notes.sentences().find(|it| it.starts_with("The model is")).map(str::to_owned)
    };
    let plain = model_of("method=hunter rho=0.5").unwrap();
    assert!(plain.contains("two-sided tests of jointly normal"), "{plain}");
    let given = model_of("method=hunter rho=0.5 sides=1 df=9").unwrap();
    assert!(given.contains("one-sided tests of t") && given.contains("on 9 degrees"), "{given}");
    assert_eq!(model_of("method=holm"), None);
}
