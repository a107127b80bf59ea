//! Any text is refused, or is read as GMT or CLS with nothing made up.
#![no_main]

#[path = "../../crates/cli/src/commands/matrix/cls.rs"]
mod cls;
#[path = "../../crates/cli/src/commands/bound/gmt.rs"]
mod gmt;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok((sets, descriptions)) = gmt::parse(text) {
        assert!(!sets.is_empty() && sets.len() == descriptions.len());
        assert!(sets.iter().flat_map(|set| &set.1).all(|it| !it.is_empty() && !it.contains('\t')));
    }
    if let Some(Ok(labels)) = cls::labels(text) {
        assert_eq!(text.split_whitespace().next().map(str::parse), Some(Ok(labels.len())));
        assert!(labels.iter().all(|label| text.contains(label)));
    }
});
