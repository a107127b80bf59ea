//! Any text is a study, a shard or an error, and a small study runs and merges.
#![no_main]

use manytests_sim::{Settings, Shard, Study};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(rows) = Shard::from_json(text).and_then(|shard| Shard::merge([shard])) {
        rows.iter().for_each(|row| drop(row.cells()));
    }
    // Large studies are valid but slow, so the size is fixed once the file is read.
    let settings = Settings::from_toml(text).and_then(|settings| settings.with("tests", [6]));
    let Ok(study) = settings.and_then(Study::new) else { return };
    if study.scenarios() <= 8
        && let Ok(shard) = study.run_shard(study.replications(), study.replications(), |_| ())
    {
        assert_eq!(Shard::from_json(&shard.to_json()), Ok(shard));
    }
});
