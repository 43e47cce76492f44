//! What a user asks.

use crate::api::MineError;

/// How communities are found and judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Reports only communities and attributes that beat chance. Needs no tuning.
    #[default]
    Robust,
    /// Algorithm 1 of Wu and Pan (arXiv 1705.03592).
    Paper,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Robust, Self::Paper];

    /// The name used in flags and output: `robust` or `paper`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Robust => "robust",
            Self::Paper => "paper",
        }
    }
}

/// Which edges the scale σ of a subspace is computed from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Exact up to 2²⁰ edges, sampled above.
    #[default]
    Auto,
    /// All edges.
    Exact,
    /// A fixed sample, so that the cost does not grow with the graph.
    Sampled,
}

impl Scale {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Auto, Self::Exact, Self::Sampled];

    /// The name used in flags and output: `auto`, `exact` or `sampled`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Sampled => "sampled",
        }
    }
}

/// An attribute that every community must share, and optionally the value that it must share.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Concern {
    /// The attribute's exact name.
    pub attribute: String,
    /// A category's label, or a number or inclusive range (`20..30`, `20..`, `..30`) in original units.
    pub value: Option<String>,
}

impl Concern {
    /// Any shared value of `attribute`.
    pub fn new(attribute: impl Into<String>) -> Self {
        Self { attribute: attribute.into(), value: None }
    }

    /// Only this `value` of `attribute`.
    pub fn with_value(attribute: impl Into<String>, value: impl Into<String>) -> Self {
        Self { attribute: attribute.into(), value: Some(value.into()) }
    }
}

impl From<&str> for Concern {
    fn from(attribute: &str) -> Self {
        Self::new(attribute)
    }
}

/// One question to a [`Miner`](crate::Miner). Start from [`Query::new`] or the default, then set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// The attributes that every community must share. With none, and no [`Query::like`],
    /// [`Method::Robust`] finds every community with whatever it shares.
    pub concerned: Vec<Concern>,
    /// Ids of example nodes. The attributes that they share are added to the concerned ones.
    pub like: Vec<String>,
    /// Only the communities that contain the node with this id.
    pub around: Option<String>,
    /// The method; [`Method::Robust`] by default.
    pub method: Method,
    /// Forbids [`Method::Paper`] to drop a concerned attribute; [`Method::Robust`] never does.
    pub pin_concerned: bool,
    /// The fewest nodes in a seed; by default 4 for [`Method::Paper`] and 3 for [`Method::Robust`].
    pub min_seed_size: Option<usize>,
    /// For [`Method::Paper`], an edge joins the backbone if it differs by less than this percentage of
    /// the mean difference on every concerned attribute. Default 1; raise it for noisy numbers.
    pub pi: f64,
    /// Width of the kernel that turns distances into weights, in units of σ. Default 1.
    pub theta: f64,
    /// Two communities are redundant if their nodes' Jaccard index reaches this (default 0.5) and their
    /// subspaces' reaches [`Query::beta_d`].
    pub beta_c: f64,
    /// See [`Query::beta_c`]. Default 0.5.
    pub beta_d: f64,
    /// Where σ comes from.
    pub scale: Scale,
    /// Leaves out communities with fewer nodes.
    pub min_size: Option<usize>,
    /// Keeps only this many of the best communities; that of the example nodes is always among them.
    /// Their parts come along and are not counted.
    pub top: Option<usize>,
    /// How many levels to report: 1 for the communities alone, 2 for their parts too. All by default.
    pub depth: Option<usize>,
    /// Divides all nodes into exactly this many groups, which need not be connected or beat chance. Only
    /// for [`Method::Robust`] without concerned attributes. They have no parts unless [`Query::depth`] is set.
    pub communities: Option<usize>,
}

impl Default for Query {
    fn default() -> Self {
        Self {
            concerned: Vec::new(),
            like: Vec::new(),
            around: None,
            method: Method::default(),
            pin_concerned: false,
            min_seed_size: None,
            pi: 1.0,
            theta: 1.0,
            beta_c: 0.5,
            beta_d: 0.5,
            scale: Scale::default(),
            min_size: None,
            top: None,
            depth: None,
            communities: None,
        }
    }
}

impl Query {
    /// A query for these attributes with default settings.
    pub fn new<C: Into<Concern>>(concerned: impl IntoIterator<Item = C>) -> Self {
        Self { concerned: concerned.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub(crate) fn seed_size(&self) -> usize {
        self.min_seed_size.unwrap_or(match self.method {
            Method::Paper => 4,
            Method::Robust => 3,
        })
    }

    pub(crate) fn validate(&self, node_count: usize) -> Result<(), MineError> {
        let require = |valid: bool, parameter, value: f64, expected| match valid {
            true => Ok(()),
            false => Err(MineError::InvalidParameter { parameter, value, expected }),
        };
        require(self.pi.is_finite() && self.pi >= 0.0, "pi", self.pi, "a percentage of 0 or more")?;
        require(self.theta.is_normal() && self.theta > 0.0, "theta", self.theta, "a number above 0")?;
        require((0.0..=1.0).contains(&self.beta_c), "beta_c", self.beta_c, "between 0 and 1")?;
        require((0.0..=1.0).contains(&self.beta_d), "beta_d", self.beta_d, "between 0 and 1")?;
        require(self.seed_size() >= 2, "min_seed_size", self.seed_size() as f64, "2 or more")?;
        require(self.depth != Some(0), "depth", 0.0, "1 or more")?;
        if let Some(count) = self.communities {
            require(
                (1..=node_count).contains(&count),
                "communities",
                count as f64,
                "from 1 to the number of nodes",
            )?;
            if self.method != Method::Robust || !self.concerned.is_empty() || !self.like.is_empty() {
                let reason = "a fixed number of communities divides the whole graph, so it goes with no concerned \
                              attributes, example nodes or other method; leave out the number or those";
                return Err(MineError::InvalidQuery { reason: reason.to_owned() });
            }
        }
        require(self.top != Some(0), "top", 0.0, "1 or more")
    }
}
