//! Takes a net that is too large for the table to the router's order, and its tree back.

use hanan_model::{Deadline, Length, Point};

use super::node::{Branch, Coordinate, branch};
use crate::plain::Heuristic;
use crate::plain::order::columns;
use crate::plain::router::Router;

/// To this many pins, counting is faster than sorting.
const MAX_COUNTED: usize = 40;

#[derive(Default)]
pub(super) struct LargeNets {
    router: Router,
    /// All pins, with their numbers in the input.
    given: Vec<(Point, u32)>,
    /// Those that the router gets, and their numbers.
    pins: Vec<Point>,
    numbers: Vec<u32>,
    /// Each of the others, and the pin that it is equal to.
    repeats: Vec<[u32; 2]>,
}

impl LargeNets {
    /// Takes the next net.
    pub fn load(&mut self, pins: impl Iterator<Item = Point>) {
        self.pins.clear();
        self.pins.extend(pins);
        self.given.clear();
        self.given.extend(self.pins.iter().copied().zip(0..));
        self.repeats.clear();
        if !self.sort_few() {
            self.sort_any();
        }
    }

    pub fn route(&mut self, heuristic: Heuristic, deadline: &Deadline) -> Length {
        self.router.route(&self.pins, heuristic, deadline)
    }

    /// Gives whether the pins were few, near each other and distinct.
    fn sort_few(&mut self) -> bool {
        let Some(ranks) = columns::<MAX_COUNTED>(&self.pins) else { return false };
        self.numbers.resize(self.pins.len(), 0);
        let (pins, numbers) = (&mut self.pins[..], &mut self.numbers[..]);
        for (&(pin, number), rank) in self.given.iter().zip(ranks) {
            (pins[usize::from(rank)], numbers[usize::from(rank)]) = (pin, number);
        }
        pins.windows(2).all(|pair| pair[0] != pair[1])
    }

    fn sort_any(&mut self) {
        self.given.sort_unstable();
        self.pins.clear();
        self.numbers.clear();
        for &(pin, number) in &self.given {
            // Three pins are kept in any case, so that the tree has a Steiner node to be its root.
            if self.pins.last() == Some(&pin) && self.repeats.len() + 3 < self.given.len() {
                self.repeats.push([number, self.numbers[self.numbers.len() - 1]]);
            } else {
                self.pins.push(pin);
                self.numbers.push(number);
            }
        }
    }

    pub fn write<C: Coordinate>(&self, nodes: &mut [Branch<C>]) {
        let number =
            |node: usize| self.numbers.get(node).copied().unwrap_or((node + self.repeats.len()) as u32);
        self.router.for_each_node(|node, at, parent| {
            nodes[number(node) as usize] = branch(at, number(if parent == 0 { node } else { parent }));
            if parent == 0 {
                nodes[number(0) as usize] = branch(self.pins[0], number(node));
            }
        });
        for (fork, &[repeat, pin]) in (nodes.len() - self.repeats.len()..).zip(&self.repeats) {
            nodes[fork] = nodes[pin as usize];
            nodes[pin as usize].parent = fork as u32;
            nodes[repeat as usize] = nodes[pin as usize];
        }
    }
}
