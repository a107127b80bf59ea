//! The gallery page. Its summary is counted from its sections, so one section can be replaced alone.

use super::ALPHA;
use super::exhibit::{Body, Exhibit, Item, Paper, row};
use super::sweep::BATCHES;
use super::verdict::{DOUBT, LEVEL_MARGIN, RISK, Verdict};

fn table(rows: &[Vec<String>]) -> String {
    let mut lines: Vec<String> =
        rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    lines.insert(1, format!("|{}\n", "---|".repeat(rows[0].len())));
    lines.concat()
}

fn verdict_cell(verdict: Verdict) -> String {
    format!("**{}**", verdict.words())
}

pub fn section(item: &Item, exhibit: &Exhibit) -> String {
    let Item { name, title, .. } = item;
    let body = match &exhibit.body {
        Body::Figure(_) => {
            format!("![{title}](figures/{name}.svg)\n\nData: [{name}.csv](figures/{name}.csv)\n")
        }
        Body::Table(rows) => table(rows),
    };
    let mut claims = vec![row("claim", ["verdict", "numbers"])];
    claims.extend(exhibit.claims.iter().map(|claim| {
        row(&claim.statement, [&verdict_cell(claim.finding.verdict), &claim.finding.numbers])
    }));
    format!("### {name}\n\n**{title}.** {}\n\n{body}\n{}", exhibit.design, table(&claims))
}

/// The text that [`section`] gave for `name`, if `page` has it.
pub fn find_section<'a>(page: &'a str, name: &str) -> Option<&'a str> {
    let rest = &page[page.find(&format!("### {name}\n"))?..];
    Some(&rest[..rest.find("\n#").unwrap_or(rest.len())])
}

/// The verdicts in a section, claim by claim.
pub fn verdicts(section: &str) -> Vec<Verdict> {
    let of_line = |line: &str| {
        Verdict::ALL.into_iter().find(|&verdict| line.contains(&verdict_cell(verdict)))
    };
    section.lines().filter_map(of_line).collect()
}

/// `sections` are in the order of the papers' items.
pub fn page(papers: &[Paper], sections: &[String], replications: u64) -> String {
    let mut summary = vec![row("item", row("subject", Verdict::ALL.map(Verdict::words)))];
    let (mut body, mut totals, mut sections) = (String::new(), [0; 3], sections.iter());
    for paper in papers {
        body += &format!("\n## {}\n", paper.citation);
        for (item, section) in paper.items.iter().zip(&mut sections) {
            let found = verdicts(section);
            let counts =
                Verdict::ALL.map(|verdict| found.iter().filter(|it| **it == verdict).count());
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
            let cells =
                counts.map(|count| if count > 0 { count.to_string() } else { String::new() });
            let link = format!("[{}](#{})", item.name, item.name.replace('.', ""));
            summary.push(row(link, row(item.title, cells)));
            body += &format!("\n{section}");
        }
    }
    summary.push(row("all", row("", totals)));
    format!(
        "# Gallery

The figures, tables and worked examples of five papers, rebuilt from their stated designs, with each claim beside a
computed verdict. `cargo xtask reproduce-figures` writes this page and the files under `figures/`; `--only NAME`
rebuilds one item. The table counts each item's claims by verdict.

{}
## How a verdict is reached

s is the number of tests, and α = {ALPHA} unless stated. Statistics are normal with unit variance. Each simulated point
has {replications} replications from a fixed seed, and all its methods see the same draws. A number after ± is one
standard error. A difference in power takes its error from {BATCHES} paired batches.

Each point of a claim gets an interval, widened by Bonferroni's rule so that all the claim's intervals cover their true
values with probability {coverage} or more. \"Clearly\" means by the whole interval.

| kind of claim | holds | does not hold |
|---|---|---|
| a method keeps its level | no point is clearly, or {DOUBT} standard errors, above α, and all are clearly below {ceiling:.4} | some point is clearly above α |
| a method exceeds α | some point is clearly above α | it keeps its level |
| one method has more power | it is clearly ahead at every point | it is clearly behind at some point |
| constants and counts | true as computed | false as computed |

Anything else is too close to call. The margin above α is there because no simulation can tell a rate of exactly α from
one just above it. A verdict speaks only for its grid. Grids and readings of loose words such as \"few\" are this
project's choices, and each item states them. [The errata](errata.md) explain the papers' known mistakes.
{body}",
        table(&summary),
        coverage = 1.0 - RISK,
        ceiling = ALPHA + LEVEL_MARGIN,
    )
}

#[cfg(test)]
mod tests {
    use super::super::sweep::Simulator;
    use super::super::verdict::Finding;
    use super::*;

    fn example(holds: bool) -> anyhow::Result<Exhibit> {
        let exhibit = Exhibit::table("A design.", vec![row("a", ["b"]), row(1, [2])]);
        Ok(exhibit.claim("A claim.", Finding::exact(holds, String::new())))
    }

    const PAPERS: [Paper; 2] = [
        Paper { citation: "A", items: &[Item::new("a-10", "Ten", |_| example(true))] },
        Paper { citation: "B", items: &[Item::new("a-1", "One", |_| example(false))] },
    ];

    #[test]
    fn a_page_gives_back_its_sections_and_counts_their_verdicts() {
        let items = PAPERS.map(|paper| &paper.items[0]);
        let sections =
            items.map(|item| section(item, &(item.build)(&mut Simulator::new(1)).unwrap()));
        let page = page(&PAPERS, &sections, 1);
        for (item, section) in items.iter().zip(&sections) {
            assert_eq!(find_section(&page, item.name), Some(section.as_str()));
        }
        assert_eq!(find_section(&page, "a"), None);
        assert!(page.contains("| One |  | 1 |  |\n| all |  | 1 | 1 | 0 |"));
    }
}
