//! The line that says how a long job is getting on.

use std::time::Duration;

/// Shorter jobs say nothing.
const QUIET_PERIOD: Duration = Duration::from_secs(2);

/// Makes the text that redraws one line of a terminal.
#[derive(Debug, Default)]
pub(crate) struct StatusLine {
    shown: String,
    /// When the present stage was first seen, and the share of it that was done then.
    first_sight: Option<(Duration, f64)>,
    latest_share: f64,
}

impl StatusLine {
    /// `share` is of the present stage, if its length is known. `None` leaves the line as it is.
    pub fn update(&mut self, elapsed: Duration, share: Option<f64>) -> Option<String> {
        if share.is_none_or(|share| share < self.latest_share) {
            self.first_sight = None;
        }
        self.latest_share = share.unwrap_or(0.0);
        let left = share.and_then(|share| {
            let (since, from) = *self.first_sight.get_or_insert((elapsed, share));
            let watched = (elapsed - since).as_secs_f64();
            (watched >= 0.5 && share > from).then(|| watched * (1.0 - share) / (share - from))
        });
        let line = match left {
            _ if elapsed < QUIET_PERIOD => return None,
            Some(left) => {
                let percent = (100.0 * self.latest_share).floor();
                format!("Computing: {percent}% of this step, about {} left", span(left.ceil()))
            }
            None => format!("Computing: {} so far", span(elapsed.as_secs_f64().floor())),
        };
        self.replace(line)
    }

    pub fn clear(&mut self) -> Option<String> {
        self.replace(String::new()).map(|blank| blank + "\r")
    }

    /// R's consoles know no escape codes, so spaces rub out the old line.
    fn replace(&mut self, line: String) -> Option<String> {
        let drawn = (line != self.shown).then(|| format!("\r{line:0$}", self.shown.len()));
        self.shown = line;
        drawn
    }
}

fn span(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.0} h", seconds / 3600.0),
    }
}

#[cfg(test)]
#[test]
fn the_line_waits_then_times_each_stage_by_itself_and_leaves_no_trace() {
    let mut line = StatusLine::default();
    assert_eq!(line.clear(), None);
    let mut at =
        |seconds, share| line.update(Duration::from_secs(seconds), share).unwrap_or_default();
    assert_eq!(at(1, Some(0.25)), "");
    assert_eq!(at(3, Some(0.5)), "\rComputing: 50% of this step, about 4 s left");
    assert_eq!(at(4, Some(0.0)), format!("\r{:43}", "Computing: 4 s so far"));
    assert_eq!(at(4, Some(0.0)), "");
    assert_eq!(at(64, Some(0.25)), "\rComputing: 25% of this step, about 3 min left");
    assert_eq!(line.clear(), Some(format!("\r{:45}\r", "")));
}
