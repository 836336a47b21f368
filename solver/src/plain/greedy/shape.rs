//! Which node of a growing tree hangs from which, apart from where they lie.

use arrayvec::ArrayVec;

use super::grown::ROOM;

/// The pin that a tree hangs from, and the first pin below it.
pub(super) const ROOT: usize = 0;
pub(super) const FIRST: usize = 2;

/// Forks, each before all that are below it.
pub(super) type Forks = ArrayVec<u8, ROOM>;

/// Nodes are numbered as they come. Pins are even, and each after [`FIRST`] has its fork just before it. An edge has
/// the number of its lower end.
pub(super) struct Shape {
    parents: [u8; ROOM],
    /// The root has its child twice, and any other pin has itself twice.
    children: [[u8; 2]; ROOM],
    /// For each pin, its number in the net. For each fork, the next of a list of [`Forks`], which node 1 starts.
    marks: [u8; ROOM],
    pub nodes: usize,
}

impl Shape {
    /// One edge, between two pins of the net.
    #[inline(always)]
    pub fn new(root: usize, first: usize) -> Self {
        let mut marks = [0; ROOM];
        (marks[ROOT], marks[FIRST]) = (root as u8, first as u8);
        Self { parents: [ROOT as u8; ROOM], children: [[FIRST as u8; 2]; ROOM], marks, nodes: FIRST + 1 }
    }

    #[inline(always)]
    pub fn parent(&self, node: usize) -> usize {
        self.parents[node].into()
    }

    #[inline(always)]
    pub fn children(&self, node: usize) -> [usize; 2] {
        let [a, b] = self.children[node];
        [a.into(), b.into()]
    }

    #[inline(always)]
    pub fn sibling(&self, node: usize) -> usize {
        let [a, b] = self.children(self.parent(node));
        a ^ b ^ node
    }

    /// The number in the net of the pin at `node`.
    #[inline(always)]
    pub fn pin(&self, node: usize) -> usize {
        self.marks[node].into()
    }

    /// Joins a pin of the net to `edge`. Gives the new fork, and the pin's node.
    #[inline(always)]
    pub fn join(&mut self, pin: usize, edge: usize) -> [usize; 2] {
        let (fork, node, before) = (self.nodes % ROOM, (self.nodes + 1) % ROOM, self.parent(edge) | 1);
        (self.marks[fork], self.marks[before]) = (self.marks[before], fork as u8);
        (self.marks[node], self.children[node], self.nodes) = (pin as u8, [node as u8; 2], node + 1);
        self.split(edge, fork, node);
        [fork, node]
    }

    /// The forks of a tree that has only grown.
    #[inline(always)]
    pub fn grown_forks(&self) -> Forks {
        let (mut forks, mut fork) = (Forks::new(), 1);
        for _ in 1..self.nodes / 2 {
            fork = self.marks[usize::from(fork)];
            forks.push(fork);
        }
        forks
    }

    /// The forks of any tree, which takes longer.
    pub fn forks(&self) -> Forks {
        let (mut forks, mut count) = (Forks::from([self.children[ROOT][0]; ROOM]), 1);
        for next in 0..self.nodes / 2 - 1 {
            for child in self.children(forks[next].into()) {
                forks[count] = child as u8;
                count += child % 2;
            }
        }
        forks.truncate(count);
        forks
    }

    /// Moves `node` with its parent onto `edge`, unless that is beside or below it. Gives whether it did.
    pub fn regraft(&mut self, node: usize, edge: usize) -> bool {
        let (fork, sibling) = (self.parent(node), self.sibling(node));
        let mut above = std::iter::successors(Some(edge), |&on| (on != ROOT).then(|| self.parent(on)));
        let is_legal = edge != fork && edge != sibling && above.all(|on| on != node);
        if is_legal {
            self.replace(fork, sibling);
            self.split(edge, fork, node);
        }
        is_legal
    }

    /// Trades the sibling of `node` for that of its parent.
    #[inline(always)]
    pub fn trade_sibling(&mut self, node: usize) {
        let (fork, sibling) = (self.parent(node), self.sibling(node));
        let uncle = self.sibling(fork);
        self.replace(uncle, sibling);
        (self.children[fork], self.parents[uncle]) = ([node as u8, uncle as u8], fork as u8);
    }

    #[inline(always)]
    fn split(&mut self, edge: usize, fork: usize, node: usize) {
        self.replace(edge, fork);
        self.children[fork] = [edge as u8, node as u8];
        (self.parents[edge], self.parents[node]) = (fork as u8, fork as u8);
    }

    /// Hangs `new` where `old` hangs.
    #[inline(always)]
    fn replace(&mut self, old: usize, new: usize) {
        let parent = self.parent(old);
        self.parents[new] = parent as u8;
        for child in &mut self.children[parent] {
            *child = std::hint::select_unpredictable(*child == old as u8, new as u8, *child);
        }
    }
}
