//! What a paper's module declares, and what building one of its items gives.

use anyhow::Result;

use super::plot::{Figure, Plot};
use super::sweep::Simulator;
use super::verdict::Finding;

pub struct Paper {
    pub citation: &'static str,
    pub items: &'static [Item],
}

/// A figure, table or worked example.
pub struct Item {
    pub name: &'static str,
    pub title: &'static str,
    pub build: fn(&mut Simulator) -> Result<Exhibit>,
}

impl Item {
    pub const fn new(
        name: &'static str,
        title: &'static str,
        build: fn(&mut Simulator) -> Result<Exhibit>,
    ) -> Self {
        Self { name, title, build }
    }
}

pub enum Body {
    Figure(Figure),
    /// Rows of cells, the first being the header.
    Table(Vec<Vec<String>>),
}

pub struct Claim {
    pub statement: String,
    pub finding: Finding,
}

pub struct Exhibit {
    pub design: String,
    pub body: Body,
    pub claims: Vec<Claim>,
}

impl Exhibit {
    pub fn figure(design: impl Into<String>, columns: usize, plots: &[Plot]) -> Self {
        let body = Body::Figure(Figure { columns, plots: plots.to_vec() });
        Self { design: design.into(), body, claims: Vec::new() }
    }

    pub fn table(design: impl Into<String>, rows: Vec<Vec<String>>) -> Self {
        Self { design: design.into(), body: Body::Table(rows), claims: Vec::new() }
    }

    pub fn plots(&self) -> &[Plot] {
        match &self.body {
            Body::Figure(figure) => &figure.plots,
            Body::Table(_) => &[],
        }
    }

    pub fn claim(mut self, statement: impl Into<String>, finding: Finding) -> Self {
        self.claims.push(Claim { statement: statement.into(), finding });
        self
    }
}

/// A table row: its heading, then its cells.
pub fn row(heading: impl ToString, cells: impl IntoIterator<Item: ToString>) -> Vec<String> {
    let cells = cells.into_iter().map(|cell| cell.to_string());
    std::iter::once(heading.to_string()).chain(cells).collect()
}

/// A grid as prose.
pub fn listed(values: impl IntoIterator<Item: ToString>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(", ")
}
