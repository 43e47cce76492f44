//! Every setting of the robust method, with its reason. The experiments show what halving and doubling
//! each one changes.

use crate::api::MineError;

/// Scales settings for that experiment, as in `margin*2,stray*0.5`.
const VARIABLE: &str = "ACM_SCALE_SETTINGS";

macro_rules! settings {
    ($($(#[$reason:meta])* $name:ident = $value:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Settings {
            $($(#[$reason])* pub $name: f64,)*
        }

        impl Settings {
            pub(crate) const DEFAULT: Self = Self { $($name: $value,)* };

            fn find(&mut self, name: &str) -> Option<&mut f64> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)*
                    _ => None,
                }
            }
        }
    };
}

settings! {
    /// The nats by which a claim must beat chance, beyond the cost of choosing it. Chance gets that far in
    /// e⁻³, or one in twenty, of cases at most.
    margin = 3.0;
    /// A value is shared if at least this share of the members that would lack it by chance hold it. Without
    /// a floor, any trifling excess in a large group would be significant.
    least_following = 0.25;
    /// No value is taken to be more certain, inside a group or outside, than with this share of exceptions.
    /// A group that starts from holders alone could else never admit a node that lacks the value.
    stray = 0.02;
    /// A holder of a group's values need only be tied in at a rate this far, on a logarithmic scale, from the outside
    /// rate to the members'. Held to the members' own, a group would shrink round by round to its densest core.
    fringe_rate = 1.0 / 3.0;
    /// Like groups are one if they are tied significantly more than this many times as often as to unlike
    /// nodes, which leaves room for that rate being uneven.
    tie_lift = 1.5;
    /// Like groups are also one if the conductance between them is near that of a seam inside one of them: within
    /// the smaller group's own conductance to this power. A region or a ring has weak seams at every scale, and the
    /// weakest is no border.
    seam_tolerance = 2.0 / 3.0;
    /// Two groups are considered for merging if this share of the smaller one's edges joins them. Fainter
    /// ties are most pairs in a large network, and hold nothing together.
    least_tie = 0.004;
    /// A node starts a candidate if its like neighbours exceed chance by this many standard deviations.
    /// Others can join later, so this saves time and decides little.
    seed_excess = 1.0;
}

impl Settings {
    pub(crate) fn from_environment() -> Result<Self, MineError> {
        let mut settings = Self::DEFAULT;
        for entry in std::env::var(VARIABLE).unwrap_or_default().split(',').filter(|entry| !entry.is_empty())
        {
            let scale = |(name, factor): (&str, &str)| {
                *settings.find(name)? *=
                    factor.parse::<f64>().ok().filter(|factor| (0.25..=2.0).contains(factor))?;
                Some(())
            };
            entry.split_once('*').and_then(scale).ok_or_else(|| MineError::InvalidQuery {
                reason: format!(
                    "{VARIABLE} holds {entry:?}; write a setting and a factor from 0.25 to 2, as in margin*2"
                ),
            })?;
        }
        Ok(settings)
    }
}
