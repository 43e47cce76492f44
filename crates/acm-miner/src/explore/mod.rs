//! Finding the question: which attributes organise a network, and which some example nodes share.

pub(crate) mod like;
pub(crate) mod suggest;

pub use self::suggest::{Suggestion, Suggestions};
