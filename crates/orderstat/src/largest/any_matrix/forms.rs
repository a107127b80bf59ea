//! Recognises the matrices whose law has a quadrature.

use crate::{ManyToOne, Result, Sides, StudentisedRange};

/// Correlations this close are equal on paper.
const ROUNDING: f64 = 1e-10;

#[derive(Debug, Clone)]
pub(super) enum Form {
    /// Every difference of some independent means of one variance, as in Tukey's test.
    Range(StudentisedRange),
    /// Each correlation is the product of two of these loadings, as in Dunnett's test.
    Product(Vec<f64>, ManyToOne),
    Other,
}

impl Form {
    pub fn of(size: usize, correlations: &[f64], sides: Sides) -> Result<Self> {
        let entry = |a: usize, b: usize| correlations[a * size + b];
        // With two sides a statistic's sign does not matter.
        let loadings = loadings(size, entry)
            .filter(|all| sides == Sides::Two || all.iter().all(|&it| it >= -ROUNDING));
        if let Some(loadings) = loadings {
            let loadings: Vec<f64> = loadings.into_iter().map(f64::abs).collect();
            let law = ManyToOne::of_loadings(&loadings, sides);
            return Ok(Self::Product(loadings, law));
        }
        let groups = (3..=size).find(|groups| groups * (groups - 1) / 2 == size);
        Ok(
            match groups.filter(|&groups| sides == Sides::Two && is_all_pairs(groups, size, entry))
            {
                Some(groups) => Self::Range(StudentisedRange::new(groups as u64)?),
                None => Self::Other,
            },
        )
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// Any three correlated statistics fix the loadings, if there are any.
fn loadings(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<f64>> {
    let strongest =
        pairs(size).max_by(|&(a, b), &(c, d)| entry(a, b).abs().total_cmp(&entry(c, d).abs()));
    let Some((a, b)) = strongest.filter(|&(a, b)| entry(a, b).abs() > ROUNDING) else {
        return Some(vec![0.0; size]);
    };
    let others = (0..size).filter(|&c| c != a && c != b && entry(b, c).abs() > ROUNDING);
    let third = others.max_by(|&c, &d| entry(b, c).abs().total_cmp(&entry(b, d).abs()));
    let first = third.map_or(entry(a, b).abs(), |c| entry(a, b) * entry(a, c) / entry(b, c)).sqrt();
    let loadings: Vec<f64> =
        (0..size).map(|at| if at == a { first } else { entry(a, at) / first }).collect();
    let fits = |(a, b): (usize, usize)| (loadings[a] * loadings[b] - entry(a, b)).abs() <= ROUNDING;
    (loadings.iter().all(|it| it.abs() < 1.0 - 1e-6) && pairs(size).all(fits)).then_some(loadings)
}

/// Tries to name the two means of each statistic, and then checks every correlation against those.
fn is_all_pairs(groups: usize, size: usize, entry: impl Fn(usize, usize) -> f64) -> bool {
    let is = |value: f64, wanted: f64| (value - wanted).abs() <= ROUNDING;
    // The statistics that share one mean with the first, each signed so that it is that mean less another.
    let mut star = vec![(0, 1.0)];
    for at in 1..size {
        let sign = entry(0, at).signum();
        if star.iter().all(|&(other, its_sign)| is(sign * its_sign * entry(at, other), 0.5)) {
            star.push((at, sign));
        }
    }
    // Twice a statistic's correlations with those are its weight on the shared mean, less that on each other.
    let weights = |at: usize| {
        let twice: Vec<f64> =
            star.iter().map(|&(other, sign)| (2.0 * sign * entry(at, other)).round()).collect();
        let shared = (twice.iter().sum::<f64>() / groups as f64).round();
        let all: Vec<f64> =
            [shared].into_iter().chain(twice.iter().map(|it| shared - it)).collect();
        all.iter().position(|&it| it == 1.0).zip(all.iter().position(|&it| it == -1.0))
    };
    let Some(means) =
        (0..size).map(weights).collect::<Option<Vec<_>>>().filter(|_| star.len() == groups - 1)
    else {
        return false;
    };
    let agrees = |(a, b): (usize, usize)| {
        let ((plus, minus), (other_plus, other_minus)) = (means[a], means[b]);
        let shared = f64::from(plus == other_plus) + f64::from(minus == other_minus)
            - f64::from(plus == other_minus)
            - f64::from(minus == other_plus);
        shared.abs() < 2.0 && is(entry(a, b), shared / 2.0)
    };
    pairs(size).all(agrees)
}
