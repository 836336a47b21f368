//! A row of the table of methods, and the one gate through which every method's tree is checked.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hanan_checker::{Fault, check, graph, layered};
use hanan_model::layered::{LayeredNet, Segment};
use hanan_model::{Answer, Goal, Graph, Length, Net, Tree, VertexName, View};

use crate::{Front, Legal, Outcome, Settings, bounds};

pub(crate) const TOO_FAR: &str = "its tree goes round an obstacle that is too far off to be held with the pins' digits; \
                       pass the net through `with_true_detours`";

/// Why a method gave no [`Outcome`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MethodError {
    /// The net has something that the method cannot honour, or is too large.
    #[error("{0}")]
    Unsupported(String),
    /// The method has a bug: its tree has these faults.
    #[error("the method built an illegal tree: {}", .0.first().map_or("", |fault| &fault.message))]
    Illegal(Vec<Fault>),
    /// The method has a bug: a legal tree is under its lower bound.
    #[error("the method claims a lower bound of {lower} steps, but there is a tree of {length}")]
    #[allow(missing_docs)]
    FalseBound { lower: Length, length: Length },
    /// The method has a bug: it panicked.
    #[error("the method panicked: {0}")]
    Crashed(String),
}

/// What the judge holds a heuristic to, beyond a legal tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Promise {
    /// Optimal on plain nets with up to this many distinct pins.
    OptimalTo(usize),
    /// On plain nets, no longer than the minimum spanning tree.
    WithinSpanningTree,
    /// With no obstacles, each pin's path is its distance from the source.
    ShortestPaths,
    /// Finds a tree whenever one exists.
    AlwaysFinds,
}

/// What a method says of a graph whose terminals are connected, before anything has been checked.
#[derive(Clone, Debug)]
pub struct GraphAnswer {
    /// A tree, as pairs of vertices.
    pub edges: Vec<[VertexName; 2]>,
    /// A lower bound on the optimum. A heuristic's is not read.
    pub lower: Length,
}

/// The checked result of a method on a graph.
pub type GraphOutcome = Outcome<graph::LegalTree>;

/// The error is why it cannot take the graph.
type GraphRun = fn(&Graph, &Settings) -> Result<GraphAnswer, String>;

/// The checked result of a method on a net on layers.
pub type LayeredOutcome = Outcome<layered::LegalTree>;

type LayeredRun = fn(&LayeredNet, &Settings) -> Answer<Segment>;

/// How a method takes Elmore delay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DelayRow {
    pub run: fn(&Net, Goal, &Settings) -> Result<Front, MethodError>,
    /// Two pins at one place count as two.
    pub max_pins: usize,
    pub seconds: fn(Size) -> f64,
}

/// What a method's running time depends on.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    /// Distinct pins, but all under a limit on delay.
    pub pins: usize,
    /// Vertices of the Hanan grid, blocked or not.
    pub vertices: f64,
    pub obstacles: usize,
    pub has_limits: bool,
    pub has_max_delay: bool,
    pub is_graph: bool,
    /// The number of layers, or 0 for a net in the plane or a graph.
    pub layers: usize,
}

impl Size {
    /// A graph counts as a grid with as many vertices, or with as many edges.
    pub fn of_any(problem: View) -> Self {
        match problem {
            View::Net(net) => Self::of(net),
            View::Graph(graph) => {
                let vertices = graph.names().len().max(graph.edges().len() / 2) as f64;
                Self {
                    pins: graph.terminals().len(),
                    vertices,
                    obstacles: 0,
                    has_limits: false,
                    has_max_delay: false,
                    is_graph: true,
                    layers: 0,
                }
            }
            View::Layered(net) => {
                let ([xs, ys], layers) = (net.grid_lines(), net.stack().layers().len());
                let (pins, vertices) = (net.pins().len(), xs.len() as f64 * ys.len() as f64 * layers as f64);
                Self {
                    pins,
                    vertices,
                    obstacles: net.obstacles().len(),
                    has_limits: false,
                    has_max_delay: false,
                    is_graph: false,
                    layers,
                }
            }
        }
    }

    pub fn of(net: &Net) -> Self {
        let (xs, ys) = net.grid_lines();
        let vertices = xs.len() as f64 * ys.len() as f64;
        Self {
            pins: if net.max_delay().is_some() { net.pins().len() } else { net.distinct_pins().len() },
            has_max_delay: net.max_delay().is_some(),
            vertices,
            obstacles: net.obstacles().len(),
            has_limits: net.has_limits(),
            is_graph: false,
            layers: 0,
        }
    }
}

/// A way to build trees, with what it supports and what it promises.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    name: &'static str,
    pub(crate) run: fn(&Net, &Settings) -> Answer,
    pub(crate) on_graph: Option<GraphRun>,
    pub(crate) on_layers: Option<LayeredRun>,
    pub(crate) on_delay: Option<DelayRow>,
    is_exact: bool,
    takes_obstacles: bool,
    takes_limits: bool,
    max_pins: usize,
    promises: &'static [Promise],
    /// A rough guess, from the size alone so that the same methods run on every machine.
    pub(crate) seconds: fn(Size) -> f64,
}

impl Method {
    /// The stack for a thread that runs methods. The exact engines recurse deeply on large nets.
    pub const STACK_BYTES: usize = 256 << 20;

    /// A heuristic for plain nets of any size, which promises nothing.
    pub const fn heuristic(name: &'static str, run: fn(&Net, &Settings) -> Answer) -> Self {
        Self {
            name,
            run,
            on_graph: None,
            on_layers: None,
            on_delay: None,
            is_exact: false,
            takes_obstacles: false,
            takes_limits: false,
            max_pins: usize::MAX,
            promises: &[],
            seconds: |size| 3e-6 * (size.pins + size.obstacles) as f64,
        }
    }

    /// An exact engine for plain nets of any size. Its bounds are believed until another contradicts them.
    pub const fn engine(name: &'static str, run: fn(&Net, &Settings) -> Answer) -> Self {
        Self { is_exact: true, ..Self::heuristic(name, run) }
    }

    /// It also honours obstacles.
    pub const fn with_obstacles(self) -> Self {
        Self { takes_obstacles: true, ..self }
    }

    /// It also honours path limits.
    pub const fn with_limits(self) -> Self {
        Self { takes_limits: true, ..self }
    }

    /// It also takes graphs, in this way. An error is the reason why it cannot take one.
    pub const fn with_graphs(self, run: GraphRun) -> Self {
        Self { on_graph: Some(run), ..self }
    }

    /// It also takes nets on layers, with their obstacles, in this way.
    pub const fn with_layers(self, run: LayeredRun) -> Self {
        Self { on_layers: Some(run), ..self }
    }

    pub(crate) const fn with_delay(self, row: DelayRow) -> Self {
        Self { on_delay: Some(row), ..self }
    }

    /// It takes at most this many distinct pins.
    pub const fn up_to(self, max_pins: usize) -> Self {
        Self { max_pins, ..self }
    }

    /// It makes these promises.
    pub const fn promising(self, promises: &'static [Promise]) -> Self {
        Self { promises, ..self }
    }

    pub(crate) const fn taking(self, seconds: fn(Size) -> f64) -> Self {
        Self { seconds, ..self }
    }

    /// The name on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it proves bounds.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether it honours obstacles.
    pub fn takes_obstacles(&self) -> bool {
        self.takes_obstacles
    }

    /// Whether it honours path limits.
    pub fn takes_limits(&self) -> bool {
        self.takes_limits
    }

    /// Whether it honours a limit on delay, and can seek a [`Goal`].
    pub fn takes_delay(&self) -> bool {
        self.on_delay.is_some()
    }

    /// Whether it takes graphs.
    pub fn takes_graphs(&self) -> bool {
        self.on_graph.is_some()
    }

    /// Whether it takes nets on layers.
    pub fn takes_layers(&self) -> bool {
        self.on_layers.is_some()
    }

    /// The most distinct pins that it takes, if there is a limit.
    pub fn max_pins(&self) -> Option<usize> {
        Some(self.max_pins).filter(|&pins| pins != usize::MAX)
    }

    /// What the judge holds it to.
    pub fn promises(&self) -> &'static [Promise] {
        self.promises
    }

    /// Why it cannot take `net`, or `None` if its row allows it.
    pub fn refusal(&self, net: &Net) -> Option<String> {
        let Self { name, max_pins, .. } = *self;
        if net.has_obstacles() && !self.takes_obstacles {
            Some(format!("{name} cannot honour obstacles"))
        } else if net.has_limits() && !self.takes_limits {
            Some(format!("{name} cannot honour path limits"))
        } else if net.max_delay().is_some() {
            self.row_for_delay(net).err()
        } else if net.pins().len() > max_pins && net.distinct_pins().len() > max_pins {
            Some(format!("{name} takes at most {max_pins} pins"))
        } else {
            None
        }
    }

    /// How it takes the delays of `net`, or why it cannot.
    pub(crate) fn row_for_delay(&self, net: &Net) -> Result<DelayRow, String> {
        match self.on_delay {
            Some(row) if net.pins().len() <= row.max_pins => Ok(row),
            Some(row) => Err(format!("{} takes the delays of at most {} pins", self.name, row.max_pins)),
            None if net.max_delay().is_some() => Err(format!("{} cannot honour max_delay", self.name)),
            None => Err(format!("{} knows no delays", self.name)),
        }
    }

    /// The guess of its running time, or `None` if its row rules out a net of this size.
    pub(crate) fn seconds_for(&self, size: Size) -> Option<f64> {
        if size.has_max_delay {
            return self.on_delay.filter(|row| size.pins <= row.max_pins).map(|row| (row.seconds)(size));
        }
        let is_supported = (size.obstacles == 0 || self.takes_obstacles || size.layers > 0)
            && (!size.has_limits || self.takes_limits)
            && (!size.is_graph || self.takes_graphs())
            && (size.layers == 0 || self.takes_layers());
        (is_supported && size.pins <= self.max_pins).then(|| (self.seconds)(size))
    }

    /// Checks what `answer` gives, unless the row or a glance at the net rules a run out.
    pub(crate) fn gate(&self, net: &Net, answer: impl FnOnce() -> Answer) -> Result<Outcome, MethodError> {
        if let Some(reason) = self.refusal(net) {
            return Err(MethodError::Unsupported(reason));
        }
        if let Some(reason) = bounds::plainly_infeasible(net) {
            return Ok(Outcome::Infeasible { reason });
        }
        self.checked(caught(answer)?, |wires| {
            let tree = check(net, Tree::Wires(wires)).into_legal().map_err(MethodError::Illegal)?;
            let too_far = || MethodError::Unsupported(format!("{}: {TOO_FAR}", self.name));
            net.is_true_for(tree.tree()).then_some(tree).ok_or_else(too_far)
        })
    }

    /// Runs it on a net on layers and checks its tree, unless the row rules that out.
    pub(crate) fn gate_layered(
        &self,
        net: &LayeredNet,
        settings: &Settings,
    ) -> Result<LayeredOutcome, MethodError> {
        let Self { name, max_pins, .. } = *self;
        let run =
            self.on_layers.ok_or_else(|| MethodError::Unsupported(format!("{name} cannot honour layers")))?;
        if net.pins().len() > max_pins {
            return Err(MethodError::Unsupported(format!("{name} takes at most {max_pins} pins")));
        }
        self.checked(caught(|| run(net, settings))?, |segments| {
            layered::check(net, &segments).into_legal().map_err(MethodError::Illegal)
        })
    }

    fn checked<W, T: Legal>(
        &self,
        answer: Answer<W>,
        check: impl FnOnce(Vec<W>) -> Result<T, MethodError>,
    ) -> Result<Outcome<T>, MethodError> {
        match answer {
            Answer::Unsupported(reason) => Err(MethodError::Unsupported(format!("{}: {reason}", self.name))),
            Answer::Infeasible(reason) => Ok(Outcome::Infeasible { reason }),
            Answer::NoTree { lower } => {
                Ok(Outcome::Undecided { lower: if self.is_exact { lower } else { 0 } })
            }
            Answer::Tree { wires, lower } if self.is_exact => bounded_by(Some(check(wires)?), lower),
            Answer::Tree { wires, .. } => check(wires).map(Outcome::Heuristic),
        }
    }

    /// Runs it on a graph and checks its tree, unless the row rules that out or the graph has no tree.
    pub(crate) fn gate_graph(&self, graph: &Graph, settings: &Settings) -> Result<GraphOutcome, MethodError> {
        let Self { name, max_pins, .. } = *self;
        let run =
            self.on_graph.ok_or_else(|| MethodError::Unsupported(format!("{name} cannot take a graph")))?;
        if graph.terminals().len() > max_pins {
            return Err(MethodError::Unsupported(format!("{name} takes at most {max_pins} terminals")));
        } else if let Some(reason) = bounds::why_infeasible(View::Graph(graph)) {
            return Ok(Outcome::Infeasible { reason });
        }
        let GraphAnswer { edges, lower } = caught(|| run(graph, settings))?
            .map_err(|reason| MethodError::Unsupported(format!("{name}: {reason}")))?;
        let tree = graph::check(graph, &edges).into_legal().map_err(MethodError::Illegal)?;
        if self.is_exact { bounded_by(Some(tree), lower) } else { Ok(Outcome::Heuristic(tree)) }
    }
}

pub(crate) fn caught<T>(run: impl FnOnce() -> T) -> Result<T, MethodError> {
    catch_unwind(AssertUnwindSafe(run)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        MethodError::Crashed(text.unwrap_or("no message").to_owned())
    })
}

pub(crate) fn bounded_by<T: Legal>(best: Option<T>, lower: Length) -> Result<Outcome<T>, MethodError> {
    match best.as_ref().map(T::length) {
        Some(length) if length < lower => Err(MethodError::FalseBound { lower, length }),
        _ => Ok(Outcome::from_bounds(best, lower)),
    }
}

impl std::fmt::Display for Promise {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::OptimalTo(pins) => write!(out, "optimal to {pins} pins"),
            Self::WithinSpanningTree => out.write_str("no longer than the spanning tree"),
            Self::ShortestPaths => out.write_str("shortest paths"),
            Self::AlwaysFinds => out.write_str("a tree if there is one"),
        }
    }
}
