//! A tree whose subtrees can be cut off and grafted elsewhere, and which knows its delay at all times.
//!
//! Every sink is a leaf, every fork has two children, and the source has one. Edges may have no length, so this loses no
//! tree. A change costs a walk to the source.

use hanan_model::{Net, Point, Rect, Topology};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ground::Ground;
use super::physics::{Aim, Below, Physics};
use crate::limits::rooted::Rooted;

pub(super) const NONE: usize = usize::MAX;

/// Each node's place and its parent. The pins come first.
pub(super) type Shape = Vec<(Point, usize)>;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub place: Point,
    pub parent: usize,
    pub children: [usize; 2],
    /// Of the edge to the parent.
    pub edge: f64,
    pub below: Below,
    /// Around its subtree.
    pub bounds: Rect,
}

pub(super) struct Tree<'a> {
    pub ground: &'a Ground<'a>,
    pub physics: Physics,
    pub aim: Aim,
    /// The pins, then the forks.
    pub nodes: Vec<Node>,
    pub pins: usize,
    pub source: usize,
    /// A measure of the time spent that is the same on every machine.
    pub work: u64,
    /// Each node that has changed since the last commit, as it was.
    journal: Vec<(usize, Node)>,
}

/// For each pin, the first node of `tree` at its place.
pub(super) fn homes(net: &Net, tree: &Rooted) -> Vec<usize> {
    let first =
        FxHashMap::from_iter(tree.points.iter().enumerate().rev().map(|(node, &point)| (point, node)));
    net.pins().iter().map(|pin| first[pin]).collect()
}

/// The shape of a tree over the places of the pins.
pub(super) fn shape_of(net: &Net, tree: &Rooted) -> Shape {
    let mut shape = Vec::from_iter(net.pins().iter().map(|&pin| (pin, NONE)));
    // What has been gathered at each node so far.
    let mut tops = vec![None; tree.points.len()];
    let mut gather = |tops: &mut [Option<usize>], node: usize, top: usize| {
        if let Some(other) = tops[node].replace(top) {
            (shape[top].1, shape[other].1, tops[node]) = (shape.len(), shape.len(), Some(shape.len()));
            shape.push((tree.points[node], NONE));
        }
    };
    let sinks = homes(net, tree).into_iter().enumerate().filter(|&(pin, _)| pin != net.source());
    sinks.for_each(|(pin, home)| gather(&mut tops, home, pin));
    let (children, mut order) = (tree.children(), vec![0]);
    (0..children.len()).for_each(|next| order.extend_from_slice(&children[order[next]]));
    for &node in order[1..].iter().rev() {
        tops[node].into_iter().for_each(|top| gather(&mut tops, tree.parents[node], top));
    }
    shape[tops[0].expect("the net has a sink")].1 = net.source();
    shape
}

impl<'a> Tree<'a> {
    /// It has no shape until one is loaded.
    pub fn new(net: &Net, ground: &'a Ground, physics: Physics) -> Self {
        let leaf = |(pin, &place): (usize, &Point)| {
            let capacitance = net.rc().map_or(0.0, |rc| rc.loads[pin].to_f64());
            let excess = net.limit(pin).map_or(f64::NEG_INFINITY, |limit| -limit as f64);
            let below = Below { capacitance, weight: 1.0, excess, ..Below::default() };
            Node {
                place,
                parent: NONE,
                children: [NONE; 2],
                edge: 0.0,
                below,
                bounds: Rect::new(place, place),
            }
        };
        let (mut nodes, pins) = (Vec::from_iter(net.pins().iter().enumerate().map(leaf)), net.pins().len());
        nodes.resize(2 * pins - 2, nodes[0]);
        Self {
            ground,
            physics,
            aim: Aim::default(),
            nodes,
            pins,
            source: net.source(),
            work: 0,
            journal: Vec::new(),
        }
    }

    /// Takes on a shape, under the present physics.
    pub fn load(&mut self, shape: &Shape) {
        self.nodes.iter_mut().for_each(|node| node.children = [NONE; 2]);
        for (node, &(place, parent)) in shape.iter().enumerate().filter(|(_, (_, parent))| *parent != NONE) {
            let edge = self.ground.distance(shape[parent].0, place);
            self.nodes[node] = Node { place, parent, edge, ..self.nodes[node] };
            let children = &mut self.nodes[parent].children;
            children[usize::from(children[0] != NONE)] = node;
        }
        let mut forks = Vec::from_iter(Some(self.top()).filter(|&top| self.is_fork(top)));
        for next in 0..self.nodes.len() - self.pins {
            forks.extend(self.nodes[forks[next]].children.into_iter().filter(|&child| self.is_fork(child)));
        }
        forks.into_iter().rev().for_each(|fork| self.add_up(fork));
        self.commit();
    }

    pub fn shape(&self) -> Shape {
        self.nodes.iter().map(|node| (node.place, node.parent)).collect()
    }

    pub fn topology(&self, shape: &Shape) -> Topology {
        let (mut nodes, mut edges) = (Vec::from_iter(shape.iter().map(|&(place, _)| place)), Vec::new());
        for (node, &(place, mut above)) in shape.iter().enumerate().filter(|&(node, _)| node != self.source) {
            for bend in self.ground.bends(nodes[above], place) {
                edges.push([std::mem::replace(&mut above, nodes.len()), nodes.len()]);
                nodes.push(bend);
            }
            edges.push([above, node]);
        }
        Topology::new(nodes, edges).expect("each edge joins two of the nodes")
    }

    pub fn is_fork(&self, node: usize) -> bool {
        node >= self.pins
    }

    /// The source's child.
    pub fn top(&self) -> usize {
        self.nodes[self.source].children[0]
    }

    /// The subtree of a node, with the edge to its parent.
    #[inline]
    pub fn branch(&self, node: usize) -> Below {
        self.physics.wired(&self.nodes[node].below, self.nodes[node].edge)
    }

    pub fn whole(&self) -> Below {
        self.branch(self.top())
    }

    #[inline]
    pub fn sibling(&self, node: usize) -> usize {
        let [a, b] = self.nodes[self.nodes[node].parent].children;
        a ^ b ^ node
    }

    /// From a node to the source's child.
    pub fn path_up(&mut self, node: usize) -> SmallVec<[usize; 64]> {
        let above = |&node: &usize| Some(self.nodes[node].parent).filter(|&parent| parent != self.source);
        let path = SmallVec::from_iter(std::iter::successors(Some(node), above));
        self.work += path.len() as u64 / 2;
        path
    }

    /// Where a fork needs the least wire.
    pub fn middle_of(&self, fork: usize) -> Point {
        let Node { parent, children: [a, b], .. } = self.nodes[fork];
        self.ground.middle(self.nodes[parent].place, self.nodes[a].place, self.nodes[b].place)
    }

    /// The score if the branch of `node` were this one.
    pub fn score_with(&mut self, mut node: usize, mut branch: Below) -> f64 {
        while self.nodes[node].parent != self.source {
            let both = self.physics.joined(&branch, &self.branch(self.sibling(node)));
            node = self.nodes[node].parent;
            branch = self.physics.wired(&both, self.nodes[node].edge);
            self.work += 1;
        }
        self.score_of(&branch)
    }

    pub fn score(&self) -> f64 {
        self.score_of(&self.whole())
    }

    #[inline]
    fn score_of(&self, whole: &Below) -> f64 {
        let worth = self.aim.worth(whole.length, whole.blurred + self.physics.driven(whole));
        if whole.excess > 0.0 { f64::INFINITY } else { worth }
    }

    /// The subtree of a fork, if that were at `place`.
    #[inline]
    pub fn moved(&self, fork: usize, place: Point) -> Below {
        let [a, b] = self.nodes[fork].children.map(|child| &self.nodes[child]);
        let wired = |child: &Node| self.physics.wired(&child.below, self.ground.distance(place, child.place));
        self.physics.joined(&wired(a), &wired(b))
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn roll_back(&mut self) {
        while let Some((index, node)) = self.journal.pop() {
            self.nodes[index] = node;
        }
    }

    fn edit(&mut self, node: usize) -> &mut Node {
        self.journal.push((node, self.nodes[node]));
        self.work += 1;
        &mut self.nodes[node]
    }

    fn add_up(&mut self, fork: usize) {
        let [a, b] = self.nodes[fork].children;
        let (below, place) = (self.physics.joined(&self.branch(a), &self.branch(b)), self.nodes[fork].place);
        let bounds = self.nodes[a].bounds.union(self.nodes[b].bounds).union(Rect::new(place, place));
        let node = self.edit(fork);
        (node.below, node.bounds) = (below, bounds);
    }

    /// Adds up the forks from this node to the source, or to the top of a loose subtree.
    fn add_up_from(&mut self, mut node: usize) {
        while node != NONE && node != self.source {
            self.add_up(node);
            node = self.nodes[node].parent;
        }
    }

    fn hang(&mut self, child: usize, parent: usize) {
        let edge = self.ground.distance(self.nodes[parent].place, self.nodes[child].place);
        let node = self.edit(child);
        (node.parent, node.edge) = (parent, edge);
    }

    fn replace(&mut self, old: usize, new: usize) {
        let parent = self.nodes[old].parent;
        let children = &mut self.edit(parent).children;
        children[usize::from(children[0] != old)] = new;
        self.hang(new, parent);
    }

    /// Gives a fork its place and its children.
    fn set(&mut self, fork: usize, place: Point, children: [usize; 2]) {
        let node = self.edit(fork);
        (node.place, node.children) = (place, children);
        children.into_iter().for_each(|child| self.hang(child, fork));
    }

    /// Moves a fork.
    pub fn shift(&mut self, fork: usize, place: Point) {
        let Node { parent, children, .. } = self.nodes[fork];
        self.set(fork, place, children);
        if parent != NONE {
            self.hang(fork, parent);
        }
        self.add_up_from(fork);
    }

    /// Makes a subtree loose, and gives the fork that it hung on. `None` if it is loose, or all that the source has.
    pub fn cut(&mut self, top: usize) -> Option<usize> {
        let fork = Some(self.nodes[top].parent).filter(|&fork| fork != NONE && fork != self.source)?;
        let above = Some(self.nodes[fork].parent).filter(|&above| above != NONE)?;
        self.replace(fork, self.sibling(top));
        [top, fork].into_iter().for_each(|node| self.edit(node).parent = NONE);
        self.add_up_from(above);
        Some(fork)
    }

    /// Puts a spare `fork` at `place` on the edge above `node`, and hangs the loose subtree `top` on it.
    pub fn attach(&mut self, top: usize, fork: usize, place: Point, node: usize) {
        self.set(fork, place, [top, top]);
        self.replace(node, fork);
        self.set(fork, place, [node, top]);
        self.add_up_from(fork);
    }

    /// Moves the top of a loose subtree down to the edge above one of its grandchildren.
    pub fn turn(&mut self, top: usize, grandchild: usize) {
        let child = self.nodes[grandchild].parent;
        self.set(child, self.nodes[child].place, [self.sibling(grandchild), self.sibling(child)]);
        self.add_up(child);
        self.set(top, self.nodes[child].place, [grandchild, child]);
        self.add_up(top);
    }
}
