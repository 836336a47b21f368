//! The search of Lin and Kim, Algorithms 1 and 2: use or remove each edge in turn, and prune.
//!
//! It departs from the paper in two ways. A graph is kept only if it is a tree with no loose end and
//! has the whole vector, which goes without saying for a POWV but not for any vector. And a step that
//! leaves a loose end, or a pin with no edge, fails at once under the pruning by must-use edges.

use std::collections::BTreeSet;
use std::sync::Arc;

use hanan_model::{Deadline, Net};
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::TreeSet;
use super::dag::{Choice, Dag, EMPTY, Node};
use super::error::{PostsError, Result, at_most, may_go_on, without_max_delay};
use super::grid::{Grid, Step};

/// The search recurses once for each edge.
const MAX_EDGES: usize = 4096;
const CLOCK_INTERVAL: u64 = 4096;

/// The paper's search, with a switch for each of its prunings. The default has them all on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// Remove the other edges across a gap once the vector's place for it is spent.
    pub zero_elements: bool,
    /// Use an edge that is the last way on for a wire or a pin.
    pub must_use: bool,
    /// Remove an edge that could only dangle.
    pub must_remove: bool,
    /// Check that the pins can still be joined, after a step that settles as many edges as there are pins.
    pub connectivity: bool,
}

impl Default for Search {
    fn default() -> Self {
        Self { zero_elements: true, must_use: true, must_remove: true, connectivity: true }
    }
}

impl Search {
    /// All trees on the net's Hanan grid that have one of these wirelength vectors, optimal or not.
    /// Time and memory grow with the number of trees.
    pub fn trees(self, net: &Net, vectors: &[Vec<u32>], deadline: &Deadline) -> Result<TreeSet> {
        without_max_delay(net)?;
        if net.has_limits() {
            return Err(PostsError::Unsupported("the search cannot honour path limits; use the recurrence"));
        }
        let grid = Arc::new(Grid::new(net)?);
        at_most(MAX_EDGES, grid.edges().count(), "grid edges for the search")?;
        let mut run = Run::new(self, &grid, deadline);
        let mut roots = Vec::new();
        for vector in BTreeSet::from_iter(vectors) {
            grid.check_vector(vector)?;
            if net.buried_pin().is_none() {
                roots.extend(run.trees_of(vector)?);
            }
        }
        let dag = run.dag;
        Ok(TreeSet::new(grid, dag, roots))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Available,
    Used,
    Removed,
}

struct Edge {
    step: Step,
    gap: usize,
    state: State,
}

struct Site {
    is_pin: bool,
    used: u8,
    available: u8,
    /// The number of the last walk that came here.
    walk: u64,
}

struct Run<'a> {
    search: Search,
    grid: &'a Grid,
    deadline: &'a Deadline,
    /// The edges are in the order of the search: gap by gap, and so the horizontal ones first.
    graph: UnGraph<Site, Edge>,
    across: Vec<Vec<EdgeIndex>>,
    /// What is left of the vector, and its sum.
    left: Vec<u32>,
    total_left: u64,
    settled: Vec<EdgeIndex>,
    forced: Vec<(EdgeIndex, State)>,
    reached: Vec<NodeIndex>,
    walks: u64,
    calls: u64,
    dag: Dag,
    nodes: FxHashMap<Choice, Node>,
    found: Vec<Choice>,
}

impl<'a> Run<'a> {
    fn new(search: Search, grid: &'a Grid, deadline: &'a Deadline) -> Self {
        let mut graph = UnGraph::default();
        for vertex in 0..grid.vertex_count() as u32 {
            let available = grid.steps_from(vertex).count() as u8;
            graph.add_node(Site { is_pin: grid.pin_at(vertex) != 0, used: 0, available, walk: 0 });
        }
        let mut steps = Vec::from_iter(grid.edges());
        steps.sort_by_key(|&step| grid.gap(step));
        let mut across = vec![Vec::new(); grid.gap_count()];
        for step in steps {
            let edge = Edge { step, gap: grid.gap(step), state: State::Available };
            across[edge.gap].push(graph.add_edge(step.from().into(), grid.to(step).into(), edge));
        }
        let (left, settled, forced, reached, nodes, found) = Default::default();
        let (total_left, walks, calls, dag) = (0, 0, 0, Dag::new());
        Self {
            search,
            grid,
            deadline,
            graph,
            across,
            left,
            total_left,
            settled,
            forced,
            reached,
            walks,
            calls,
            dag,
            nodes,
            found,
        }
    }

    fn trees_of(&mut self, vector: &[u32]) -> Result<Option<Node>> {
        (self.left, self.total_left) = (vector.to_vec(), vector.iter().copied().map(u64::from).sum());
        if self.grid.sinks() == 0 {
            return Ok((self.total_left == 0).then_some(EMPTY));
        }
        self.construct(0)?;
        Ok((!self.found.is_empty()).then(|| self.dag.push(self.found.drain(..))))
    }

    /// Algorithm 1.
    fn construct(&mut self, index: usize) -> Result<()> {
        if self.calls.is_multiple_of(CLOCK_INTERVAL) {
            may_go_on(self.deadline, 4 * self.dag.bytes() + size_of_val(&self.found[..]))?;
        }
        self.calls += 1;
        if self.total_left == 0 {
            self.evaluate();
            return Ok(());
        }
        let mut later = (index..self.graph.edge_count()).map(EdgeIndex::new);
        let Some(edge) = later.find(|&edge| self.graph[edge].state == State::Available) else {
            return Ok(());
        };
        for state in [State::Used, State::Removed] {
            let before = self.settled.len();
            if self.settle_and_prune(edge, state) {
                let is_due = self.search.connectivity && self.settled.len() - before > self.grid.pins.len();
                if !is_due || self.joins_pins(|state| state != State::Removed) {
                    self.construct(edge.index() + 1)?;
                }
            }
            self.roll_back(before);
        }
        Ok(())
    }

    /// Algorithm 2. Says whether a tree is still possible.
    fn settle_and_prune(&mut self, edge: EdgeIndex, state: State) -> bool {
        self.forced.clear();
        self.forced.push((edge, state));
        while let Some((edge, state)) = self.forced.pop() {
            let Edge { gap, state: old, .. } = self.graph[edge];
            if old == state {
                continue;
            }
            if old != State::Available || (state == State::Used && self.left[gap] == 0) {
                return false;
            }
            self.settle(edge, state);
            if state == State::Used && self.left[gap] == 0 && self.search.zero_elements {
                let others =
                    self.across[gap].iter().filter(|&&other| self.graph[other].state == State::Available);
                self.forced.extend(others.map(|&other| (other, State::Removed)));
            }
            if !self.ends(edge).into_iter().all(|end| self.prune_at(end)) {
                return false;
            }
        }
        true
    }

    fn prune_at(&mut self, vertex: NodeIndex) -> bool {
        let Site { is_pin, used, available, .. } = self.graph[vertex];
        let needs_edge = self.search.must_use && used == u8::from(!is_pin);
        let state = match available {
            0 => return !needs_edge,
            1 if needs_edge => State::Used,
            1 if self.search.must_remove && used == 0 && !is_pin => State::Removed,
            _ => return true,
        };
        let last = self.graph.edges(vertex).find(|edge| edge.weight().state == State::Available);
        self.forced.extend(last.map(|edge| (edge.id(), state)));
        true
    }

    fn ends(&self, edge: EdgeIndex) -> [NodeIndex; 2] {
        let edge = &self.graph.raw_edges()[edge.index()];
        [edge.source(), edge.target()]
    }

    fn settle(&mut self, edge: EdgeIndex, state: State) {
        let used = u8::from(state == State::Used);
        self.graph[edge].state = state;
        self.left[self.graph[edge].gap] -= u32::from(used);
        self.total_left -= u64::from(used);
        for end in self.ends(edge) {
            self.graph[end].available -= 1;
            self.graph[end].used += used;
        }
        self.settled.push(edge);
    }

    fn roll_back(&mut self, kept: usize) {
        for index in kept..self.settled.len() {
            let edge = self.settled[index];
            let used =
                u8::from(std::mem::replace(&mut self.graph[edge].state, State::Available) == State::Used);
            self.left[self.graph[edge].gap] += u32::from(used);
            self.total_left += u64::from(used);
            for end in self.ends(edge) {
                self.graph[end].available += 1;
                self.graph[end].used -= used;
            }
        }
        self.settled.truncate(kept);
    }

    /// A breadth-first walk from the source, which leaves its vertices in `reached`.
    fn joins_pins(&mut self, is_open: impl Fn(State) -> bool) -> bool {
        let (source, mut next) = (NodeIndex::from(self.grid.pins[0]), 0);
        self.walks += 1;
        self.graph[source].walk = self.walks;
        self.reached.clear();
        self.reached.push(source);
        while let Some(&vertex) = self.reached.get(next) {
            let mut neighbours = self.graph.neighbors(vertex).detach();
            while let Some((edge, other)) = neighbours.next(&self.graph) {
                if is_open(self.graph[edge].state) && self.graph[other].walk != self.walks {
                    self.graph[other].walk = self.walks;
                    self.reached.push(other);
                }
            }
            next += 1;
        }
        self.grid.pins.iter().all(|&pin| self.graph[NodeIndex::from(pin)].walk == self.walks)
    }

    fn evaluate(&mut self) {
        if !self.joins_pins(|state| state == State::Used) {
            return;
        }
        let edges = self.settled.iter().filter(|&&edge| self.graph[edge].state == State::Used).count();
        let is_loose = |&vertex: &NodeIndex| self.graph[vertex].used == 1 && !self.graph[vertex].is_pin;
        if edges + 1 == self.reached.len() && !self.reached.iter().any(is_loose) {
            let tree = self.subtree(self.reached[0], None);
            self.found.extend(self.dag.choices_of(tree));
        }
    }

    /// The node of what hangs from `vertex`. Equal subtrees are stored once.
    fn subtree(&mut self, vertex: NodeIndex, from: Option<EdgeIndex>) -> Node {
        let (mut neighbours, mut beside) = (self.graph.neighbors(vertex).detach(), EMPTY);
        while let Some((edge, other)) = neighbours.next(&self.graph) {
            let Edge { step, state, .. } = self.graph[edge];
            if state == State::Used && Some(edge) != from {
                let step =
                    if NodeIndex::from(step.from()) == vertex { step } else { self.grid.reversed(step) };
                let choice = Choice { step, below: self.subtree(other, Some(edge)), beside };
                beside = *self.nodes.entry(choice).or_insert_with(|| self.dag.push([choice]));
            }
        }
        beside
    }
}
