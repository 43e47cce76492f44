//! What the threads of one query share, and what each keeps for itself.

use std::sync::OnceLock;

use crate::network::Question;
use crate::paper::climb::Frontier;
use crate::paper::scale::{self, ScaleBuffers, Scales};
use crate::paper::sketch::Sketch;

pub(crate) struct Search<'s> {
    pub question: &'s Question<'s>,
    pub scales: &'s Scales,
    /// Where exact scales are costly, sampled ones that rule out most attribute moves.
    pub screen: Option<&'s Scales>,
    pub kept_sketch: &'s OnceLock<Sketch>,
}

/// Buffers that one thread reuses from seed to seed.
#[derive(Default)]
pub(crate) struct Workspace {
    pub frontier: Frontier,
    pub scales: ScaleBuffers,
    pub screen: ScaleBuffers,
}

impl<'s> std::ops::Deref for Search<'s> {
    type Target = Question<'s>;

    fn deref(&self) -> &Question<'s> {
        self.question
    }
}

impl Search<'_> {
    /// Builds the sketch if seeds of this many nodes in all are worth it.
    pub(crate) fn prepare_sketch(&self, seed_nodes: usize) {
        if self.sketch().is_none() && Sketch::is_worthwhile(self.view, seed_nodes) {
            // A concurrent query may have been quicker, with the same result.
            let _ = self.kept_sketch.set(Sketch::new(self.view));
        }
    }

    pub(crate) fn sketch(&self) -> Option<&Sketch> {
        self.kept_sketch.get()
    }

    /// The factor that turns a difference of roots in `subspace` into the exponent of a weight.
    pub(crate) fn rate(&self, subspace: &[u32], buffers: &mut ScaleBuffers) -> f64 {
        let spread = self.scales.spread(self.view, subspace, buffers);
        scale::rate(spread, subspace.len(), self.query.theta)
    }
}
