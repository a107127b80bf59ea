//! The two sentences that open a summary: what was found, and how far to trust it.

use manytests_procedures::{Dependence, ErrorRate, Guarantee, Scope, Standing};

use crate::wording::Last;

/// `963 of 7432 features differ between "a" and "b".` The `claim` is in the plural.
pub(crate) fn counted(found: u64, tests: u64, things: &str, claim: &str) -> String {
    if tests == 0 {
        return format!("There are no {things} with a p-value.");
    }
    let (verb, rest) = claim.split_at(claim.find(' ').unwrap_or(claim.len()));
    let (lead, verb, ending) = match (found, verb) {
        // To find no effect is not to find that there is none.
        (0, "are") if !rest.starts_with(" significant") => ("were shown to ", "be", ""),
        (0, _) if verb != "are" => ("were shown to ", verb, ""),
        (1, "are") => ("", "is", ""),
        (1, "have") => ("", "has", ""),
        (1, _) => ("", verb, "s"),
        _ => ("", verb, ""),
    };
    format!("{found} of {tests} {things} {lead}{verb}{ending}{rest}.")
}

/// A share as a percentage, which is never rounded down to 0.
fn percent(share: f64) -> f64 {
    (share * 1e14).round().max(if share > 0.0 { 1.0 } else { 0.0 }) / 1e12
}

fn about(guarantee: Guarantee) -> &'static str {
    if guarantee.standing().is_established() { "" } else { "about " }
}

/// `With 95% confidence`
pub(crate) fn confidence(guarantee: Guarantee) -> String {
    let level = percent(1.0 - guarantee.alpha().max(1e-14));
    format!("With {}{level}% confidence", about(guarantee))
}

pub(crate) const NOTHING_FOUND: &str = "That does not show that there is nothing to find.";

/// `if the tests are independent`. A guarantee may rest on more than its dependence.
pub(crate) fn condition(guarantee: Guarantee, rests_on_more: bool) -> &'static str {
    match guarantee.dependence() {
        Dependence::Any | Dependence::Independent | Dependence::Positive if rests_on_more => {
            "if the assumptions below hold"
        }
        Dependence::Any => "however the tests depend on each other",
        Dependence::Independent => "if the tests are independent",
        Dependence::Positive => "if the tests are independent or positively dependent",
        _ => "if the assumption below holds",
    }
}

/// What the guarantee means for a list of this many findings.
pub(crate) fn promise(found: u64, guarantee: Guarantee, rests_on_more: bool) -> String {
    let growth = match guarantee.standing() {
        _ if found == 0 => return NOTHING_FOUND.into(),
        Standing::Proved | Standing::Computed | Standing::Approximate => "",
        Standing::Asymptotic => " and the study is large enough",
        Standing::KnownToFail => {
            return "This method can let through more false findings than it claims.".into();
        }
        _ => return "Nothing is proved here about how many of the findings are false.".into(),
    };
    thread_local!(static LAST: Last = const { Last::new() });
    let limit = LAST.with(|last| last.words_for(guarantee, limit));
    let limit = match guarantee.scope() {
        Scope::All => limit,
        scope => {
            let scope = scope.to_string().replacen('w', "W", 1);
            format!("{scope}{}{}", limit[..1].to_lowercase(), &limit[1..])
        }
    };
    let remark = match guarantee.rate() {
        ErrorRate::KFwer(k) if k > found => " That could be all of them.",
        ErrorRate::KFwer(2..) if guarantee.scope() != Scope::All => {
            " In a family with few findings, that could be all of them."
        }
        ErrorRate::KFdr(k @ 2..) => &format!(
            " So every study may have {} false, and in one study the share can be higher.",
            k - 1
        ),
        ErrorRate::Fdr | ErrorRate::KFdr(_) => " In one study the share can be higher.",
        _ => "",
    };
    [&limit, ", ", condition(guarantee, rests_on_more), growth, ".", remark].concat()
}

/// The error rate and its level, without their names.
fn limit(guarantee: Guarantee) -> String {
    let (sure, about) = (|| confidence(guarantee), about(guarantee));
    let alpha = percent(guarantee.alpha());
    match guarantee.rate() {
        ErrorRate::Fwer | ErrorRate::KFwer(1) => format!("{}, no finding is false", sure()),
        ErrorRate::KFwer(2) => format!("{}, at most 1 of the findings is false", sure()),
        ErrorRate::KFwer(k) => format!("{}, at most {} of the findings are false", sure(), k - 1),
        ErrorRate::Fdp(gamma) => {
            format!("{}, at most {}% of the findings are false", sure(), percent(gamma))
        }
        ErrorRate::Fdr | ErrorRate::KFdr(1) => format!(
            "On average over many studies, at most {about}{alpha}% of the findings are false"
        ),
        ErrorRate::KFdr(k) => format!(
            "On average over many studies, and counting fewer than {k} false findings as none, at most {about}{alpha}% of the findings are false"
        ),
        ErrorRate::WeakFwer => format!(
            "Were there no real effect at all, the chance of a finding would be at most {about}{alpha}%"
        ),
        rate => format!("The method keeps {rate} to {about}{alpha}%"),
    }
}
