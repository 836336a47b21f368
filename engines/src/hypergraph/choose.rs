//! Which edge to branch on: probes, until an edge's past probes can be relied on (Achterberg, Koch and
//! Martin, "Branching rules revisited", 2005).

use hanan_model::{Deadline, Length};
use rustc_hash::FxHashMap;

use super::relaxation::{Relaxation, WHOLE};
use crate::simplex::Stop;

const RELIABLE_PROBES: u32 = 2;
/// The edges tried after the best one so far.
const LOOK_AHEAD: u32 = 8;

/// What an edge's probes, out and in, have raised the bound by for each unit that they moved it.
#[derive(Clone, Copy, Default)]
struct Record {
    rises: [f64; 2],
    probes: u32,
}

/// An edge, and what one probe adds to its record.
pub(super) type Probe = (usize, [f64; 2]);

#[derive(Default)]
pub(super) struct Chooser {
    records: FxHashMap<usize, Record>,
}

impl Chooser {
    pub fn learn(&mut self, probes: Vec<Probe>) {
        for (edge, rises) in probes {
            let record = self.records.entry(edge).or_default();
            *record = Record {
                rises: [0, 1].map(|side| record.rises[side] + rises[side]),
                probes: record.probes + 1,
            };
        }
    }

    /// A free edge, and the choice for it that seems to raise the bound more, and the probes that it made.
    /// `stop` ended the last solve.
    pub fn choose(
        &self,
        relaxation: &mut Relaxation,
        fixed: &[Option<bool>],
        stop: Stop,
        upper: Length,
        deadline: &Deadline,
    ) -> (Option<(usize, bool)>, Vec<Probe>) {
        let (solution, mut probes) = (relaxation.solution(), Vec::new());
        let probed = if stop == Stop::Optimal {
            self.probe(relaxation, &solution, upper, deadline, &mut probes)
        } else {
            None
        };
        let choice = probed.filter(|&(edge, _)| fixed[edge].is_none()).or_else(|| {
            let free = (0..fixed.len()).filter(|&edge| fixed[edge].is_none());
            Some((free.max_by(|&a, &b| solution[a].total_cmp(&solution[b]))?, false))
        });
        (choice, probes)
    }

    /// `None` if no edge is fractional.
    fn probe(
        &self,
        relaxation: &mut Relaxation,
        solution: &[f64],
        upper: Length,
        deadline: &Deadline,
        probes: &mut Vec<Probe>,
    ) -> Option<(usize, bool)> {
        let gap = (upper as f64 - relaxation.objective()).max(1.0);
        let score = |rises: [f64; 2]| rises.map(|rise| (rise / gap).min(1.0) + 1e-4).iter().product::<f64>();
        let moves = |edge: usize| [solution[edge], 1.0 - solution[edge]];
        let guess = |edge: usize| {
            let rises = self
                .records
                .get(&edge)
                .map_or([gap; 2], |record| record.rises.map(|sum| sum / f64::from(record.probes)));
            [0, 1].map(|side| rises[side] * moves(edge)[side])
        };
        let fractional = (0..solution.len()).filter(|&edge| moves(edge).iter().all(|&way| way > WHOLE));
        let mut guesses: Vec<_> = fractional.map(|edge| (edge, guess(edge))).collect();
        guesses.sort_by(|a, b| score(b.1).total_cmp(&score(a.1)));
        let (mut best, mut best_score, mut misses) = (None, 0.0, 0);
        for (edge, mut rises) in guesses {
            if self.records.get(&edge).is_none_or(|record| record.probes < RELIABLE_PROBES) {
                rises = [false, true].map(|is_in| relaxation.probe(edge, is_in, upper).min(gap));
                probes.push((edge, [0, 1].map(|side| rises[side] / moves(edge)[side])));
            }
            misses += 1;
            if score(rises) > best_score {
                (best, best_score, misses) = (Some((edge, rises[1] > rises[0])), score(rises), 0);
            }
            if misses >= LOOK_AHEAD || best_score >= 1.0 || deadline.has_passed() {
                break;
            }
        }
        best
    }
}
