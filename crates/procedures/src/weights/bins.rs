//! Groups of tests with a like covariate. They must depend on no p-value, only on which are missing.
//! People sort their files by p, so that rules out the order of the rows too.

use std::collections::HashMap;

use crate::{Error, Result};

/// The tests in each bin of a numeric covariate, until there are [`MOST_RANGES`].
pub(super) const TESTS_IN_RANGE: usize = 500;
const MOST_RANGES: usize = 100;
/// Rarer labels share one bin.
const TESTS_WITH_LABEL: usize = 50;
/// The commonest labels have a bin each, and so do all that tie with the last of them,
const COMMON_LABELS: usize = 255;
/// unless that would make more than this.
const MOST_LABELS: usize = 4095;

pub(super) struct Bins {
    /// Any value where the p-value is missing.
    pub of_test: Vec<u16>,
    pub count: usize,
    /// Whether neighbouring bins are alike.
    pub are_ordered: bool,
}

impl Bins {
    /// Ranges with about as many tests each. Equal values are never split.
    pub fn of_numbers(values: &[f64], p_values: &[f64], tests: usize) -> Result<Self> {
        let present = || (0..values.len()).filter(|&index| !p_values[index].is_nan());
        if let Some(index) = present().find(|&index| values[index].is_nan()) {
            let range = "given for every p-value";
            return Err(Error::Value { what: "covariate", index, value: f64::NAN, range });
        }
        let stride = (tests >> 16) | 1;
        let sampled =
            present().step_by(if stride > 1 && is_ordered(p_values) { 1 } else { stride });
        let mut sample: Vec<f64> = sampled.map(|index| values[index]).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let ranges = (tests / TESTS_IN_RANGE).min(MOST_RANGES);
        let mut starts = Vec::new();
        for place in (1..ranges).map(|range| range * sample.len() / ranges) {
            // Cut at the nearer end of a run of equal values.
            let first = sample.partition_point(|&value| value < sample[place]);
            let end = sample.partition_point(|&value| value <= sample[place]);
            let is_first = first > 0 && (end == sample.len() || place - first <= end - place);
            starts.extend(sample.get(if is_first { first } else { end }));
        }
        starts.dedup();
        let bin = |value: &f64| starts.partition_point(|start: &f64| start <= value) as u16;
        let of_test = values.iter().map(bin).collect();
        Ok(Self { of_test, count: starts.len() + 1, are_ordered: true })
    }

    /// A bin for each common label, and one for all the others.
    pub fn of_labels(labels: &[u32], p_values: &[f64]) -> Self {
        let mut seen: HashMap<u32, (usize, usize)> = HashMap::new();
        for (index, &label) in labels.iter().enumerate().filter(|at| !p_values[at.0].is_nan()) {
            seen.entry(label).or_insert((0, index)).0 += 1;
        }
        // First appearance only numbers the bins, so that sums round alike however the labels are
        // numbered. Counts alone decide which labels have one.
        let mut common: Vec<_> = seen.iter().filter(|(_, at)| at.0 >= TESTS_WITH_LABEL).collect();
        common.sort_unstable_by_key(|(_, at)| std::cmp::Reverse(**at));
        let count_at = |place: usize| common.get(place).map_or(0, |(_, at)| at.0);
        let fewest = count_at(COMMON_LABELS - 1).max(count_at(MOST_LABELS) + 1);
        let kept = common.iter().take_while(|(_, at)| at.0 >= fewest);
        let own: HashMap<u32, u16> = kept.zip(0..).map(|(at, bin)| (*at.0, bin)).collect();
        let others = own.len().min(seen.len().saturating_sub(1)) as u16;
        let of_test = labels.iter().map(|label| *own.get(label).unwrap_or(&others)).collect();
        Self { of_test, count: usize::from(others) + 1, are_ordered: false }
    }
}

/// Whether neighbouring rows have like p-values, as in a file sorted by p, by a statistic, or within
/// groups. Every n-th row is then no blind sample. In a long file that is not sorted, their
/// correlation is within 0.01 of 0.
fn is_ordered(p_values: &[f64]) -> bool {
    let present = || p_values.iter().filter(|p| !p.is_nan());
    let mean = present().sum::<f64>() / present().count() as f64;
    let products = |lag| -> f64 {
        present().zip(present().skip(lag)).map(|(a, b)| (a - mean) * (b - mean)).sum()
    };
    products(1) > 0.1 * products(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::seeds::scrambled;

    /// Each test's bin, by the first test that shares it, when the rows come in `order`.
    fn partition(order: &[usize], bins: impl Fn(&[usize]) -> Bins) -> Vec<usize> {
        let mut of_test = vec![0; order.len()];
        order.iter().zip(bins(order).of_test).for_each(|(&test, bin)| of_test[test] = bin);
        let mut firsts = HashMap::new();
        (0..).zip(of_test).map(|(test, bin)| *firsts.entry(bin).or_insert(test)).collect()
    }

    #[test]
    fn sorting_by_p_moves_no_test_to_another_bin() {
        let uniform = |key: usize| (scrambled(key as u64) >> 11) as f64 / 2_f64.powi(53);
        let sorted_by = |tests: usize, offset: usize| {
            let mut order: Vec<usize> = (0..tests).collect();
            order.sort_by(|a, b| uniform(a + offset).total_cmp(&uniform(b + offset)));
            order
        };
        let rising = |tests: usize| -> Vec<f64> { (0..tests).map(|at| at as f64 / 3e5).collect() };
        for (labels, bins) in [(270, 270), (4200, 1)] {
            let (tests, p_values) = (labels * 50, rising(labels * 50));
            let of_labels = |order: &[usize]| {
                let codes: Vec<u32> = order.iter().map(|test| (test % labels) as u32).collect();
                let found = Bins::of_labels(&codes, &p_values);
                assert_eq!(found.count, bins);
                found
            };
            let [a, b] = [1, 1 << 20].map(|it| partition(&sorted_by(tests, it), of_labels));
            assert!(a == b, "{labels} labels");
        }
        let (tests, p_values) = (140_000, rising(140_000));
        let of_numbers = |order: &[usize]| {
            let values: Vec<f64> = order.iter().map(|&test| test as f64).collect();
            Bins::of_numbers(&values, &p_values, tests).unwrap()
        };
        let [a, b] = [1, 1 << 20].map(|it| partition(&sorted_by(tests, it), of_numbers));
        assert!(a == b);
        assert!(!is_ordered(&(0..tests).map(uniform).collect::<Vec<_>>()));
    }
}
