//! The shortest way to join a few pieces of a tree: the recurrence of Dreyfus and Wagner, with the pruning
//! of Hougardy, Silvanus and Vygen ("Dijkstra meets Steiner", 2017).
//!
//! A label is a tree from a node to a set of pieces. It is of no use if that set can be joined to some other
//! piece for less, so each set's search ends at the first other piece that it meets, and sets that lie
//! apart are never formed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::Length;

use crate::obstacles::mesh::Step;

/// A join is given up after this much work, a few tenths of a second.
const MAX_WORK: usize = 5_000_000;

/// A graph whose first `count` nodes are to be joined. The last of those is the root.
pub(super) struct Pieces {
    pub count: usize,
    /// Node n's arcs are `starts[n]..starts[n + 1]`.
    pub starts: Vec<u32>,
    pub arcs: Vec<Arc>,
}

pub(super) struct Arc {
    pub to: u32,
    pub length: Length,
    pub step: Step,
}

/// How a label was made, from labels by their numbers.
#[derive(Clone, Copy)]
enum Origin {
    Piece,
    Step { label: u32, arc: u32 },
    Merge(u32, u32),
}

#[derive(Clone, Copy)]
struct Label {
    length: Length,
    set: u32,
    number: u32,
}

/// The least wire known that joins each piece of a set to one outside it, among `targets`.
#[derive(Clone, Copy)]
struct Exit {
    length: Length,
    targets: usize,
}

/// It keeps its memory from one join to the next.
#[derive(Default)]
pub(super) struct Joiner {
    pub work: usize,
    origins: Vec<Origin>,
    labels_at: Vec<Vec<Label>>,
    /// For each set, the nodes where its search starts.
    starts: Vec<Vec<(u32, Length, Origin)>>,
    exits: Vec<Exit>,
    /// For each node, the last set to reach it, and how.
    reached: Vec<(u32, Length, Origin)>,
    queue: BinaryHeap<Reverse<(Length, u32)>>,
}

impl Joiner {
    /// A shortest tree over the pieces, from the root outwards, if there is one within `limit`.
    pub fn join(&mut self, graph: &Pieces, limit: Length) -> Option<Vec<Step>> {
        let (nodes, root) = (graph.starts.len() - 1, graph.count - 1);
        let all = (1 << root) - 1;
        self.origins.clear();
        reset(&mut self.labels_at, nodes);
        reset(&mut self.starts, all + 1);
        self.exits = vec![Exit { length: limit, targets: 1 << root }; all + 1];
        self.reached = vec![(0, 0, Origin::Piece); nodes];
        (0..root).for_each(|piece| self.starts[1 << piece].push((piece as u32, 0, Origin::Piece)));
        for set in 1..=all {
            self.bound_exit(set);
            self.search(graph, set);
            if self.work > MAX_WORK {
                return None;
            }
        }
        let mut pending = vec![self.labels_at[root].last().filter(|label| label.set == all as u32)?.number];
        let mut steps = Vec::new();
        while let Some(label) = pending.pop() {
            match self.origins[label as usize] {
                Origin::Piece => {}
                Origin::Merge(first, second) => pending.extend([first, second]),
                Origin::Step { label, arc } => {
                    steps.push(graph.arcs[arc as usize].step);
                    pending.push(label);
                }
            }
        }
        Some(steps)
    }

    /// Two parts' exits make one for the set, unless each leads into the other.
    fn bound_exit(&mut self, set: usize) {
        let is_live = !self.starts[set].is_empty();
        let next = |&part: &usize| Some(part.checked_sub(1)? & if is_live { set } else { part });
        for rest in std::iter::successors(Some(set), next).skip(1).take_while(|&rest| rest != 0) {
            let (first, second) = (self.exits[rest], self.exits[set ^ rest]);
            let is_circular = first.targets & set != 0 && second.targets & set != 0;
            if !is_circular && first.length + second.length < self.exits[set].length {
                let targets = (first.targets | second.targets) & !set;
                self.exits[set] = Exit { length: first.length + second.length, targets };
            }
        }
    }

    fn search(&mut self, graph: &Pieces, set: usize) {
        self.work += self.starts[set].len() / 4;
        while let Some((node, length, origin)) = self.starts[set].pop() {
            self.reach(set, node, length, origin);
        }
        while let Some(Reverse((length, node))) = self.queue.pop() {
            let (_, shortest, origin) = self.reached[node as usize];
            if length > self.exits[set].length {
                self.queue.clear();
            } else if length == shortest {
                let label = self.settle(node, Label { length, set: set as u32, number: 0 }, origin);
                if (node as usize) < graph.count && set >> node & 1 == 0 {
                    self.exits[set] = Exit { length, targets: 1 << node };
                    continue;
                }
                for arc in graph.starts[node as usize]..graph.starts[node as usize + 1] {
                    let Arc { to, length: step, .. } = graph.arcs[arc as usize];
                    if to as usize >= graph.count || set >> to & 1 == 0 {
                        self.reach(set, to, length + step, Origin::Step { label, arc });
                    }
                }
            }
        }
    }

    fn reach(&mut self, set: usize, node: u32, length: Length, origin: Origin) {
        let known = &mut self.reached[node as usize];
        if length <= self.exits[set].length && (known.0 != set as u32 || length < known.1) {
            *known = (set as u32, length, origin);
            self.queue.push(Reverse((length, node)));
        }
    }

    /// Keeps a label, merges it with the others at its node, and gives its number.
    fn settle(&mut self, node: u32, label: Label, origin: Origin) -> u32 {
        let (number, others) = (self.origins.len() as u32, &mut self.labels_at[node as usize]);
        self.origins.push(origin);
        for other in others.iter().filter(|other| other.set & label.set == 0) {
            let merged = (node, label.length + other.length, Origin::Merge(number, other.number));
            self.starts[(label.set | other.set) as usize].push(merged);
        }
        self.work += 1 + others.len() / 64;
        others.push(Label { number, ..label });
        number
    }
}

fn reset<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    lists.resize_with(count.max(lists.len()), Vec::new);
    lists[..count].iter_mut().for_each(Vec::clear);
}
