//! The cheapest route of a net that adds no overflow to a global routing.
//!
//! Edges are open or closed one by one, so the Hanan grid no longer holds an optimum, and all the cells are searched.
//! But only those in a window: press a tree into its pins' box, and it is a tree of the free problem. Each line between the
//! box and a point that the tree reached was crossed twice, so a tree that goes d out costs at least the free optimum plus
//! twice d of the cheapest wire. Small windows go first, since a better tree narrows the last one.
//!
//! Under the rules of 2024 a via takes capacity only where its net has no wire, which no graph can say. So the graph has
//! every via that might fit, and `Choices` branch on those that do not.

mod window;

use std::ops::RangeInclusive;

use hanan_model::layered::{Berth, Cell, GridEdge, LayerIndex, LayeredNet, Room, Rules, Segment};
use hanan_model::{Direction, Length, Rect};

use crate::budget::Budget;
use crate::network::UNREACHED;
pub use window::Block;
use window::{Choices, Relaxed, Route, Window};

/// What a search has shown. The checker has not seen the route.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// A route that is cheaper than the one known, from cell to cell.
    pub segments: Option<Vec<Segment>>,
    /// No route that keeps the capacities costs less. `None` if there is no such route.
    pub lower: Option<Length>,
}

/// `free` is a lower bound for the net with no capacities, and `known` the cost of a route that keeps them.
///
/// # Panics
/// If the net has no [room](LayeredNet::room).
pub fn solve(net: &LayeredNet, free: Length, known: Option<Length>, budget: &Budget) -> Solution {
    let (berth, room) = net.berth().zip(net.room()).expect("the net is held to capacities");
    let (mut upper, mut segments, mut margin) = (known.unwrap_or(UNREACHED), None, 1);
    let pins = pin_block(net, berth);
    while upper > free {
        let needed = reach(net, upper - free);
        let block: Block = [0, 1].map(|axis| {
            let (needed, pins) = (&needed[axis], &pins[axis]);
            pins.start().saturating_sub(margin).max(*needed.start())
                ..=(pins.end() + margin).min(*needed.end())
        });
        let Some(window) = Window::new(net, berth, room, (&block, layers_under(net, upper)), budget) else {
            break;
        };
        let (better, lower) = branch(&window, berth, room, upper, budget);
        if let Some((spans, cost)) = better {
            (segments, upper) = (Some(berth.grid.segments(&spans)), cost);
        }
        let is_inside = |(inner, outer): (&RangeInclusive<u32>, &RangeInclusive<u32>)| {
            outer.contains(inner.start()) && outer.contains(inner.end())
        };
        if reach(net, upper - free).iter().zip(&block).all(is_inside) {
            return Solution { segments, lower: Some(lower.max(free)).filter(|&lower| lower < UNREACHED) };
        } else if lower < upper {
            break;
        }
        margin *= 4;
    }
    Solution { segments, lower: Some(free) }
}

/// The cells that a route must keep to, if it is to cost less than `gap` over the free optimum.
///
/// # Panics
/// If the net has no [berth](LayeredNet::berth).
pub fn reach(net: &LayeredNet, gap: Length) -> Block {
    let berth = net.berth().expect("the net is on a grid");
    let pins = pin_block(net, berth);
    // A wire of one edge that leads nowhere may pay, since a via beside it takes nothing.
    let stub = u32::from(matches!(berth.grid.rules, Rules::Ispd2024 { .. }));
    [0, 1].map(|axis| {
        let rate = least_rate(net, Direction::BOTH[axis]);
        let distance = rate.map_or(0, |rate| (gap - 1).max(0).checked_div(2 * rate).unwrap_or(UNREACHED));
        let lines = &berth.grid.axes[axis].lines;
        let [first, last] = [pins[axis].start(), pins[axis].end()].map(|&cell| lines[cell as usize]);
        let start = lines.partition_point(|&line| line < first - distance) as u32;
        let end = lines.partition_point(|&line| line <= last + distance) as u32;
        start.saturating_sub(stub)..=(end + stub).min(lines.len() as u32) - 1
    })
}

/// How many of the lowest layers a route that costs less than `upper` can use. One that rises above all the pins must come
/// down again, and still has wire from the pin that ends first to the one that starts last, each way.
fn layers_under(net: &LayeredNet, upper: Length) -> LayerIndex {
    let (stack, highest) = (net.stack(), net.patches().iter().map(|patch| patch.layer).max().unwrap_or(0));
    let boxes = || net.pins().filter_map(|pin| pin.iter().map(|patch| patch.rect).reduce(Rect::union));
    let wire = Direction::BOTH.map(|way| {
        let spread =
            boxes().map(|it| way.orient(it.min).x).max().zip(boxes().map(|it| way.orient(it.max).x).min());
        spread.map_or(0, |(last, first)| (last - first).max(0)) * least_rate(net, way).unwrap_or(0)
    });
    let is_too_high = |&layer: &LayerIndex| wire[0] + wire[1] + 2 * stack.via_cost(highest, layer) >= upper;
    (highest + 1..stack.indices().end).find(is_too_high).unwrap_or(stack.indices().end)
}

fn least_rate(net: &LayeredNet, way: Direction) -> Option<Length> {
    net.stack().indices().filter_map(|layer| net.stack().rate(layer, way)).min()
}

fn pin_block(net: &LayeredNet, berth: &Berth) -> Block {
    let ends = [[net.bounds().min.x, net.bounds().max.x], [net.bounds().min.y, net.bounds().max.y]];
    [0, 1].map(|axis| {
        let [start, end] =
            ends[axis].map(|line| berth.grid.axes[axis].cell_on(line).expect("pins are on cells"));
        start..=end
    })
}

/// The cheapest route in the window if it is under `upper`, and a bound on those in the window, which is at most its cost.
fn branch(
    window: &Window,
    berth: &Berth,
    room: &Room,
    mut upper: Length,
    budget: &Budget,
) -> (Option<Route>, Length) {
    let (mut open, mut best) = (vec![(Choices::default(), 0)], None);
    while let Some((choices, inherited)) = open.pop() {
        if inherited >= upper {
            continue;
        }
        let Relaxed { route, lower, is_proved } = window.cheapest(&choices, upper, budget);
        let lower = lower.max(inherited);
        if let Some((spans, cost)) = route {
            let overfull =
                berth.load(&spans).into_iter().find(|&(edge, amount)| amount > room.allowance(edge));
            match overfull {
                Some((edge, _)) => {
                    let ways = ways_out(window, &choices, edge, &spans);
                    open.extend(ways.into_iter().map(|choices| (choices, lower)));
                }
                None => (best, upper) = (Some((spans, cost)), cost),
            }
        }
        if !is_proved {
            return (best, open.iter().map(|&(_, lower)| lower).fold(lower.min(upper), Length::min));
        }
    }
    (best, upper)
}

/// Wires always fit, so `edge` is overfull by the vias at one or both of its ends. In a route that fits, one of those has a
/// wire beside it, or is gone. Each choice bars the wires of those before it, and the last is tried first.
fn ways_out(window: &Window, choices: &Choices, edge: GridEdge, spans: &[[Cell; 2]]) -> Vec<Choices> {
    let has_via = |cell: Cell| spans.iter().any(|&[a, b]| a == cell && b[2] > a[2]);
    let has_wire = |cell: Cell| spans.iter().any(|&[a, b]| a[2] == b[2] && (a == cell || b == cell));
    let mut bare =
        Vec::from_iter([edge.from, edge.to()].into_iter().filter(|&cell| has_via(cell) && !has_wire(cell)));
    if let Some(&culprit) = bare.iter().find(|&&cell| !window.fits_bare(cell)) {
        bare = vec![culprit];
    }
    let (mut ways, mut rest) = (Vec::new(), choices.clone());
    for wire in bare.iter().flat_map(|&cell| window.wires_at(cell)) {
        if !rest.barred_wires.contains(&wire) {
            ways.push(Choices { wires: [&rest.wires[..], &[wire]].concat(), ..rest.clone() });
            rest.barred_wires.push(wire);
        }
    }
    let without =
        |&cell: &Cell| Choices { barred_vias: [&rest.barred_vias[..], &[cell]].concat(), ..rest.clone() };
    ways.extend(bare.iter().map(without));
    ways
}
