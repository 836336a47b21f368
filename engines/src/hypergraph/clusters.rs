//! The clusters that form as the vertices of each edge in turn are merged, as in Kruskal's algorithm.

use super::subtour::Subtour;
use super::support::{MIN_VIOLATION, Support};

/// A cluster is given again once it has grown by this factor.
const GROWTH: f64 = 1.1;
const NEVER: u32 = u32::MAX;

/// A vertex, and the cluster that it heads until a larger one takes that in.
#[derive(Clone, Copy)]
struct Head {
    parent: u32,
    taken_at: u32,
    /// The members are a chain from the head on, which only grows at its end.
    next: u32,
    last: u32,
    size: u32,
}

#[derive(Clone)]
struct Merge {
    head: u32,
    taken: u32,
    /// Of the two together.
    size: u32,
    ends_edge: bool,
}

#[derive(Clone, Default)]
pub(super) struct Clusters {
    heads: Vec<Head>,
    merges: Vec<Merge>,
    /// What each merge adds to the left side of its cluster's row.
    added: Vec<f64>,
    /// For each head, that left side, and the size at which the cluster was last given.
    links: Vec<(f64, u32)>,
}

impl Clusters {
    pub fn merge<'a>(&mut self, vertices: usize, edges: impl Iterator<Item = &'a [u32]>) {
        let single = |v| Head { parent: v, taken_at: NEVER, next: v, last: v, size: 1 };
        self.heads.clear();
        self.heads.extend((0..vertices as u32).map(single));
        self.merges.clear();
        self.merges.reserve(vertices);
        for edge in edges {
            let mut head = self.head_of(edge[0]);
            for &vertex in &edge[1..] {
                let other = self.head_of(vertex);
                if other != head {
                    head = self.join(head, other);
                }
            }
            self.merges.last_mut().into_iter().for_each(|merge| merge.ends_edge = true);
        }
    }

    fn head_of(&self, mut vertex: u32) -> u32 {
        while self.heads[vertex as usize].taken_at != NEVER {
            vertex = self.heads[vertex as usize].parent;
        }
        vertex
    }

    fn join(&mut self, a: u32, b: u32) -> u32 {
        let heads = &mut self.heads;
        let (head, taken) = if heads[a as usize].size >= heads[b as usize].size { (a, b) } else { (b, a) };
        let (large, small) = (heads[head as usize], heads[taken as usize]);
        heads[large.last as usize].next = taken;
        (heads[head as usize].last, heads[head as usize].size) = (small.last, large.size + small.size);
        (heads[taken as usize].parent, heads[taken as usize].taken_at) = (head, self.merges.len() as u32);
        self.merges.push(Merge { head, taken, size: large.size + small.size, ends_edge: false });
        head
    }

    /// The merge that brings two vertices together, or [`NEVER`].
    fn meeting(&self, mut a: u32, mut b: u32) -> u32 {
        loop {
            let (first, second) = (self.heads[a as usize], self.heads[b as usize]);
            let at = first.taken_at.min(second.taken_at);
            (a, b) = if first.taken_at < second.taken_at { (first.parent, b) } else { (a, second.parent) };
            if (a == b) | (at == NEVER) {
                return at;
            }
        }
    }

    fn members(&self, head: u32, size: u32) -> impl ExactSizeIterator<Item = u32> {
        let mut next = head;
        (0..size).map(move |_| {
            let after = self.heads[next as usize].next;
            std::mem::replace(&mut next, after)
        })
    }

    /// Adds the clusters whose rows the solution breaks.
    pub fn add_broken(&mut self, support: &Support, broken: &mut Vec<Subtour>) {
        let vertices = self.heads.len();
        self.added.clear();
        self.added.resize(self.merges.len(), 0.0);
        for (edge, value) in support.edges.iter().zip(&support.values) {
            for (index, &vertex) in edge.iter().enumerate().skip(1) {
                let at = edge[..index].iter().fold(NEVER, |at, &other| at.min(self.meeting(vertex, other)));
                self.added.get_mut(at as usize).into_iter().for_each(|added| *added += value);
            }
        }
        self.links.clear();
        self.links.resize(vertices, (0.0, 0));
        for (&Merge { head, taken, size, ends_edge }, added) in self.merges.iter().zip(&self.added) {
            let taken = self.links[taken as usize].0;
            let (links, given_at) = &mut self.links[head as usize];
            *links += taken + added;
            if ends_edge & (*links > f64::from(size - 1) + MIN_VIOLATION)
                && f64::from(size) > f64::from(*given_at) * GROWTH
            {
                *given_at = size;
                broken.extend(Subtour::new(self.members(head, size), vertices));
            }
        }
    }

    /// After [`Self::add_broken`]. A last cluster that is short of a tree, or just a tree, leaves too many links for the rest.
    pub fn add_cut_off(&self, broken: &mut Vec<Subtour>) {
        for (vertex, (head, (links, _))) in (0..).zip(self.heads.iter().zip(&self.links)) {
            if head.taken_at == NEVER
                && head.size as usize <= self.heads.len() / 2
                && *links < f64::from(head.size) - MIN_VIOLATION
            {
                broken.push(Subtour::without(self.members(vertex, head.size)));
            }
        }
    }

    /// Whether all vertices are in one cluster.
    pub fn spans(&self) -> bool {
        self.merges.len() + 1 == self.heads.len()
    }
}
