//! The papers' printed tables beside their recomputed values, and the example data.

use anyhow::{Context, Result, ensure};

use super::exhibit::{Exhibit, row};
use super::verdict::Finding;
use crate::tables::{self, Cell, Place, decimal_places};

/// Lays out the table `name`. `headings` gives a cell's row and column.
pub fn table(name: &str, design: &str, headings: fn(&Place) -> [String; 2]) -> Result<Exhibit> {
    let cells: Vec<([String; 2], Cell)> =
        tables::cells_of(name)?.into_iter().map(|cell| (headings(&cell.place), cell)).collect();
    ensure!(!cells.is_empty(), "no table is named {name}");
    let distinct = |axis: usize| {
        let mut seen: Vec<&String> = Vec::new();
        for (headings, _) in &cells {
            if !seen.contains(&&headings[axis]) {
                seen.push(&headings[axis]);
            }
        }
        seen
    };
    let columns = distinct(1);
    let mut rows = vec![row("", &columns)];
    for heading in distinct(0) {
        let entry = |column: &&String| {
            let found = cells.iter().find(|(at, _)| at[0] == *heading && at[1] == **column);
            found.map_or(String::new(), |(_, cell)| shown(cell))
        };
        rows.push(row(heading, columns.iter().map(entry)));
    }
    let [agree, near, differ] = ["agrees", "last-digit", "differs"]
        .map(|verdict| cells.iter().filter(|(_, cell)| cell.verdict() == verdict).count());
    let numbers = format!(
        "{} cells; right: {agree}; one unit off in the last digit: {near}; further off: {differ}",
        cells.len()
    );
    let design = format!(
        "{design} A cell gives the printed value, then the computed one, in bold if it rounds differently."
    );
    Ok(Exhibit::table(design, rows).claim(
        "Every cell is right to its last printed digit.",
        Finding::exact(agree == cells.len(), numbers),
    ))
}

fn shown(cell: &Cell) -> String {
    let places = decimal_places(cell.printed) + 1;
    let bold = if cell.verdict() == "agrees" { "" } else { "**" };
    format!("{} / {bold}{:.places$}{bold}", cell.printed, cell.computed)
}

/// Whether `computed` rounds to `printed`.
pub fn rounds_to(computed: f64, printed: &str) -> bool {
    let places = decimal_places(printed);
    format!("{computed:.places$}") == printed
}

/// The last column of a file under data/.
pub fn p_values(file: &str) -> Result<Vec<f64>> {
    let path = crate::root().join("data").join(file);
    let text = std::fs::read_to_string(&path)
        .with_context(|| format!("cannot read {}", path.display()))?;
    let value = |line: &str| Ok(line.rsplit(',').next().unwrap_or(line).parse()?);
    text.lines().skip(1).map(value).collect()
}
