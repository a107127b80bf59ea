//! What to tell the user of the regressions.

use manytests_procedures::regression::Untested;

use super::Summary;
use super::family::{Family, Hypothesis};
use crate::notes::Topic;
use crate::wording::quoted;
use crate::{Error, Notes, Result, Tone};

/// The first few distinct items.
pub(super) fn some(items: impl Iterator<Item = String>) -> Option<String> {
    let mut seen = std::collections::HashSet::new();
    let mut items = items.filter(|item| seen.insert(item.clone()));
    let shown: Vec<String> = items.by_ref().take(12).collect();
    let more =
        Some(items.count()).filter(|&count| count > 0).map(|count| format!(" and {count} more"));
    (!shown.is_empty()).then(|| shown.join(", ") + &more.unwrap_or_default())
}

/// Counts the rows that were dropped, and names what is not tested.
pub(super) fn tell_of_fits(family: &Family<'_>, notes: &mut Notes) -> Result<()> {
    let losses = family.hypotheses().filter(|it| it.fit.rows() < it.subgroup.size);
    if let Some(losses) =
        some(losses.map(|it| format!("{} for {}", it.subgroup.size - it.fit.rows(), it.place())))
    {
        notes.say(format!(
            "Each regression uses the rows that have all its values. Rows dropped: {losses}."
        ));
    }
    let study = family.study;
    let omitted = family.fits.chunks(study.subgroups.len().max(1)).zip(&study.outcomes).flat_map(
        |(fits, (_, controls))| {
            fits.iter()
                .flat_map(|fit| fit.omitted())
                .filter_map(|&at| Some(quoted(&study.controls_of(controls).nth(at)?.name)))
        },
    );
    if let Some(names) = some(omitted) {
        notes.say(format!(
            "Where a control is constant, or the other terms determine it, it is omitted: {names}."
        ));
    }
    let untested = [
        (Untested::ConstantOutcome, "the outcome is constant"),
        (Untested::TooFewRows, "too few rows are complete"),
        (Untested::ExactFit, "the model fits the outcome exactly"),
        (Untested::NoneTreated, "the treatment is 0 in every complete row"),
        (
            Untested::NoStandardError,
            "the clusters or rows that bear on the effect are too few, or too alike, to give a standard error",
        ),
    ];
    let untested = untested.into_iter().filter_map(|(reason, words)| {
        let name = |it: Hypothesis<'_>| {
            if matches!(reason, Untested::NoneTreated | Untested::NoStandardError) {
                it.name()
            } else {
                it.place()
            }
        };
        Some(format!(
            "{words}: {}",
            some(family.hypotheses().filter(|it| it.coefficient == Err(reason)).map(name))?
        ))
    });
    let untested: Vec<String> = untested.collect();
    if family.hypotheses().all(|it| it.coefficient.is_err()) {
        let why = if untested.is_empty() {
            "no row is in a subgroup".into()
        } else {
            untested.join("; ")
        };
        return Err(Error::data(format!("nothing can be tested, because {why}")));
    }
    untested.iter().for_each(|why| notes.warn(Tone::Data, format!("not tested, because {why}")));
    Ok(())
}

/// Any doubts about the guarantee, then the finding, and then the guarantee.
pub(super) fn explain(family: &Family<'_>, summary: &Summary, notes: &mut Notes) {
    let (Summary { method, rejections, tests, guarantee, draws, seed, .. }, study) =
        (summary, family.study);
    super::doubts::warn(family, summary, notes);
    let sizes = [
        (study.outcomes.len(), "outcome"),
        (study.treatments.len(), "treatment"),
        (study.subgroups.len(), "subgroup"),
    ];
    let counted = |&(count, what): &(usize, &str)| {
        format!("{count} {what}{}", if count == 1 { "" } else { "s" })
    };
    let sizes: Vec<String> = sizes[..2 + usize::from(sizes[2].0 > 1)].iter().map(counted).collect();
    let draws = if summary.exhaustive {
        format!("all {draws} draws")
    } else {
        format!("seed {seed}, {draws} draws")
    };
    let claim = ("treatment effects", "are significant after correction");
    notes.open_with_count((*rejections as u64, *tests), claim, *guarantee);
    notes.say(format!(
        "{method} rejects {rejections} of {tests} hypotheses ({}; {draws}).",
        sizes.join(" × ")
    ));
    notes.say_of(Topic::Guarantee, format!("Guarantee: {guarantee}."));
    notes.say(match &study.clusters {
        Some((name, _)) => {
            format!("The standard errors and the bootstrap are clustered by {}.", quoted(name))
        }
        None => "The standard errors allow for unequal variances, but not for clusters.".into(),
    });
}
