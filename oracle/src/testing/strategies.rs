//! Proptest strategies for nets. Each part of a net is drawn on its own and nothing is filtered, so a
//! failure shrinks to few pins, few obstacles and small numbers.
//!
//! ```
//! use hanan_oracle::testing::{assert_legal, strategies};
//! use hanan_oracle::{Method, Settings};
//!
//! proptest::proptest!(|(net in strategies::plain_nets(1..=6, 20))| {
//!     let outcome = Method::named("prim").unwrap().solve(&net, &Settings::default())?;
//!     assert_legal(&net, outcome.tree().unwrap().tree());
//! });
//! ```

use std::ops::RangeInclusive;

use hanan_model::{Coord, MAX_COORD, Net, Obstacle, Point, Rect};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

fn points(size: Coord) -> impl Strategy<Value = Point> + Clone {
    let size = size.clamp(0, MAX_COORD);
    (0..=size, 0..=size).prop_map(Point::from)
}

/// Nets with coordinates from 0 to `size`. Pins often share a line or a place, whatever the size.
pub fn plain_nets(pins: RangeInclusive<usize>, size: Coord) -> impl Strategy<Value = Net> {
    let earlier = || prop::option::weighted(0.2, any::<Index>());
    vec((points(size), earlier(), earlier()), *pins.start().max(&1)..=*pins.end().max(&1)).prop_map(|drawn| {
        let mut pins: Vec<Point> = Vec::with_capacity(drawn.len());
        for (own, x_from, y_from) in drawn {
            let copied = |from: Option<Index>| {
                from.filter(|_| !pins.is_empty()).map_or(own, |index| *index.get(&pins))
            };
            pins.push(Point::new(copied(x_from).x, copied(y_from).y));
        }
        super::net(pins)
    })
}

/// The same, with up to `most` rectangles. None has a pin inside, and none overlaps another, so a tree exists.
pub fn obstacle_nets(pins: RangeInclusive<usize>, size: Coord, most: usize) -> impl Strategy<Value = Net> {
    (plain_nets(pins, size), vec((points(size), points(size)), 0..=most)).prop_map(|(net, corners)| {
        let mut rects: Vec<Rect> = Vec::new();
        for rect in corners.into_iter().map(|(a, b)| Rect::new(a, b)) {
            let mut taken = net.pins().iter().map(|&pin| Rect::new(pin, pin)).chain(rects.iter().copied());
            if rect.has_area() && !taken.any(|other| rect.interior_meets(other)) {
                rects.push(rect);
            }
        }
        net.with_obstacles(rects.into_iter().map(Obstacle::rect).collect())
            .expect("the rectangles are within the limits")
    })
}

/// Plain nets in which most pins have a path limit, at most `slack` over their distance. So a tree exists.
pub fn limited_nets(pins: RangeInclusive<usize>, size: Coord, slack: Coord) -> impl Strategy<Value = Net> {
    let slacks = vec(prop::option::weighted(0.8, 0..=slack.clamp(0, MAX_COORD)), *pins.end().max(&1));
    (plain_nets(pins, size), slacks).prop_map(|(net, slacks)| {
        let limit = |(pin, slack): (&Point, Option<Coord>)| Some(pin.distance(net.source_point()) + slack?);
        let limits = net.pins().iter().zip(slacks).map(limit).collect();
        net.with_limits(limits).expect("there is a limit for each pin")
    })
}
