//! Adjusted values below the range of doubles, for rules whose levels are proportional to p.
//!
//! A p-value is affected only by those within some thirty powers of ten. So each window of
//! magnitudes is scaled into range with its neighbours, adjusted, and scaled back.

use crate::{PValues, Result};

/// Adjusts sorted values in place, given how many smaller ones precede them.
pub(super) type Window<'a> = &'a dyn Fn(&mut [f64], u64) -> Result<()>;

const WIDTH: f64 = 140.0;
const NEIGHBOURS: f64 = 40.0;
/// The log10 that a window's smallest value is scaled to.
const SCALED_TO: f64 = -250.0;
/// The stand-ins cannot disturb the adjusted values of p-values above this.
const UNDISTURBED: f64 = -270.0;

/// Corrects `adjusted`, which was computed from stand-ins, and returns the values still too small.
pub(super) fn refine(
    p_values: &PValues<'_>,
    adjusted: &mut [f64],
    window: Window<'_>,
) -> Result<Vec<(usize, f64)>> {
    let (top, mut known) =
        (10_f64.powf(UNDISTURBED + NEIGHBOURS), p_values.tiny().iter().peekable());
    let small = p_values.values().iter().enumerate().filter(|(_, p)| **p <= top);
    let mut logs: Vec<(usize, f64)> = small
        .map(|(index, p)| {
            known.next_if(|tiny| tiny.0 == index).map_or((index, p.abs().log10()), |tiny| *tiny)
        })
        .collect();
    logs.sort_by(|a, b| a.1.total_cmp(&b.1));

    let mut tiny = Vec::new();
    let mut start = logs.partition_point(|entry| entry.1.is_infinite());
    while let Some(&(_, base)) = logs.get(start).filter(|entry| entry.1 < UNDISTURBED) {
        let up_to = |offset: f64| logs.partition_point(|entry| entry.1 - base <= offset);
        let (first, end) = (up_to(-NEIGHBOURS), up_to(WIDTH));
        let scale = |entry: &(usize, f64)| 10_f64.powf(entry.1 - base) * 10_f64.powf(SCALED_TO);
        let mut scaled: Vec<f64> =
            logs[first..up_to(WIDTH + NEIGHBOURS)].iter().map(scale).collect();
        window(&mut scaled, first as u64)?;
        for (&(index, own), value) in logs[start..end].iter().zip(&scaled[start - first..]) {
            // A result of 1 comes from an infinite weight, which does not scale.
            if own < UNDISTURBED && *value < 1.0 {
                let log = base + (value / 10_f64.powf(SCALED_TO)).log10();
                adjusted[index] = 10_f64.powf(log).max(f64::MIN_POSITIVE);
                if adjusted[index] == f64::MIN_POSITIVE {
                    tiny.push((index, log));
                }
            }
        }
        start = end;
    }
    tiny.sort_by_key(|entry| entry.0);
    Ok(tiny)
}
