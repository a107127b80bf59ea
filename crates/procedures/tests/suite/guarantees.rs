//! Audits every method that is marked as proved. The simulation crate covers those out of reach.

use manytests_procedures::audit::error_rate;
use manytests_procedures::{Dependence, Direction, ErrorRate, Procedure, Stepwise};

use crate::support::*;

#[test]
fn every_proved_method_holds_its_level() {
    let mut audited = std::collections::BTreeSet::new();
    for (tests, k, gamma) in
        [(1, 1, 0.1), (3, 3, 0.5), (10, 1, 0.2), (10, 2, 0.29), (28, 5, 0.05), (120, 8, 0.1)]
    {
        // Independence is a model too, so those methods are audited with no correlation.
        let variants = variants(tests, k, gamma).into_iter().filter(|words| !words.contains("df="));
        let uncorrelated = |words: String| {
            words
                .split(' ')
                .map(|word| if word.starts_with("rho=") { "rho=0" } else { word })
                .collect::<Vec<_>>()
                .join(" ")
        };
        for words in
            variants.map(uncorrelated).filter(|words| tests <= 100 || !words.contains("tamhane"))
        {
            for alpha in [0.001, 0.05, 0.3] {
                let procedure = build(&words);
                let guarantee = procedure.guarantee(tests as u64, alpha);
                if !guarantee.standing().is_established() {
                    continue;
                }
                let audit = |dependence| {
                    error_rate(&procedure, tests as u64, alpha, guarantee.rate(), dependence)
                };
                let mut audits = vec![audit(Dependence::Independent)];
                if guarantee.dependence() == Dependence::Any {
                    audits.push(audit(Dependence::Any));
                }
                for result in audits {
                    match result {
                        // Shaffer's method rests on most counts of true nulls being impossible.
                        Ok(audit) if words.starts_with("shaffer") => {
                            assert!(audit.by_true_nulls()[tests - 1] <= alpha * (1.0 + 1e-9))
                        }
                        Ok(audit) => {
                            assert!(audit.is_within_alpha(), "{words}, s = {tests}: {audit}");
                            audited.insert(procedure.name());
                        }
                        Err(error) => {
                            assert!(error.to_string().contains("simulate"), "{words}: {error}")
                        }
                    }
                }
            }
        }
    }
    assert_eq!(audited.len(), 38, "{audited:?}");
}

#[test]
fn optimal_methods_spend_exactly_alpha() {
    for (words, k) in [("rom", 1), ("guo-romano-optimal k=2", 2), ("guo-romano-optimal k=10", 10)] {
        for alpha in [0.01, 0.2] {
            let audit =
                error_rate(&build(words), 250, alpha, ErrorRate::KFwer(k), Dependence::Independent)
                    .unwrap();
            let spent = &audit.by_true_nulls()[k as usize - 1..];
            assert_all_close(spent, &vec![alpha; spent.len()], 1e-10, words);
        }
    }
}

#[test]
fn romano_shaikh_is_sharp() {
    for (words, rate) in [
        ("romano-shaikh k=3", ErrorRate::KFwer(3)),
        ("romano-shaikh-fdp gamma=0.1 base=linear", ErrorRate::Fdp(0.1)),
    ] {
        assert_close(
            error_rate(&build(words), 100, 0.05, rate, Dependence::Any).unwrap().worst_case(),
            0.05,
            1e-11,
            words,
        );
    }
}

#[test]
fn an_inflated_sequence_is_caught() {
    let mut constants = build("rom").critical_values(30, 0.05).unwrap();
    constants[12] *= 1.001;
    let inflated = Stepwise::new(Direction::Up, constants).unwrap();
    let audit = error_rate(&inflated, 30, 0.05, ErrorRate::Fwer, Dependence::Independent).unwrap();
    assert!(!audit.is_within_alpha());
    assert_eq!(audit.worst_true_nulls(), 18);
}
