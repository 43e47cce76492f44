//! The graph as a query sees it: its edges, its subspaces, and how its values are spread.

pub(crate) mod background;
pub(crate) mod columns;
pub(crate) mod fit;
mod focus;
mod holding;
pub(crate) mod likeness;
pub(crate) mod links;
mod question;
pub(crate) mod subspace;
pub(crate) mod tags;
pub(crate) mod view;

pub(crate) use self::question::Question;
