use std::time::{Duration, Instant};

use acm_graph::Monitor;

use crate::api::MineError;

/// Times the phases of a query, announces them, and stops between them if it is cancelled.
pub(crate) struct Timer<'m> {
    monitor: &'m Monitor,
    starts: Vec<(&'static str, Instant)>,
}

impl<'m> Timer<'m> {
    pub(crate) fn new(monitor: &'m Monitor) -> Self {
        Self { monitor, starts: Vec::new() }
    }

    /// Ends the current phase and begins one with this name and this description for people.
    pub(crate) fn begin(&mut self, name: &'static str, stage: &'static str) -> Result<(), MineError> {
        self.monitor.begin(stage, 0);
        self.starts.push((name, Instant::now()));
        self.check()
    }

    pub(crate) fn finish(self) -> Result<Vec<(&'static str, Duration)>, MineError> {
        self.check()?;
        let ends = self.starts.iter().skip(1).map(|&(_, start)| start).chain([Instant::now()]);
        Ok(self.starts.iter().zip(ends).map(|(&(name, start), end)| (name, end - start)).collect())
    }

    fn check(&self) -> Result<(), MineError> {
        if self.monitor.is_cancelled() { Err(MineError::Cancelled) } else { Ok(()) }
    }
}
