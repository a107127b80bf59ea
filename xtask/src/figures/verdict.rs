//! Judges a claim from the data, allowing for Monte Carlo error and for the number of points.

use anyhow::{Context, Result, ensure};
use manytests_procedures::{Sides, Statistic};

use super::ALPHA;
use super::plot::{Plot, Point};
use super::sweep::BATCHES;

/// The chance that noise puts any of one claim's points outside its interval.
pub const RISK: f64 = 0.01;
/// No simulation can show that a rate of exactly α is at most α, only that it is below α plus this.
pub const LEVEL_MARGIN: f64 = ALPHA / 20.0;
/// A rate this many standard errors above α is in doubt, even if it is within the margin.
pub const DOUBT: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    TooClose,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Holds, Self::Fails, Self::TooClose];

    pub fn words(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "does not hold",
            Self::TooClose => "too close to call",
        }
    }

    fn of_every_point(is_any_refuted: bool, are_all_shown: bool) -> Self {
        match (is_any_refuted, are_all_shown) {
            (true, _) => Self::Fails,
            (false, true) => Self::Holds,
            (false, false) => Self::TooClose,
        }
    }
}

/// A verdict and the numbers behind it.
pub struct Finding {
    pub verdict: Verdict,
    pub numbers: String,
}

impl Finding {
    pub fn exact(holds: bool, numbers: String) -> Self {
        Self { verdict: if holds { Verdict::Holds } else { Verdict::Fails }, numbers }
    }
}

/// An estimate, and where in the figure it lies.
struct Reading {
    value: f64,
    error: f64,
    place: String,
}

impl Reading {
    fn new(plot: &Plot, label: &str, x: f64, (value, error): (f64, f64)) -> Self {
        Self { value, error, place: format!("`{label}`, {}, {} = {x}", plot.title, plot.across) }
    }

    fn describe(&self) -> String {
        format!("{:.5} ± {:.5} ({})", self.value, self.error, self.place)
    }
}

/// Readings with simultaneous intervals, from the least value to the greatest.
struct Intervals {
    readings: Vec<Reading>,
    width: f64,
}

impl Intervals {
    fn new(mut readings: Vec<Reading>) -> Result<Self> {
        ensure!(!readings.is_empty(), "a claim covers no points");
        readings.sort_by(|a, b| a.value.total_cmp(&b.value));
        let statistic = Statistic::t((BATCHES - 1) as f64, Sides::Two)?;
        Ok(Self { width: statistic.cutoff(RISK / readings.len() as f64)?, readings })
    }

    fn count_above(&self, bound: f64) -> usize {
        self.readings.iter().filter(|each| each.value - self.width * each.error > bound).count()
    }

    fn count_below(&self, bound: f64) -> usize {
        self.readings.iter().filter(|each| each.value + self.width * each.error < bound).count()
    }
}

fn points<'a>(plot: &'a Plot, label: &str) -> Result<&'a [Point]> {
    Ok(&plot.curve(label).with_context(|| format!("{} lacks {label}", plot.title))?.points)
}

/// Whether the error rate of each of `labels` is at most α at every point.
pub fn keeps_level(plots: &[Plot], labels: &[&str]) -> Result<Finding> {
    let mut readings = Vec::new();
    for plot in plots {
        for label in labels {
            for point in points(plot, label)? {
                let estimate = (point.y, point.standard_error.unwrap_or(0.0));
                readings.push(Reading::new(plot, label, point.x, estimate));
            }
        }
    }
    let rates = Intervals::new(readings)?;
    let (above, total) = (rates.count_above(ALPHA), rates.readings.len());
    let is_in_doubt = rates.readings.iter().any(|rate| rate.value - DOUBT * rate.error > ALPHA);
    let highest = rates.readings[total - 1].describe();
    Ok(Finding {
        verdict: Verdict::of_every_point(
            above > 0,
            !is_in_doubt && rates.count_below(ALPHA + LEVEL_MARGIN) == total,
        ),
        numbers: format!("clearly above α at {above} of {total} points; highest {highest}"),
    })
}

/// Whether the error rate of `label` is above α at some point.
pub fn exceeds_level(plots: &[Plot], label: &str) -> Result<Finding> {
    let kept = keeps_level(plots, &[label])?;
    let verdict = match kept.verdict {
        Verdict::Holds => Verdict::Fails,
        Verdict::Fails => Verdict::Holds,
        Verdict::TooClose => Verdict::TooClose,
    };
    Ok(Finding { verdict, ..kept })
}

/// Whether `leader` is above each of `rivals` at every point.
pub fn leads(plots: &[Plot], leader: &str, rivals: &[&str]) -> Result<Finding> {
    let mut readings = Vec::new();
    for plot in plots {
        for rival in rivals {
            for (first, second) in points(plot, leader)?.iter().zip(points(plot, rival)?) {
                let mut reading = Reading::new(plot, rival, first.x, difference(first, second));
                reading.place.insert_str(0, "over ");
                readings.push(reading);
            }
        }
    }
    let gaps = Intervals::new(readings)?;
    let (ahead, behind, total) =
        (gaps.count_above(0.0), gaps.count_below(0.0), gaps.readings.len());
    let (least, most) = (gaps.readings[0].describe(), gaps.readings[total - 1].value);
    Ok(Finding {
        verdict: Verdict::of_every_point(behind > 0, ahead == total),
        numbers: format!(
            "clearly ahead in {ahead} of {total} comparisons and behind in {behind}; \
             greatest lead {most:.5}, least {least}"
        ),
    })
}

/// The difference of two estimates from the same draws, and its standard error.
fn difference(first: &Point, second: &Point) -> (f64, f64) {
    let (mean, count) = (first.y - second.y, first.batches.len() as f64);
    let squares: f64 =
        first.batches.iter().zip(&second.batches).map(|(a, b)| (a - b - mean).powi(2)).sum();
    (mean, (squares / (count * (count - 1.0))).sqrt())
}

#[cfg(test)]
mod tests {
    use super::super::plot::Curve;
    use super::Verdict::{Fails, Holds, TooClose};
    use super::*;

    /// Points whose batches alternate `swing` above and below each value.
    fn curve(label: &str, values: &[f64], swing: f64) -> Curve {
        let point = |&y: &f64| Point {
            x: 0.0,
            y,
            standard_error: Some(swing.abs() / ((BATCHES - 1) as f64).sqrt()),
            batches: (0..BATCHES)
                .map(|at| if at % 2 == 0 { y + swing } else { y - swing })
                .collect(),
        };
        Curve { label: label.to_owned(), points: values.iter().map(point).collect() }
    }

    fn figure(curves: Vec<Curve>) -> [Plot; 1] {
        [Plot { title: String::new(), across: "", up: "", is_log: false, level: None, curves }]
    }

    /// The verdicts on keeping and on exceeding α, at a standard error of 0.0007.
    fn level(rates: &[f64]) -> (Verdict, Verdict) {
        let plots = figure(vec![curve("a", rates, 0.0049)]);
        (keeps_level(&plots, &["a"]).unwrap().verdict, exceeds_level(&plots, "a").unwrap().verdict)
    }

    fn lead(first: (&[f64], f64), second: (&[f64], f64)) -> Verdict {
        let plots = figure(vec![curve("a", first.0, first.1), curve("b", second.0, second.1)]);
        leads(&plots, "a", &["b"]).unwrap().verdict
    }

    #[test]
    fn the_worst_point_decides_a_level() {
        assert_eq!(level(&[0.01, 0.05]), (Holds, Fails));
        assert_eq!(level(&[0.01, 0.051]), (TooClose, TooClose));
        assert_eq!(level(&[0.01, 0.051, 0.06]), (Fails, Holds));
    }

    #[test]
    fn more_points_need_stronger_evidence() {
        let mut rates = vec![0.0522];
        assert_eq!(level(&rates).0, Fails);
        rates.extend([0.01; 99]);
        assert_eq!(level(&rates).0, TooClose);
    }

    #[test]
    fn the_margin_does_not_excuse_a_suspect_point() {
        let verdict = |highest| {
            let rates = [&[highest][..], &[0.01; 99]].concat();
            keeps_level(&figure(vec![curve("a", &rates, 0.0007)]), &["a"]).unwrap().verdict
        };
        assert_eq!([0.0502, 0.05035, 0.0506].map(verdict), [Holds, TooClose, Fails]);
    }

    #[test]
    fn a_lead_must_be_clear_at_every_point() {
        assert_eq!(lead((&[0.5, 0.6], 0.01), (&[0.4, 0.5], 0.0)), Holds);
        assert_eq!(lead((&[0.5, 0.6], 0.01), (&[0.4, 0.7], 0.0)), Fails);
        assert_eq!(lead((&[0.5, 0.6], 0.01), (&[0.4, 0.601], 0.0)), TooClose);
        assert_eq!(lead((&[0.5], 0.01), (&[0.5], 0.01)), TooClose);
    }

    #[test]
    fn shared_noise_cancels() {
        assert_eq!(lead((&[0.501], 0.1), (&[0.5], 0.1)), Holds);
        assert_eq!(lead((&[0.501], 0.1), (&[0.5], -0.1)), TooClose);
    }

    #[test]
    fn a_claim_without_data_is_an_error() {
        let plots = figure(vec![curve("a", &[], 0.0)]);
        assert!(keeps_level(&plots, &["a"]).is_err());
        assert!(keeps_level(&plots, &["b"]).is_err());
    }
}
