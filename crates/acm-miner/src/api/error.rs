use acm_graph::GraphError;

/// Why a query could not be answered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum MineError {
    #[error("no attribute is named {name:?}{}", did_you_mean(nearest))]
    #[non_exhaustive]
    UnknownAttribute { name: String, nearest: Option<String> },
    #[error("no node has the id {id:?}")]
    #[non_exhaustive]
    UnknownNode { id: String },
    #[error("attribute {attribute:?} cannot have the value {value:?}: {remedy}")]
    #[non_exhaustive]
    InvalidValue { attribute: String, value: String, remedy: String },
    #[error("{parameter} is {value}, but must be {expected}")]
    #[non_exhaustive]
    InvalidParameter { parameter: &'static str, value: f64, expected: &'static str },
    #[error(
        "no attribute is concerned, and the paper's method needs one; name at least one, give example nodes, or use the robust method"
    )]
    NothingConcerned,
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidQuery { reason: String },
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error("cancelled")]
    Cancelled,
}

fn did_you_mean(nearest: &Option<String>) -> String {
    nearest.as_ref().map_or_else(String::new, |name| format!("; did you mean {name:?}?"))
}
