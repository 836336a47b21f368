//! Measures `hanan_solver::posts` on one thread, in CPU time.
//!
//! `cargo run --release --example all_trees -- list | count | ablation [PINS [STRIDE]]`

mod clock;

use std::error::Error;
use std::hint::black_box;

use clock::timed;
use hanan_model::{Deadline, Net, Point};
use hanan_solver::posts::{BigUint, Pattern, Search, Sequence, TreeSet};
use rand::{Rng, SeedableRng};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let number = |place, default| std::env::args().nth(place).map_or(Ok(default), |word| word.parse());
    match std::env::args().nth(1).as_deref() {
        Some("list") => list(),
        Some("count") => count(),
        Some("ablation") => ablation(number(2, 6)?, number(3, 1)?),
        _ => Err("say list, count, or ablation [PINS [STRIDE]]".into()),
    }
}

/// Every `stride`th sequence, with its POSTs.
fn sequences(pins: usize, stride: usize) -> Result<Vec<(Sequence, TreeSet)>> {
    let chosen = "X".repeat(pins).parse::<Pattern>()?.sequences().step_by(stride.max(1));
    chosen
        .map(|sequence| Ok((sequence.clone(), TreeSet::of_sequence(&sequence, &Deadline::never())?)))
        .collect()
}

fn list() -> Result<()> {
    let (sets, building) = timed(|| sequences(9, 1_801));
    let sets = Vec::from_iter(sets?.into_iter().map(|(_, set)| set));
    let (trees, lent) = timed(|| {
        let listed = |set: &TreeSet| {
            let mut listing = set.list();
            std::iter::from_fn(|| black_box(listing.next_wires()).map(drop)).count()
        };
        sets.iter().map(listed).sum::<usize>()
    });
    let (_, owned) = timed(|| sets.iter().flat_map(TreeSet::list).map(black_box).count());
    println!("{trees} POSTs of {} sequences of 9 pins, built in {building:.2} s", sets.len());
    for (form, seconds) in [("next_wires", lent), ("the iterator", owned)] {
        println!("by {form}: {:.1} million a second", trees as f64 / seconds / 1e6);
    }
    Ok(())
}

fn count() -> Result<()> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for pins in [9, 12, 16, 20, 24] {
        let mut times = Vec::new();
        for _ in 0..21 {
            let mut coord = || random.random_range(0..1_000_000);
            let net = Net::new((0..pins).map(|_| Point::new(coord(), coord())).collect())?;
            let (count, seconds) = timed(|| TreeSet::of_net(&net, &Deadline::never()).map(|set| set.count()));
            times.push(count.map(|_| 1e3 * seconds)?);
        }
        times.sort_by(f64::total_cmp);
        println!("{pins} pins, 21 nets: median {:.2} ms, slowest {:.2} ms", times[10], times[20]);
    }
    Ok(())
}

/// Table 2 of Lin and Kim. Must-use comes last, since all sequences of 6 pins take hours without it.
fn ablation(pins: usize, stride: usize) -> Result<()> {
    let never = Deadline::never();
    let (sets, recurrence) = timed(|| sequences(pins, stride));
    let (mut tasks, mut posts) = (Vec::new(), BigUint::ZERO);
    for (sequence, set) in sets? {
        tasks.push((
            sequence.net(),
            Vec::from_iter(set.by_vector(&never)?.into_iter().map(|(vector, _)| vector)),
        ));
        posts += set.count();
    }
    println!("{posts} POSTs of {} sequences; the recurrence takes {recurrence:.3} s", tasks.len());
    let mut with_all = None;
    for (off, name) in
        ["none", "zero elements", "must-remove", "connectivity", "must-use"].into_iter().enumerate()
    {
        let mut search = Search::default();
        [search.zero_elements, search.must_remove, search.connectivity, search.must_use] =
            [1, 2, 3, 4].map(|pruning| pruning != off);
        let counts = tasks.iter().map(|(net, vectors)| Ok(search.trees(net, vectors, &never)?.count()));
        let (found, seconds) = timed(|| counts.sum::<Result<BigUint>>());
        assert_eq!(found?, posts);
        println!(
            "switched off: {name:13} {seconds:8.3} s {:8.2}x",
            seconds / *with_all.get_or_insert(seconds)
        );
    }
    Ok(())
}
