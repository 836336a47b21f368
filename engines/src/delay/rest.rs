//! The least wire that the rest of a tree needs: for each set of sinks and each vertex, the shortest tree that joins
//! them to the source. It is the plain recurrence, in lengths that are rounded down to fit 32 bits.

use hanan_model::Deadline;
use multiversion::multiversion;
use num_bigint::BigInt;

use super::circuit::{Circuit, Step};

/// Two of these add up without overflow.
const FAR: i32 = 1 << 29;

pub(super) struct Rest {
    /// What one of its lengths stands for.
    pub scale: BigInt,
    vertices: usize,
    lengths: Vec<i32>,
}

impl Rest {
    /// `sinks` are vertices. `None` at the deadline.
    pub fn new(circuit: &Circuit, sinks: &[usize], deadline: &Deadline) -> Option<Self> {
        let (scale, vertices) = (&circuit.span / FAR + 1, circuit.grid.points.len());
        let step = |&Step { from, to, ref length }: &Step<BigInt>| Step {
            from,
            to,
            length: i32::try_from(length / &scale).expect("no step is over the span"),
        };
        let steps = Vec::from_iter(circuit.steps.iter().map(step));
        let spread = |row: &mut [i32]| while sweep(row, &steps) && circuit.net.has_obstacles() {};
        // The trees of the sinks alone, and those that have the source too.
        let [mut alone, mut rooted] = [(); 2].map(|()| vec![FAR; vertices << sinks.len()]);
        rooted[circuit.grid.source as usize] = 0;
        spread(&mut rooted[..vertices]);
        for set in 1_usize..1 << sinks.len() {
            if deadline.has_passed() {
                return None;
            }
            let (earlier, row) = alone[..(set + 1) * vertices].split_at_mut(set * vertices);
            if set.is_power_of_two() {
                row[sinks[set.ilog2() as usize]] = 0;
            }
            join(row, set, set & (set - 1), [earlier, earlier]);
            spread(row);
            let (earlier, row) = rooted[..(set + 1) * vertices].split_at_mut(set * vertices);
            join(row, set, set, [&alone, earlier]);
            spread(row);
        }
        Some(Self { scale, vertices, lengths: rooted })
    }

    pub fn row(&self, set: usize) -> &[i32] {
        &self.lengths[set * self.vertices..][..self.vertices]
    }
}

/// Whether it changed anything.
fn sweep(row: &mut [i32], steps: &[Step<i32>]) -> bool {
    let mut has_changed = false;
    for &Step { from, to, length } in steps {
        has_changed |= row[from] + length < row[to];
        row[to] = row[to].min(row[from] + length);
    }
    has_changed
}

/// Joins each part of `within` from the first table to what is left of `set` from the second.
#[multiversion(targets("x86_64+avx2"))]
fn join(row: &mut [i32], set: usize, within: usize, tables: [&[i32]; 2]) {
    let (vertices, mut part) = (row.len(), within);
    while part > 0 {
        let (one, other) = (&tables[0][part * vertices..], &tables[1][(set ^ part) * vertices..]);
        for ((least, a), b) in row.iter_mut().zip(one).zip(other) {
            *least = a.wrapping_add(*b).min(*least);
        }
        part = (part - 1) & within;
    }
}
