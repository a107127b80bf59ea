//! GSEA's files of classes.

/// The labels of a CLS file, if that is what `text` is: the counts, the classes, and the labels.
pub(super) fn labels(text: &str) -> Option<Result<Vec<String>, String>> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next()?;
    if first.eq_ignore_ascii_case("#numeric") {
        return Some(Err(String::from(
            "this CLS file holds a numeric trait; put it in a sheet, and give --samples and --trait",
        )));
    }
    let counts =
        first.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()?;
    let ([samples, _, 1], classes) = (&counts[..], lines.next()?.strip_prefix('#')?) else {
        return None;
    };
    let (classes, labels): (Vec<&str>, Vec<&str>) =
        (classes.split_whitespace().collect(), lines.flat_map(str::split_whitespace).collect());
    if labels.len() != *samples {
        return Some(Err(format!(
            "the CLS file promises {samples} labels, but has {}",
            labels.len()
        )));
    }
    let mut seen: Vec<&str> = Vec::new();
    labels.iter().for_each(|label| seen.extend((!seen.contains(label)).then_some(label)));
    // Programs differ on whether a label counts from 0 or by first appearance. Where that matters,
    // the labels stay as they are.
    let is_clear = |(place, label): (usize, &&str)| {
        !classes.contains(label) && label.parse().unwrap_or(place) == place
    };
    let renames = seen.len() == classes.len() && seen.iter().enumerate().all(is_clear);
    let name = |label: &&str| match seen.iter().position(|it| it == label).filter(|_| renames) {
        Some(place) => classes[place].to_owned(),
        None => label.to_string(),
    };
    Some(Ok(labels.iter().map(name).collect()))
}
