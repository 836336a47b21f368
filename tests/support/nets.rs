//! Strategies for nets. A small box forces shared coordinates and equal pins, where the faults are.

use std::ops::{Range, RangeInclusive};

use hanan_model::{Blocks, Coord, Net, Obstacle, Point, Polygon, Rect, Seams};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
pub fn seeded(cases: u32) -> ProptestConfig {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Default::default()
    };
    proptest::test_runner::contextualize_config(config)
}

pub fn points(coords: Range<Coord>) -> impl Strategy<Value = Point> + Clone {
    (coords.clone(), coords).prop_map(Point::from)
}

pub fn plain_nets(pins: RangeInclusive<usize>, coords: Range<Coord>) -> BoxedStrategy<Net> {
    (prop::collection::vec(points(coords), pins), any::<prop::sample::Index>())
        .prop_map(|(pins, source)| {
            Net::new(pins.clone()).unwrap().with_source(source.index(pins.len())).unwrap()
        })
        .boxed()
}

/// Rectangles, some flat, and skylines turned either way. They block one direction or both.
pub fn obstacles(coords: Range<Coord>) -> BoxedStrategy<Obstacle> {
    let reach = ((coords.end - coords.start) / 2).max(2);
    let rect = (points(coords.clone()), 0..=reach, 1..=reach).prop_map(|(min, width, height)| {
        Obstacle::rect(Rect::new(min, Point::new(min.x + width, min.y + height)))
    });
    let columns = prop::collection::vec((1..=reach / 2, 1..=reach), 2..=3);
    let skyline = (points(coords), columns, any::<bool>()).prop_map(|(base, columns, is_turned)| {
        let (mut corners, mut x) = (vec![base], base.x);
        for (width, height) in columns {
            corners.extend([x, x + width].map(|x| Point::new(x, base.y + height)));
            x += width;
        }
        corners.push(Point::new(x, base.y));
        let turn = |corner: Point| if is_turned { corner.transposed() } else { corner };
        Obstacle::polygon(Polygon::new(corners.into_iter().map(turn).collect()).unwrap())
    });
    let blocks = prop::sample::select(&[Blocks::All, Blocks::All, Blocks::Horizontal, Blocks::Vertical][..]);
    (prop_oneof![3 => rect, 1 => skyline], blocks)
        .prop_map(|(obstacle, blocks)| obstacle.blocking(blocks))
        .boxed()
}

/// Up to `most` obstacles, with either kind of seams. Some of these nets are infeasible.
pub fn obstacle_nets(pins: RangeInclusive<usize>, coords: Range<Coord>, most: usize) -> BoxedStrategy<Net> {
    let seams = prop::sample::select(&[Seams::Open, Seams::Closed][..]);
    (plain_nets(pins, coords.clone()), prop::collection::vec(obstacles(coords), 1..=most), seams)
        .prop_map(|(net, obstacles, seams)| net.with_obstacles(obstacles).unwrap().with_seams(seams))
        .boxed()
}

/// Gives most pins a limit of their distance from the source plus up to `spare`.
pub fn limited(nets: BoxedStrategy<Net>, spare: Coord) -> BoxedStrategy<Net> {
    (nets, prop::collection::vec(prop::option::weighted(0.8, 0..=spare), 16))
        .prop_map(|(net, spares)| {
            let limit =
                |(pin, spare): (&Point, &Option<Coord>)| Some(net.source_point().distance(*pin) + (*spare)?);
            let limits = net.pins().iter().zip(spares.iter().cycle()).map(limit).collect();
            net.with_limits(limits).unwrap()
        })
        .boxed()
}

/// All three problems, and obstacles with limits.
pub fn any_nets(pins: RangeInclusive<usize>, coords: Range<Coord>) -> BoxedStrategy<Net> {
    let (plain, blocked) = (plain_nets(pins.clone(), coords.clone()), obstacle_nets(pins, coords, 3));
    prop_oneof![plain.clone(), blocked.clone(), limited(plain, 3), limited(blocked, 8)].boxed()
}

/// One of the 8 symmetries of the square, numbered from 0.
pub fn symmetry(number: u8, point: Point) -> Point {
    let sign = |bit: u8| if number & bit == 0 { 1 } else { -1 };
    let mirrored = Point::new(point.x * sign(1), point.y * sign(2));
    if number & 4 == 0 { mirrored } else { mirrored.transposed() }
}

/// The net under a symmetry, then scaled, then shifted.
pub fn transformed(net: &Net, number: u8, scale: Coord, shift: Point) -> Net {
    let image = |point: Point| {
        let turned = symmetry(number, point);
        Point::new(turned.x * scale + shift.x, turned.y * scale + shift.y)
    };
    let obstacle = |obstacle: &Obstacle| {
        let polygon = Polygon::new(obstacle.corners().map(image).collect());
        let shape = polygon.map_or(Obstacle::rect(obstacle.bounds().map(image)), Obstacle::polygon);
        shape.blocking(match obstacle.blocks {
            Blocks::Horizontal if number & 4 != 0 => Blocks::Vertical,
            Blocks::Vertical if number & 4 != 0 => Blocks::Horizontal,
            blocks => blocks,
        })
    };
    let limits = (0..net.pins().len()).map(|pin| net.limit(pin).map(|limit| limit * scale)).collect();
    let moved = net.with_pins(net.pins().iter().copied().map(image).collect()).unwrap();
    moved.with_limits(limits).unwrap().with_obstacles(net.obstacles().iter().map(obstacle).collect()).unwrap()
}
