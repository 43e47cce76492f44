//! Which nodes hold a value.

use acm_graph::Values;

use crate::api::SharedValue;
use crate::api::concerns::Wanted;
use crate::kernels::sift::sift;
use crate::kernels::statistics::ln;
use crate::network::view::{View, with_codes};

/// Evaluates `$body` with `$holds` bound to a test of one node, so that the attribute's kind is settled
/// outside the loop.
macro_rules! with_test {
    ($value:expr, $values:expr, $holds:ident => $body:expr) => {
        match ($value, $values) {
            (SharedValue::Category(code), Values::Categorical(column)) => with_codes!(column, codes => {
                let $holds = |node: u32| codes.get(node as usize).is_some_and(|&own| u64::from(own) == u64::from(code));
                $body
            }),
            (SharedValue::Range { low, high }, Values::Numerical(column)) => {
                let numbers = column.values();
                let $holds = |node: u32| numbers.get(node as usize).is_some_and(|&own| (low <= own) & (own <= high));
                $body
            }
            (SharedValue::Held, Values::Binary(column)) => {
                let $holds = |node: u32| column.holds(node);
                $body
            }
            _ => {
                let $holds = |_: u32| false;
                $body
            }
        }
    };
}

impl SharedValue {
    /// Some node had to be first to have a label or number, so one holder is no surprise.
    pub(crate) fn cost(self, rate: f64) -> f64 {
        if self == Self::Held { 0.0 } else { -ln(rate.max(f64::MIN_POSITIVE)) }
    }

    /// Keeps the nodes that hold the value.
    pub(crate) fn keep_holders(self, view: &View, attribute: u32, nodes: &mut Vec<u32>) {
        view.prefetch_values(attribute, nodes.iter().copied());
        with_test!(self, view.values(attribute), holds => sift(nodes, holds));
    }

    #[inline(always)]
    pub(crate) fn is_held(self, values: &Values, node: u32) -> bool {
        with_test!(self, values, holds => holds(node))
    }
}

impl Wanted {
    pub(crate) fn value(&self) -> SharedValue {
        match *self {
            Self::Category(code) => SharedValue::Category(code),
            Self::Range { low, high } => SharedValue::Range { low, high },
        }
    }
}
