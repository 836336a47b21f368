//! A row of the table of methods: what a method supports and promises.

use hanan_checker::Fault;
use hanan_model::layered::{LayeredNet, Segment};
use hanan_model::{Answer, Goal, Graph, Length, Net, VertexName};

use super::size::Size;
use crate::{Front, Settings};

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

/// The error is why it cannot take the graph.
type GraphRun = fn(&Graph, &Settings) -> Result<GraphAnswer, String>;

type LayeredRun = fn(&LayeredNet, &Settings) -> Answer<Segment>;

/// How a method takes Elmore delay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DelayRow {
    pub run: fn(&Net, Goal, &Settings) -> Result<Front, MethodError>,
    /// Two pins at one place count as two.
    pub max_pins: usize,
    pub seconds: fn(Size) -> f64,
}

/// A way to build trees, with what it supports and what it promises.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub(super) name: &'static str,
    pub(crate) run: fn(&Net, &Settings) -> Answer,
    pub(crate) on_graph: Option<GraphRun>,
    pub(crate) on_layers: Option<LayeredRun>,
    pub(crate) on_delay: Option<DelayRow>,
    pub(super) is_exact: bool,
    takes_obstacles: bool,
    takes_limits: bool,
    pub(super) max_pins: usize,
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
