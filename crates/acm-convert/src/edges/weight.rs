//! What may be an edge's weight, in any source.

use crate::error::{ConvertError, Result, quoted};

/// Returns a weight that is finite and not negative. NaN stands for a missing one.
#[inline]
pub(crate) fn checked(weight: f64, remedy: impl FnOnce() -> String) -> Result<f64> {
    if weight >= 0.0 && weight.is_finite() { Ok(weight) } else { Err(refusal(weight).remedy(remedy())) }
}

#[cold]
fn refusal(weight: f64) -> ConvertError {
    ConvertError::malformed(match weight {
        _ if weight.is_nan() => "the weight is missing".into(),
        _ if weight.is_infinite() => "the weight is infinite".into(),
        _ => format!("the weight {} is negative", shown(weight)),
    })
}

pub(crate) fn not_a_number(text: &str) -> ConvertError {
    ConvertError::malformed(format!("the weight {} is not a number", quoted(text)))
}

/// The remedy where no option can leave an edge out.
pub(crate) fn correct_it() -> String {
    "give every edge a positive number, or 0 to leave it out, or do without --weight".into()
}

/// To six digits, with an exponent if it is very large or small.
pub(super) fn shown(weight: f64) -> String {
    let rounded: f64 = format!("{weight:.5e}").parse().unwrap_or(weight);
    if (1e-4..1e12).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
