//! A dynamic program across a narrow block, for the ties that no linear program resolves.
//!
//! The vertices are finished one by one. A state is the way in which the edges taken so far group the vertices of
//! the frontier, and only the cheapest way to each state counts. The root's prices bound what any tree through a
//! state costs: their total, the reduced costs that it has gone against, and the price of the links that a subtour
//! can no longer make. On a regular array that leaves only the nearly flawless tilings.
//!
//! Where the states are too many it keeps those with the least bounds. It then still finds trees, and the
//! least bound that it dropped holds for the rest.

mod layer;
mod order;

use std::hash::BuildHasher;

use hanan_model::Length;
use rustc_hash::FxBuildHasher;

use super::block::Block;
use super::bound::{ONE, Prices};
use super::edges::Hypergraph;
use super::relaxation::Allowance;
use crate::lists::Lists;
use layer::{Choice, Layer, Stage, State, lost};
use order::narrow_order;

const FIRST_WIDTH: usize = 64;
/// So many take as long to price as a state does to make.
const SUBTOURS_PER_STATE: usize = 16;
/// The edges at a vertex can be chosen in exponentially many ways. A block is too wide if one state has so many.
const MAX_WAYS: usize = 1 << 16;
const WAYS_PER_CLOCK: usize = 1 << 14;
const NONE: u32 = u32::MAX;
/// What a state costs in memory, with its key and room to grow.
const BYTES_PER_STATE: usize = 400;

pub(super) struct Sweep {
    pub order: Vec<u32>,
    stages: Vec<Stage>,
    total: i128,
    /// It looks for trees that cost less than this, which is a multiple of the step.
    target: Length,
    step: Length,
}

#[derive(Default)]
pub(super) struct Swept {
    /// One under the target.
    pub tree: Option<Vec<u32>>,
    /// A bound on the trees that it was for.
    pub lower: Length,
    pub states: usize,
    /// Whether it had to drop some.
    pub was_crowded: bool,
}

impl Sweep {
    /// The states that count as one pivot of the search beside them. They take about twice its time.
    pub const STATES_PER_PIVOT: usize = 150;

    /// For the trees that beat the block's, or if that is too wide, for those nearer to `lower`.
    pub fn widest(
        block: &Block,
        fixed: &[Option<bool>],
        prices: &Prices,
        lower: Length,
        attempt: usize,
    ) -> Option<Self> {
        let step = block.graph.step();
        let gaps = std::iter::successors(Some((block.upper - lower) / step), |&gap| {
            (gap > 1).then(|| (gap / 4).max(1))
        });
        gaps.take(3)
            .find_map(|gap| Self::new(&block.graph, fixed, prices, (lower / step + gap) * step, attempt))
    }

    /// For the trees under the target that agree with `fixed`. `None` if their edges are too wide, or do not span.
    pub fn new(
        graph: &Hypergraph,
        fixed: &[Option<bool>],
        prices: &Prices,
        target: Length,
        attempt: usize,
    ) -> Option<Self> {
        let Prices { bound, subtours: prices } = prices;
        let fixed = Vec::from_iter((0..fixed.len()).map(|edge| fixed[edge].or(bound.verdict(edge, target))));
        let (mut edges, mut homes) = (Lists::default(), Lists::default());
        for (ends, &fixed) in graph.edges.iter().zip(&fixed) {
            edges.push(ends.iter().copied().filter(|_| fixed != Some(false)));
        }
        let incidence = edges.transposed(graph.vertices, |vertex, edge| (vertex, edge));
        let order = narrow_order(&edges, &incidence, attempt)?;
        prices.iter().for_each(|(subtour, _)| homes.push(subtour.members(graph.vertices)));
        let mut left: Vec<usize> = homes.iter().map(<[u32]>::len).collect();
        let homes = homes.transposed(graph.vertices, |vertex, subtour| (vertex, subtour));

        let (mut slots, mut used, mut masks) = (vec![None; graph.vertices], 0_u64, vec![0_u64; prices.len()]);
        let (mut is_decided, mut passed, mut stages) = (vec![false; fixed.len()], 0, Vec::new());
        for &vertex in &order {
            let mut slot_of = |end: u32| {
                *slots[end as usize].get_or_insert_with(|| {
                    let slot = used.trailing_ones() as u8;
                    used |= 1 << slot;
                    homes[end as usize].iter().for_each(|&subtour| masks[subtour as usize] |= 1 << slot);
                    slot
                })
            };
            let (slot, mut choices) = (slot_of(vertex), Vec::new());
            for &edge in incidence[vertex as usize]
                .iter()
                .filter(|&&edge| !std::mem::replace(&mut is_decided[edge as usize], true))
            {
                let (ends, is_free) = (&edges[edge as usize], fixed[edge as usize].is_none());
                let mut met = Vec::from_iter(ends.iter().flat_map(|&end| &homes[end as usize]));
                met.sort_unstable();
                let linked = met
                    .windows(2)
                    .filter(|pair| pair[0] == pair[1])
                    .map(|pair| prices[*pair[0] as usize].1)
                    .sum();
                let rises = if is_free { bound.rises(edge as usize).map(Some) } else { [None, Some(0)] };
                let slots = ends.iter().map(|&end| 1 << slot_of(end)).sum();
                choices.push(Choice { edge, slots, cost: graph.costs[edge as usize], rises, linked });
            }
            used &= !(1 << slot);
            for subtour in homes[vertex as usize].iter().map(|&subtour| subtour as usize) {
                (masks[subtour], left[subtour]) = (masks[subtour] & !(1 << slot), left[subtour] - 1);
                passed += if left[subtour] > 0 { prices[subtour].1 } else { 0 };
            }
            let mut subtours = Vec::from_iter(masks.iter().zip(prices).map(|(&mask, price)| (mask, price.1)));
            subtours.retain(|(mask, _)| mask.count_ones() > 1);
            subtours.sort_unstable();
            let alike = subtours.chunk_by(|a, b| a.0 == b.0);
            let subtours =
                alike.map(|alike| (alike[0].0, alike.iter().map(|subtour| subtour.1).sum())).collect();
            stages.push(Stage { choices, slot, passed, subtours });
        }
        Some(Self { order, stages, total: bound.total(), target, step: graph.step() })
    }

    /// The states that an attempt keeps at a time.
    pub fn width(attempt: usize) -> usize {
        FIRST_WIDTH << attempt.min(24)
    }

    /// It stops without a bound when time or memory ends, and counts no states if the block turns out too wide.
    pub fn run(&self, width: usize, allowance: Allowance) -> Swept {
        let (step, groups) = (self.step, std::array::from_fn(|slot| slot as u8));
        let mut states = vec![State { groups, cost: 0, bound: self.total, spent: self.total, last: NONE }];
        let mut layer = Layer { limit: i128::from(self.target - step) * ONE, ..Layer::default() };
        let (mut trail, mut work, mut least_dropped) =
            (Vec::<[u32; 2]>::new(), 0, i128::from(self.target) * ONE);
        for (index, stage) in self.stages.iter().enumerate() {
            layer.is_last = index + 1 == self.stages.len();
            let mut untimed = WAYS_PER_CLOCK;
            for state in &states {
                let bytes =
                    BYTES_PER_STATE * (states.len() + layer.states.len()) + 2 * size_of_val(&trail[..]);
                if bytes > allowance.bytes
                    || trail.len() > NONE as usize / 2
                    || (untimed >= WAYS_PER_CLOCK && allowance.deadline.has_passed())
                {
                    return Swept { states: work, ..Swept::default() };
                }
                layer.ways_left = MAX_WAYS;
                layer.expand(stage, 0, state);
                if layer.ways_left == 0 {
                    return Swept::default();
                }
                untimed = untimed % WAYS_PER_CLOCK + MAX_WAYS - layer.ways_left;
            }
            work += std::mem::take(&mut layer.work)
                + layer.states.len() * stage.subtours.len() / SUBTOURS_PER_STATE;
            layer.places.clear();
            layer.states.retain_mut(|(state, _)| {
                state.bound = state.spent + stage.passed + lost(&stage.subtours, &state.groups);
                state.bound <= layer.limit
            });
            if layer.states.len() > width {
                let key = |(state, _): &(State, _)| (state.bound, FxBuildHasher.hash_one(state.groups));
                least_dropped =
                    least_dropped.min(layer.states.select_nth_unstable_by_key(width, key).1.0.bound);
                layer.states.truncate(width);
            }
            states.clear();
            for (mut state, taken) in layer.states.drain(..) {
                for edge in taken {
                    trail.push([std::mem::replace(&mut state.last, trail.len() as u32), edge]);
                }
                states.push(state);
            }
        }
        let last = states.first().filter(|state| state.cost < self.target);
        let tree = last.map(|state| {
            let taken =
                std::iter::successors(trail.get(state.last as usize), |[last, _]| trail.get(*last as usize));
            taken.map(|&[_, edge]| edge).collect()
        });
        let dropped = num_integer::div_ceil(least_dropped.max(0), ONE * i128::from(step)) as Length * step;
        let lower = last.map_or(dropped, |state| state.cost.min(dropped));
        Swept { tree, lower, states: work, was_crowded: dropped < self.target }
    }
}
