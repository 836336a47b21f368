//! The cheapest spanning tree of any hypergraph, and a proof of it. It knows no geometry.

mod block;
mod bound;
mod branch;
mod choose;
mod closeness;
mod clusters;
mod dive;
mod edges;
mod errands;
mod flow;
mod frontier;
mod halves;
mod improve;
mod joining;
mod nesting;
mod node;
mod origin;
mod prove;
mod relaxation;
mod rounding;
mod separate;
mod small;
mod split;
mod subtour;
mod support;
mod sweep;
#[cfg(test)]
mod tests;
mod wander;

pub(crate) use edges::{Hypergraph, greedy_tree};
pub(crate) use joining::Joining;
pub use prove::prove;
