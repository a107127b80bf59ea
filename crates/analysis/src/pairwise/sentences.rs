//! What to tell the user of the comparisons.

use manytests_procedures::{Alternative, Dependence, ErrorRate, Standing};

use super::plan::Plan;
use super::summary::{Place, Summary};
use crate::notes::Topic;
use crate::wording::{quoted, setting};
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

fn open(plan: &Plan<'_>, summary: &Summary, notes: &mut Notes) {
    let Summary { rejections, tests, guarantee, .. } = *summary;
    let relation = match plan.alternative {
        Alternative::Two => "differ from",
        Alternative::Less => "are below",
        _ => "are above",
    };
    let (things, claim) = match (plan.reference, summary.experiments.len()) {
        (Some(reference), 1) => ("groups", format!("{relation} {}", quoted(reference))),
        (Some(_), _) => ("groups", format!("{relation} their reference")),
        (None, _) => ("pairs of groups", "differ".into()),
    };
    // A guarantee that takes the p-values as exact says too much of Welch's.
    let is_rough = plan.is_welch && guarantee.standing().is_established();
    let promised = if is_rough { guarantee.but(Standing::Approximate) } else { guarantee };
    if guarantee.rate() == ErrorRate::WeakFwer && rejections > 0 {
        notes.say_first(Topic::Promise, "So any one of these findings may well be false.".into());
    }
    notes.open_with_count((rejections as u64, tests), (things, &claim), promised);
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
    if let Some(reference) = plan.reference.filter(|_| plan.alternative != Alternative::Two) {
        let side = if plan.alternative == Alternative::Less { "below" } else { "above" };
        notes.say(format!(
            "The tests are one-sided: they look only for means {side} that of {}.",
            quoted(reference)
        ));
    }
    let is_contradicted = warn_of_dependence(plan, summary, notes);
    notes.say_of(Topic::Condition, match plan.is_welch {
        _ if plan.ranking.is_some() => "The tests are on ranks: each difference is one of mean ranks, and groups that do not differ are assumed to have one distribution.",
        true => "Welch's t tests assume normal observations, and let the variances differ.",
        false => "The t tests assume normal observations with one variance.",
    });
    open(plan, summary, notes);
    notes.say_of(Topic::Guarantee, format!("Guarantee: {guarantee}."));
    if plan.is_welch {
        notes.warn(
            Tone::Guarantee,
            "Welch's p-values are approximate: with only a few observations in a group, the error rate can exceed alpha",
        );
    } else if !is_contradicted || guarantee.standing() == Standing::KnownToFail {
        notes.doubt(method, *guarantee);
    }
    summary.coverage().into_iter().for_each(|sentence| notes.say(sentence));
    if let Some(letters) = &summary.letters {
        let each: Vec<String> =
            letters.iter().map(|(group, letters)| format!("{} {letters}", quoted(group))).collect();
        notes.say(format!("Groups that share a letter were not shown to differ, which does not show them to be equal: {}.", each.join(", ")));
    }
    if guarantee.rate() == ErrorRate::WeakFwer {
        let text = "this is weak control only: it bounds nothing once any means differ";
        notes.warn(Tone::Caveat, text);
    }
}

/// Warns if the comparisons do not depend on each other as the method needs, and says whether it did.
fn warn_of_dependence(plan: &Plan<'_>, summary: &Summary, notes: &mut Notes) -> bool {
    let Summary { method, guarantee, experiments, .. } = summary;
    if guarantee.standing().is_established() || experiments.iter().all(|it| it.groups == 2) {
        return false;
    }
    let shared = if plan.is_welch { "groups" } else { "a variance estimate and groups" };
    let fault = match guarantee.dependence() {
        Dependence::Independent => {
            format!("these comparisons share {shared}, so they are not independent")
        }
        Dependence::Positive => format!(
            "positive dependence is not proved for {}",
            match plan.reference {
                None => "all pairs",
                Some(_) if plan.nuisance.is_some() => "adjusted means",
                Some(_) if plan.alternative == Alternative::Two =>
                    "two-sided tests against a reference",
                Some(_) => "these tests at this level",
            }
        ),
        _ => return false,
    };
    let safe = match guarantee.rate() {
        ErrorRate::Fdr | ErrorRate::KFdr(_) => "by",
        ErrorRate::Fdp(_) => "romano-shaikh-fdp-stepdown",
        _ if summary.coverage().is_some() => "bonferroni",
        _ => "holm",
    };
    notes.warn_first(
        Tone::Guarantee,
        format!(
            "{fault}; {method} needs that, and without it the error rate can exceed alpha; {} does not need it",
            setting("method", safe)
        ),
    );
    true
}
