use svg::Node;
use svg::node::element::{Circle, Group};

use crate::draw::{CHARACTER_WIDTH, INK, Pen, line, text};
use crate::scale::Scale;
use crate::{Axis, page};

const WIDTH: f64 = 760.0;
const ROW: f64 = 22.0;
/// The height of a panel's axis and its labels.
const FOOT: f64 = 56.0;

/// A labelled estimate and its limits. An infinite limit is drawn as an arrow.
#[derive(Debug, Clone)]
pub struct Interval {
    label: String,
    estimate: f64,
    limits: (f64, f64),
    is_marked: bool,
    /// Written beside the dot.
    tag: String,
}

impl Interval {
    /// From the lower of the `limits` to the upper.
    pub fn new(label: impl Into<String>, estimate: f64, limits: (f64, f64)) -> Self {
        Self {
            label: label.into(),
            estimate,
            limits,
            is_marked: limits.0 > 0.0 || limits.1 < 0.0,
            tag: String::new(),
        }
    }

    /// Says whether it is a finding, for limits that do not decide that.
    #[must_use]
    pub fn with_mark(self, is_marked: bool) -> Self {
        Self { is_marked, ..self }
    }

    fn draw(&self, group: &mut Group, across: &Scale, (left, right): (f64, f64), y: f64) {
        let (lower, upper) = self.limits;
        let colour = if self.is_marked { Pen(0).colour() } else { "#666" };
        group.append(text(&self.label, (left - 10.0, y + 4.0), 12.0, "end", left - 14.0));
        if !lower.is_nan() && !upper.is_nan() {
            let ends = [(lower, left, 6.0), (upper, right, -6.0)]
                .map(|(limit, edge, barb)| across.pixel(limit).map_or((edge, barb), |x| (x, 0.0)));
            group.append(line(&ends.map(|(x, _)| (x, y)), colour, 1.8));
            for (x, barb) in ends {
                group.append(line(
                    &[(x + barb, y - 4.0), (x, y), (x + barb, y + 4.0)],
                    colour,
                    1.8,
                ));
            }
        }
        if let Some(x) = across.pixel(self.estimate) {
            let dot = Circle::new().set("cx", format!("{x:.1}")).set("cy", y).set("r", 3.5);
            let fill = if self.is_marked { colour } else { "#fff" };
            group.append(dot.set("fill", fill).set("stroke", colour).set("stroke-width", 1.5));
            if !self.tag.is_empty() {
                let (step, anchor) =
                    if x > left.midpoint(right) { (-9.0, "end") } else { (9.0, "start") };
                group.append(text(
                    &self.tag,
                    (x + step, y + 4.0),
                    12.0,
                    anchor,
                    (right - left) / 2.0,
                ));
            }
        }
    }
}

/// Intervals in rows, beside a line at 0. Those that exclude 0, or are marked, have a filled, coloured dot.
#[derive(Debug, Clone)]
pub struct IntervalChart {
    title: String,
    note: String,
    panels: Vec<(Axis, Vec<Interval>)>,
}

impl IntervalChart {
    /// An empty chart with a title, and a line of small print below it.
    pub fn new(title: impl Into<String>, note: impl Into<String>) -> Self {
        Self { title: title.into(), note: note.into(), panels: Vec::new() }
    }

    /// Adds intervals below the others, on an axis of their own with this label.
    #[must_use]
    pub fn with_panel(
        mut self,
        label: impl Into<String>,
        intervals: impl IntoIterator<Item = Interval>,
    ) -> Self {
        self.panels.push((Axis::linear(label).including(0.0), intervals.into_iter().collect()));
        self
    }

    /// Adds labelled values with no limits, each with a tag beside its dot. The axis need not include 0.
    #[must_use]
    pub fn with_tagged_points<'a>(
        mut self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (&'a str, f64, &'a str)>,
    ) -> Self {
        let point = |(label, value, tag): (&str, f64, &str)| Interval {
            tag: tag.into(),
            ..Interval::new(label, value, (f64::NAN, f64::NAN))
        };
        self.panels.push((Axis::linear(label), points.into_iter().map(point).collect()));
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        let rows = self.panels.iter().flat_map(|panel| &panel.1);
        let longest = rows.map(|row| row.label.chars().count()).max().unwrap_or(0).min(48);
        let span = (30.0 + (12.0 * CHARACTER_WIDTH * longest as f64).ceil(), WIDTH - 30.0);
        let (mut document, mut top) = (page::begin(&self.title, &self.note, WIDTH), 56.0);
        for (axis, rows) in &self.panels {
            let bottom = top + ROW * rows.len() as f64 + 6.0;
            let values = rows.iter().flat_map(|row| [row.limits.0, row.estimate, row.limits.1]);
            let (across, mut group) = (Scale::new(axis, values, span), Group::new());
            across.draw_across(&mut group, top, bottom);
            group.append(line(&[(span.0, bottom), (span.1, bottom)], INK, 1.0));
            let middle = (span.0.midpoint(span.1), bottom + 35.0);
            group.append(text(&axis.label, middle, 12.0, "middle", span.1 - span.0));
            if let Some(zero) =
                across.pixel(0.0).filter(|_| rows.iter().all(|row| row.tag.is_empty()))
            {
                group.append(line(&[(zero, top), (zero, bottom)], "#555", 1.0));
            }
            for (index, row) in rows.iter().enumerate() {
                row.draw(&mut group, &across, span, top + ROW * (index as f64 + 0.5));
            }
            document.append(group);
            top = bottom + FOOT;
        }
        page::finish(document, WIDTH, top - 8.0)
    }
}
