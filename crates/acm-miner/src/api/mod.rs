//! What a user asks and is told.

pub(crate) mod concerns;
mod diagnosis;
mod error;
mod outcome;
mod query;

pub use self::error::MineError;
pub use self::outcome::{Community, Funnel, Outcome, SharedAttribute, SharedValue};
pub use self::query::{Concern, Method, Query, Scale};
