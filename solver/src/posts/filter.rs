//! The trees that use some places and avoid others (Lin and Kim, section 4.4), found without listing.

use hanan_model::{Coord, Deadline, Length, MAX_COORD, Point, Rect, Wire};

use super::TreeSet;
use super::error::Result;

/// Conditions on a tree. The default keeps all.
///
/// A place is a rectangle, a straight wire if it is flat, or a point. A rectangle is open, as an
/// obstacle is: wire along its boundary is not in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// The tree has some wire in each rectangle, all of each wire, and each point.
    pub uses: Vec<Rect>,
    /// The tree has no wire in any rectangle, no stretch of any wire, and none of the points.
    pub avoids: Vec<Rect>,
    /// The tree has this wirelength vector.
    pub vector: Option<Vec<u32>>,
}

/// Cuts off what lies far beyond any net, so that no difference overflows.
fn within_reach(place: &Rect) -> Rect {
    let near = |coord: Coord| coord.clamp(-2 * MAX_COORD, 2 * MAX_COORD);
    place.map(|Point { x, y }| Point::new(near(x), near(y)))
}

/// What a tree must gather to use a place.
fn needed(place: Rect) -> Length {
    if place.has_area() { 1 } else { place.half_perimeter().max(1) }
}

/// What an edge gathers of a place. The edge runs from its lesser end.
fn gathered(place: Rect, Wire { a, b }: Wire) -> Length {
    if place.has_area() {
        return place.interior_meets(Rect::new(a, b)).into();
    }
    let width = b.x.min(place.max.x) - a.x.max(place.min.x);
    let height = b.y.min(place.max.y) - a.y.max(place.min.y);
    if width < 0 || height < 0 { 0 } else { (width + height).max((place.min == place.max).into()) }
}

impl TreeSet {
    /// The trees of this set that pass. It finds no new tree: if all of them fail, the result is empty.
    pub fn filtered(&self, filter: &Filter, deadline: &Deadline) -> Result<Self> {
        let mut set = self.clone();
        if !filter.avoids.is_empty() {
            set = set.avoiding(&Vec::from_iter(filter.avoids.iter().map(within_reach)), deadline)?;
        }
        if let Some(vector) = &filter.vector {
            set = set.with_vector(vector, deadline)?;
        }
        filter.uses.iter().try_fold(set, |set, place| set.using(within_reach(place), deadline))
    }

    fn avoiding(&self, places: &[Rect], deadline: &Deadline) -> Result<Self> {
        let is_clear = |edge| places.iter().all(|&place| gathered(place, edge) == 0);
        let key = |step, (): &(), (): &()| is_clear(self.grid.wire(step)).then_some(());
        let mut refined = self.dag().refine(&self.roots, (), 0, key, deadline)?;
        // A net at one point has no edge.
        refined.roots.retain(|_| is_clear(self.lone_point()) || self.grid.sinks() != 0);
        Ok(Self::new(self.grid.clone(), refined.dag, refined.roots))
    }

    fn using(&self, place: Rect, deadline: &Deadline) -> Result<Self> {
        if self.grid.sinks() == 0 && gathered(place, self.lone_point()) == needed(place) {
            return Ok(self.clone());
        }
        let add = |step, below: &Length, beside: &Length| {
            Some(needed(place).min(below + beside + gathered(place, self.grid.wire(step))))
        };
        let mut refined = self.dag().refine(&self.roots, 0, 0, add, deadline)?;
        refined.roots.retain(|&root| refined.keys[root as usize] == needed(place));
        Ok(Self::new(self.grid.clone(), refined.dag, refined.roots))
    }

    fn with_vector(&self, wanted: &[u32], deadline: &Deadline) -> Result<Self> {
        self.grid.check_vector(wanted)?;
        let may_grow = |vector: &[u32]| vector.iter().zip(wanted).all(|(edges, most)| edges <= most);
        let found =
            self.by_vector_where(may_grow, deadline)?.into_iter().find(|(vector, _)| vector == wanted);
        Ok(found.map_or_else(|| self.with_roots(Vec::new()), |(_, set)| set))
    }

    fn lone_point(&self) -> Wire {
        let pin = self.grid.point(self.grid.pins[0]);
        Wire::new(pin, pin)
    }
}
