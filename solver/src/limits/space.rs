//! Where the nodes of a tree may lie, and how far apart they are.

use hanan_model::{Length, Point, Rect};

use crate::plain::small_tree::median;

/// A branch point to be placed, between a parent and two children.
pub(crate) struct Fork<Site> {
    pub parent: Site,
    pub children: [Site; 2],
    /// The longest allowed path from the parent to each child. Neither is under their distance.
    pub budgets: [Length; 2],
    /// The three edges together must be shorter than this.
    pub to_beat: Length,
}

pub(crate) trait Space {
    type Site: Copy + PartialEq;

    fn point(&self, site: Self::Site) -> Point;

    fn distance(&self, from: Self::Site, to: Self::Site) -> Length;

    /// The best place for the fork, and the length of its three edges.
    fn place(&self, fork: &Fork<Self::Site>) -> Option<(Self::Site, Length)>;

    /// At most what it costs to join `site` to an edge with both ends in `bounds`.
    fn gap(&self, site: Self::Site, bounds: Rect) -> Length;

    /// The work done so far in finding distances and places, in units of a few nanoseconds.
    fn work(&self) -> u64;
}

/// The plane with no obstacles. Medians of points of the Hanan grid are on that grid.
pub(super) struct Plane;

impl Space for Plane {
    type Site = Point;

    fn point(&self, site: Point) -> Point {
        site
    }

    fn distance(&self, from: Point, to: Point) -> Length {
        from.distance(to)
    }

    /// The median makes no path longer than its distance, so it keeps the budgets.
    fn place(&self, fork: &Fork<Point>) -> Option<(Point, Length)> {
        let [a, b] = fork.children;
        let place = median(fork.parent, a, b);
        let length = fork.parent.distance(a) + place.distance(b);
        (length < fork.to_beat).then_some((place, length))
    }

    fn gap(&self, site: Point, bounds: Rect) -> Length {
        site.distance(median(site, bounds.min, bounds.max))
    }

    fn work(&self) -> u64 {
        0
    }
}
