//! Study files, shards, and results that depend on the seed alone.

use manytests_sim::{Row, Settings, Shard, Study};

const STUDY: &str = include_str!("data/study-v1.toml");
const SHARDS: [&str; 2] =
    [include_str!("data/shard-v1-1.json"), include_str!("data/shard-v1-2.json")];

fn study(text: &str) -> Study {
    Study::new(Settings::from_toml(text).unwrap()).unwrap()
}

fn shard(text: &str, index: u64, count: u64) -> Shard {
    Shard::from_json(&study(text).run_shard(index, count, |_| ()).unwrap().to_json()).unwrap()
}

#[test]
fn stored_files_still_open_and_the_seed_is_pinned() {
    let stored: Vec<Row> =
        Shard::merge(SHARDS.map(|text| Shard::from_json(text).unwrap())).unwrap();
    assert_eq!(stored, study(STUDY).run().unwrap());
    assert_eq!(
        (stored.len(), &stored[5].cells()["label"], &stored[5].cells()["rho"]),
        (6, &"k-FDR".into(), &0.5.into())
    );
}

#[test]
fn threads_and_shards_change_nothing() {
    let text = STUDY.replace("1_001", "30_001");
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| study(&text).run().unwrap())
    };
    assert_eq!(on(1), on(4));
    assert_eq!(
        on(2),
        Shard::merge([3, 1, 7, 2, 6, 5, 4].map(|index| shard(&text, index, 7))).unwrap()
    );
}

#[test]
fn merging_refuses_what_does_not_belong() {
    let fault = |shards: Vec<Shard>| Shard::merge(shards).unwrap_err().to_string();
    assert!(fault(vec![shard(STUDY, 1, 3), shard(STUDY, 3, 3)]).contains("2/3 is missing"));
    assert!(fault(vec![shard(STUDY, 1, 2), shard(STUDY, 1, 2)]).contains("1/2 is repeated"));
    for (from, to, named) in [
        ("42", "43", "seed"),
        ("2.5", "2.6", "effect"),
        ("0.4", "0.3", "lambda"),
        ("k = 2", "k = 3", "methods"),
        ("0.2", "0.3", "gamma"),
    ] {
        assert!(
            fault(vec![shard(STUDY, 1, 2), shard(&STUDY.replace(from, to), 2, 2)]).contains(named),
            "{named}"
        );
    }
    for (from, to, named) in [
        ("\"version\":1", "\"version\":2", "version 2"),
        ("\"replications\":500", "\"replications\":499", "damaged"),
        ("]]}}]}", "", "not a whole"),
    ] {
        assert!(
            Shard::from_json(&SHARDS[0].replace(from, to)).unwrap_err().to_string().contains(named),
            "{named}"
        );
    }
}

#[test]
fn a_bad_study_names_its_key_and_line() {
    let cases = [
        ("tests = 20", "test = 20", "line 4, test: is not a setting; did you mean tests?"),
        ("tests = 20", "tests = 2.5", "line 4, tests: must be a whole number"),
        ("tests = 20", "tests = = 20", "line 4, tests: is not valid TOML"),
        ("tests = 20", "tests = []", "line 4, tests: has no values"),
        ("[0, 0.5]", "[0, -0.5]", "line 10, rho: must be from -0.25 to 1"),
        ("false-nulls = 5", "false-nulls = 50", "line 5, false-nulls"),
        (
            "\"holm\"",
            "\"holmm\"",
            "line 3, methods: there is no method named \"holmm\"; did you mean holm?",
        ),
        ("k = 2", "k = 21", "line 3, methods: k is 21"),
        ("alpha = 0.1", "alpha = 5", "line 13, alpha"),
        ("lambda = 0.4", "lambda = 4", "line 14, lambda"),
        ("lambda = 0.4", "base = \"linear\"", "line 14, base: is not used"),
        ("\"blocks\"", "\"ar1\"", "line 8, blocks: is not used by the ar1 model"),
        ("version = 1", "version = 2", "line 2, version"),
    ];
    for (from, to, expected) in cases {
        let message = Settings::from_toml(&STUDY.replace(from, to))
            .and_then(Study::new)
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{message}");
    }
    let huge = ["tests", "effect", "false-nulls"]
        .iter()
        .try_fold(Settings::from_toml(STUDY).unwrap(), |settings, key| settings.with(key, 1..100));
    assert!(Study::new(huge.unwrap()).unwrap_err().to_string().contains("100000 rows"));
}

#[test]
fn methods_that_need_a_model_get_the_scenario() {
    let base = "tests = 6\nfalse-nulls = 2\neffect = 2\nrho = 0.7\ndf = 9\nsides = 'one'\nk = 2\nreplications = 2000\n";
    let tallies = |methods: &str| {
        study(&format!("{base}methods = {methods}"))
            .run()
            .unwrap()
            .iter()
            .map(|row| row.tally().clone())
            .collect::<Vec<_>>()
    };
    let explicit =
        "['dunnett rho=0.7 df=9 sides=one k=2', 'sarkar-guo-oracle true-nulls=4', 'sarkar k=2']";
    assert_eq!(tallies("['dunnett', 'sarkar-guo-oracle', 'sarkar']"), tallies(explicit));
    assert_ne!(tallies("'dunnett'"), tallies("'dunnett rho=0'"));
    assert_eq!(tallies("'hunter'\nblocks = 1"), tallies("'yang'"));
}
