//! One self-contained HTML page. Every string that it is given stays text.

mod explorer;

use std::fmt::{Display, Write};

pub use self::explorer::{Explorer, Listed, Sampled};
use crate::{Chart, IntervalChart};

const STYLE: &str = include_str!("page.css");
/// ES modules, each after those that it imports.
const SCRIPTS: [&str; 4] = [
    include_str!("selection.js"),
    include_str!("chart.js"),
    include_str!("table.js"),
    include_str!("main.js"),
];
/// The browser itself refuses to fetch anything.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            other => safe.push(if other.is_control() && other != '\t' { ' ' } else { other }),
        }
    }
    safe
}

/// A chart, with a heading above it and a caption below.
#[derive(Debug, Clone)]
pub struct Figure {
    heading: String,
    chart: Chart,
    caption: String,
}

impl Figure {
    /// The chart should be [`Chart::small`].
    pub fn new(heading: impl Into<String>, chart: Chart, caption: impl Into<String>) -> Self {
        Self { heading: heading.into(), chart, caption: caption.into() }
    }
}

/// A page, written from top to bottom.
#[derive(Debug, Clone)]
pub struct Page {
    title: String,
    body: String,
}

impl Page {
    /// Opens with a line of small print, and the `title` as its headline.
    pub fn new(small_print: &str, title: &str) -> Self {
        let (small_print, title) = (escaped(small_print), escaped(title));
        Self {
            body: format!("<section>\n<p class=\"quiet\">{small_print}</p>\n<h1>{title}</h1>\n"),
            title,
        }
    }

    fn add(&mut self, markup: impl Display) {
        let _ = writeln!(self.body, "{markup}");
    }

    /// Starts a section.
    pub fn section(&mut self, heading: &str) {
        self.add(format_args!("</section>\n<section>\n<h2>{}</h2>", escaped(heading)));
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.add(format_args!("<p>{}</p>", escaped(text)));
    }

    /// Adds a paragraph that stands out, after the word "Warning".
    pub fn warning(&mut self, text: &str) {
        self.add(format_args!("<p class=\"warning\"><b>Warning:</b> {}</p>", escaped(text)));
    }

    /// Adds a list of names and values.
    pub fn facts(&mut self, facts: &[(&str, &str)]) {
        self.add("<dl>");
        for (name, value) in facts {
            self.add(format_args!("<dt>{}</dt><dd>{}</dd>", escaped(name), escaped(value)));
        }
        self.add("</dl>");
    }

    /// Adds figures, side by side where there is room.
    pub fn figures(&mut self, figures: &[Figure]) {
        self.add("<div class=\"figures\">");
        for Figure { heading, chart, caption } in figures {
            let (heading, chart, caption) = (escaped(heading), chart.to_svg(), escaped(caption));
            self.add(format_args!(
                "<figure><h3>{heading}</h3>{chart}<figcaption>{caption}</figcaption></figure>"
            ));
        }
        self.add("</div>");
    }

    /// Adds a chart of intervals, across the page.
    pub fn intervals(&mut self, chart: &IntervalChart) {
        self.add(format_args!("<div class=\"wide\">{}</div>", chart.to_svg()));
    }

    /// Adds a table whose first column names the rows, and whose others hold numbers.
    pub fn table<const N: usize>(&mut self, header: [&str; N], rows: &[[String; N]]) {
        let row = |tag: &str, cells: [&str; N]| {
            let cell = |(place, text): (usize, &str)| {
                let class = if place == 0 { "" } else { " class=\"number\"" };
                format!("<{tag}{class}>{}</{tag}>", escaped(text))
            };
            format!("<tr>{}</tr>", cells.into_iter().enumerate().map(cell).collect::<String>())
        };
        self.add("<div class=\"scroll\" tabindex=\"0\"><table>");
        self.add(format_args!("<thead>{}</thead>", row("th", header)));
        rows.iter().for_each(|cells| self.add(row("td", cells.each_ref().map(String::as_str))));
        self.add("</table></div>");
    }

    /// Adds text with a button that copies it. Code is set in a fixed-width font.
    pub fn copyable(&mut self, what: &str, text: &str, is_code: bool) {
        let (what, text, tag) = (escaped(what), escaped(text), if is_code { "pre" } else { "p" });
        self.add(format_args!(
            "<div class=\"copyable\"><{tag}>{text}</{tag}><button type=\"button\" hidden>Copy {what}</button></div>"
        ));
    }

    /// Adds the explorer, of which a page can have one. Without JavaScript, `sentence` and `still`
    /// show in its place.
    pub fn explorer(&mut self, explorer: &Explorer, sentence: &str, still: &Chart) {
        self.add(format_args!(
            "<div id=\"still\"><p class=\"verdict\">{}</p>{}<p class=\"quiet\">The cut-offs can be moved once JavaScript is allowed.</p></div>",
            escaped(sentence),
            still.to_svg()
        ));
        self.add(include_str!("explorer.html"));
        self.add(format_args!(
            "<script type=\"application/json\" id=\"data\">{}</script>",
            explorer.to_json()
        ));
    }

    /// The whole document.
    pub fn to_html(&self) -> String {
        let lines = SCRIPTS.iter().flat_map(|script| script.lines());
        let script: Vec<&str> = lines
            .filter(|line| !line.starts_with("import "))
            .map(|line| line.strip_prefix("export ").unwrap_or(line))
            .collect();
        let (Self { title, body }, script) = (self, script.join("\n"));
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{STYLE}</style>
</head>
<body>
<main>
{body}</section>
</main>
<script type="module">{script}</script>
</body>
</html>
"#
        )
    }
}
