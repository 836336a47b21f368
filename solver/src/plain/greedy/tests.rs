use hanan_model::{MAX_COORD, Point};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Clusters about the corners and elsewhere give crowded nets, shared cells, splits, and the longest distances.
fn pins(reach: i64, rng: &mut ChaCha8Rng) -> Vec<Point> {
    let most = [16, 40, MAX_GREEDY][rng.random_range(0..3)];
    let count = if rng.random_ratio(1, 10) { most } else { rng.random_range(MIN_GREEDY..=most) };
    let spreads = [(); 2].map(|()| 1 + (reach >> rng.random_range(0..20_u32).saturating_sub(8)));
    let mut place = |_| [(); 2].map(|()| rng.random_range(-2 * reach..=2 * reach));
    let centres: [_; 5] = std::array::from_fn(&mut place);
    let centres = &centres[..rng.random_range(1..=5)];
    let pin = |_| {
        let centre = centres[rng.random_range(0..centres.len())];
        let [x, y] = [0, 1]
            .map(|axis| centre[axis].clamp(-reach, reach) + rng.random_range(-spreads[axis]..=spreads[axis]));
        Point::new(x.clamp(-MAX_COORD, MAX_COORD), y.clamp(-MAX_COORD, MAX_COORD))
    };
    (0..count).map(pin).collect()
}

fn sorted_links(tree: &Grown) -> Vec<[Point; 2]> {
    let mut links =
        Vec::from_iter(tree.at.iter().zip(tree.parent).map(|(&at, up)| [at, tree.at[usize::from(up)]]));
    links.sort_unstable();
    links
}

#[test]
fn any_processor_and_any_order_of_the_pins_give_the_same_tree() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for reach in [4, 100, 1000, 1 << 30, MAX_COORD / 2, MAX_COORD].repeat(800) {
        let (mut pins, mut plain, mut used) = (pins(reach, &mut rng), Grown::new(), Grown::new());
        plain.at.extend(pins.iter().copied());
        pins.shuffle(&mut rng);
        used.at.extend(pins.iter().copied());
        let (count, must_differ, is_a_start) = (pins.len(), rng.random(), rng.random());
        let length = solve(&mut used, must_differ, is_a_start);
        assert_eq!(
            solve_with::<Portable<u16, 2>, Portable<u32, 4>>(&mut plain, must_differ, is_a_start),
            length,
            "{pins:?}"
        );
        let has_equal_pins = (1..count).any(|pin| pins[..pin].contains(&pins[pin]));
        assert_eq!(length.is_none(), must_differ && has_equal_pins, "{pins:?}");
        let Some(length) = length else { continue };
        assert!(sorted_links(&used) == sorted_links(&plain) && used.at[..count] == pins, "{pins:?}");
        assert_eq!(
            sorted_links(&used).iter().map(|[a, b]| a.distance(*b)).sum::<Length>(),
            length,
            "{pins:?}"
        );
        assert_eq!(used.at.len(), 2 * count - 2);
        let top = |node| (0..count).fold(node, |node, _| usize::from(used.parent[node]));
        let root = top(0);
        for node in 0..used.at.len() {
            let children = used.parent[..used.at.len()].iter().filter(|&&parent| usize::from(parent) == node);
            // The root is its own fourth child.
            let wanted = if node < count {
                0
            } else if node == root {
                4
            } else {
                2
            };
            assert_eq!((children.count(), top(node)), (wanted, root), "{pins:?}");
        }
    }
}
