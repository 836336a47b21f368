//! Sets of trees that share their parts.
//!
//! A node is a set of subtrees that hang from one vertex. It is the disjoint union of its choices, and
//! a choice is one edge, any subtree below that edge, and any subtree beside it.

use std::collections::BTreeMap;
use std::ops::Range;

use hanan_model::Deadline;

use super::error::{Result, may_go_on};
use super::grid::Step;

/// A node comes after the nodes that it uses.
pub(super) type Node = u32;
/// The node whose one subtree has no edge.
pub(super) const EMPTY: Node = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub step: Step,
    /// Hangs from the end of the step.
    pub below: Node,
    /// Hangs from its start.
    pub beside: Node,
}

#[derive(Debug)]
pub(super) struct Dag {
    pub choices: Vec<Choice>,
    starts: Vec<u32>,
}

/// A DAG in which all the subtrees of a node have the same key.
pub(super) struct Refined<K> {
    pub dag: Dag,
    pub keys: Vec<K>,
    /// What the old roots became.
    pub roots: Vec<Node>,
}

impl Dag {
    pub fn new() -> Self {
        Self { choices: Vec::new(), starts: vec![0, 0] }
    }

    pub fn push(&mut self, choices: impl IntoIterator<Item = Choice>) -> Node {
        self.choices.extend(choices);
        self.starts.push(self.choices.len() as u32);
        self.starts.len() as Node - 2
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.choices[..]) + size_of_val(&self.starts[..])
    }

    /// All but `EMPTY`.
    pub fn nodes(&self) -> Range<Node> {
        1..self.starts.len() as Node - 1
    }

    pub fn span(&self, node: Node) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    pub fn choices_of(&self, node: Node) -> &[Choice] {
        &self.choices[self.span(node)]
    }

    /// A value for each node, from its choices and the values of the nodes before it.
    pub fn fold<T>(&self, empty: T, mut value: impl FnMut(&[Choice], &[T]) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.starts.len());
        values.push(empty);
        for node in self.nodes() {
            values.push(value(self.choices_of(node), &values));
        }
        values
    }

    /// The steps of the tree that `pick` chooses under `root`.
    pub fn steps(&self, root: Node, pick: impl Fn(Node) -> Choice) -> Vec<Step> {
        let (mut steps, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            if node != EMPTY {
                let choice = pick(node);
                steps.push(choice.step);
                stack.extend([choice.below, choice.beside]);
            }
        }
        steps
    }

    /// Parts each node under `roots` by a key, which `key` finds from a step and the keys below and beside it.
    /// Subtrees with no key are dropped. Each key has `heap_bytes` on the heap.
    pub fn refine<K: Clone + Ord>(
        &self,
        roots: &[Node],
        empty: K,
        heap_bytes: usize,
        key: impl Fn(Step, &K, &K) -> Option<K>,
        deadline: &Deadline,
    ) -> Result<Refined<K>> {
        let (is_used, key_bytes) = (self.under(roots), KEY_OVERHEAD + heap_bytes);
        let (mut dag, mut keys) = (Self::new(), vec![empty]);
        let mut parts = vec![0..1; is_used.len()];
        for node in self.nodes().filter(|&node| is_used[node as usize]) {
            let (mut by_key, mut added) = (BTreeMap::<K, Vec<Choice>>::new(), 0_usize);
            for &Choice { step, below, beside } in self.choices_of(node) {
                for below in parts[below as usize].clone() {
                    for beside in parts[beside as usize].clone() {
                        if let Some(key) = key(step, &keys[below as usize], &keys[beside as usize]) {
                            by_key.entry(key).or_default().push(Choice { step, below, beside });
                        }
                        added += 1;
                        if (keys.len() + added).is_multiple_of(256) {
                            may_go_on(deadline, dag.bytes() + key_bytes * (keys.len() + by_key.len()))?;
                        }
                    }
                }
            }
            parts[node as usize] = keys.len() as Node..(keys.len() + by_key.len()) as Node;
            for (key, choices) in by_key {
                dag.push(choices);
                keys.push(key);
            }
        }
        Ok(Refined {
            dag,
            keys,
            roots: roots.iter().flat_map(|&root| parts[root as usize].clone()).collect(),
        })
    }

    fn under(&self, roots: &[Node]) -> Vec<bool> {
        let mut is_used = vec![false; self.nodes().end as usize];
        roots.iter().for_each(|&root| is_used[root as usize] = true);
        for node in self.nodes().rev() {
            if is_used[node as usize] {
                for choice in self.choices_of(node) {
                    (is_used[choice.below as usize], is_used[choice.beside as usize]) = (true, true);
                }
            }
        }
        is_used
    }
}

/// A guess at the bytes of a key's place in a map, and of its choices.
const KEY_OVERHEAD: usize = 128;
