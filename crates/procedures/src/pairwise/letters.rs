//! The compact letter display (Piepho, 2004).

use super::Comparisons;
use crate::{Error, Outcome, Result};

/// For each letter, the groups that have it. Two share one exactly if they are `alike`.
///
/// Each pair that lacks a letter starts one, which spreads as far as it can. Then a group gives up
/// any letter that it does not need.
fn letter_sets(order: &[usize], alike: &[Vec<bool>]) -> Vec<Vec<usize>> {
    let (mut sets, mut shared) =
        (Vec::<Vec<usize>>::new(), vec![vec![0; order.len()]; order.len()]);
    for (place, &first) in order.iter().enumerate() {
        // A group is alike itself, which gives it a letter if nothing else has.
        for &second in order[place + 1..].iter().chain([&first]) {
            if !alike[first][second] || shared[first][second] > 0 {
                continue;
            }
            let mut set = if first == second { vec![first] } else { vec![first, second] };
            for &other in order {
                if !set.contains(&other) && set.iter().all(|&member| alike[member][other]) {
                    set.push(other);
                }
            }
            set.iter().for_each(|&a| set.iter().for_each(|&b| shared[a][b] += 1));
            sets.push(set);
        }
    }
    for set in &mut sets {
        while let Some(spare) = set.iter().position(|&a| set.iter().all(|&b| shared[a][b] > 1)) {
            let leaving = set.remove(spare);
            shared[leaving][leaving] -= 1;
            for &member in set.iter() {
                shared[leaving][member] -= 1;
                shared[member][leaving] -= 1;
            }
        }
    }
    sets.retain(|set| !set.is_empty());
    sets.sort_by_key(|set| order.iter().map(|group| !set.contains(group)).collect::<Vec<_>>());
    sets
}

impl Comparisons {
    /// Letters for each group, such that two groups share one exactly when their comparison is not
    /// rejected. The largest mean has "a", and no group could do without any of its letters.
    ///
    /// ```
    /// use manytests_procedures::pairwise::Comparisons;
    ///
    /// let comparisons = Comparisons::all_pairs(&[[1.0, 2.0, 3.0], [3.0, 4.0, 5.0], [5.0, 6.0, 7.0]])?;
    /// assert_eq!(comparisons.letters(&comparisons.tukey(0.05)?)?, ["b", "ab", "a"]);
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the comparisons are against a reference, or the outcome is of others.
    pub fn letters(&self, outcome: &Outcome) -> Result<Vec<String>> {
        if self.reference.is_some() || outcome.rejected().len() != self.contrasts().len() {
            return Err(Error::InvalidData(
                "letters need the outcome of comparing all pairs".into(),
            ));
        }
        let means = self.means();
        let mut alike = vec![vec![true; means.len()]; means.len()];
        for (contrast, &is_rejected) in self.contrasts().iter().zip(outcome.rejected()) {
            alike[contrast.group][contrast.baseline] = !is_rejected;
            alike[contrast.baseline][contrast.group] = !is_rejected;
        }
        let mut order: Vec<usize> = (0..means.len()).collect();
        order.sort_by(|&a, &b| means[b].total_cmp(&means[a]));
        // Past 52, each is still one character.
        let alphabet =
            ('a'..='z').chain('A'..='Z').chain(('à'..=char::MAX).filter(|it| it.is_lowercase()));
        let mut letters = vec![String::new(); means.len()];
        for (set, letter) in letter_sets(&order, &alike).into_iter().zip(alphabet) {
            set.into_iter().for_each(|group| letters[group].push(letter));
        }
        Ok(letters)
    }
}

#[cfg(test)]
#[test]
fn letters_are_right_and_none_is_spare_on_random_patterns() {
    for seed in 0..600_u64 {
        let (count, share) = (if seed < 5 { 63 } else { 1 + seed as usize % 12 }, 1 + seed % 9);
        let is_alike = |a: usize, b: usize| {
            a == b
                || crate::numerics::seeds::scrambled(seed << 20 | (a.min(b) * 64 + a.max(b)) as u64)
                    % 10
                    < share
        };
        let alike: Vec<Vec<bool>> =
            (0..count).map(|a| (0..count).map(|b| is_alike(a, b)).collect()).collect();
        let sets = letter_sets(&(0..count).rev().collect::<Vec<_>>(), &alike);
        let shared = |a, b| sets.iter().filter(|set| set.contains(&a) && set.contains(&b)).count();
        assert!(
            (0..count).all(|a| (0..count).all(|b| (shared(a, b) > 0) == alike[a][b])),
            "{seed}"
        );
        assert!(
            sets.iter().all(|set| set.iter().all(|&a| set.iter().any(|&b| shared(a, b) == 1))),
            "{seed}"
        );
    }
}
