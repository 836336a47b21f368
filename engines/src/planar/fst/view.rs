//! The pins as seen along one direction, and which of them can follow which in a comb.

use hanan_model::{Direction, Length, Point};

use super::comb::Seen;
use super::meter::Meter;
use crate::lists::Lists;
use crate::planar::spanning::Spanning;

/// A later pin that spans an empty rectangle with an earlier one.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub index: usize,
    /// The distances of the two along the spine and across it, and their bottleneck distance.
    pub along: Length,
    pub across: Length,
    pub bottleneck: Length,
    /// The least distance across of the pins on this side that are between the two in x.
    pub ceiling: Length,
}

pub(super) struct View {
    pub direction: Direction,
    /// Sorted.
    pub pins: Vec<Seen>,
    /// For each pin by its number, a length that no straight wire of a comb reaches from it, to the right
    /// and to the left. At that length, a pin in the quarter plane around the wire is as near to both its ends.
    pub reaches: Vec<[Length; 2]>,
    /// For each of `pins`, a list of those below it and one of those above it, in order of x.
    successors: Lists<Successor>,
}

impl View {
    /// `None` if it had to stop.
    pub fn new(pins: &[Point], direction: Direction, spanning: &Spanning, meter: &mut Meter) -> Option<Self> {
        let see = |(pin, &at)| Seen { at: direction.orient(at), pin, place: spanning.place(pin) };
        let mut pins: Vec<_> = (0..).zip(pins).map(see).collect();
        pins.sort_unstable_by_key(|seen| (i128::from(seen.at.x) << 64) + i128::from(seen.at.y));
        let mut reaches = vec![[0; 2]; pins.len()];
        let mut successors = Lists::with_capacity(2 * pins.len(), 4 * pins.len());
        let (mut column, mut stairs) = (0..0, [(); 2].map(|()| vec![(0, 0); pins.len()]));
        let mut runs = vec![1; pins.len()];
        for index in (1..pins.len()).rev() {
            runs[index - 1] += if pins[index - 1].at.y == pins[index].at.y { runs[index] } else { 0 };
        }
        for (index, from) in pins.iter().enumerate() {
            if index == column.end {
                column =
                    index..index + pins[index..].iter().take_while(|seen| seen.at.x == from.at.x).count();
            }
            let (left, behind) = reach_left(from, &pins[..column.start], spanning.longest_link());
            let (right, ahead, steps) =
                climb(from, &pins[column.end..], &runs[column.end..], spanning.longest_link(), &mut stairs);
            reaches[from.pin as usize] = [right, left];
            for (side, (stair, steps)) in stairs.iter().zip(steps).enumerate() {
                let max_leg = gap(&pins, index, side == 1);
                successors.push(stair[..steps].iter().filter_map(|&(offset, ceiling)| {
                    let (index, to) = (column.end + offset, pins[column.end + offset]);
                    let (along, across) = (to.at.x - from.at.x, (to.at.y - from.at.y).abs());
                    let bottleneck = spanning.between(from.place, to.place);
                    // The way across is at most a leg, a jog and a leg, and passes no pin of either column.
                    let fits = along < bottleneck
                        && across < 3 * bottleneck
                        && across - gap(&pins, index, side == 0) < max_leg;
                    fits.then_some(Successor { index, along, across, bottleneck, ceiling })
                }));
                meter.bytes += 2 * size_of_val(&successors[successors.len() - 1]);
            }
            meter.spend(behind + ahead)?;
        }
        Some(Self { direction, pins, reaches, successors })
    }

    pub fn successors(&self, index: usize, is_above: bool) -> &[Successor] {
        &self.successors[2 * index + usize::from(is_above)]
    }
}

/// The distance to the next pin of the same column, above or below.
fn gap(pins: &[Seen], index: usize, is_above: bool) -> Length {
    let next = pins.get(if is_above { index + 1 } else { index.wrapping_sub(1) });
    next.filter(|next| next.at.x == pins[index].at.x)
        .map_or(Length::MAX, |next| next.at.distance(pins[index].at))
}

/// What another pin, at these distances, leaves of the reach of a wire.
#[inline]
fn shortened(reach: Length, from: &Seen, other: &Seen, [along, across]: [Length; 2]) -> Length {
    reach.min(if across < along + Length::from(other.pin < from.pin) { along + across } else { reach })
}

/// Also gives the number of pins that it looked at.
fn reach_left(from: &Seen, behind: &[Seen], mut reach: Length) -> (Length, usize) {
    let stop = behind.iter().rev().position(|other| {
        let along = from.at.x - other.at.x;
        reach = shortened(reach, from, other, [along, (other.at.y - from.at.y).abs()]);
        along >= reach
    });
    (reach, stop.unwrap_or(behind.len()))
}

/// Lists the pins ahead that come ever nearer to the level of `from`, below it and above it, with their ceilings.
/// Gives the reach to the right, the number of pins that it looked at, and the lengths of the two lists.
///
/// The spine to such a pin is at a level between the two. So a pin of that side that is farther along
/// than across is in the spine's diamond, from some length on. A pin that is level with `from` stops nothing,
/// so `runs` tells how many pins in a row have its y, to be skipped.
fn climb(
    from: &Seen,
    ahead: &[Seen],
    runs: &[usize],
    longest_link: Length,
    stairs: &mut [Vec<(usize, Length)>; 2],
) -> (Length, usize, [usize; 2]) {
    let (mut reach, mut farthest, mut steps, mut column) = (longest_link, [longest_link; 2], [0; 2], 0);
    let [mut ceilings, mut lowest] = [[3 * longest_link; 2]; 2];
    let (mut offset, mut work) = (0, 0);
    while let Some(other) = ahead.get(offset) {
        let (along, rise) = (other.at.x - from.at.x, other.at.y - from.at.y);
        if along > farthest[0].max(farthest[1]) {
            break;
        }
        reach = shortened(reach, from, other, [along, rise.abs()]);
        for (side, across) in [-rise, rise].into_iter().enumerate() {
            let across = if across > 0 { across } else { Length::MAX / 2 };
            ceilings[side] = if along > column { lowest[side] } else { ceilings[side] };
            stairs[side][steps[side]] = (offset, ceilings[side]);
            steps[side] += usize::from((across < ceilings[side]) & (along <= farthest[side]));
            lowest[side] = lowest[side].min(across);
            farthest[side] = farthest[side].min(if across < along { along + across } else { Length::MAX });
        }
        (column, work) = (along, work + 1);
        offset += if rise == 0 { runs[offset] } else { 1 };
    }
    (reach, work, steps)
}
