//! What to tell the user of the comparisons.

use manytests_procedures::{Dependence, ErrorRate};

use super::plan::Plan;
use super::summary::{Place, Summary};
use crate::wording::quoted;
use crate::{Notes, Tone, rounded};

impl Place {
    /// `"weight" in "north"`, or `None` for the only experiment.
    pub fn name(&self) -> Option<String> {
        let parts: Vec<String> =
            self.value.iter().chain(&self.by).map(|part| quoted(part)).collect();
        (!parts.is_empty()).then(|| parts.join(" in "))
    }
}

impl Summary {
    /// What is claimed of the intervals, if the method has them.
    pub fn coverage(&self) -> Option<String> {
        self.comparisons.first()?.lower?;
        let misses = match self.guarantee.rate().k() {
            1 => "any misses".to_owned(),
            k => format!("{k} or more miss"),
        };
        let verb = if self.guarantee.standing().is_established() { "is" } else { "is meant to be" };
        Some(format!(
            "The intervals are simultaneous: on the tests' assumptions, {}the chance that {misses} {verb} at most {:?}.",
            self.guarantee.scope(),
            self.alpha
        ))
    }
}

/// Gives the first of one kind of warning, and counts the other experiments that have it.
pub(super) fn warn_once<'a>(
    mut found: impl Iterator<Item = (&'a Place, &'a String)>,
    notes: &mut Notes,
) {
    let Some((place, text)) = found.next() else { return };
    let text = match (place.name(), found.count()) {
        (None, _) => text.clone(),
        (Some(name), 0) => format!("for {name}, {text}"),
        (Some(name), more) => format!("for {name} (and {more} more like it), {text}"),
    };
    notes.warn(Tone::Data, text);
}

pub(super) fn explain(plan: &Plan<'_>, summary: &Summary, notes: &mut Notes) {
    let Summary { method, rejections, tests, guarantee, .. } = summary;
    let found = format!("{method} rejects {rejections} of {tests} comparisons");
    if let [only] = &summary.experiments[..] {
        let df = only.df.map(|df| format!(", {df} degrees of freedom")).unwrap_or_default();
        let whose = if plan.is_welch { "Welch's " } else { "" };
        let f = only.f_p_value.map(|p| format!("; {whose}F test p = {}", rounded(p)));
        notes.say(format!("{found} ({} groups{df}{}).", only.groups, f.unwrap_or_default()));
    } else {
        notes.say(format!("{found}."));
        notes.say(format!(
            "Each of the {} experiments is a family of its own: the guarantee holds within an experiment, not across them.",
            summary.experiments.len()
        ));
    }
    if plan.is_welch {
        notes.say("Welch's t tests assume normal observations, and let the variances differ.");
        notes.say(format!("Guarantee: {guarantee}."));
        notes.warn(
            Tone::Guarantee,
            "Welch's p-values are approximate: with only a few observations in a group, the error rate can exceed alpha",
        );
    } else {
        notes.say("The t tests assume normal observations with one variance.");
        notes.state(method, *guarantee);
    }
    summary.coverage().into_iter().for_each(|sentence| notes.say(sentence));
    let shared = if plan.is_welch { "groups" } else { "a variance estimate and groups" };
    match (guarantee.rate(), guarantee.dependence()) {
        (ErrorRate::WeakFwer, _) => notes.warn(
            Tone::Caveat,
            "this is weak control only: it bounds nothing once any means differ",
        ),
        (_, Dependence::Independent) => notes.warn(
            Tone::Guarantee,
            format!("these comparisons share {shared}, so they are not independent"),
        ),
        (_, Dependence::Positive) if plan.reference.is_none() => {
            notes.warn(Tone::Guarantee, "positive dependence is not proved for all pairs")
        }
        _ => {}
    }
}
