//! A set of trees as bytes: its DAG depth first, at little over a byte for each choice.
//!
//! A *node* is a set of subtrees that hang from one vertex of the grid. It is a list of *choices*. A choice is an edge from that vertex, a
//! node *below*, at the edge's other end, and a node *beside*, at the same vertex. It stands for that edge with any subtree of each.
//!
//! A record has one node for each POWV, hung from the sequence's first pin. A choice is one byte, then the data for below, then that for beside.
//!
//! | bits | meaning |
//! | --- | --- |
//! | 0–1 | The edge goes right, up, left or down |
//! | 2–3, 4–5 | Below, and beside: 0 is empty; 1 is a new node, whose choices follow; 2 is an earlier node of that vertex, whose number follows in LEB128 |
//! | 6 | Another choice of this node follows |
//!
//! The nodes of each vertex are numbered from 0, in the order in which they end.

use std::sync::Arc;

use crate::posts::TreeSet;
use crate::posts::dag::{Choice, Dag, EMPTY, Node};
use crate::posts::grid::{Grid, Step, Vertex};
use crate::posts::symmetry::Symmetry;

/// The kinds of part.
const NOTHING: u8 = 0;
const NEW: u8 = 1;
const EARLIER: u8 = 2;
/// Another choice of the same node follows.
const MORE: u8 = 1 << 6;

pub fn encode(set: &TreeSet) -> Vec<u8> {
    let (numbers, written) = (vec![None; set.dag().nodes().end as usize], vec![0; set.grid.vertex_count()]);
    let mut encoder = Encoder { dag: set.dag(), numbers, written, bytes: Vec::new() };
    set.roots.iter().for_each(|&root| encoder.node(root));
    encoder.bytes
}

struct Encoder<'a> {
    dag: &'a Dag,
    /// Each written node's number among those of its vertex.
    numbers: Vec<Option<u32>>,
    written: Vec<u32>,
    bytes: Vec<u8>,
}

impl Encoder<'_> {
    fn node(&mut self, node: Node) {
        let choices = self.dag.choices_of(node);
        for (index, choice) in choices.iter().enumerate() {
            let head = self.bytes.len();
            self.bytes.push(choice.step.heading() | if index + 1 < choices.len() { MORE } else { 0 });
            let kinds = self.part(choice.below) << 2 | self.part(choice.beside) << 4;
            self.bytes[head] |= kinds;
        }
        if let Some(choice) = choices.first() {
            let written = &mut self.written[choice.step.from() as usize];
            self.numbers[node as usize] = Some(*written);
            *written += 1;
        }
    }

    fn part(&mut self, node: Node) -> u8 {
        match self.numbers[node as usize] {
            _ if node == EMPTY => NOTHING,
            None => {
                self.node(node);
                NEW
            }
            Some(mut number) => {
                while number >= 0x80 {
                    self.bytes.push(number as u8 | 0x80);
                    number >>= 7;
                }
                self.bytes.push(number as u8);
                EARLIER
            }
        }
    }
}

/// Draws the stored trees on `grid` under `symmetry`, hung from `top`. `None` if the bytes are no such set.
pub fn decode(bytes: &[u8], grid: Arc<Grid>, symmetry: Symmetry, top: Vertex) -> Option<TreeSet> {
    let read = vec![Vec::new(); grid.vertex_count()];
    let mut decoder =
        Decoder { bytes, grid: &grid, symmetry, dag: Dag::new(), read, edges: vec![0], open: Vec::new() };
    let mut roots = if grid.sinks() == 0 { vec![EMPTY] } else { Vec::new() };
    while !decoder.bytes.is_empty() {
        roots.push(decoder.node(top, 0)?);
    }
    let dag = decoder.dag;
    Some(TreeSet::new(grid, dag, roots))
}

struct Decoder<'a> {
    bytes: &'a [u8],
    grid: &'a Grid,
    symmetry: Symmetry,
    dag: Dag,
    /// The nodes of each vertex.
    read: Vec<Vec<Node>>,
    /// The most edges in a subtree of each node.
    edges: Vec<usize>,
    open: Vec<Choice>,
}

impl Decoder<'_> {
    fn node(&mut self, vertex: Vertex, depth: usize) -> Option<Node> {
        let (first, mut head, mut edges) = (self.open.len(), MORE, 0);
        while head & MORE != 0 {
            head = *self.bytes.split_off_first()?;
            let step = Step::new(vertex, self.symmetry.heading(head & 3));
            if !self.grid.has(step) || depth + edges >= self.grid.vertex_count() {
                return None;
            }
            let below = self.part(head >> 2 & 3, self.grid.to(step), depth)?;
            let beside = self.part(head >> 4 & 3, vertex, depth)?;
            edges = edges.max(1 + self.edges[below as usize] + self.edges[beside as usize]);
            self.open.push(Choice { step, below, beside });
        }
        let node = self.dag.push(self.open.drain(first..));
        self.read[vertex as usize].push(node);
        self.edges.push(edges);
        (edges < self.grid.vertex_count()).then_some(node)
    }

    fn part(&mut self, kind: u8, vertex: Vertex, depth: usize) -> Option<Node> {
        match kind {
            NOTHING => Some(EMPTY),
            NEW => self.node(vertex, depth + 1),
            EARLIER => {
                let length = self.bytes.iter().take(4).position(|&byte| byte < 0x80)? + 1;
                let digits = self.bytes.split_off(..length)?.iter().rev();
                let number = digits.fold(0, |number, byte| number << 7 | usize::from(byte & 0x7f));
                self.read[vertex as usize].get(number).copied()
            }
            _ => None,
        }
    }
}
