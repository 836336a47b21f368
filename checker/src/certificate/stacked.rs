//! Proofs for a net on layers, about its stacked Hanan graph. The checker builds that from the net alone.

use hanan_model::layered::{LayerIndex, LayeredNet, Patch};
use hanan_model::{Coord, Direction, Length, MAX_GRAPH_COST, Rect};
use petgraph::unionfind::UnionFind;
use serde::{Deserialize, Serialize};

use super::cuts::CutProof;
use super::error::{Checked, require};
use super::lowering::MAX_VERTICES;

/// The most vertices in the pins' shapes, added up over the shapes.
pub const MAX_SITES: usize = 16_000_000;

/// A proof of a lower bound for a net on layers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum LayeredProof {
    /// No tree costs less than nothing.
    Zero,
    /// There is no feed-through, and no connected part of the grid meets every pin.
    NoPiece,
    /// A proof by cuts, where each pin is one more vertex, with an edge to each of its sites.
    StackedGraph {
        /// For each pin, what those edges cost.
        tolls: Vec<Length>,
        /// Its bound includes the tolls.
        cuts: CutProof,
    },
}

struct Stacked<'a> {
    net: &'a LayeredNet,
    xs: Vec<Coord>,
    ys: Vec<Coord>,
    vertices: usize,
}

impl LayeredProof {
    /// The bound that this says it proves, or `None` for no tree.
    pub(super) fn claim(&self) -> Option<Length> {
        match self {
            Self::Zero => Some(0),
            Self::NoPiece => None,
            Self::StackedGraph { tolls, cuts } => cuts
                .bound
                .map(|bound| tolls.iter().fold(bound, |left, &toll| left.saturating_sub(toll).max(0))),
        }
    }

    /// The bound that this proves for `net`, or `None` if it proves that there is no tree.
    pub fn lower_bound(&self, net: &LayeredNet) -> Checked<Option<Length>> {
        match self {
            Self::Zero => {}
            Self::NoPiece => {
                require(!net.has_feed_through(), "with feed-through a tree need not be one piece")?;
                require(!Stacked::of(net)?.has_piece(), "one piece of the grid meets every pin")?;
            }
            Self::StackedGraph { tolls, cuts } => {
                let most = if net.has_feed_through() { 0 } else { MAX_GRAPH_COST };
                require(tolls.len() == net.pins().len(), "there is not one toll for each pin")?;
                require(tolls.iter().all(|toll| (0..=most).contains(toll)), "a toll is out of range")?;
                let grid = Stacked::of(net)?;
                let (mut edges, pins) = (grid.edges(), grid.vertices..grid.vertices + tolls.len());
                for ((vertex, pin), &toll) in pins.clone().zip(net.pins()).zip(tolls) {
                    edges.extend(grid.sites(pin).map(|site| ([vertex as u32, site], toll)));
                }
                cuts.bound_among(pins.end, edges.into_iter(), pins.collect())?;
            }
        }
        Ok(self.claim())
    }
}

/// The places of the lines from `low` to `high`, both included.
fn between(lines: &[Coord], low: Coord, high: Coord) -> std::ops::Range<usize> {
    lines.partition_point(|&line| line < low)..lines.partition_point(|&line| line <= high)
}

impl<'a> Stacked<'a> {
    fn of(net: &'a LayeredNet) -> Checked<Self> {
        let [xs, ys] = net.grid_lines();
        let vertices = xs.len().saturating_mul(ys.len()).saturating_mul(net.stack().layers().len());
        require(vertices <= MAX_VERTICES, "the grid is too large for a grid proof")?;
        let count = |Rect { min, max }| between(&xs, min.x, max.x).len() * between(&ys, min.y, max.y).len();
        let sites = net.patches().iter().fold(0, |sum, patch| count(patch.rect).saturating_add(sum));
        require(sites <= MAX_SITES, "the pins cover too much of the grid for a grid proof")?;
        Ok(Self { net, xs, ys, vertices })
    }

    fn vertex(&self, layer: LayerIndex, column: usize, row: usize) -> u32 {
        ((layer as usize * self.xs.len() + column) * self.ys.len() + row) as u32
    }

    fn sites(&self, pin: &[Patch]) -> impl Iterator<Item = u32> {
        pin.iter().flat_map(move |&Patch { rect: Rect { min, max }, layer }| {
            let column =
                move |column| between(&self.ys, min.y, max.y).map(move |row| self.vertex(layer, column, row));
            between(&self.xs, min.x, max.x).flat_map(column)
        })
    }

    /// For each crossing of a layer, whether a barrier has it strictly inside. Along x or y, as `near_sides` says, its
    /// lower side counts too: a wire that goes on from there enters it.
    fn covered(&self, barriers: &[Rect], near_sides: [bool; 2]) -> Vec<bool> {
        let [x, y] = near_sides.map(|counts| Coord::from(!counts));
        let mut is_covered = vec![false; self.xs.len() * self.ys.len()];
        for Rect { min, max } in barriers {
            let rows = between(&self.ys, min.y + y, max.y - 1);
            for column in between(&self.xs, min.x + x, max.x - 1).filter(|_| !rows.is_empty()) {
                is_covered[column * self.ys.len()..][rows.clone()].fill(true);
            }
        }
        is_covered
    }

    fn edges(&self) -> Vec<([u32; 2], Length)> {
        let Self { net, xs, ys, .. } = self;
        let (stack, mut edges, mut no_via_below) = (net.stack(), Vec::new(), Vec::<bool>::new());
        for layer in stack.indices() {
            let no_across = self.covered(&net.barriers(layer, Direction::Horizontal), [true, false]);
            let no_along = self.covered(&net.barriers(layer, Direction::Vertical), [false, true]);
            let no_via = self.covered(&net.via_barriers(layer), [false; 2]);
            let [across, along] = Direction::BOTH.map(|direction| stack.rate(layer, direction));
            for at in 0..xs.len() * ys.len() {
                let (column, row) = (at / ys.len(), at % ys.len());
                let from = self.vertex(layer, column, row);
                if let Some((rate, x)) = across.zip(xs.get(column + 1)).filter(|_| !no_across[at]) {
                    edges.push(([from, self.vertex(layer, column + 1, row)], rate * (x - xs[column])));
                }
                if let Some((rate, y)) = along.zip(ys.get(row + 1)).filter(|_| !no_along[at]) {
                    edges.push(([from, self.vertex(layer, column, row + 1)], rate * (y - ys[row])));
                }
                if layer > 0 && !no_via[at] && !no_via_below[at] {
                    edges.push((
                        [self.vertex(layer - 1, column, row), from],
                        stack.via_cost(layer - 1, layer),
                    ));
                }
            }
            no_via_below = no_via;
        }
        edges
    }

    /// Whether some connected part has a site of every pin.
    fn has_piece(&self) -> bool {
        let mut parts = UnionFind::new(self.vertices);
        self.edges().into_iter().for_each(|([a, b], _)| _ = parts.union(a, b));
        // For each part, how many pins in a row it has met, from the first.
        let mut pins_met = vec![0; self.vertices];
        for (before, pin) in self.net.pins().enumerate() {
            for part in self.sites(pin).map(|site| parts.find_mut(site) as usize) {
                pins_met[part] += usize::from(pins_met[part] == before);
            }
        }
        pins_met.contains(&self.net.pins().len())
    }
}
