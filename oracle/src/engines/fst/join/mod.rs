//! The cheapest spanning tree of any hypergraph.
//!
//! The hypergraph is split into blocks. They take turns, so that the bounds close everywhere at once,
//! and a block whose edges are mostly fixed is split again.

mod bound;
mod branch;
mod hypergraph;
mod relaxation;
mod separate;
mod split;
mod subtour;

use std::collections::VecDeque;

use hanan_model::{Deadline, Length};

use branch::Search;
pub(super) use hypergraph::{Hypergraph, greedy_tree};
use split::{Block, Split, split};

/// The linear programs that a block solves in one turn.
const TURN: usize = 16;

/// A block that is not yet solved.
struct Open {
    block: Block,
    lower: Length,
    search: Option<Box<Search>>,
}

impl Open {
    fn bytes(&self) -> usize {
        100 * self.block.graph.edges.items().len() + self.search.as_ref().map_or(0, |search| search.bytes())
    }
}

pub(super) struct Joining {
    /// The edges of the blocks that are solved.
    taken: Vec<u32>,
    open: VecDeque<Open>,
    upper: Length,
    /// What the open blocks may still save, and the best bound that has come of that.
    gap: Length,
    lower: Length,
    memory_limit: usize,
}

impl Joining {
    /// `tree` is any spanning tree.
    pub fn new(graph: &Hypergraph, tree: &[u32], memory_limit: usize) -> Self {
        let whole = Block::whole(graph.clone(), tree.to_vec());
        let (taken, open) = Default::default();
        let mut joining = Self { taken, open, upper: whole.upper, gap: 0, lower: 0, memory_limit };
        joining.replace(&whole, split(&whole, &vec![None; graph.costs.len()], [].iter()));
        joining
    }

    pub fn lower(&self) -> Length {
        self.lower.max(self.upper - self.gap)
    }

    /// The best tree so far.
    pub fn tree(&self) -> Vec<u32> {
        self.taken.iter().copied().chain(self.open.iter().flat_map(|open| open.block.named_tree())).collect()
    }

    /// Works until the bounds meet, or time, memory or pivots run out. `report` hears of new bounds.
    pub fn run(&mut self, deadline: &Deadline, mut pivots: usize, report: impl Fn(Length, Length)) {
        let mut bytes: usize = self.open.iter().map(Open::bytes).sum();
        let mut steps = 0;
        while pivots > 0
            && bytes <= self.memory_limit
            && self.lower() < self.upper
            && !deadline.has_passed()
            && let Some(mut open) = self.open.pop_front()
        {
            let before = (self.lower(), self.upper);
            bytes = bytes.saturating_sub(open.bytes());
            self.upper -= open.block.upper;
            self.gap -= open.block.upper - open.lower;
            let search =
                open.search.get_or_insert_with(|| Box::new(Search::new(&mut open.block, open.lower)));
            let spent = search.pivots();
            let parts = search.step(&mut open.block, deadline);
            pivots = pivots.saturating_sub(1 + search.pivots() - spent);
            open.lower = search.lower().min(open.block.upper);
            self.upper += open.block.upper;
            steps += 1;
            if let Some(parts) = parts {
                self.replace(&open.block, parts);
                bytes = self.open.iter().map(Open::bytes).sum();
            } else if open.lower == open.block.upper {
                self.taken.extend(open.block.named_tree());
            } else {
                self.gap += open.block.upper - open.lower;
                bytes += open.bytes();
                if steps % TURN == 0 { self.open.push_back(open) } else { self.open.push_front(open) }
            }
            self.lower = self.lower();
            if (self.lower, self.upper) != before {
                report(self.lower, self.upper);
            }
        }
    }

    /// Puts the parts in the place of a block whose cost is counted in `upper`.
    fn replace(&mut self, block: &Block, parts: Split) {
        self.upper += parts.taken_cost - block.upper;
        self.taken.extend(parts.taken);
        for block in parts.blocks {
            let lower = block.graph.shared_cost_bound();
            self.upper += block.upper;
            self.gap += block.upper - lower;
            self.open.push_front(Open { block, lower, search: None });
        }
    }
}
