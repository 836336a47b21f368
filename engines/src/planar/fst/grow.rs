//! Grows combs leg by leg from each pin, along rising x and along rising y.
//!
//! Two directions are enough, since a comb reads the same from either end. Its jog is put as late as
//! it can go: after the last leg, or just before it.

use hanan_model::{Direction, Length, Point};

use super::comb::{Combs, Seen};
use super::meter::Meter;
use super::screen::{Lane, Screen};
use super::view::{Successor, View};
use crate::budget::Budget;
use crate::planar::spanning::Spanning;

/// What a pin of a comb costs in memory, here and in the joining.
const BYTES_PER_PIN: usize = 160;

/// A comb that is still open at the foot of its newest leg.
#[derive(Clone, Copy)]
struct Stub {
    /// The newest pin, as an index into the view, and how many came before it.
    newest: usize,
    depth: usize,
    length: Length,
    /// The spanning tree of its pins under bottleneck distances, and the newest pin's link in it.
    spanning: Length,
    link: Length,
    /// The shortest leg below the spine, and above it. A jog that high would slide onto that leg's pin.
    shortest_legs: [Length; 2],
    /// Whether the newest leg is short enough to reach the spine with no jog.
    is_straight: bool,
}

/// Appends the combs of three pins or more. `None` if it had to stop.
pub(super) fn grow<L: Lane>(
    pins: &[Point],
    spanning: &Spanning,
    budget: &Budget,
    combs: &mut Combs,
) -> Option<()> {
    let mut meter = Meter::new(budget);
    let [along_x, along_y] =
        Direction::BOTH.map(|direction| View::new(pins, direction, spanning, &mut meter));
    let (along_x, along_y) = (&along_x?, &along_y?);
    let (path, stubs, screen) = (Vec::with_capacity(16), Vec::with_capacity(16), Screen::<L>::new(spanning));
    let mut grower = Grower { view: along_x, legs: &[], spanning, path, stubs, screen, meter, combs };
    for (view, across) in [(along_x, along_y), (along_y, along_x)] {
        (grower.view, grower.legs) = (view, &across.reaches);
        grower.screen.look_at(&view.pins);
        (0..pins.len()).try_for_each(|root| grower.grow_from(root))?;
    }
    Some(())
}

struct Grower<'a, L> {
    view: &'a View,
    /// For each pin, the bound on its leg if it is below the spine, and if it is above.
    legs: &'a [[Length; 2]],
    spanning: &'a Spanning,
    /// The pins of the stub in hand.
    path: Vec<Seen>,
    stubs: Vec<Stub>,
    screen: Screen<'a, L>,
    meter: Meter<'a>,
    combs: &'a mut Combs,
}

impl<L: Lane> Grower<'_, L> {
    fn grow_from(&mut self, root: usize) -> Option<()> {
        let (view, shortest_legs) = (self.view, [Length::MAX; 2]);
        let stub = Stub {
            newest: root,
            depth: 0,
            length: 0,
            spanning: 0,
            link: 0,
            shortest_legs,
            is_straight: true,
        };
        let reach = view.reaches[view.pins[root].pin as usize][0];
        self.path.clear();
        self.path.push(view.pins[root]);
        for is_above in [false, true] {
            for next in view.successors(root, is_above).iter().take_while(|next| next.along < reach) {
                self.try_pin(&stub, next.index, next.bottleneck)?;
            }
        }
        while let Some(stub) = self.stubs.pop() {
            self.path.truncate(stub.depth);
            self.path.push(view.pins[stub.newest]);
            self.extend(&stub)?;
        }
        Some(())
    }

    /// The height of a pin over the spine.
    fn height(&self, seen: Seen) -> Length {
        seen.at.y - self.path[0].at.y
    }

    /// Tries each pin that can come next.
    fn extend(&mut self, stub: &Stub) -> Option<()> {
        let (view, newest) = (self.view, self.view.pins[stub.newest]);
        let height = self.height(newest);
        // Two legs share a foot only in a cross of four pins.
        if let Some(&opposite) = view.pins.get(stub.newest + 1)
            && (stub.depth, opposite.at.x) == (1, newest.at.x)
            && stub.is_straight
            && height < 0
            && self.height(opposite) > 0
        {
            self.try_pin(stub, stub.newest + 1, self.spanning.between(newest.place, opposite.place))?;
        }
        for next in view.successors(stub.newest, height < 0) {
            if next.across < height.abs() {
                self.end_after_jog(stub, next)?;
            } else if stub.is_straight {
                self.try_pin(stub, next.index, next.bottleneck)?;
            }
        }
        self.meter.spend(10 * self.path.len())
    }

    /// Tries the pin as the end of the comb, and as one more leg. It has this bottleneck distance from the newest.
    #[inline(always)]
    fn try_pin(&mut self, stub: &Stub, index: usize, bottleneck: Length) -> Option<()> {
        let seen = self.view.pins[index];
        let (along, height) = (seen.at.x - self.path[stub.depth].at.x, self.height(seen));
        let (side, leg) = (usize::from(height > 0), height.abs());
        let link = self.link_to(seen, bottleneck);
        let (length, spanning) = (stub.length + along + leg, stub.spanning + link);
        // Otherwise links could replace all that comes before this leg.
        if (along >= link) | (length - leg >= spanning) {
            return Some(());
        }
        if (stub.depth > 0) & (along + leg < link) & (leg < stub.shortest_legs[side]) & (length < spanning) {
            self.offer(seen, stub.depth, length)?;
        }
        let max_leg = link.min(self.legs[seen.pin as usize][side]);
        let mut shortest_legs = stub.shortest_legs;
        shortest_legs[side] = leg.min(shortest_legs[side]);
        // A jog is shorter than the link less the spine before it, and takes that much off the leg.
        if (leg > 0) & (leg < max_leg + (link - along).min(shortest_legs[side]) - 1) {
            let (depth, is_straight) = (stub.depth + 1, leg < max_leg);
            self.stubs.push(Stub {
                newest: index,
                depth,
                length,
                spanning,
                link,
                shortest_legs,
                is_straight,
            });
        }
        Some(())
    }

    /// Ends the comb at a pin that is level with some point of the newest leg. Only the nearest such
    /// pins leave the rectangles empty.
    fn end_after_jog(&mut self, stub: &Stub, next: &Successor) -> Option<()> {
        let [before, newest] = [self.path[stub.depth - 1], self.path[stub.depth]];
        let (height, end) = (self.height(newest), self.view.pins[next.index]);
        let (side, jog) = (usize::from(height > 0), height.abs() - next.across);
        let fits = (height.abs() <= next.ceiling)
            & (next.across < stub.link.min(self.legs[newest.pin as usize][side]))
            & (jog < (stub.link - (newest.at.x - before.at.x)).min(stub.shortest_legs[side]));
        if fits {
            let links =
                self.path[..stub.depth].iter().map(|seen| self.spanning.between(seen.place, end.place));
            let (link, length) = (links.fold(next.bottleneck, Length::min), stub.length + next.along);
            if (next.along < link) & (length < stub.spanning + link) {
                self.offer(end, stub.depth - 1, length)?;
            }
        }
        Some(())
    }

    /// The least bottleneck distance from the stub's pins to a new one, given the newest's. Zero if an edge of
    /// the stub is as long as the bottleneck distance of two pins that it would part.
    #[inline(always)]
    fn link_to(&self, new: Seen, mut link: Length) -> Length {
        let (&newest, earlier) = self.path.split_last().expect("a stub has a root");
        let (mut x, mut longest_piece, mut fits) = (newest.at.x, 0, self.height(newest).abs() < link);
        for &seen in earlier.iter().rev() {
            longest_piece = longest_piece.max(x - seen.at.x);
            x = seen.at.x;
            let bottleneck = self.spanning.between(seen.place, new.place);
            fits &= longest_piece.max(self.height(seen).abs()) < bottleneck;
            link = link.min(bottleneck);
        }
        if fits { link } else { 0 }
    }

    fn offer(&mut self, end: Seen, jog: usize, length: Length) -> Option<()> {
        // Three pins are met along x as well, unless two of them are in line along y.
        if self.view.direction == Direction::Vertical && self.path.len() == 2 && self.height(end) != 0 {
            return Some(());
        }
        self.path.push(end);
        if self.screen.passes(&self.path, jog) {
            self.combs.push(self.path.iter().map(|seen| seen.pin), self.view.direction, jog, length);
            self.meter.bytes += BYTES_PER_PIN * self.path.len();
        }
        self.path.pop();
        self.meter.spend(30 * self.path.len())
    }
}
