//! A net's Hanan grid, less the edges that obstacles block, as a Steiner problem in SteinLib's STP format.

use std::io;

use hanan_model::{Case, Coord, Direction, Net, Point};

/// The text of a larger grid would pass a gigabyte.
const MAX_VERTICES: usize = 16_000_000;

pub fn graph(case: &Case) -> io::Result<String> {
    let (net, units) = (&case.net, case.net.units());
    let (xs, ys) = net.grid_lines();
    if net.has_limits() {
        return Err(io::Error::other("stp cannot hold path limits; use lp or mps"));
    } else if net.max_delay().is_some() {
        return Err(io::Error::other("stp cannot hold max_delay; use jsonl"));
    } else if xs.len() * ys.len() > MAX_VERTICES {
        return Err(io::Error::other(format!("the Hanan grid has more than {MAX_VERTICES} vertices")));
    }
    let edges =
        [free_edges(net, Direction::Horizontal, &xs, &ys), free_edges(net, Direction::Vertical, &ys, &xs)]
            .concat();
    let mut terminals = net.distinct_pins();
    terminals.sort_by_key(|&pin| pin != net.source_point());
    let mut nodes = [edges.as_flattened(), &terminals].concat();
    nodes.sort_unstable();
    nodes.dedup();
    let number = |point: Point| nodes.partition_point(|&node| node < point) + 1;

    let mut text = super::graphs::stp_heading(&case.name);
    text += &format!("SECTION Graph\nNodes {}\nEdges {}\n", nodes.len(), edges.len());
    text.extend(
        edges
            .iter()
            .map(|&[a, b]| format!("E {} {} {}\n", number(a), number(b), units.decimal(a.distance(b)))),
    );
    text += &format!("END\n\nSECTION Terminals\nTerminals {}\n", terminals.len());
    text.extend(terminals.iter().map(|&pin| format!("T {}\n", number(pin))));
    text += "END\n\nSECTION Coordinates\n";
    text.extend(
        nodes
            .iter()
            .map(|&node| units.point(node))
            .zip(1..)
            .map(|([x, y], node)| format!("DD {node} {x} {y}\n")),
    );
    Ok(text + "END\n\nEOF\n")
}

/// The edges in `direction` between neighbouring `stops`, on each of the `lines`.
fn free_edges(net: &Net, direction: Direction, stops: &[Coord], lines: &[Coord]) -> Vec<[Point; 2]> {
    let barriers =
        Vec::from_iter(net.barriers(direction).iter().map(|rect| rect.map(|point| direction.orient(point))));
    let mut edges = Vec::new();
    for &line in lines {
        let mut is_blocked = vec![false; stops.len()];
        for barrier in barriers.iter().filter(|barrier| barrier.min.y < line && line < barrier.max.y) {
            let [from, to] =
                [barrier.min.x, barrier.max.x].map(|end| stops.partition_point(|&stop| stop < end));
            is_blocked[from..to].fill(true);
        }
        let free = stops.windows(2).zip(is_blocked).filter(|&(_, is_blocked)| !is_blocked);
        edges.extend(
            free.map(|(ends, _)| [ends[0], ends[1]].map(|stop| direction.orient(Point::new(stop, line)))),
        );
    }
    edges
}
