//! The counts behind Korn's step-down.

use std::ops::Range;

use multiversion::multiversion;

use crate::Result;
use crate::engine::parallel;
use crate::numerics::formulas::SubsetPower;
use crate::permutation::rows::{Rows, STRIP_ROWS, add_counts, count_reaching};

/// Subsets are enumerated through rank j while binom(j + 1, k) × relabellings stays below this,
const MOST_WORK: f64 = 1e9;
/// and while the statistics kept for that purpose number fewer than this.
const MOST_KEPT: usize = 20_000_000;

/// By rank, numbers of relabellings.
pub(in crate::permutation) struct Counts {
    pub own: Vec<u32>,
    pub adjusted: Vec<u32>,
    pub conservative_from: Option<usize>,
}

/// By rank, the relabellings that reach the threshold.
struct Tally {
    own: Vec<u32>,
    /// With each relabelling's own worst subset: the change from the rank before, which may wrap.
    family_steps: Vec<u32>,
    /// For each relabelling, the statistics of the enumerated ranks and the k largest of the rest.
    kept: Vec<f64>,
    scratch: Vec<f64>,
}

pub(in crate::permutation) fn step_down(rows: &Rows<'_>, k: usize) -> Result<Counts> {
    let (tests, enumerated) = (rows.order.len(), rows.ranks_to_enumerate(k)?);
    let Tally { own, family_steps: mut family, kept, .. } = rows.tally(k, enumerated)?;
    (1..tests).for_each(|rank| family[rank] = family[rank].wrapping_add(family[rank - 1]));
    let worst = parallel::map(k..enumerated, |rank| Ok(rows.worst_subset(k, rank, &kept)))?;
    family.iter_mut().skip(k).zip(worst).for_each(|(count, worst)| *count = worst);

    // The observed labelling always counts, even for the k − 1 most extreme features.
    let mut most = 1;
    let adjusted = (0..tests).map(|rank| {
        // Tied features take the count of the first, whose set holds them all.
        if rank == 0 || rows.thresholds[rank] != rows.thresholds[rank - 1] {
            most = most.max(family[rank]);
        }
        most
    });
    let conservative_from = (k > 1 && enumerated.max(k) < tests).then_some(enumerated.max(k) + 1);
    Ok(Counts { own, adjusted: adjusted.collect(), conservative_from })
}

/// How far back a row has been counted.
#[derive(Clone, Copy)]
struct Stretch {
    /// The largest statistic so far, and one past its rank.
    most: f64,
    end: usize,
}

/// Counts each row at each rank whose threshold is reached by `kth`, and by a statistic from that rank
/// on. The `tile` has some `ranks` of as many rows as there are `stretches`; later ranks must come first.
///
/// The largest statistic from a rank on seldom changes, and the thresholds fall, so each stretch
/// between changes counts over one range of ranks.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn count_tile(
    thresholds: &[f64],
    ranks: Range<usize>,
    tile: &[f64],
    kth: f64,
    stretches: &mut [Stretch],
    tally: &mut Tally,
) {
    const STRIDE: usize = 64;
    let mut count_stretch = |start: usize, Stretch { most, end }: Stretch| {
        let first = start + thresholds[start..end].partition_point(|&it| it > most.min(kth));
        tally.family_steps[first] = tally.family_steps[first].wrapping_add(1);
        tally.family_steps[end] = tally.family_steps[end].wrapping_sub(1);
    };
    for (row, stretch) in tile.chunks(ranks.len()).zip(stretches) {
        count_reaching(row, &thresholds[ranks.clone()], &mut tally.own[ranks.clone()]);
        for (index, chunk) in row.chunks(STRIDE).enumerate().rev() {
            let most = stretch.most;
            if !chunk.iter().fold(false, |any, &value| any | (value > most)) {
                continue;
            }
            for (offset, &value) in chunk.iter().enumerate().rev() {
                if value > stretch.most {
                    let start = ranks.start + index * STRIDE + offset + 1;
                    count_stretch(start, *stretch);
                    *stretch = Stretch { most: value, end: start };
                }
            }
        }
        if ranks.start == 0 {
            count_stretch(0, *stretch);
        }
    }
}

impl Rows<'_> {
    fn ranks_to_enumerate(&self, k: usize) -> Result<usize> {
        let mut ranks = 0;
        for next in (k + 1..=self.order.len()).take_while(|_| (2..=1000).contains(&k)) {
            let subsets = SubsetPower { size: next as u64 + 1, k: k as u64 }.at(1.0)?;
            if subsets * self.count.max(100) as f64 > MOST_WORK
                || (next + k) * self.count > MOST_KEPT
            {
                break;
            }
            ranks = next;
        }
        Ok(ranks)
    }

    fn tally(&self, k: usize, enumerated: usize) -> Result<Tally> {
        let zeros = |length| vec![0; length];
        let tests = self.order.len();
        let empty = || Tally {
            own: zeros(tests),
            family_steps: zeros(tests + 1),
            kept: Vec::new(),
            scratch: Vec::new(),
        };
        let unread = Stretch { most: f64::NEG_INFINITY, end: tests };
        let count_row = |tally: &mut Tally, row: &[f64]| {
            let kth =
                if k == 1 { f64::INFINITY } else { largest(row, k, &mut tally.scratch)[k - 1] };
            count_tile(&self.thresholds, 0..tests, row, kth, &mut [unread], tally);
            if enumerated > 0 {
                tally.kept.extend_from_slice(&row[..enumerated]);
                tally.kept.extend_from_slice(largest(&row[enumerated..], k, &mut tally.scratch));
            }
            Ok(())
        };
        let runs = match self.strips.as_ref().filter(|_| k == 1) {
            None => self.fold(empty, count_row)?,
            Some(strips) => self.fold_ranges(STRIP_ROWS, empty, |tally, rows, _| {
                let mut stretches = vec![unread; rows.len()];
                strips(rows, &mut |ranks, tile| {
                    count_tile(&self.thresholds, ranks, tile, f64::INFINITY, &mut stretches, tally);
                });
                Ok(())
            })?,
        };
        Ok(runs.into_iter().fold(empty(), |mut sum, run| {
            add_counts(&mut sum.own, &run.own);
            add_counts(&mut sum.family_steps, &run.family_steps);
            sum.kept.extend(run.kept);
            sum
        }))
    }

    /// The count at `rank`, from 0, for the worst k − 1 of the features before it.
    fn worst_subset(&self, k: usize, rank: usize, kept: &[f64]) -> u32 {
        let reaching =
            |values: &[f64]| values.iter().filter(|&&value| value >= self.thresholds[rank]).count();
        let (mut certain, mut lacking, mut helps) = (0, Vec::new(), vec![Vec::new(); rank]);
        for row in kept.chunks(kept.len() / self.count) {
            let (before, after) = (reaching(&row[..rank]), reaching(&row[rank..]));
            if after >= k {
                certain += 1;
            } else if after > 0 && before + after >= k {
                lacking.push((k - after) as i16);
                helps.iter_mut().zip(row).for_each(|(help, &value)| {
                    help.push(i16::from(value >= self.thresholds[rank]))
                });
            }
        }
        certain + most_completed(&mut lacking, &helps, k - 1)
    }
}

/// The `k` largest values, or all if there are fewer; the k-th largest comes last.
fn largest<'a>(values: &[f64], k: usize, scratch: &'a mut Vec<f64>) -> &'a [f64] {
    let mut floor = f64::NEG_INFINITY;
    let keep_k = |scratch: &mut Vec<f64>| {
        if scratch.len() >= k {
            scratch.select_nth_unstable_by(k - 1, |a, b| b.total_cmp(a));
            scratch.truncate(k);
        }
    };
    scratch.clear();
    for &value in values {
        if value >= floor {
            scratch.push(value);
            if scratch.len() >= 4 * k {
                keep_k(scratch);
                floor = scratch[k - 1];
            }
        }
    }
    keep_k(scratch);
    scratch
}

/// The most relabellings whose shortfall some `picks` of the features make up.
fn most_completed(lacking: &mut [i16], helps: &[Vec<i16>], picks: usize) -> u32 {
    if picks == 0 || lacking.is_empty() {
        return lacking.iter().map(|&short| u32::from(short <= 0)).sum();
    }
    let mut most = 0;
    for first in 0..=helps.len() - picks {
        lacking.iter_mut().zip(&helps[first]).for_each(|(short, help)| *short -= help);
        most = most.max(most_completed(lacking, &helps[first + 1..], picks - 1));
        lacking.iter_mut().zip(&helps[first]).for_each(|(short, help)| *short += help);
    }
    most
}

#[cfg(all(test, feature = "rand"))]
#[test]
fn strips_count_as_whole_rows_do() -> Result<()> {
    use crate::permutation::{Design, Experiment};
    // Whole numbers tie, and no size is a multiple of a strip's.
    let cell =
        |at: u64| (crate::numerics::seeds::scrambled(at) % 5 + at % 11 / 6 * (at / 11 % 7)) as f64;
    let values: Vec<f64> = (0..11 * 501).map(cell).collect();
    let design = Design::groups(&[0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1])?;
    Experiment::new(&values, design)?.with_permutations(301).scored(false, |mut scored, _| {
        let in_strips = step_down(&scored.rows, 1)?;
        assert!(scored.rows.strips.take().is_some());
        let whole = step_down(&scored.rows, 1)?;
        assert!(whole.adjusted.first() < whole.adjusted.last());
        assert_eq!((in_strips.own, in_strips.adjusted), (whole.own, whole.adjusted));
        Ok(())
    })
}
