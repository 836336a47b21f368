//! The heuristics for obstacles.

use hanan_model::Net;
use hanan_solver::obstacles::shortest_distances;
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_sparse_graph_keeps_shortest_paths(net in obstacle_nets(2..=5, 0..14, 9)) {
        for (&pin, distance) in net.pins().iter().zip(shortest_distances(&net)?) {
            let pair = Net::new(vec![net.source_point(), pin])?.with_obstacles(net.obstacles().to_vec())?;
            if pin != net.source_point() {
                prop_assert_eq!(distance, optimum_by("branch-and-bound", &pair.with_seams(net.seams())));
            }
        }
    }
}
