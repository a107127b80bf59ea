//! The papers' figures, tables and examples, rebuilt through the public interface and judged.

mod constants;
mod exhibit;
mod gallery;
mod guo_romano;
mod plot;
mod printed;
mod regression;
mod romano_shaikh;
mod sarkar_guo;
mod sarkar_guo_finner;
mod sweep;
mod verdict;
mod yang;

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use self::exhibit::{Body, Paper};
use self::sweep::Simulator;

const ALPHA: f64 = 0.05;
const FULL_REPLICATIONS: u64 = 500_000;
const QUICK_REPLICATIONS: u64 = 1_000;

const PAPERS: [Paper; 5] = [
    guo_romano::PAPER,
    sarkar_guo::PAPER,
    sarkar_guo_finner::PAPER,
    romano_shaikh::PAPER,
    yang::PAPER,
];

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Rebuild one item, such as guo-romano-3, and keep the rest of the gallery
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Use few replications, write to target/quick-figures, and fail if that disagrees with the gallery
    #[arg(long)]
    quick: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let start = Instant::now();
    let items = || PAPERS.iter().flat_map(|paper| paper.items);
    if let Some(only) = &options.only {
        let names: Vec<&str> = items().map(|item| item.name).collect();
        ensure!(
            names.contains(&only.as_str()),
            "nothing is named `{only}`; the names are\n  {}",
            names.join("\n  ")
        );
    }
    let (folder, replications) = if options.quick {
        ("target/quick-figures", QUICK_REPLICATIONS)
    } else {
        ("docs/theory", FULL_REPLICATIONS)
    };
    let folder = crate::root().join(folder);
    let write = |name: &str, text: String| {
        let path = folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))
    };
    fs::create_dir_all(folder.join("figures"))?;

    // An item that the old page lacks is rebuilt too, so the new page is always whole.
    let old_page = fs::read_to_string(folder.join("gallery.md")).unwrap_or_default();
    let mut simulator = Simulator::new(replications);
    let (mut sections, mut changes) = (Vec::new(), Vec::new());
    let docs = crate::root().join("docs/theory");
    for item in items() {
        let is_wanted = options.only.as_ref().is_none_or(|only| only == item.name);
        if let Some(kept) = gallery::find_section(&old_page, item.name).filter(|_| !is_wanted) {
            sections.push(kept.to_owned());
            continue;
        }
        let began = Instant::now();
        let exhibit = (item.build)(&mut simulator).context(item.name)?;
        if let Body::Figure(figure) = &exhibit.body {
            write(
                &format!("figures/{}.svg", item.name),
                figure.to_svg(item.name, item.title, replications),
            )?;
            write(&format!("figures/{}.csv", item.name), figure.to_csv())?;
        }
        let verdicts: Vec<&str> =
            exhibit.claims.iter().map(|claim| claim.finding.verdict.words()).collect();
        let seconds = began.elapsed().as_secs_f64();
        println!("{:<26} {seconds:>5.1} s  {}", item.name, verdicts.join("; "));
        sections.push(gallery::section(item, &exhibit));
        if options.quick {
            let page = fs::read_to_string(docs.join("gallery.md"))?;
            let csv = || fs::read_to_string(docs.join(format!("figures/{}.csv", item.name)));
            let checked = regression::check(item.name, &exhibit, &page, csv);
            changes.extend(checked.err().map(|change| format!("{}: {change}", item.name)));
        }
    }
    write("gallery.md", gallery::page(&PAPERS, &sections, replications))?;
    let seconds = start.elapsed().as_secs_f64();
    println!("wrote {} in {seconds:.0} s", folder.join("gallery.md").display());
    ensure!(changes.is_empty(), "this run disagrees with the gallery:\n  {}", changes.join("\n  "));
    Ok(())
}
