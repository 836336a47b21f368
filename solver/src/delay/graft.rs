//! The best place for a loose subtree, and for a fork.
//!
//! A walk from the source carries the delays that the subtree's capacitance would cause on the way. With the distance to
//! a branch's box, that rules out most branches unseen.

use hanan_model::{Point, Rect};

use super::physics::Below;
use super::tree::{NONE, Node, Tree};

/// The way from the source to the top of an edge, if the loose subtree were to hang below it.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The lower end of the edge.
    node: usize,
    resistance: f64,
    delay: f64,
    /// What the branches that leave the way give to the tree's delay.
    aside: f64,
}

fn gap(a: Rect, b: Rect) -> f64 {
    let across = (a.min.x - b.max.x).max(b.min.x - a.max.x).max(0);
    (across + (a.min.y - b.max.y).max(b.min.y - a.max.y).max(0)) as f64
}

impl Tree<'_> {
    /// Hangs `top` on a spare `fork` where the score is least, if that is under `to_beat`. With `is_free`, its own fork moves
    /// toward that place. The edge above `barred` is passed over. `ways` is room to work in.
    pub fn graft(
        &mut self,
        [top, fork]: [usize; 2],
        is_free: bool,
        barred: usize,
        mut to_beat: f64,
        ways: &mut Vec<Way>,
    ) -> bool {
        let (physics, ground, whole, loose) = (self.physics, self.ground, self.whole(), self.nodes[top]);
        let ends =
            (is_free && self.is_fork(top)).then(|| loose.children.map(|child| self.nodes[child].place));
        let reach = ends.map_or(Rect::new(loose.place, loose.place), |[a, b]| Rect::new(a, b));
        let (length, extra) = (whole.length + loose.below.length, loose.below.capacitance);
        let total = |way: &Way, below: &Below, more: f64| {
            physics.combined(way.aside, (way.delay + way.resistance * more) * below.weight + below.blurred)
        };
        let (mut best, delay) = (None, physics.driver * (whole.capacitance + extra));
        ways.push(Way { node: self.top(), resistance: physics.driver, delay, aside: 0.0 });
        while let Some(way) = ways.pop() {
            self.work += 1;
            let Node { place, parent, children, edge, below, bounds } = self.nodes[way.node];
            let (above, branch) = (self.nodes[parent].place, self.branch(way.node));
            let both = Below {
                weight: physics.combined(branch.weight, loose.below.weight),
                blurred: physics.combined(branch.blurred, loose.below.blurred),
                ..branch
            };
            let least = |around: Rect| {
                let gap = gap(reach, around);
                self.aim.worth(length + gap, total(&way, &both, physics.capacitance * gap))
            };
            if least(bounds.union(Rect::new(above, above))) >= to_beat {
                continue;
            }
            if way.node != barred && least(Rect::new(above, place)) < to_beat {
                let near =
                    ends.map_or(loose.place, |[a, b]| ground.middle(ground.middle(above, place, a), a, b));
                let hung = if near == loose.place { loose.below } else { self.moved(top, near) };
                let middle = ground.middle(above, place, near);
                for at in [middle, above].into_iter().take(1 + usize::from(middle != above)) {
                    self.work += 2;
                    let wired = |below: &Below, to: Point| physics.wired(below, ground.distance(at, to));
                    let new = wired(&physics.joined(&wired(&below, place), &wired(&hung, near)), above);
                    let more = new.length - branch.length - loose.below.length;
                    if self.aim.worth(length + more, total(&way, &new, physics.capacitance * more)) < to_beat
                        && let score = self.score_with(way.node, new)
                        && score < to_beat
                    {
                        (to_beat, best) = (score, Some((way.node, at, near)));
                    }
                }
            }
            if self.is_fork(way.node) {
                let own = physics.resistance * edge;
                let delay = way.delay + own * (0.5 * physics.capacitance * edge + below.capacitance + extra);
                // The nearer child is taken first, so that a good place is known early.
                let [a, b] = children;
                let is_nearer = gap(reach, self.nodes[a].bounds) < gap(reach, self.nodes[b].bounds);
                for [node, other] in if is_nearer { [[b, a], [a, b]] } else { [[a, b], [b, a]] } {
                    let other = self.branch(other);
                    let aside = physics.combined(way.aside, delay * other.weight + other.blurred);
                    ways.push(Way { node, resistance: way.resistance + own, delay, aside });
                }
            }
        }
        let Some((node, at, near)) = best else { return false };
        if near != loose.place {
            self.shift(top, near);
        }
        self.attach(top, fork, at, node);
        true
    }

    /// Moves a fork of the tree to where it needs the least wire, if that gains.
    pub fn settle(&mut self, fork: usize) {
        if fork == NONE || !self.is_fork(fork) {
            return;
        }
        let (above, middle) = (self.nodes[self.nodes[fork].parent].place, self.middle_of(fork));
        if middle != self.nodes[fork].place {
            let branch = self.physics.wired(&self.moved(fork, middle), self.ground.distance(above, middle));
            if self.score_with(fork, branch) <= self.score() {
                self.shift(fork, middle);
            }
        }
    }
}
