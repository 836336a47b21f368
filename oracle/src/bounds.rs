//! What can be said about a net without a search. None of it uses the solver, which it helps to judge.

use hanan_engines::{layered, planar};
use hanan_model::{Amount, Cost, Goal, Graph, Length, Net, View};
use petgraph::graph::UnGraph;
use petgraph::unionfind::UnionFind;

/// Past this, the spanning tree takes longer than half a second.
const MAX_SPANNING_PINS: usize = 400_000;

/// A reason that needs no graph: a pin inside an obstacle, or one too far from the source for a limit.
pub(crate) fn plainly_infeasible(net: &Net) -> Option<String> {
    if let Some((pin, obstacle)) = net.buried_pin() {
        return Some(format!("{} is inside obstacle {obstacle}", net.describe_pin(pin)));
    }
    let distances = net.pins().iter().map(|&pin| net.source_point().distance(pin));
    distances.enumerate().find_map(|(pin, distance)| net.why_unreachable(pin, Some(distance))).or_else(|| {
        let (limit, least) = (net.max_delay()?, least_cost(net, Goal::Fastest, half_perimeter(net)).delay);
        let [least, limit] = (least > *limit).then(|| [&least, limit].map(Amount::scientific))?;
        Some(format!("every tree has a delay of at least {least}, over the limit of {limit}"))
    })
}

/// Of the pins as they were written.
pub(crate) fn half_perimeter(net: &Net) -> Amount {
    Amount::between(net.place(net.bounds().min), net.place(net.bounds().max))
}

/// What a lower bound in the net's steps proves of the net as it was written.
pub(crate) fn as_written(net: &Net, lower: Length) -> Amount {
    net.units().decimal((lower - net.units().error_bound().unwrap_or(0)).max(0)).into()
}

/// What every tree in the plane costs that is at least so long: the driver charges its wire and all the loads, and each
/// sink has at best a straight wire of its own.
pub(crate) fn least_cost(net: &Net, goal: Goal, length: Amount) -> Cost {
    let Some(rc) = net.rc() else { return Cost { length, delay: Amount::default() } };
    let [r, c, driver] = [rc.resistance, rc.capacitance, rc.driver].map(Amount::from);
    let sinks = || (0..net.pins().len()).filter(|&pin| pin != net.source());
    let loads: Amount = sinks().map(|pin| rc.loads[pin].into()).sum();
    let at_source = &driver * &(&loads + &(&c * &length));
    let delays = sinks().map(|pin| {
        let way = Amount::between(net.place(net.source_point()), net.place(net.pins()[pin]));
        &at_source + &(&(&r * &way) * &(&(&(&c * &way) * &Amount::new(5, 1)) + &rc.loads[pin].into()))
    });
    Cost {
        delay: if goal == Goal::FastestOnAverage { delays.sum() } else { delays.max().unwrap_or_default() },
        length,
    }
}

pub(crate) fn simple_lower(net: &Net) -> Length {
    planar::lower_bound(net, spanning_length(net).unwrap_or(0))
}

/// The minimum spanning tree of the pins. `None` for a huge net.
pub(crate) fn spanning_length(net: &Net) -> Option<Length> {
    (net.pins().len() <= MAX_SPANNING_PINS).then(|| planar::spanning_length(net))
}

/// Why a problem of any kind has no tree, if that needs no search. For a graph it never does.
pub(crate) fn why_infeasible(problem: View) -> Option<String> {
    match problem {
        View::Net(net) => plainly_infeasible(net),
        View::Graph(graph) => cut_off(graph),
        View::Layered(_) => None,
    }
}

/// The bound that needs no search, for a problem of any kind.
pub(crate) fn plain_lower(problem: View) -> Length {
    match problem {
        View::Net(net) => simple_lower(net),
        View::Graph(graph) => span(graph),
        View::Layered(net) => layered::lower_bound(net),
    }
}

/// A graph's edges, and a free one from the first vertex of each terminal to each of its vertices.
fn ways(graph: &Graph) -> impl Iterator<Item = (u32, u32, Length)> {
    let ties = graph.terminals().iter().flat_map(|set| set.iter().map(|&vertex| (set[0], vertex, 0)));
    ties.chain(graph.edges().iter().map(|edge| (edge.ends[0], edge.ends[1], edge.cost)))
}

fn cut_off(graph: &Graph) -> Option<String> {
    let (mut pieces, terminals) = (UnionFind::new(graph.names().len()), graph.terminals());
    ways(graph).for_each(|(a, b, _)| _ = pieces.union(a, b));
    let far = terminals.iter().position(|set| !pieces.equiv(set[0], terminals[0][0]))?;
    let [first, name] = [0, far].map(|terminal| graph.names()[terminals[terminal][0] as usize]);
    Some(format!("no path joins terminal {far}, at vertex {name}, to terminal 0, at vertex {first}"))
}

/// The greatest distance from the first terminal to another that it can reach.
fn span(graph: &Graph) -> Length {
    let (all, homes) =
        (UnGraph::<(), _>::from_edges(ways(graph)), graph.terminals().iter().map(|set| set[0]));
    let distances =
        petgraph::algo::dijkstra(&all, graph.terminals()[0][0].into(), None, |edge| *edge.weight());
    homes
        .filter_map(|home| distances.get(&petgraph::graph::NodeIndex::from(home)).copied())
        .max()
        .unwrap_or(0)
}
