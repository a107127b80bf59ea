//! Which rows the explorer holds, and what stands in for it without JavaScript.

use manytests_plot::report::{Explorer, Listed, Page, Sampled};
use manytests_plot::{Axis, Chart, Panel, Series, spread_ranks};
use manytests_procedures::bound::Bound;

use super::charts::magnitude;
use super::{Report, Source, prose};
use crate::finding::confidence;
use crate::{Result, rounded};

const MOST_LISTED: usize = 60_000;
/// What the listed rows may add to the page, which stays under 5 MB.
const MOST_BYTES: usize = 4_100_000;
/// The sample has this many ranks evenly spaced, and as many on a log scale.
const SAMPLED: usize = 4000;

/// What the front end knows of [`Report::rows`].
#[derive(Debug, Default)]
pub(super) struct Annotations {
    pub labels: Vec<(String, Vec<String>)>,
    pub effects: Option<(String, Vec<f64>)>,
}

/// Some of `count` places, from 0, that show both the tail and the bulk.
fn sample(count: usize, each: usize) -> Vec<usize> {
    let spread = spread_ranks(count as u64, each as u32).into_iter().map(|rank| rank as usize - 1);
    let mut places: Vec<usize> = spread.chain((0..count).step_by(count / each + 1)).collect();
    places.sort_unstable();
    places.dedup();
    places
}

/// The place among the sorted p-values, and the row, of each one at `places`.
fn at_places<'a>(
    bound: &'a Bound,
    places: Vec<usize>,
) -> impl Iterator<Item = (usize, usize)> + 'a {
    let mut places = places.into_iter().peekable();
    bound.order().enumerate().filter(move |(place, _)| places.next_if_eq(place).is_some())
}

pub(super) fn rows(bound: &Bound) -> Vec<usize> {
    let sampled = at_places(bound, sample(bound.order().len(), SAMPLED)).map(|it| it.1);
    let mut rows: Vec<usize> = bound.order().take(MOST_LISTED).chain(sampled).collect();
    rows.sort_unstable();
    rows.dedup();
    rows
}

impl Report<'_> {
    pub(super) fn explore(&self, page: &mut Page) -> Result<()> {
        let guarantee = self.bound.guarantee();
        page.paragraph(&format!(
            "Choose any set, even after looking: this bound holds for all sets at once. {} {}",
            prose::sentence(&guarantee.to_string()),
            self.remarks.join(" ")
        ));
        let explorer = self.explorer();
        let keys = self.bound.keys();
        let chosen = self.bound.order().take_while(|&row| keys[row] <= explorer.cut_off);
        let found = self.bound.of(&chosen.collect::<Vec<_>>())?;
        let sentence = format!(
            "{}, at least {} of the {} with a p-value of at most {} are true discoveries.",
            explorer.confidence,
            found.true_at_least(),
            found.size(),
            rounded(explorer.cut_off)
        );
        page.explorer(&explorer, &sentence, &still(&explorer));
        Ok(())
    }

    fn effect(&self, row: usize) -> f64 {
        let effects = self.annotations.effects.as_ref().zip(self.rows.binary_search(&row).ok());
        effects.map_or(f64::NAN, |((_, effects), at)| effects[at])
    }

    fn listed(&self, row: usize) -> Listed {
        let (labels, at) = (&self.annotations.labels, self.rows.partition_point(|&it| it < row));
        let adjusted = self.decisions.and_then(|decisions| {
            let tiny = decisions.tiny_adjusted.binary_search_by_key(&row, |tiny| tiny.0);
            Some(tiny.map_or(decisions.adjusted?[row], |at| decisions.tiny_adjusted[at].1))
        });
        Listed {
            labels: match labels.is_empty() {
                true => vec![(row + 1).to_string()],
                false => labels.iter().map(|(_, cells)| cells[at].clone()).collect(),
            },
            key: self.bound.keys()[row],
            first_rank: self.bound.first_rank(row),
            effect: self.effect(row),
            adjusted,
            rejected: self.decisions.map(|decisions| decisions.rejected[row]),
        }
    }

    /// Just above the largest p-value that was rejected, or else a customary one.
    fn first_cut_off(&self) -> f64 {
        let decided =
            self.decisions.iter().flat_map(|it| it.rejected.iter().zip(self.bound.keys()));
        match decided.filter(|it| *it.0).map(|it| it.1.max(1e-300)).reduce(f64::max) {
            Some(largest) => {
                let short = |p: f64| rounded(p).parse().unwrap_or(p);
                let digit = 10_f64.powf(largest.log10().floor() - 3.0);
                if short(largest) >= largest {
                    short(largest)
                } else {
                    short(short(largest) + digit)
                }
            }
            None if self.bound.tests() < 1000 => 0.05,
            None => 0.001,
        }
    }

    fn explorer(&self) -> Explorer {
        let (bound, mut bytes) = (&*self.bound, 0);
        let fits = |row: &Listed| {
            bytes += row.size();
            bytes <= MOST_BYTES
        };
        let listed: Vec<Listed> =
            bound.order().take(MOST_LISTED).map(|row| self.listed(row)).take_while(fits).collect();
        let (rows, keys) = (bound.order().len(), bound.keys());
        let unlisted = at_places(bound, sample(rows, SAMPLED)).filter(|it| it.0 >= listed.len());
        let sampled =
            |(place, row)| Sampled { rank: place + 1, key: keys[row], effect: self.effect(row) };
        let Annotations { labels, effects } = &self.annotations;
        Explorer {
            confidence: confidence(bound.guarantee()),
            label_headings: match labels.is_empty() {
                true => vec!["row".into()],
                false => labels.iter().map(|label| label.0.clone()).collect(),
            },
            p_heading: if self.source == Source::Measurements {
                "nominal_p_value"
            } else {
                "p_value"
            }
            .into(),
            effect_heading: effects.as_ref().map(|effects| effects.0.clone()),
            cut_off: self.first_cut_off(),
            rows,
            first_unlisted: bound.order().nth(listed.len()).map(|row| keys[row]),
            sampled: unlisted.map(sampled).collect(),
            listed,
        }
    }
}

/// A sample of the explorer's picture.
fn still(explorer: &Explorer) -> Chart {
    let listed = (1..).zip(&explorer.listed).map(|(rank, row)| Sampled {
        rank,
        key: row.key,
        effect: row.effect,
    });
    let all: Vec<Sampled> = listed.chain(explorer.sampled.iter().copied()).collect();
    let drawn = sample(all.len(), 2500).into_iter().map(|place| all[place]);
    let (selected, others): (Vec<_>, _) = drawn.partition(|row| row.key <= explorer.cut_off);
    let dots = |label, rows: Vec<Sampled>| {
        let across = |row: &Sampled| {
            if explorer.effect_heading.is_some() { row.effect } else { row.rank as f64 }
        };
        Series::new(label, rows.iter().map(|row| (across(row), magnitude(row.key).min(60.0))))
            .as_dots()
    };
    let across = explorer.effect_heading.as_ref().map_or(Axis::log("rank"), Axis::linear);
    let panel = Panel::new(across, Axis::linear("−log10(p-value)").including(0.0))
        .with_series(dots("not selected", others).in_grey())
        .with_series(dots("selected", selected));
    Chart::small("The selected p-values among the others", panel)
}
