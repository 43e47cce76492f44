//! Surprise, in nats: by Chernoff's bound, chance gives a count of surprise `s` with probability at
//! most `e^-s`. `libm` gives the same bits on every platform.

pub(crate) use libm::log as ln;

/// The surprise of `hits` or more in `trials` that each hit with probability `rate`.
#[inline]
pub(crate) fn binomial_surprise(hits: f64, trials: f64, rate: f64) -> f64 {
    if hits <= trials * rate || rate <= 0.0 {
        return 0.0;
    }
    let misses = trials - hits;
    hits * ln(hits / (trials * rate))
        + if misses > 0.0 { misses * ln(misses / (trials * (1.0 - rate))) } else { 0.0 }
}

/// The surprise of `observed` or more rare events where `expected` are usual.
pub(crate) fn poisson_surprise(observed: f64, expected: f64) -> f64 {
    if observed <= expected || expected <= 0.0 {
        return 0.0;
    }
    observed * ln(observed / expected) - (observed - expected)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ln_choose(n: f64, k: f64) -> f64 {
        libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
    }

    #[test]
    fn surprise_bounds_the_exact_tail_closely() {
        for (hits, trials, rate) in [(9, 10, 0.1f64), (30, 60, 0.2), (5, 5, 0.5), (50, 60, 0.62)] {
            let term = |k: i32| {
                ln_choose(trials.into(), k.into()).exp() * rate.powi(k) * (1.0 - rate).powi(trials - k)
            };
            let exact = -(hits..=trials).map(term).sum::<f64>().ln();
            let surprise = binomial_surprise(hits.into(), trials.into(), rate);
            assert!(surprise <= exact + 1e-9 && surprise > exact - 3.0, "{surprise} {exact}");
        }
        assert_eq!(binomial_surprise(1.0, 10.0, 0.5), 0.0);
        assert!((poisson_surprise(20.0, 5.0) - binomial_surprise(20.0, 1e7, 5e-7)).abs() < 1e-3);
    }
}
