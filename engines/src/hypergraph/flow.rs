//! Decides whether a fractional solution breaks any subtour's row.
//!
//! With dᵥ for the sum of x over the edges at v, the row of S says that the edges that meet S have
//! Σ (dᵥ − 1) to give to its vertices, and 1 to spare. That is Hall's condition, so flows decide it
//! (Padberg and Wolsey, 1983). We keep one flow and add the vertices one by one, as the pebble game
//! does: each asks for its share and the spare 1, and then gives the 1 back. Where it cannot get them,
//! the vertices that its search reached are a least set that is most violated.

use super::support::{MIN_VIOLATION, NOTHING, Support};
use crate::lists::Lists;

/// The tie between an edge and one of its vertices.
#[derive(Clone, Copy, Default)]
struct Tie {
    vertex: u32,
    edge: u32,
    /// What the edge gives the vertex.
    flow: f64,
}

pub(super) struct Flow {
    /// A vertex with dᵥ ≤ 1 adds nothing to any violation. The core is what is left when all such are gone.
    is_core: Vec<bool>,
    degrees: Vec<f64>,
    spare: Vec<f64>,
    ties: Vec<Tie>,
    /// For each edge and for each vertex, its ties in the core.
    of_edge: Lists<u32>,
    of_vertex: Lists<u32>,
    /// For each vertex: the last search that reached it, the tie that it would give up, and the tie that would gain.
    reached_by: Vec<(u32, u32, u32)>,
    searches: u32,
    queue: Vec<u32>,
}

impl Flow {
    pub fn new(support: &Support, incidence: &Lists<u32>) -> Self {
        let Support { vertices, edges, values, .. } = support;
        let mut degrees: Vec<f64> =
            incidence.iter().map(|edges| edges.iter().map(|&edge| values[edge as usize]).sum()).collect();
        let mut sizes: Vec<usize> = edges.iter().map(<[u32]>::len).collect();
        let (mut is_core, mut queue) = (vec![true; *vertices], Vec::from_iter(0..*vertices as u32));
        while let Some(vertex) = queue.pop() {
            if !is_core[vertex as usize] || degrees[vertex as usize] > 1.0 + NOTHING {
                continue;
            }
            is_core[vertex as usize] = false;
            for edge in incidence[vertex as usize].iter().map(|&edge| edge as usize) {
                sizes[edge] -= 1;
                if sizes[edge] == 1
                    && let Some(&last) = edges[edge].iter().find(|&&other| is_core[other as usize])
                {
                    degrees[last as usize] -= values[edge];
                    queue.push(last);
                }
            }
        }
        let mut ties = Vec::with_capacity(edges.items().len());
        let mut of_edge = Lists::with_capacity(values.len(), ties.capacity());
        for (edge, members) in (0..).zip(edges.iter()) {
            let start = ties.len() as u32;
            let members =
                members.iter().filter(|&&vertex| sizes[edge as usize] > 1 && is_core[vertex as usize]);
            ties.extend(members.map(|&vertex| Tie { vertex, edge, flow: 0.0 }));
            of_edge.push(start..ties.len() as u32);
        }
        let of_vertex = of_edge.transposed(*vertices, |tie, _| (ties[tie as usize].vertex, tie));
        let (spare, reached_by) = (values.clone(), vec![(0, 0, 0); *vertices]);
        Self { is_core, degrees, spare, ties, of_edge, of_vertex, reached_by, searches: 0, queue }
    }

    /// Gives the violated set, if there is one with this vertex and those added before. The vertex then
    /// keeps less than its share, so that the set is just tight.
    pub fn add(&mut self, vertex: u32) -> Option<&[u32]> {
        let mut wanted = if self.is_core[vertex as usize] { self.degrees[vertex as usize] } else { 0.0 };
        while wanted > NOTHING
            && let Some(tie) = self.search(vertex)
        {
            wanted -= self.augment(vertex, tie, wanted);
        }
        let mut owed = 1.0_f64;
        for &tie in &self.of_vertex[vertex as usize] {
            let tie = &mut self.ties[tie as usize];
            let returned = owed.min(tie.flow);
            tie.flow -= returned;
            self.spare[tie.edge as usize] += returned;
            owed -= returned;
        }
        (wanted > MIN_VIOLATION).then_some(&self.queue)
    }

    /// Breadth first, for a tie to an edge with something to spare.
    fn search(&mut self, start: u32) -> Option<u32> {
        self.searches += 1;
        self.reached_by[start as usize].0 = self.searches;
        self.queue.clear();
        self.queue.push(start);
        let mut next = 0;
        while let Some(&vertex) = self.queue.get(next) {
            for &gaining in &self.of_vertex[vertex as usize] {
                let edge = self.ties[gaining as usize].edge as usize;
                if self.spare[edge] > NOTHING {
                    return Some(gaining);
                }
                for &losing in &self.of_edge[edge] {
                    let Tie { vertex, flow, .. } = self.ties[losing as usize];
                    if flow > NOTHING && self.reached_by[vertex as usize].0 != self.searches {
                        self.reached_by[vertex as usize] = (self.searches, losing, gaining);
                        self.queue.push(vertex);
                    }
                }
            }
            next += 1;
        }
        None
    }

    fn augment(&mut self, start: u32, last: u32, wanted: f64) -> f64 {
        let Tie { vertex: end, edge, .. } = self.ties[last as usize];
        let (mut amount, mut vertex) = (wanted.min(self.spare[edge as usize]), end);
        while vertex != start {
            let (_, losing, gaining) = self.reached_by[vertex as usize];
            amount = amount.min(self.ties[losing as usize].flow);
            vertex = self.ties[gaining as usize].vertex;
        }
        self.spare[edge as usize] -= amount;
        self.ties[last as usize].flow += amount;
        vertex = end;
        while vertex != start {
            let (_, losing, gaining) = self.reached_by[vertex as usize];
            self.ties[losing as usize].flow -= amount;
            self.ties[gaining as usize].flow += amount;
            vertex = self.ties[gaining as usize].vertex;
        }
        amount
    }
}
