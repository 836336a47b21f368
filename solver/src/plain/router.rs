//! FLUTE-3.0 (Wong and Chu, "A Scalable and Accurate Rectilinear Steiner Minimal Tree Algorithm"), and
//! `refined`, which goes on from it.
//!
//! A net of up to 9 pins is looked up. One of up to 128 is grown greedily, which is both faster and shorter than the
//! paper's breaking of it. Any other has its spanning tree partitioned, and each part looked up, grown or broken
//! alone. Windows then refine the joints, and batched exchanges merge the parts where they pass near each other. The
//! paper instead merges two subtrees at a time, or builds a new spanning tree for each round; here all are merged at
//! once, in O(n log n) a round.

use hanan_model::{Deadline, Length, Net, Point, Wire};

use super::breaking::Breaker;
use super::effort::{Effort, Heuristic};
use super::exact_window::ExactWindow;
use super::greedy::{self, Grown, MAX_GREEDY};
use super::partition::Partition;
use super::search::Search;
use super::small_tree::{SmallTree, hang_from_first};
use super::spanning::{Dense, MAX_DENSE, Octants, grown_from_first, minimum_tree_within};
use super::table::{self, Branches};
use super::topology::Id;
use super::wires;
use crate::SolveError;
use crate::error::require_plain;

impl Heuristic {
    /// A tree of a plain net of any size, the same for any order of the pins. Except with `flute` below
    /// accuracy 4, it is no longer than the spanning tree. At the deadline it gives the tree that it has.
    ///
    /// ```
    /// use hanan_model::{Deadline, Net, Point};
    /// use hanan_solver::plain::Heuristic;
    ///
    /// let net = Net::new([(0, 5), (10, 5), (5, 0), (5, 10)].map(Point::from).to_vec())?;
    /// let wires = Heuristic::flute(3).draw(&net, &Deadline::never())?;
    /// assert_eq!(wires.iter().map(|wire| wire.length()).sum::<i64>(), 20);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn draw(self, net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
        require_plain(net)?;
        let pins = net.distinct_pins();
        if pins.len() <= table::MAX_PINS {
            return Ok(draw_optimum(&pins));
        }
        let links = Router::default().links(&pins, self, deadline);
        Ok(wires::of_tree(net, links))
    }
}

fn draw_optimum(pins: &[Point]) -> Vec<Wire> {
    let mut tree = Branches::default();
    table::tree(pins, Length::MAX, &mut tree);
    let at = |node: usize| pins.get(node).copied().unwrap_or_else(|| tree.steiner[node - pins.len()]);
    wires::of_optimum((0..2 * pins.len() - 2).map(|node| [at(node), at(tree.parent[node].into())]))
}

/// As [`table::solve`], but greedily if there are too many terminals for that.
fn grow(terminals: &[Point], bound: Length, is_a_start: bool, small: &mut SmallTree) -> Length {
    if terminals.len() <= table::MAX_PINS {
        return table::solve(terminals, bound, small);
    }
    let mut tree = Grown::new();
    tree.at.extend(terminals.iter().copied());
    let length = greedy::solve(&mut tree, false, is_a_start).expect("terminals may be equal");
    small.reset(&tree.at);
    small.parent = tree.parent;
    hang_from_first(&mut small.parent);
    length
}

/// The working memory of one thread, which it keeps from net to net.
#[derive(Default)]
pub(super) struct Router {
    breaker: Breaker,
    partition: Partition,
    search: Search,
    exact: ExactWindow,
    dense: Dense,
    pairs: Vec<[Id; 2]>,
    /// Whether the last tree is in the search, or still in its window's small tree.
    is_in_search: bool,
}

impl Router {
    /// The edges of a tree over sorted, distinct `pins`.
    pub fn links(&mut self, pins: &[Point], heuristic: Heuristic, deadline: &Deadline) -> Vec<[Point; 2]> {
        if pins.len() < 2 {
            return Vec::new();
        }
        self.route(pins, heuristic, deadline);
        let tree = &self.search.tree;
        if self.is_in_search {
            tree.edges().map(|edge| tree.ends(edge)).collect()
        } else {
            self.search.window.small.links().collect()
        }
    }

    /// Gives the number, place and parent of each node of the last tree but pin 0, which is the root.
    /// The n pins come first, and then n − 2 Steiner nodes.
    #[inline]
    pub fn for_each_node(&self, mut visit: impl FnMut(usize, Point, usize)) {
        let (tree, small) = (&self.search.tree, &self.search.window.small);
        if self.is_in_search {
            let number = |node| tree.packed(node) as usize;
            tree.edges().for_each(|node| visit(number(node), tree[node].at, number(tree.parent(node))));
        } else {
            (1..small.nodes).for_each(|node| visit(node, small.at[node], small.parent[node].into()));
        }
    }

    /// Builds a tree over two or more sorted `pins`, which are distinct if the table cannot take them.
    pub fn route(&mut self, pins: &[Point], heuristic: Heuristic, deadline: &Deadline) -> Length {
        let (effort, mut octants) = (heuristic.effort(pins.len()), None);
        self.is_in_search = false;
        let small = &mut self.search.window.small;
        if pins.len() <= MAX_GREEDY {
            let is_a_start = pins.len() > table::MAX_PINS && !heuristic.is_only_grown(pins.len());
            let length = grow(pins, Length::MAX, is_a_start, small);
            if !is_a_start {
                return length;
            }
            // On rare nets, that is longer than the spanning tree.
            if length > self.dense.grow(pins, &mut self.pairs) {
                self.solve_parts(pins, effort, deadline);
            } else {
                self.search.tree.load(pins, small);
            }
        } else {
            if pins.len() <= MAX_DENSE {
                self.dense.grow(pins, &mut self.pairs);
            } else {
                let edges = minimum_tree_within(pins, octants.insert(Octants::of(pins)));
                self.pairs = grown_from_first(pins.len(), edges);
            }
            self.solve_parts(pins, effort, deadline);
        }
        self.is_in_search = true;
        self.refine(pins, octants, effort, deadline);
        self.search.tree.length()
    }

    fn solve_parts(&mut self, pins: &[Point], effort: Effort, deadline: &Deadline) {
        let Search { tree, window, .. } = &mut self.search;
        tree.grow(pins, &self.pairs);
        self.partition.solve_parts((tree, window), effort.part, deadline, |terminals, bound, small| {
            match effort.breaks {
                Some(accuracy) => self.breaker.solve(terminals, accuracy, bound, small),
                None => grow(terminals, bound, true, small),
            }
        });
    }

    fn refine(&mut self, pins: &[Point], mut octants: Option<Octants>, effort: Effort, deadline: &Deadline) {
        if effort.stride == 0 {
            return;
        }
        self.search.polish_all(effort.stride, deadline);
        for &reach in effort.stages {
            self.search.exchange(pins, octants.get_or_insert_with(|| Octants::of(pins)), reach, deadline);
        }
        for size in table::MAX_PINS + 2..=effort.exact_window {
            self.search.solve_wide_windows(size, deadline, |terminals, bound, small| {
                self.exact.solve(terminals, bound, small)
            });
        }
    }
}
