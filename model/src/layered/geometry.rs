//! Points, shapes and segments on layers.

use crate::{Coord, Decimal, Point, Rect, Wire};

/// A layer's place in its stack, from 0 at the bottom.
pub type LayerIndex = u32;

/// The most layers of a stack.
pub const MAX_LAYERS: usize = 64;

/// The two ends of a segment, each as `[x, y]` in the input's unit and a layer.
pub type WrittenSegment = [([Decimal; 2], LayerIndex); 2];

/// A point on a layer, ordered by x, y and layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub struct Site {
    pub at: Point,
    pub layer: LayerIndex,
}

impl Site {
    /// The point (x, y) on `layer`.
    #[inline]
    pub const fn new(x: Coord, y: Coord, layer: LayerIndex) -> Self {
        Self { at: Point::new(x, y), layer }
    }
}

/// A closed rectangle on a layer, which may be a line or a point. A pin is made of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub struct Patch {
    pub rect: Rect,
    pub layer: LayerIndex,
}

impl Patch {
    /// A single point.
    #[inline]
    pub fn at(site: Site) -> Self {
        Self { rect: Rect { min: site.at, max: site.at }, layer: site.layer }
    }

    /// Its lower left corner.
    #[inline]
    pub fn corner(self) -> Site {
        Site { at: self.rect.min, layer: self.layer }
    }

    /// Whether the two share a point.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (self.layer == other.layer) & self.rect.meets(other.rect)
    }
}

/// A wire, or a stack of vias. In a legal one, at most one of x, y and the layer changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub struct Segment {
    pub a: Site,
    pub b: Site,
}

impl Segment {
    /// The segment from `a` to `b`.
    #[inline]
    pub const fn new(a: Site, b: Site) -> Self {
        Self { a, b }
    }

    /// As it is seen from above.
    #[inline]
    pub fn wire(self) -> Wire {
        Wire::new(self.a.at, self.b.at)
    }

    /// Its lowest and its highest layer.
    #[inline]
    pub fn layers(self) -> [LayerIndex; 2] {
        [self.a.layer.min(self.b.layer), self.a.layer.max(self.b.layer)]
    }

    /// Whether more than one of x, y and the layer changes.
    #[inline]
    pub fn is_diagonal(self) -> bool {
        let Self { a, b } = self;
        u8::from(a.at.x != b.at.x) + u8::from(a.at.y != b.at.y) + u8::from(a.layer != b.layer) > 1
    }
}

/// Some of the layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LayerSet(u64);

impl LayerSet {
    /// Every layer, however many there are.
    pub const ALL: Self = Self(u64::MAX);

    /// Whether it has `layer`.
    #[inline]
    pub fn contains(self, layer: LayerIndex) -> bool {
        self.0.checked_shr(layer).is_some_and(|bits| bits & 1 == 1)
    }

    /// Its layers, from the lowest.
    pub fn iter(self) -> impl Iterator<Item = LayerIndex> {
        (self.0.trailing_zeros()..u64::BITS - self.0.leading_zeros())
            .filter(move |&layer| self.contains(layer))
    }
}

/// Layers past [`MAX_LAYERS`] are left out.
impl FromIterator<LayerIndex> for LayerSet {
    fn from_iter<I: IntoIterator<Item = LayerIndex>>(layers: I) -> Self {
        Self(layers.into_iter().fold(0, |bits, layer| bits | 1_u64.checked_shl(layer).unwrap_or(0)))
    }
}
