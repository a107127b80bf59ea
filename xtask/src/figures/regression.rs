//! Sets a quick run beside the gallery, which a full run wrote.

use anyhow::{Context, Result, bail, ensure};

use super::exhibit::{Body, Exhibit};
use super::plot::Figure;
use super::verdict::Verdict;
use super::{FULL_REPLICATIONS, QUICK_REPLICATIONS, gallery};

/// A simulated point may stray this many of the quick run's standard errors.
const STRAY: f64 = 5.0;

/// `page` is the gallery, and `csv` reads the points that go with it.
pub fn check(
    name: &str,
    exhibit: &Exhibit,
    page: &str,
    csv: impl FnOnce() -> std::io::Result<String>,
) -> Result<()> {
    let section = gallery::find_section(page, name).context("the gallery lacks it")?;
    let kept = gallery::verdicts(section);
    ensure!(kept.len() == exhibit.claims.len(), "the gallery has other claims");
    for (claim, kept) in exhibit.claims.iter().zip(kept) {
        // Few replications settle less than many do, but may not settle a claim in another way.
        let found = claim.finding.verdict;
        if found != kept && found != Verdict::TooClose {
            bail!(
                "\"{}\" now {}; the gallery has: {}",
                claim.statement,
                found.words(),
                kept.words()
            );
        }
    }
    match &exhibit.body {
        Body::Figure(figure) => check_points(figure, &csv()?),
        Body::Table(_) => Ok(()),
    }
}

/// These catch a change in a claim that is too close for a quick run to call.
fn check_points(figure: &Figure, kept: &str) -> Result<()> {
    /// A row's place, value and standard error.
    fn parts(row: &str) -> (&str, f64, Option<f64>) {
        let mut cells = row.rsplitn(3, ',');
        let [error, y] = [(); 2].map(|()| cells.next().and_then(|cell| cell.parse().ok()));
        (cells.next().unwrap_or_default(), y.unwrap_or(f64::NAN), error)
    }
    let (found, quick) = (figure.to_csv(), QUICK_REPLICATIONS as f64);
    ensure!(found.lines().count() == kept.lines().count(), "the gallery has other points");
    for ((place, y, _), (kept_place, kept, error)) in
        found.lines().map(parts).zip(kept.lines().map(parts))
    {
        ensure!(place == kept_place, "the gallery has {kept_place} in place of {place}");
        // A rare event's count is skewed, so a few more of them are allowed. Files hold 7 digits.
        let allowed = error.map_or(2e-6 * kept.abs(), |error| {
            STRAY * error * (FULL_REPLICATIONS as f64 / quick).sqrt() + 2.0 / quick
        });
        let is_same = (y - kept).abs() <= allowed || (y.is_nan() && kept.is_nan());
        ensure!(is_same, "{place} is now {y}; the gallery has {kept}");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::exhibit::Item;
    use super::super::plot::{Curve, Plot};
    use super::super::verdict::Finding;
    use super::*;

    fn exhibit(verdict: Verdict, y: f64, error: Option<f64>) -> Exhibit {
        let mut curve = Curve::by_rank("a, b", &[y]);
        curve.points[0].standard_error = error;
        let curves = vec![curve];
        let plot =
            Plot { title: "t".into(), across: "", up: "", is_log: false, level: None, curves };
        Exhibit::figure("", 1, &[plot]).claim("c", Finding { verdict, numbers: String::new() })
    }

    fn agrees(quick: &Exhibit, full: &Exhibit) -> bool {
        let page = gallery::section(&Item::new("x", "", |_| bail!("not built")), full);
        let Body::Figure(figure) = &full.body else { return false };
        check("x", quick, &page, || Ok(figure.to_csv())).is_ok()
    }

    #[test]
    fn a_flipped_claim_or_a_moved_point_fails() {
        let (simulated, exact) =
            (exhibit(Verdict::Holds, 0.05, Some(3e-4)), exhibit(Verdict::Fails, 0.05, None));
        assert!(agrees(&exhibit(Verdict::TooClose, 0.06, Some(7e-3)), &simulated));
        assert!(!agrees(&exhibit(Verdict::Fails, 0.06, Some(7e-3)), &simulated));
        assert!(!agrees(&exhibit(Verdict::TooClose, 0.1, Some(7e-3)), &simulated));
        assert!(agrees(&exhibit(Verdict::Fails, 0.05, None), &exact));
        assert!(!agrees(&exhibit(Verdict::Holds, 0.05, None), &exact));
        assert!(!agrees(&exhibit(Verdict::Fails, 0.050001, None), &exact));
    }
}
