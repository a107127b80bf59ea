//! Writes the page of a job that was run again for it.

use manytests_analysis::report::Report;
use savvy::Sexp;

use crate::failure::Result;
use crate::input::Input;
use crate::runtime::run;
use crate::value::Value;

/// `page` has a name for each test, and perhaps an effect.
pub fn html(mut report: Report<'_>, page: Input<'_>) -> Result<Sexp> {
    let (rows, names) = (report.rows().to_vec(), page.field("names")?.texts()?);
    report = report
        .with_labels("name", rows.iter().filter_map(|&row| names.get(row).cloned()).collect())?;
    if let Some(effects) = page.field("effect")?.given() {
        let effects = effects.numbers()?;
        report = report.with_effects(
            "effect",
            rows.iter().filter_map(|&row| effects.get(row).copied()).collect(),
        )?;
    }
    Value::Text(run(|| report.to_html())?).to_r()
}
