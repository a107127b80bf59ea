//! From adjusted values or a threshold to what the job asked for.

use super::adjust::{self, Sweep, count_true};
use super::decide::Cut;
use super::workspace::reused;
use super::{Engine, Job, tiny};
use crate::Result;
use crate::engine::parallel::{self, CHUNK};

impl Engine<'_> {
    pub(super) fn record_sweep(&mut self, adjusted: Vec<f64>, sweep: &Sweep<'_>) -> Result<()> {
        let window = |sorted: &mut [f64], before| sweep.sorted(sorted, before).map(drop);
        self.record_adjusted(adjusted, sweep.constants.is_proportional().then_some(&window))
    }

    pub(super) fn record_adjusted(
        &mut self,
        mut adjusted: Vec<f64>,
        window: Option<tiny::Window<'_>>,
    ) -> Result<()> {
        let p_values = self.p_values()?;
        if let Some(window) = window.filter(|_| !p_values.tiny().is_empty()) {
            self.findings.tiny = tiny::refine(p_values, &mut adjusted, window)?;
        }
        (self.findings.rejected, self.findings.rejections) =
            adjust::flag(&mut adjusted, self.alpha, &mut self.buffers.rejected)?;
        self.findings.adjusted = Some(adjusted);
        Ok(())
    }

    pub(super) fn record_cut(&mut self, cut: Cut) -> Result<()> {
        if matches!(self.job, Job::Count) {
            self.findings.rejections = cut.rejections as usize;
            return Ok(());
        }
        self.record_threshold(cut.threshold)
    }

    pub(super) fn record_threshold(&mut self, threshold: f64) -> Result<()> {
        let values = self.p_values()?.values();
        match self.job {
            Job::Critical(ranks) => {
                let length = ranks.map_or(self.tests as usize, <[u64]>::len);
                self.critical_values = vec![threshold.min(1.0); length];
            }
            Job::Count => {
                self.findings.rejections = values.iter().filter(|&&p| p <= threshold).count()
            }
            Job::Adjust | Job::Decide => {
                let mut rejected = reused(&mut self.buffers.rejected, values.len())?;
                let mark = |(flags, values): (&mut [bool], &[f64])| {
                    flags.iter_mut().zip(values).for_each(|(flag, &p)| *flag = p <= threshold);
                    Ok(count_true(flags))
                };
                self.findings.rejections = if values.len() <= CHUNK {
                    mark((&mut rejected, values))?
                } else {
                    parallel::map(rejected.chunks_mut(CHUNK).zip(values.chunks(CHUNK)), mark)?
                        .iter()
                        .sum()
                };
                self.findings.rejected = rejected;
            }
        }
        Ok(())
    }
}
