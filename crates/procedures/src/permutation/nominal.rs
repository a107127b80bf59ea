//! Puts features with different degrees of freedom on one scale: −ln of the nominal p-value.
//!
//! Any rising map that is fixed for each feature keeps a test exact. So a table serves, which is
//! far quicker than a tail.

use super::statistics::{Law, NO_SCORE};
use crate::Result;
use crate::engine::parallel;

/// The nodes are evenly spaced in the bits of 1 − |score|, with 64 to each halving.
const SPACING: u32 = 46;
const NODES: u64 = 40 * 64;

pub(super) struct NominalScale {
    tables: Vec<Vec<f64>>,
    /// By feature.
    table_of: Vec<u32>,
}

fn table(law: Law) -> Result<Vec<f64>> {
    let law = Law { is_one_sided: false, ..law };
    let (mut values, mut last_decay) = (vec![0.0_f64], 0.0);
    for node in 1..=NODES + 1 {
        let gap = f64::from_bits(1_f64.to_bits() - (node << SPACING));
        let (tail, last) = (law.tail(1.0 - gap)?, values[values.len() - 1]);
        // Where the tail underflows, it falls as the density does.
        let decay = 0.5
            * law.residual_df
            * libm::log1p((1.0 - gap) / gap * law.tested_df as f64 / law.residual_df);
        values.push(if tail > 1e-290 {
            (-libm::log(tail)).max(last + 1e-12)
        } else {
            last + decay - last_decay
        });
        last_decay = decay;
    }
    Ok(values.into_iter().map(|value| value.min(1e-3 * value - libm::log(law.floor))).collect())
}

impl NominalScale {
    /// `None` if the features share one law, so that their scores compare as they are.
    pub fn new(laws: &[Option<Law>]) -> Result<Option<Self>> {
        let (distinct, places) = Law::distinct(&laws.iter().flatten().copied().collect::<Vec<_>>());
        if distinct.len() < 2 {
            return Ok(None);
        }
        let mut places = places.into_iter();
        let table_of =
            laws.iter().map(|law| law.and_then(|_| places.next()).unwrap_or(0)).collect();
        Ok(Some(Self { tables: parallel::map(distinct, table)?, table_of }))
    }

    /// It keeps the sign of a one-sided score.
    #[inline]
    pub fn of(&self, feature: usize, score: f64) -> f64 {
        if score <= NO_SCORE {
            return f64::MIN;
        }
        let steps =
            (1_f64.to_bits() - (1.0 - score.abs()).max(0.0).to_bits()).min(NODES << SPACING);
        let (node, share) = (
            (steps >> SPACING) as usize,
            (steps % (1 << SPACING)) as i64 as f64 / (1_u64 << SPACING) as f64,
        );
        let table = &self.tables[self.table_of[feature] as usize];
        (table[node] + share * (table[node + 1] - table[node])).copysign(score)
    }
}

#[cfg(test)]
#[test]
fn the_scale_is_the_nominal_p_value() -> Result<()> {
    let laws = [2.0, 38.0, 5000.0].map(|residual_df| Law {
        tested_df: 1,
        residual_df,
        is_one_sided: false,
        floor: 0.0,
    });
    let scale = NominalScale::new(&laws.map(Some))?.unwrap();
    for (feature, law) in laws.iter().enumerate() {
        let score = |t: f64| t * t / (1.0 + t * t);
        for t in [1.0, 2.5, 7.0, 30.0] {
            assert!((scale.of(feature, score(t)) / -law.tail(score(t))?.ln() - 1.0).abs() < 1e-3);
        }
        assert!(
            (1..5000).map(|t| scale.of(feature, score(f64::from(t)))).is_sorted_by(|a, b| a < b)
        );
    }
    Ok(())
}
