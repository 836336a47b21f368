//! Splits nodes, so that the graph tells depths apart more finely where a sink's limit needs it.
//!
//! A path's *detour* is its length less the distance between its ends. It grows only on steps that do not lead straight
//! away from the source. There it is rounded down, to a multiple of a power of two, so that paths meet again.

use hanan_model::{Deadline, Length};
use rustc_hash::FxHashMap;

use super::unfolding::{Link, Node, ROOT, Unfolding, Way, size_of_link};
use crate::dp::space::sinks_in;
use crate::lists::Lists;

impl Unfolding<'_> {
    /// Follows the detours of each sink that has a grain, to that grain. `None` past `max_size`, or at the deadline.
    pub fn split(&self, grains: &[Option<Length>], max_size: usize, deadline: &Deadline) -> Option<Self> {
        let (grid, goals) = (self.grid, self.first_goal());
        let after = self.distances(Way::ToSink, |link, _| self.links[link].length, deadline)?;
        let mut tails = Lists::default();
        self.links.iter().for_each(|link| tails.push([link.ends[0]]));
        let links_from = tails.transposed(self.nodes.len(), |tail, link| (tail, link));
        let copy = |origin: u32, depth| Node::new(self.nodes[origin as usize].vertex, depth, origin);
        let (mut nodes, mut numbers) = (vec![copy(ROOT, 0)], FxHashMap::default());
        let (mut links, mut last_links, mut size) = (Vec::new(), Vec::new(), 0);
        let mut tail = 0;
        while let Some(&from) = nodes.get(tail as usize) {
            for &origin in &links_from[from.origin as usize] {
                let link = &self.links[origin as usize];
                let (head, depth) = (self.nodes[link.ends[1] as usize], from.depth + link.length);
                let sinks = link.sinks_with(|sink, lane| {
                    depth + after[self.lanes[lane][1] as usize] <= grid.sinks[sink].limit()
                });
                size += size_of_link(sinks);
                if link.ends[1] as usize >= goals {
                    last_links.push(Link::new([tail, link.ends[1] - goals as u32], 0, sinks, origin));
                } else if sinks != 0 {
                    let [before, direct] = [from, head].map(|node| grid.from_source[node.vertex as usize]);
                    let rounded =
                        |grain: Length| direct + ((depth - direct) / grain * grain).max(from.depth - before);
                    let grain = sinks_in(sinks).filter_map(|sink| grains[sink]).min();
                    // With no sink to follow, paths meet in the least deep copy.
                    let depth = grain.map_or(0, rounded).max(head.depth);
                    let head = *numbers.entry((link.ends[1], depth)).or_insert_with(|| {
                        nodes.push(copy(link.ends[1], depth));
                        nodes.len() as u32 - 1
                    });
                    links.push(Link::new([tail, head], link.length, sinks, origin));
                }
            }
            if size > max_size || (tail % 4096 == 0 && deadline.has_passed()) {
                return None;
            }
            tail += 1;
        }
        last_links.iter_mut().for_each(|link| link.ends[1] += tail);
        links.append(&mut last_links);
        nodes.extend((goals..self.nodes.len()).map(|goal| copy(goal as u32, self.nodes[goal].depth)));
        Some(Self::assemble(grid, nodes, links))
    }
}
