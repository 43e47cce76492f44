//! Runs a query from its names to its communities.

use std::sync::OnceLock;

use acm_graph::{Graph, Monitor};
use rayon::prelude::*;

use crate::answer;
use crate::answer::describe::Describer;
use crate::api::concerns::Resolved;
use crate::api::{Concern, Funnel, Method, MineError, Outcome, Query, Scale, concerns};
use crate::explore::like;
use crate::explore::{Suggestions, suggest};
use crate::kernels::Kernels;
use crate::network::Question;
use crate::network::background::Background;
use crate::network::view::{CACHED_NODES, View};
use crate::paper::scale::{ScaleBuffers, Scales};
use crate::paper::search::Search;
use crate::paper::sketch::Sketch;
use crate::parallel::{Timer, on_worker};
use crate::{paper, robust};

/// Answers queries about one graph, and keeps what they have in common.
///
/// It may be shared between threads. Each query runs on the caller's rayon pool, and its result does
/// not depend on the number of threads, the processor or earlier queries.
pub struct Miner {
    graph: Graph,
    kernels: Kernels,
    /// Tests change these two to take other paths.
    pub(crate) cached_nodes: usize,
    pub(crate) unscreened_edges: u64,
    background: Background,
    pub(crate) sketch: OnceLock<Sketch>,
    exact: OnceLock<Scales>,
    sampled: OnceLock<Scales>,
}

impl Miner {
    /// Prepares nothing yet: each query does what it needs.
    pub fn new(graph: Graph) -> Self {
        Self::with_kernels(graph, Kernels::detect())
    }

    pub(crate) fn with_kernels(graph: Graph, kernels: Kernels) -> Self {
        let background = Background::new(graph.attributes().len());
        Self {
            graph,
            kernels,
            cached_nodes: CACHED_NODES,
            unscreened_edges: UNSCREENED_EDGES,
            background,
            sketch: OnceLock::new(),
            exact: OnceLock::new(),
            sampled: OnceLock::new(),
        }
    }

    /// The graph that is mined.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Finds the communities that share the concerned attributes.
    ///
    /// The first query checks the graph for damage ([`Graph::check`]), unless it is the paper's method
    /// [`Query::around`] a node of a large graph.
    ///
    /// # Errors
    ///
    /// If the query has a setting out of range or names what the graph lacks, or if the graph is damaged or its file
    /// has been overwritten.
    pub fn mine(&self, query: &Query) -> Result<Outcome, MineError> {
        self.mine_monitored(query, &Monitor::default())
    }

    /// [`Miner::mine`], with progress and cancellation.
    ///
    /// # Errors
    ///
    /// As for [`Miner::mine`], and [`MineError::Cancelled`].
    pub fn mine_monitored(&self, query: &Query, monitor: &Monitor) -> Result<Outcome, MineError> {
        on_worker(|| self.answer(query, monitor))
    }

    fn answer(&self, query: &Query, monitor: &Monitor) -> Result<Outcome, MineError> {
        query.validate(self.graph.node_count())?;
        self.check_environment()?;
        let mut query = query.clone();
        let mut timer = Timer::new(monitor);
        timer.begin("check", "checking the graph")?;
        let around = query.around.as_deref().map(|id| self.node(id)).transpose()?;
        let mut examples = query.like.iter().map(|id| self.node(id)).collect::<Result<Vec<_>, _>>()?;
        examples.sort_unstable();
        examples.dedup();
        let mut concerns = concerns::resolve(&self.graph, &query.concerned)?;
        if around.is_none()
            || query.method == Method::Robust
            || self.graph.as_bytes().len() <= ALWAYS_CHECKED_BYTES
        {
            self.graph.check()?;
        }
        let view = self.view();
        let mut inferred = Vec::new();
        if !examples.is_empty() {
            timer.begin("examples", "comparing the examples")?;
            let named = Question::new(&view, &self.background, &query, &concerns, monitor);
            inferred = like::infer(&self.graph, &Question { examples: &examples, ..named })?;
        }
        for &attribute in &inferred {
            query.concerned.push(Concern::new(view.attributes[attribute as usize].name));
            concerns.push(Resolved { attribute, wanted: None });
        }
        if concerns.is_empty() && query.method == Method::Paper {
            return Err(MineError::NothingConcerned);
        }
        query.min_seed_size = Some(query.seed_size());
        query.pin_concerned |= query.method == Method::Robust;

        let scale = query.scale.resolve(self.graph.edge_count());
        let concerned: Vec<u32> = concerns.iter().map(|concern| concern.attribute).collect();
        let question = Question {
            around,
            examples: &examples,
            ..Question::new(&view, &self.background, &query, &concerns, monitor)
        };
        let mut funnel = Funnel::default();
        let (kept, found) = match query.method {
            Method::Paper => {
                timer.begin("scale", "measuring the scale")?;
                paper::find(&self.search(&question, scale), &mut funnel, &mut timer)?
            }
            Method::Robust => {
                let (mut kept, found) = robust::find(&self.graph, &question, &mut funnel, &mut timer)?;
                if !kept.is_empty() {
                    timer.begin("scale", "measuring the scale")?;
                    view.focus_on(answer::attributes(&kept));
                    let scales = Scales::new(&view, scale);
                    timer.begin("fitness", "computing the fitness")?;
                    paper::evaluate::add_fitness(
                        &self.graph,
                        &Search {
                            question: &question,
                            scales: &scales,
                            screen: None,
                            kept_sketch: &self.sketch,
                        },
                        &mut kept,
                    );
                }
                (kept, found)
            }
        };

        timer.begin("description", "describing communities")?;
        self.background.prepare(&view, &answer::attributes(&kept));
        let kept = answer::flatten(kept);
        let communities = (kept.into_par_iter().with_max_len(32).filter(|_| !monitor.is_cancelled()))
            .map_init(Describer::default, |describer, (candidate, parent)| {
                describer.describe(&question, candidate, parent)
            })
            .collect();
        Ok(Outcome {
            query,
            concerned,
            inferred,
            scale,
            communities,
            found,
            funnel,
            timings: timer.finish()?,
        })
    }

    /// What the paper's equations need besides the question.
    fn search<'s>(&'s self, question: &'s Question<'s>, scale: Scale) -> Search<'s> {
        let view = question.view;
        let is_screened = scale == Scale::Exact
            && !view.numerical.is_empty()
            && self.graph.edge_count() > self.unscreened_edges;
        Search {
            question,
            scales: self.scales(view, scale),
            screen: is_screened.then(|| self.scales(view, Scale::Sampled)),
            kept_sketch: &self.sketch,
        }
    }

    /// The `top` attributes and the `top` pairs along whose edges agreement most exceeds chance, of those
    /// that lead to a community.
    ///
    /// # Errors
    ///
    /// If `top` is 0, or if the graph is damaged or its file has been overwritten.
    pub fn suggest(&self, top: usize) -> Result<Suggestions, MineError> {
        self.suggest_monitored(top, &Monitor::default())
    }

    /// [`Miner::suggest`] with progress and cancellation.
    ///
    /// # Errors
    ///
    /// As for [`Miner::suggest`], and [`MineError::Cancelled`].
    pub fn suggest_monitored(&self, top: usize, monitor: &Monitor) -> Result<Suggestions, MineError> {
        self.check_environment()?;
        let (view, query) = (self.view(), Query::default());
        on_worker(|| {
            suggest::suggest(&self.graph, &Question::new(&view, &self.background, &query, &[], monitor), top)
        })
    }

    /// σ of the subspace with these attribute indices: the standard deviation of the edges' distances.
    #[doc(hidden)]
    pub fn scale(&self, attributes: &[u32], scale: Scale) -> Result<f64, MineError> {
        let mut subspace = crate::network::subspace::sorted(attributes.iter().copied());
        subspace.dedup();
        let highest = *subspace.last().ok_or(MineError::NothingConcerned)?;
        if self.graph.attribute(highest).is_none() {
            return Err(MineError::InvalidQuery { reason: format!("no attribute has the index {highest}") });
        }
        self.check_environment()?;
        self.graph.check()?;
        let view = self.view();
        let scales = self.scales(&view, scale.resolve(self.graph.edge_count()));
        Ok(scales.spread(&view, &subspace, &mut ScaleBuffers::default()) / (subspace.len() as f64).sqrt())
    }

    /// Checks what can change between queries: the file and the environment.
    fn check_environment(&self) -> Result<(), MineError> {
        Kernels::check_environment().map_err(|reason| MineError::InvalidQuery { reason })?;
        Ok(self.graph.check_unchanged()?)
    }

    fn view(&self) -> View<'_> {
        let mut view = View::new(&self.graph, self.kernels);
        view.cached_nodes = self.cached_nodes;
        view
    }

    fn node(&self, id: &str) -> Result<u32, MineError> {
        self.graph.find_node(id).ok_or_else(|| MineError::UnknownNode { id: id.to_owned() })
    }

    fn scales(&self, view: &View, scale: Scale) -> &Scales {
        let kept = if scale == Scale::Exact { &self.exact } else { &self.sampled };
        kept.get().unwrap_or_else(|| {
            // Built outside the lock: a pool thread that waits inside may pick up a query that waits too.
            let scales = Scales::new(view, scale);
            kept.get_or_init(|| scales)
        })
    }
}

/// With numerical attributes each exact scale takes a pass over all edges, which is cheap up to here.
const UNSCREENED_EDGES: u64 = 1 << 16;
/// Checking a file of this size takes a millisecond or two, which even a local query can afford.
const ALWAYS_CHECKED_BYTES: usize = 16 << 20;

impl std::fmt::Debug for Miner {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Miner").field("graph", &self.graph).finish_non_exhaustive()
    }
}
