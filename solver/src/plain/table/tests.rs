use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::format::{Block, MAX_CLASSES, first_code};
use super::portable::look_up_array;
use super::stored::{Gaps, Sections, TABLE, finish};
use super::*;

/// Which of a vector's trees is stored may change with the enumeration, so the trees are tested apart.
#[test]
fn the_generator_gives_the_embedded_classes_and_vectors() {
    let (fresh, before_trees) = (generate(), TABLE.len() - size_of_val(Sections::new().trees));
    assert_eq!(fresh.len(), TABLE.len());
    assert!(fresh[..before_trees] == TABLE[..before_trees]);
    assert!(TABLE.len() < 4_000_000);
}

/// With gaps that are powers of 8, a tree's length spells out its crossings.
fn stored_trees_have_their_vectors<const N: usize>() {
    let (table, mut is_seen) = (Sections::new(), vec![false; 8 * MAX_CLASSES]);
    let lines = |axis: usize, rank: usize| (0..rank).map(|gap| 1 << (3 * (axis * (N - 1) + gap))).sum();
    for code in 0..format::WEIGHTS[N] as usize {
        let entry = u16::from_le_bytes(table.classes[first_code(N) + code]);
        if std::mem::replace(&mut is_seen[usize::from(entry)], true) {
            continue;
        }
        let columns = generate::decode(code, N);
        let pins: [Point; N] = std::array::from_fn(|row| Point::new(lines(0, columns[row]), lines(1, row)));
        for vector in 0..table.class::<N>(code).1.len() * LANES {
            let score = |blocks: &[Block], gaps: Gaps| {
                let alone = blocks.as_flattened().as_chunks::<4>().0[vector].repeat(LANES);
                (portable::score::<N>(alone.as_chunks().0, gaps).0, vector)
            };
            let mut tree = Branches::default();
            let claimed =
                finish::<N, true>(|pin| pins[pin], portable::rank(&pins), score, Length::MAX, &mut tree);
            let at = |node: usize| if node < N { pins[node] } else { tree.steiner[node - N] };
            let length: Length =
                (0..2 * N - 2).map(|node| at(node).distance(at(tree.parent[node].into()))).sum();
            assert_eq!(length, claimed, "vector {vector} of {columns:?}");
        }
    }
}

fn both_paths_agree<const N: usize>() {
    let mut rng = ChaCha8Rng::seed_from_u64(N as u64);
    // A few far clusters make ties, and near ties, in the high limb.
    let plain = [1, 3, 1000, 1 << 26, 1 << 27, 1 << 31, hanan_model::MAX_COORD].map(|reach| (reach, 0));
    for (reach, apart) in [&plain[..], &[(0, 1 << 38), (2, 1 << 30), (1 << 15, 1 << 38)]].concat().repeat(250)
    {
        let mut coord = || rng.random_range(-reach..=reach) + apart * rng.random_range(-2..=2);
        let mut nets =
            Eight::<N>(std::array::from_fn(|_| std::array::from_fn(|_| Point::new(coord(), coord()))), 0);
        find_each::<true>(N, &[0, 1, 2, 3, 4, 5, 6, 7], &mut nets);
        find_each::<false>(N, &[0, 1, 2, 3, 4, 5, 6, 7], &mut nets);
        find_each::<true>(N, &[0, 1, 2, 3, 4, 5, 6], &mut nets);
        assert_eq!(nets.1, 23);
    }
}

/// Holds each result to that of the portable path, and counts them.
struct Eight<const N: usize>([[Point; N]; LANES], usize);

impl<const N: usize> Nets for Eight<N> {
    fn pins(&self, net: u16, _: usize) -> impl Fn(usize) -> Point + Copy {
        move |pin| self.0[usize::from(net)][pin]
    }

    fn take<const TREE: bool>(&mut self, net: u16, _: usize, length: Length, fast: &Branches) {
        let (pins, mut slow) = (self.0[usize::from(net)], Branches::default());
        assert_eq!(length, look_up_array::<N, true>(&pins, Length::MAX, &mut slow), "{pins:?}");
        assert!(!TREE || (fast.steiner, fast.parent) == (slow.steiner, slow.parent), "{pins:?}");
        self.1 += 1;
    }
}

macro_rules! for_each_size {
    ($test:ident) => {
        [$test::<4>, $test::<5>, $test::<6>, $test::<7>, $test::<8>, $test::<9>]
            .iter()
            .for_each(|test| test())
    };
}

#[test]
fn every_stored_tree_has_its_vector() {
    for_each_size!(stored_trees_have_their_vectors);
}

#[test]
fn the_vector_path_and_the_portable_path_give_the_same_tree() {
    for_each_size!(both_paths_agree);
}
