use svg::Node;
use svg::node::element::Group;

use crate::Axis;
use crate::draw::{CHARACTER_WIDTH, INK, Pen, line, text};
use crate::scale::Scale;

/// Points in order. One that is not finite leaves a gap. Series with one label look alike in every panel.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) label: String,
    points: Vec<(f64, f64)>,
    margins: Vec<f64>,
    names: Vec<String>,
    pub(crate) mark: Mark,
    pub(crate) is_grey: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dots,
    /// The band alone.
    Region,
    /// Of this width.
    Bars(f64),
}

impl Series {
    /// A line through `points`.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            margins: Vec::new(),
            names: Vec::new(),
            mark: Mark::Line,
            is_grey: false,
        }
    }

    /// A shaded region, given its lower and upper edge at each x.
    pub fn region(label: impl Into<String>, edges: &[(f64, (f64, f64))]) -> Self {
        let middles = edges.iter().map(|&(x, (low, high))| (x, low.midpoint(high)));
        let margins = edges.iter().map(|(_, (low, high))| (high - low) / 2.0);
        Self { mark: Mark::Region, ..Self::new(label, middles).with_band(margins) }
    }

    /// Draws a bar of this width from 0 up to each point. Both axes must reach the bars' edges.
    #[must_use]
    pub fn as_bars(self, width: f64) -> Self {
        Self { mark: Mark::Bars(width), ..self }
    }

    /// Draws it in grey, as background to the other series.
    #[must_use]
    pub fn in_grey(self) -> Self {
        Self { is_grey: true, ..self }
    }

    /// Shades this far above and below each point.
    #[must_use]
    pub fn with_band(self, margins: impl IntoIterator<Item = f64>) -> Self {
        Self { margins: margins.into_iter().collect(), ..self }
    }

    /// Writes a name beside each point, in their order. An empty one leaves its point bare.
    #[must_use]
    pub fn with_names(self, names: impl IntoIterator<Item = String>) -> Self {
        Self { names: names.into_iter().collect(), ..self }
    }

    /// Draws dots with no line.
    #[must_use]
    pub fn as_dots(self) -> Self {
        Self { mark: Mark::Dots, ..self }
    }

    /// Each point as x, and the low, middle and high of y.
    fn spans(&self) -> impl Iterator<Item = (f64, [f64; 3])> {
        let margins =
            self.margins.iter().map(|margin| margin.max(0.0)).chain(std::iter::repeat(0.0));
        self.points.iter().zip(margins).map(|(&(x, y), margin)| (x, [y - margin, y, y + margin]))
    }

    /// A name that would run into one of those `written` is left out.
    fn write_names(
        &self,
        group: &mut Group,
        across: &Scale,
        up: &Scale,
        written: &mut Vec<(f64, f64)>,
    ) {
        for (&(x, y), name) in self.points.iter().zip(&self.names).filter(|it| !it.1.is_empty()) {
            let Some((x, y)) = across.pixel(x).zip(up.pixel(y)) else { continue };
            // A name points inwards, so that it stays on the page.
            let (side, anchor) = if x > 250.0 { (-1.0, "end") } else { (1.0, "start") };
            let width = (10.0 * CHARACTER_WIDTH * name.chars().count() as f64).min(110.0);
            let middle = x + side * (7.0 + width / 2.0);
            if written
                .iter()
                .all(|other| (other.0 - middle).abs() > width || (other.1 - y).abs() > 10.0)
            {
                written.push((middle, y));
                group.append(text(name, (x + side * 7.0, y + 3.0), 10.0, anchor, 110.0));
            }
        }
    }

    fn draw(&self, group: &mut Group, pen: Pen, across: &Scale, up: &Scale) {
        if let Mark::Bars(width) = self.mark {
            for &(x, y) in &self.points {
                let (left, right) = (x - 0.47 * width, x + 0.47 * width);
                let corners = [(left, 0.0), (left, y), (right, y), (right, 0.0)].into_iter();
                let corners = corners.filter_map(|(x, y)| across.pixel(x).zip(up.pixel(y)));
                group.append(pen.area(&corners.collect::<Vec<_>>(), 0.75));
            }
            return;
        }
        let place = |(x, ys): (f64, [f64; 3])| {
            let middle = up.pixel(ys[1])?;
            Some((across.pixel(x)?, ys.map(|y| up.pixel(y).unwrap_or(middle))))
        };
        let placed: Vec<_> = self.spans().map(place).collect();
        for run in placed.split(Option::is_none).filter(|run| !run.is_empty()) {
            let mut run: Vec<(f64, [f64; 3])> = run.iter().flatten().copied().collect();
            // Points within a pixel of each other add only to the size of the file.
            run.dedup_by(|next, kept| {
                (next.0 - kept.0).abs() < 0.7 && (next.1[1] - kept.1[1]).abs() < 0.7
            });
            let edge = |which: usize| run.iter().map(move |(x, ys)| (*x, ys[which]));
            if !self.margins.is_empty() {
                let outline: Vec<_> = edge(0).chain(edge(2).rev()).collect();
                let width = if run.len() == 1 { 9.0 } else { 0.0 };
                group.append(
                    line(&outline, pen.colour(), width)
                        .set("fill", pen.colour())
                        .set("opacity", 0.2),
                );
            }
            if self.mark == Mark::Region {
                continue;
            }
            let points: Vec<_> = edge(1).collect();
            if self.mark == Mark::Line {
                group.append(pen.line(&points));
            }
            if self.mark == Mark::Dots
                || (self.points.len() <= 25 && !self.is_grey)
                || run.len() == 1
            {
                group.append(pen.dots(&points, if self.points.len() <= 25 { 5.0 } else { 3.5 }));
            }
        }
    }
}

/// One pair of axes.
#[derive(Debug, Clone)]
pub struct Panel {
    title: String,
    across: Axis,
    up: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) levels: Vec<(f64, String)>,
}

impl Panel {
    /// An empty panel.
    pub fn new(across: Axis, up: Axis) -> Self {
        Self { title: String::new(), across, up, series: Vec::new(), levels: Vec::new() }
    }

    /// Sets the heading.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series.
    #[must_use]
    pub fn with_series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a horizontal line, such as α, with a label of a character or two beside the frame.
    #[must_use]
    pub fn with_level(mut self, value: f64, label: impl Into<String>) -> Self {
        self.levels.push((value, label.into()));
        self
    }

    pub(crate) fn draw(&self, (width, height): (f64, f64), pen_of: impl Fn(&str) -> Pen) -> Group {
        let (left, right, top, bottom) = (70.0, width - 26.0, 26.0, height - 46.0);
        let spans = || self.series.iter().flat_map(Series::spans);
        let across = Scale::new(&self.across, spans().map(|span| span.0), (left, right));
        let heights =
            spans().flat_map(|span| span.1).chain(self.levels.iter().map(|level| level.0));
        let up = Scale::new(&self.up, heights, (bottom, top));

        let mut group = Group::new();
        across.draw_across(&mut group, top, bottom);
        for (y, label) in up.ticks() {
            group.append(line(&[(left - 4.0, y), (right, y)], "#e4e4e4", 1.0));
            group.append(text(&label, (left - 7.0, y + 4.0), 11.0, "end", 90.0));
        }
        group.append(line(&[(left, top), (left, bottom), (right, bottom)], INK, 1.0));
        let middle = left.midpoint(right);
        group.append(
            text(&self.title, (width / 2.0 + 10.0, 16.0), 12.0, "middle", width - 10.0)
                .set("font-weight", 600),
        );
        group.append(text(
            &self.across.label,
            (middle, bottom + 35.0),
            12.0,
            "middle",
            right - left,
        ));
        let sideways =
            text(&self.up.label, (-top.midpoint(bottom), 15.0), 12.0, "middle", height - 20.0);
        group.append(sideways.set("transform", "rotate(-90)"));
        for (y, label) in
            self.levels.iter().filter_map(|(value, label)| Some((up.pixel(*value)?, label)))
        {
            group.append(line(&[(left, y), (right, y)], "#555", 1.0));
            group.append(text(label, (right + 4.0, y + 4.0), 12.0, "start", 28.0));
        }
        self.series
            .iter()
            .for_each(|series| series.draw(&mut group, pen_of(&series.label), &across, &up));
        let mut written = Vec::new();
        self.series
            .iter()
            .for_each(|series| series.write_names(&mut group, &across, &up, &mut written));
        group
    }
}
