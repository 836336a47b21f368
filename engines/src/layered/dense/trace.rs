//! Walks back through the table, finding again the choice that gave each entry.
//!
//! Free steps make plateaus on which a walk could go round for ever. So each path is a search, depth first.

use hanan_model::layered::Segment;
use smallvec::{SmallVec, smallvec};

use super::fill::{lone_terminal, parts};
use super::table::Table;
use crate::layered::ground::UP;
use crate::layered::skeleton::Draft;

/// A way to a vertex is along an axis, or through a group, whose number is added to this.
const THROUGH: usize = UP + 1;

struct Walk<'a> {
    table: &'a Table<'a>,
    draft: Draft,
    /// For each vertex and then each group, the last row whose search has seen it, plus 1.
    seen: SmallVec<[u32; 128]>,
    /// The vertices that the search has seen: each with the way to it, and the place in this list that it was from.
    met: SmallVec<[[usize; 3]; 32]>,
    waiting: SmallVec<[usize; 32]>,
}

impl Table<'_> {
    /// A cheapest tree, which must exist. Its contacts name groups. Only steps that are free can be repeated or needless.
    pub fn tree(&self) -> Draft {
        let (grid, terminals) = (self.grid, 1 + self.all.count_ones() as usize);
        let draft =
            Draft { segments: Vec::with_capacity(5 * terminals), contacts: Vec::with_capacity(terminals) };
        let seen = smallvec![0; grid.steps.len() + grid.groups().len()];
        let mut walk = Walk { table: self, draft, seen, met: SmallVec::new(), waiting: SmallVec::new() };
        walk.follow(0, self.best.1);
        walk.follow(self.all, self.best.1);
        walk.draft
    }
}

impl Walk<'_> {
    /// Adds the tree of one entry.
    fn follow(&mut self, set: usize, start: usize) {
        let (table, terminal) = (self.table, lone_terminal(set));
        self.met.clear();
        self.waiting.clear();
        self.meet(set, [start, UP, 0]);
        loop {
            let place = self.waiting.pop().expect("each entry has a source");
            let vertex = self.met[place][0];
            let cost = table.at(set, vertex);
            let is_own =
                |&terminal: &usize| cost == 0 && table.grid.sites(terminal).binary_search(&vertex).is_ok();
            if let Some(terminal) = terminal.filter(is_own) {
                self.draft.contacts.push((terminal, table.grid.lines.site(vertex)));
                return self.draw(place);
            }
            if let Some(part) =
                parts(set).find(|&part| table.at(part, vertex) + table.at(set ^ part, vertex) == cost)
            {
                self.draw(place);
                self.follow(part, vertex);
                return self.follow(set ^ part, vertex);
            }
            self.look_around(set, place);
        }
    }

    /// What is met last is tried first: to go straight on, then a wire, then a via.
    fn look_around(&mut self, set: usize, place: usize) {
        let (table, grid, [vertex, way, _]) = (self.table, self.table.grid, self.met[place]);
        let (cost, strides) = (table.at(set, vertex), grid.lines.strides());
        for axis in if way == 0 { [UP, 1, 0] } else { [UP, 0, 1] } {
            let above = (vertex + strides[axis], grid.steps[vertex][axis]);
            let below = vertex.checked_sub(strides[axis]).map(|below| (below, grid.steps[below][axis]));
            for (next, step) in [above].into_iter().chain(below) {
                if step <= cost && table.at(set, next) == cost - step {
                    self.meet(set, [next, axis, place]);
                }
            }
        }
        for group in grid.ties().filter(|&group| grid.sites(group).binary_search(&vertex).is_ok()) {
            if self.is_new(set, grid.steps.len() + group) {
                grid.sites(group).iter().for_each(|&site| self.meet(set, [site, THROUGH + group, place]));
            }
        }
    }

    fn is_new(&mut self, set: usize, item: usize) -> bool {
        std::mem::replace(&mut self.seen[item], set as u32 + 1) != set as u32 + 1
    }

    fn meet(&mut self, set: usize, arrival: [usize; 3]) {
        if self.is_new(set, arrival[0]) {
            self.waiting.push(self.met.len());
            self.met.push(arrival);
        }
    }

    /// Adds the search's path to a place.
    fn draw(&mut self, mut place: usize) {
        let site = |place: usize| self.table.grid.lines.site(self.met[place][0]);
        let mut end = site(place);
        while place > 0 {
            let [_, way, from] = self.met[place];
            if from == 0 || self.met[from][1] != way {
                let start = site(from);
                match way.checked_sub(THROUGH) {
                    Some(group) => self.draft.contacts.extend([(group, start), (group, end)]),
                    None => self.draft.segments.push(Segment::new(start, end)),
                }
                end = start;
            }
            place = from;
        }
    }
}
