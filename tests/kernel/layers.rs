//! The rules on layers, against the same rules applied one unit step at a time.

use std::collections::BTreeSet;

use hanan_checker::WarningKind;
use hanan_checker::layered::{Usage, check, inspect};
use hanan_model::layered::{Layer, LayeredNet, LayeredObstacle, Patch, Segment, Site, Stack};
use hanan_model::{Blocks, FaultKind, Net, Obstacle, Point, Polygon, Rect, Seams};
use petgraph::unionfind::UnionFind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::lattice::{covers, is_blocked, unit_steps};

const SIDE: i64 = 6;
const LAYERS: u32 = 3;

fn site() -> impl Strategy<Value = Site> {
    (0..SIDE, 0..SIDE, 0..LAYERS).prop_map(|(x, y, layer)| Site::new(x, y, layer))
}

fn obstacle() -> impl Strategy<Value = LayeredObstacle> {
    (-1..SIDE - 1, -1..SIDE - 1, 1..4_i64, 1..4_i64, 0..6_usize, 1..8_u32).prop_map(
        |(x, y, w, h, kind, on)| {
            let (right, top) = (x + w + 1, y + h + 1);
            let bend = [(x, y), (right, y), (right, y + h), (x + w, y + h), (x + w, top), (x, top)];
            let obstacle = match kind {
                5 => Obstacle::polygon(Polygon::new(bend.map(Point::from).to_vec()).unwrap()),
                _ => Obstacle::rect(Rect::new(Point::new(x, y), Point::new(x + w, y + h))),
            };
            let blocks = *[Blocks::Horizontal, Blocks::Vertical].get(kind).unwrap_or(&Blocks::All);
            LayeredObstacle {
                obstacle: obstacle.blocking(blocks),
                layers: (0..LAYERS).filter(|at| on >> at & 1 == 1).collect(),
            }
        },
    )
}

/// Segments grow from earlier ones and pins lie near them, so that many trees are legal or nearly so.
fn drawn_net(most_segments: usize) -> impl Strategy<Value = (LayeredNet, Vec<Segment>)> {
    let layer = || (prop::option::weighted(0.9, 0..4_i64), prop::option::weighted(0.9, 0..4_i64));
    let moves = vec((0..99_usize, 0..3_usize, site(), prop::bool::weighted(0.05)), 0..most_segments);
    let pins = vec(vec((0..99_usize, site(), 0..8_u8), 1..3), 1..most_segments.max(5));
    let parts = (vec(layer(), 3), vec(0..5_i64, 2), vec(obstacle(), 0..5), any::<[bool; 3]>());
    (site(), moves, pins, parts).prop_map(|(start, moves, pins, (layers, vias, obstacles, flags))| {
        let (mut ends, mut segments) = (vec![start], Vec::new());
        for (from, axis, goal, jumps) in moves {
            let a = if jumps { Site { at: goal.at.transposed(), ..goal } } else { ends[from % ends.len()] };
            ends.push(
                [
                    Site::new(goal.at.x, a.at.y, a.layer),
                    Site::new(a.at.x, goal.at.y, a.layer),
                    Site { at: a.at, ..goal },
                ][axis],
            );
            segments.push(Segment::new(a, ends[ends.len() - 1]));
        }
        let patch = |(near, other, kind): (usize, Site, u8)| match (kind, ends[near % ends.len()]) {
            (0, _) => Patch::at(other),
            (1, end) => Patch { rect: Rect::new(end.at, other.at), layer: other.layer },
            (_, end) => Patch::at(end),
        };
        let stack = Stack::new(layers.into_iter().map(|(h, v)| Layer::new(h, v)).collect(), vias).unwrap();
        let net =
            LayeredNet::new(stack.into(), pins.into_iter().map(|pin| pin.into_iter().map(patch))).unwrap();
        let net = net.with_obstacles(if flags[2] { obstacles } else { Vec::new() }).unwrap();
        (
            net.with_feed_through(flags[0]).with_seams(if flags[1] { Seams::Closed } else { Seams::Open }),
            segments,
        )
    })
}

fn steps_of(segments: &[Segment]) -> Vec<Segment> {
    let steps = |&segment: &Segment| {
        let (on, [low, high]) = (|at, layer| Site { at, layer }, segment.layers());
        let wires = unit_steps(segment.wire())
            .into_iter()
            .map(move |step| Segment::new(on(step.a, low), on(step.b, low)));
        wires.chain(
            (low..high).map(move |layer| Segment::new(on(segment.a.at, layer), on(segment.a.at, layer + 1))),
        )
    };
    segments.iter().flat_map(steps).collect()
}

fn is_stopped(net: &LayeredNet, step: Segment) -> bool {
    let on = |layer| {
        net.obstacles().iter().filter(move |it| it.layers.contains(layer)).map(|it| it.obstacle.clone())
    };
    if step.a.layer == step.b.layer {
        let flat =
            Net::new(vec![Point::default()]).unwrap().with_obstacles(on(step.a.layer).collect()).unwrap();
        return is_blocked(&flat.with_seams(net.seams()), step.wire());
    }
    let squares =
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(dx, dy)| Point::new(step.a.at.x - dx, step.a.at.y - dy));
    step.layers().into_iter().any(|layer| {
        let solid = || on(layer).filter(|obstacle| obstacle.blocks == Blocks::All);
        match net.seams() {
            Seams::Open => solid().any(|obstacle| squares.iter().all(|&square| covers(&obstacle, square))),
            Seams::Closed => squares.iter().all(|&square| solid().any(|obstacle| covers(&obstacle, square))),
        }
    })
}

fn number(site: Site) -> usize {
    ((site.at.x * SIDE + site.at.y) * i64::from(LAYERS) + i64::from(site.layer)) as usize
}

fn points(pin: &[Patch]) -> BTreeSet<Site> {
    let all = (0..SIDE)
        .flat_map(|x| (0..SIDE).flat_map(move |y| (0..LAYERS).map(move |layer| Site::new(x, y, layer))));
    all.filter(|&site| pin.iter().any(|patch| patch.meets(Patch::at(site)))).collect()
}

/// The kinds of fault, and the cost.
fn by_steps(net: &LayeredNet, steps: &BTreeSet<Segment>) -> (BTreeSet<FaultKind>, Option<i64>) {
    let (mut pieces, pins) =
        (UnionFind::new(number(Site::new(SIDE, 0, 0))), Vec::from_iter(net.pins().map(points)));
    let loops = steps.iter().filter(|step| !pieces.union(number(step.a), number(step.b))).count();
    let mut needed = Vec::from_iter(steps.iter().map(|step| step.a));
    if net.has_feed_through() {
        pins.iter()
            .flat_map(|pin| pin.iter().zip(pin.iter().skip(1)))
            .for_each(|(&a, &b)| _ = pieces.union(number(a), number(b)));
        needed.extend(pins.iter().flatten());
    }
    let holds = |hub: Site| {
        let is_joined = |&site: &Site| pieces.equiv(number(site), number(hub));
        needed.iter().all(is_joined) && pins.iter().all(|pin| pin.iter().any(is_joined))
    };
    let cost = |step: &Segment| match step.wire().direction() {
        Some(way) => net.stack().rate(step.a.layer, way),
        None => net.stack().via_costs().nth(step.a.layer as usize),
    };
    let total: Option<i64> = steps.iter().map(cost).sum();
    let kinds = [
        (FaultKind::Open, !pins[0].iter().copied().any(holds)),
        (FaultKind::Cycle, loops > 0),
        (FaultKind::WrongWay, total.is_none()),
        (FaultKind::CrossesObstacle, steps.iter().any(|&step| is_stopped(net, step))),
    ];
    (kinds.into_iter().filter(|kind| kind.1).map(|kind| kind.0).collect(), total)
}

fn agrees(net: &LayeredNet, segments: &[Segment]) -> Result<(), TestCaseError> {
    let (report, listed) = (check(net, segments), steps_of(segments));
    let steps = BTreeSet::from_iter(listed.iter().copied());
    let (kinds, cost) = by_steps(net, &steps);
    prop_assert_eq!(report.legal().is_some(), kinds.is_empty());
    prop_assert_eq!(
        (report.faults().iter().map(|fault| fault.kind).collect(), report.length()),
        (kinds, cost)
    );

    let union = inspect(net, segments).union.unwrap();
    let (usage, vias) = (Usage::of(net, &union), steps.iter().filter(|step| step.a.at == step.b.at).count());
    prop_assert_eq!(
        (steps_of(&union).len(), usage.vias(), usage.wire),
        (steps.len(), vias, ((steps.len() - vias) as i64).into())
    );

    let warned = |kind| report.warnings().iter().filter(move |warning| warning.kind == kind);
    let ends = Vec::from_iter(steps.iter().flat_map(|step| [step.a, step.b]));
    let is_loose = |&site: &Site| {
        ends.iter().filter(|&&end| end == site).count() == 1
            && !net.patches().iter().any(|patch| patch.meets(Patch::at(site)))
    };
    let loose =
        warned(WarningKind::Dangling).map(|warning| Site { at: warning.at, layer: warning.layer.unwrap() });
    prop_assert_eq!(BTreeSet::from_iter(loose), ends.iter().copied().filter(is_loose).collect());
    prop_assert_eq!(warned(WarningKind::Overlap).count() > 0, listed.len() > steps.len());
    Ok(())
}

proptest! {
    #![proptest_config(Config { cases: 6000, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Config::default() })]

    #[test]
    fn small_trees_get_the_findings_of_unit_steps((net, segments) in drawn_net(8)) {
        agrees(&net, &segments)?;
    }

    #[test]
    fn each_via_is_stopped_as_its_four_squares_say(obstacles in vec(obstacle(), 1..9), at in site(), is_closed: bool) {
        let net = LayeredNet::new(Stack::alternating(3, 1).into(), [[Patch::at(at)]]).unwrap();
        let net = net.with_obstacles(obstacles).unwrap().with_seams(if is_closed { Seams::Closed } else { Seams::Open });
        agrees(&net, &[Segment::new(at, Site { layer: 1, ..at })])?;
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Config::default() })]

    // These have enough parts for the checker to index them.
    #[test]
    fn so_do_large_drawings((net, segments) in drawn_net(200)) {
        agrees(&net, &segments)?;
    }
}
