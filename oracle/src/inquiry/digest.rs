//! What tells a net from any other in stored results.

use hanan_model::layered::{LayeredNet, LayeredObstacle, Patch, Stack};
use hanan_model::{Case, Decimal, Edge, Graph, Kind, Net, Point, Rect, Routing, View};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A hash of the net as it was written, in 16 hexadecimal digits. The order of the pins and of the obstacles does not
/// count. Baselines hold it, so it must never change.
pub(crate) fn digest(case: &Case<impl Kind>) -> String {
    let hash = match case.net.view() {
        View::Net(net) => of_net(net, case.routing.as_deref()),
        View::Graph(graph) => of_graph(graph),
        View::Layered(net) => match case.plane_net().zip(case.routing.as_deref()) {
            Some((plane, routing)) if routing.shapes.as_ref().is_some_and(|it| it.is_priced) => {
                of_net(plane, Some(routing)) ^ of_costs(net.stack())
            }
            Some((plane, routing)) => of_net(plane, Some(routing)),
            None => of_layered(net),
        },
    };
    format!("{hash:016x}")
}

fn number(seed: u64, value: Decimal) -> u64 {
    let (places, mut bytes) = (value.places(), [0; 20]);
    bytes[..16].copy_from_slice(&value.floor(places).to_le_bytes());
    bytes[16..].copy_from_slice(&places.to_le_bytes());
    xxh3_64_with_seed(&bytes, seed)
}

/// Nor does the order count of the edges, of the terminals, or of a terminal's vertices.
fn of_graph(graph: &Graph) -> u64 {
    let vertex = |seed, &vertex: &u32| number(seed, Decimal::new(graph.names()[vertex as usize].into(), 0));
    let edge = |edge: &Edge| number(edge.ends.iter().fold(4, vertex), graph.units().decimal(edge.cost));
    let terminal = |set: &Vec<u32>| std::collections::BTreeSet::from_iter(set).into_iter().fold(5, vertex);
    graph.edges().iter().map(edge).chain(graph.terminals().iter().map(terminal)).fold(0, u64::wrapping_add)
}

/// Nor does the order count of a pin's patches, nor the layers' names.
fn of_layered(net: &LayeredNet) -> u64 {
    let (stack, point) =
        (net.stack(), |seed: u64, point: Point| net.place(point).into_iter().fold(seed, number));
    let patch = |&Patch { rect, layer }: &Patch| [rect.min, rect.max].into_iter().fold(layer.into(), point);
    let pin = |patches: &[Patch]| number(patches.iter().map(patch).fold(6, u64::wrapping_add), 0.into());
    let obstacle = |LayeredObstacle { obstacle, layers }: &LayeredObstacle| {
        let corners = obstacle.corners().map(|corner| point(1 + obstacle.blocks as u64, corner));
        let on = stack
            .indices()
            .filter(|&layer| layers.contains(layer))
            .map(i64::from)
            .chain([net.seams() as i64]);
        on.map(Decimal::from).fold(corners.fold(0, u64::wrapping_add), number)
    };
    let parts = net.pins().map(pin).chain(net.obstacles().iter().map(obstacle));
    parts.fold(number(of_costs(stack), i64::from(net.has_feed_through()).into()), u64::wrapping_add)
}

fn of_costs(stack: &Stack) -> u64 {
    let rates = stack.layers().iter().flat_map(|layer| [layer.horizontal, layer.vertical]);
    let rates = rates.map(|rate| rate.map_or((-1).into(), |rate| stack.rate_units().decimal(rate)));
    rates.chain(stack.via_costs().map(|cost| stack.cost_units().decimal(cost))).fold(7, number)
}

fn of_net(net: &Net, routing: Option<&Routing>) -> u64 {
    let point = |seed: u64, point: Point| net.place(point).into_iter().fold(seed, number);
    // Only a limit on delay makes the parasitics a part of the problem.
    let timed = net.max_delay().and(net.rc());
    let wire = timed.into_iter().flat_map(|rc| [rc.resistance, rc.capacitance, rc.driver]);
    let timing = wire.chain(net.max_delay().map(|limit| limit.to_decimal()));
    let pin = |pin: usize| {
        // A routed net's pins stand where its wires happen to meet them, so their shapes count.
        let place = match routing {
            Some(routing) => {
                let pieces = routing.pins.get(pin).into_iter().flat_map(|pin| pin.ports.iter().flatten());
                let sides = pieces
                    .map(|piece| piece.region.bounds())
                    .flat_map(|Rect { min, max }| [min.x, min.y, max.x, max.y]);
                sides.map(Decimal::from).fold(0, number)
            }
            None => point(0, net.pins()[pin]),
        };
        let load = timed.filter(|_| pin != net.source()).map(|rc| rc.loads[pin]);
        net.written_limit(pin).into_iter().chain(load).fold(place, number)
    };
    let obstacles = net.obstacles().iter().map(|obstacle| {
        let corners = obstacle.corners().map(|corner| point(1 + obstacle.blocks as u64, corner));
        number(corners.fold(0, u64::wrapping_add), (net.seams() as i64).into())
    });
    let parts = (0..net.pins().len()).map(pin).chain(obstacles);
    parts.fold(timing.fold(number(pin(net.source()), 0.into()), number), u64::wrapping_add)
}
