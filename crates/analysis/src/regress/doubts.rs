//! Signs that a study is far from the limit in which the guarantee holds.

use manytests_procedures::regression::Footing;

use super::Summary;
use super::family::{Family, Hypothesis};
use super::sentences::some;
use crate::wording::option;
use crate::{Notes, Tone, rounded};

/// The bootstrap is unreliable with fewer clusters than this,
const FEW_CLUSTERS: usize = 20;
/// or with fewer than this treated, or untreated (MacKinnon & Webb, 2017).
const FEW_TREATED: usize = 6;
/// With this skewness, a test at 0.005 errs about twice as often as it should.
const SKEWED: f64 = 0.2;

/// Gives the worst case of each sign.
pub(super) fn warn(family: &Family<'_>, summary: &Summary, notes: &mut Notes) -> Option<()> {
    let tested = || family.hypotheses().filter_map(|it| Some((it.coefficient.ok()?.footing, it)));
    let units = if family.study.clusters.is_some() { "clusters" } else { "rows" };
    let all = |it: &Hypothesis<'_>| it.fit.clusters().unwrap_or(it.fit.rows());
    let mut doubt = |(footing, it): &(Footing, Hypothesis<'_>), fault: String| {
        // Changing every sign changes no |t|, so each pattern has a twin.
        let floor =
            (2.0 * 0.5_f64.powi(footing.clusters.min(64) as i32)).max(1.0 / summary.draws as f64);
        let is_exact = summary.exhaustive && footing.clusters == all(it);
        let verdict =
            if is_exact && floor > summary.alpha { ", so it cannot be rejected" } else { "" };
        let (about, floor) = (if is_exact { "" } else { "about " }, rounded(floor));
        notes.warn(Tone::Guarantee, format!("for the effect of {}, {fault}; its resampled p-value cannot fall below {about}{floor}{verdict}", it.name()));
    };
    let fewest = tested().min_by_key(|it| it.0.clusters)?;
    if fewest.0.clusters < FEW_CLUSTERS {
        doubt(
            &fewest,
            format!("only {} {units} count, and the guarantee needs many", fewest.0.clusters),
        );
    }
    let smaller_arm = |footing: &Footing| {
        footing
            .untreated_and_treated
            .map(|(untreated, treated)| (treated, "treated").min((untreated, "untreated")))
    };
    let rarest = tested().filter_map(|it| Some((smaller_arm(&it.0)?, it))).min_by_key(|it| it.0);
    let lopsided = tested()
        .filter(|it| it.0.clusters >= FEW_CLUSTERS)
        .min_by(|a, b| a.0.effective_clusters.total_cmp(&b.0.effective_clusters));
    if let Some(((count, arm), it)) = rarest.filter(|it| it.0.0 < FEW_TREATED) {
        doubt(
            &it,
            format!(
                "only {count} of the {} {units} are {arm}, and with so few every p-value can be far off",
                all(&it.1)
            ),
        );
    } else if let Some(it) = lopsided.filter(|it| it.0.effective_clusters < FEW_TREATED as f64) {
        let (count, worth) = (it.0.clusters, it.0.effective_clusters);
        doubt(
            &it,
            format!(
                "a few {units} outweigh the rest: the {count} are worth about {worth:.0}, and the error rate can be far above alpha"
            ),
        );
    }
    if let Some(names) =
        some(tested().filter(|it| it.0.skewness.abs() > SKEWED).map(|it| it.1.name()))
    {
        notes.warn(Tone::Guarantee, format!(
            "a skewed or rare outcome meets an unbalanced treatment, so the error rate can be far above alpha: {names}; take logarithms or ranks of such outcomes, or for a randomised treatment use permute"
        ));
    }
    if (summary.draws as f64) * summary.alpha < 1.0 && !summary.exhaustive {
        notes.warn(
            Tone::Data,
            format!(
                "{} draws are too few to reject anything at this level; raise {}",
                summary.draws,
                option("draws")
            ),
        );
    }
    Some(())
}
