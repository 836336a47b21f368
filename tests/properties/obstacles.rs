//! The heuristics for obstacles.

use hanan_model::{Length, Net, Obstacle, Point, Rect, Seams};
use hanan_oracle::{Generator, Outcome};
use hanan_solver::obstacles::shortest_distances;
use proptest::prelude::*;

use crate::support::*;

const HEURISTICS: [&str; 4] = ["sequential", "maze", "spanning-graph", "refined"];

/// Puts a ring of four obstacles around the first pin. They overlap, or only touch.
fn walled(net: Net, overlap: i64) -> Net {
    let Point { x, y } = net.pins()[0];
    let ends = 1 + overlap;
    let walls = [[-2, 1, 2, 2], [-2, -2, 2, -1], [-2, -ends, -1, ends], [1, -ends, 2, ends]]
        .map(|[a, b, c, d]| Obstacle::rect(Rect::new(Point::new(x + a, y + b), Point::new(x + c, y + d))));
    let obstacles = [net.obstacles(), &walls].concat();
    net.with_obstacles(obstacles).unwrap()
}

/// Crowded boxes, where obstacles touch, overlap and nest. No pin is inside one, which needs no search.
fn crowded_nets() -> impl Strategy<Value = Net> {
    let nets = prop_oneof![
        3 => obstacle_nets(2..=6, 0..10, 6),
        3 => obstacle_nets(2..=6, 0..24, 14),
        1 => (obstacle_nets(2..=5, 0..14, 4), 0..=1_i64).prop_map(|(net, overlap)| walled(net, overlap)),
    ];
    nets.prop_map(|mut net| {
        while let Some((_, index)) = net.buried_pin() {
            let mut obstacles = net.obstacles().to_vec();
            obstacles.remove(index);
            net = net.with_obstacles(obstacles).unwrap();
        }
        net
    })
}

/// `solve` passes the tree through the checker. `None` is infeasible.
fn length_by(method: &str, net: &Net) -> Option<Length> {
    match solve(method, net) {
        Outcome::Heuristic(tree) => Some(tree.length()),
        Outcome::Infeasible { .. } => None,
        other => panic!("{method} gave {other:?}"),
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_sparse_graph_keeps_shortest_paths(net in crowded_nets()) {
        for (&pin, distance) in net.pins().iter().zip(shortest_distances(&net)?) {
            let pair = Net::new(vec![net.source_point(), pin])?.with_obstacles(net.obstacles().to_vec())?;
            prop_assert_eq!(distance, optimum(&pair.with_seams(net.seams())));
        }
    }

    #[test]
    fn each_heuristic_gives_a_legal_tree_exactly_when_there_is_one(net in crowded_nets()) {
        let optimum = optimum(&net);
        for method in HEURISTICS {
            let length = length_by(method, &net);
            prop_assert!(length.is_some() == optimum.is_some() && length >= optimum, "{method}: {length:?}");
        }
        prop_assert!(length_by("maze", &net) <= optimum.map(|optimum| 2 * optimum));
        // So small a net is one window.
        if net.has_obstacles() {
            prop_assert_eq!(length_by("refined", &net), optimum);
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_largest_coordinates_do_not_overflow(net in crowded_nets(), number in 0..8_u8) {
        let scale = 20_000_000_000;
        let large = transformed(&net, number, scale, Point::new(-7, 11));
        let optimum = optimum(&net).map(|length| length * scale);
        for method in HEURISTICS {
            let length = length_by(method, &large);
            prop_assert!(length.is_some() == optimum.is_some() && length >= optimum, "{method}: {length:?}");
        }
    }
}

#[test]
fn refined_beats_the_others_on_nets_of_many_windows() {
    let mut generator = Generator::default();
    (generator.pins, generator.obstacles, generator.mixed_obstacles) = (20..=60, 60, true);
    let mut feasible = 0;
    for number in 0..30 {
        generator.size = if number % 2 == 0 { 60 } else { 100_000 };
        let net = generator.net(number).unwrap();
        let [others @ .., refined] = HEURISTICS.map(|method| length_by(method, &net));
        assert!(
            others.iter().all(|&other| other.is_some() == refined.is_some() && other >= refined),
            "{number}"
        );
        feasible += usize::from(refined.is_some());
    }
    assert!(feasible >= 10, "only {feasible} nets had a tree");
}

#[test]
fn a_ring_of_touching_obstacles_holds_a_pin_in_only_with_closed_seams() {
    let net = walled(Net::new(vec![Point::new(0, 0), Point::new(9, 1)]).unwrap(), 0);
    for method in HEURISTICS {
        assert_eq!(length_by(method, &net), Some(10), "{method}");
        assert_eq!(length_by(method, &net.clone().with_seams(Seams::Closed)), None, "{method}");
    }
}

#[test]
fn a_detour_that_leaves_the_bounding_box_avoids_the_obstacles_out_there() {
    let net = case(
        r#"{"pins": [[0, 0], [10, 0]], "obstacles": [{"rect": [4, -20, 6, 3]}, {"rect": [3, 2, 7, 5]}]}"#,
    )
    .net;
    for method in ["maze", "spanning-graph", "refined"] {
        assert_eq!(length_by(method, &net), Some(20), "{method}");
    }
}
