//! The random changes that a search tries.

use hanan_model::{Coord, Point};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use smallvec::SmallVec;

use super::graft::Way;
use super::tree::{NONE, Node, Tree};

/// The most subtrees that are loose at once.
const MAX_CUTS: usize = 4;
/// The most forks that move as one.
const MAX_TRUNK: usize = 16;

pub(super) struct Mover {
    pub rng: ChaCha8Rng,
    ways: Vec<Way>,
}

impl Mover {
    pub fn new() -> Self {
        Self { rng: ChaCha8Rng::seed_from_u64(0), ways: Vec::new() }
    }

    /// Whether it made a new tree. It may give up on one that would score over `to_beat`; the caller then rolls back.
    pub fn change(&mut self, tree: &mut Tree, to_beat: f64) -> bool {
        let edge = tree.whole().length / tree.pins as f64;
        tree.work += 4;
        if self.rng.random_ratio(3, 7) {
            return self.shift_trunk(tree, 0.2 * edge);
        }
        // Forks that settle afterwards may yet gain about an edge.
        let (node, to_beat) = (self.pick(tree), to_beat + edge);
        match self.rng.random_range(0..4) {
            0 => self.slide(tree, node),
            1 => self.reverse(tree, node, to_beat),
            _ => self.regraft(tree, node, to_beat),
        }
    }

    /// Any node but the source. Large subtrees, and those by the path to the slowest sink, are favoured.
    fn pick(&mut self, tree: &mut Tree) -> usize {
        let mut node = self.rng.random_range(0..tree.nodes.len() - 1);
        node += usize::from(node >= tree.source);
        if self.rng.random() {
            return node;
        } else if self.rng.random() {
            node = tree.top();
            while tree.is_fork(node) {
                let [a, b] = tree.nodes[node].children;
                node = if tree.branch(a).blurred > tree.branch(b).blurred { a } else { b };
            }
        }
        let path = tree.path_up(node);
        let node = path[self.rng.random_range(0..path.len())];
        if node != tree.top() && self.rng.random() { tree.sibling(node) } else { node }
    }

    /// Moves a fork toward its parent, which shields one branch from the other, or back.
    fn slide(&mut self, tree: &mut Tree, node: usize) -> bool {
        let fork = if tree.is_fork(node) { node } else { tree.nodes[node].parent };
        let Node { place, parent, children, .. } = tree.nodes[fork];
        let new = tree.ground.between(tree.nodes[parent].place, tree.middle_of(fork), place, &mut self.rng);
        if new != place {
            tree.shift(fork, new);
            children.into_iter().for_each(|child| tree.settle(child));
        }
        new != place
    }

    /// Moves a row of forks sideways, to the next line that one of them is wired to, if that adds at most `spare` wire.
    /// Moved one at a time, each would add a jog.
    fn shift_trunk(&mut self, tree: &mut Tree, spare: f64) -> bool {
        let (fork, is_upright) = (self.rng.random_range(tree.pins..tree.nodes.len()), self.rng.random());
        let turned = |point: Point| if is_upright { point } else { Point::new(point.y, point.x) };
        let (line, mut trunk) =
            (turned(tree.nodes[fork].place).x, SmallVec::<[_; MAX_TRUNK]>::from_elem(fork, 1));
        // How far to the side each wire that leaves the trunk ends.
        let (mut sides, mut next) = (SmallVec::<[Coord; 2 * MAX_TRUNK]>::new(), 0);
        while let Some(&fork) = trunk.get(next) {
            let Node { parent, children: [a, b], .. } = tree.nodes[fork];
            for node in [parent, a, b] {
                if trunk.contains(&node) {
                    continue;
                }
                let side = turned(tree.nodes[node].place).x - line;
                if side == 0 && tree.is_fork(node) && trunk.len() < MAX_TRUNK && self.rng.random_ratio(7, 8) {
                    trunk.push(node);
                } else {
                    sides.push(side);
                }
            }
            next += 1;
        }
        tree.work += trunk.len() as u64;
        let added =
            |step: Coord| sides.iter().map(|side| ((side - step).abs() - side.abs()) as f64).sum::<f64>();
        let steps =
            [sides.iter().filter(|&&side| side < 0).max(), sides.iter().filter(|&&side| side > 0).min()];
        let best =
            steps.into_iter().flatten().map(|&step| (added(step), step)).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, step)) = best.filter(|&(added, _)| added <= spare) else { return false };
        for &fork in &trunk {
            let now = tree.nodes[fork].place;
            let place = turned(Point::new(line + step, turned(now).y));
            if tree.ground.allows(now, place) {
                tree.shift(fork, place);
            }
        }
        trunk.into_iter().for_each(|fork| tree.settle(fork));
        true
    }

    /// Breaks a long edge above `node`, and feeds what falls off from that node's side.
    fn reverse(&mut self, tree: &mut Tree, node: usize, to_beat: f64) -> bool {
        let path = tree.path_up(node);
        let odds = (2..path.len() - 1).map(|at| (tree.nodes[path[at]].edge * self.rng.random::<f64>(), at));
        let Some((_, at)) = odds.max_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        let (top, sibling) = (path[at], tree.sibling(path[at]));
        let Some(fork) = tree.cut(top) else { return false };
        path[..at - 1].iter().rev().for_each(|&next| tree.turn(top, next));
        tree.shift(path[at - 1], tree.middle_of(path[at - 1]));
        [sibling, tree.nodes[sibling].parent].into_iter().for_each(|fork| tree.settle(fork));
        if !tree.graft([top, fork], true, NONE, to_beat, &mut self.ways) {
            return false;
        }
        let Node { parent, children: [below, _], .. } = tree.nodes[fork];
        [path[1], below, parent, top, fork].into_iter().for_each(|fork| tree.settle(fork));
        true
    }

    /// Cuts off the subtree of `node` and perhaps some near it, and grafts each at its best place.
    fn regraft(&mut self, tree: &mut Tree, mut node: usize, to_beat: f64) -> bool {
        let (mut loose, mut touched) = (SmallVec::<[_; MAX_CUTS]>::new(), SmallVec::<[usize; 32]>::new());
        while node != tree.top() && (loose.is_empty() || loose.len() < MAX_CUTS && self.rng.random()) {
            let sibling = tree.sibling(node);
            let Some(fork) = tree.cut(node) else { break };
            loose.push([node, fork]);
            touched.extend([sibling, tree.nodes[sibling].parent]);
            node = (0..self.rng.random_range(0..4)).fold(sibling, |node, _| self.neighbour(tree, node));
        }
        // One subtree would mostly go back to where it was.
        let barred = if loose.len() == 1 && self.rng.random() { touched[0] } else { NONE };
        while !loose.is_empty() {
            let pair @ [top, fork] = loose.swap_remove(self.rng.random_range(0..loose.len()));
            if tree.is_fork(top) && self.rng.random_ratio(1, 2) {
                let mut child = tree.nodes[top].children[self.rng.random_range(0..2)];
                while tree.is_fork(child) && self.rng.random_ratio(3, 4) {
                    touched.push(child);
                    child = tree.nodes[child].children[self.rng.random_range(0..2)];
                    tree.turn(top, child);
                }
            }
            if !tree.graft(pair, self.rng.random_ratio(4, 5), barred, to_beat, &mut self.ways) {
                return false;
            }
            touched.extend([tree.nodes[fork].children[0], tree.nodes[fork].parent, top, fork]);
        }
        touched.iter().for_each(|&fork| tree.settle(fork));
        !touched.is_empty()
    }

    fn neighbour(&mut self, tree: &Tree, node: usize) -> usize {
        match self.rng.random_range(0..4) {
            side @ 0..2 if tree.is_fork(node) => tree.nodes[node].children[side],
            _ if node == tree.top() => node,
            2 => tree.nodes[node].parent,
            _ => tree.sibling(node),
        }
    }
}
