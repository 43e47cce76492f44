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
