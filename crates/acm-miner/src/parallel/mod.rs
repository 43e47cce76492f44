//! Work on all threads with the result of a sequential loop, and how it is timed and cancelled.

mod interrupt;
mod schedule;
mod sweep;
mod timer;
mod visited;

pub(crate) use self::interrupt::{Interrupt, Interrupted};
pub(crate) use self::schedule::{Growth, grow_seeds};
pub(crate) use self::sweep::{Labels, Move, NO_GROUP, sweep};
pub(crate) use self::timer::Timer;
pub(crate) use self::visited::Visited;

/// Runs `work` on a thread of the current pool. From any other thread, each of its thousands of parallel loops would
/// put the caller to sleep and wait for a worker to wake.
pub(crate) fn on_worker<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::scope(|_| work())
}
