//! Ids as they are spelled, and the keys that stand for them.
//!
//! Readers turn each id into a 32-bit [`Key`] through the [`Interner`], in parallel and in any order.

mod interner;
mod key;
mod list;
mod spelling;

pub(crate) use self::interner::{Batch, Interner, Spellings};
pub(crate) use self::key::{Id, Key, KeyMap, SMALL_IDS};
pub use self::list::Ids;
pub(crate) use self::list::{BATCH_ROWS, batches};
pub(crate) use self::spelling::{Aliases, EXACT_DOUBLES, aliases, loosely, whole_number};
