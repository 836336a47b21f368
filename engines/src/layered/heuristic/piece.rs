//! A terminal of a small problem inside a large net: a pin, or a piece of the tree with its pins.

use hanan_model::Rect;
use hanan_model::layered::{Patch, Segment, Site};

use crate::layered::ground::{Ground, Group};
use crate::layered::skeleton::Draft;

#[derive(Clone, Default, Hash)]
pub(super) struct Piece {
    pub patches: Vec<Patch>,
    /// For each patch, the pin that it is of, if any.
    owners: Vec<Option<usize>>,
    /// Whether a tree may meet it only once.
    pub is_leaf: bool,
}

impl Piece {
    pub fn of_pin(ground: &Ground, pin: usize) -> Self {
        let mut piece = Self { is_leaf: !ground.net.has_feed_through(), ..Self::default() };
        piece.add_pin(ground, pin);
        piece
    }

    pub fn at(site: Site) -> Self {
        Self { patches: vec![Patch::at(site)], owners: vec![None], is_leaf: false }
    }

    /// The first patch that has this site of the piece.
    pub fn patch_at(&self, site: Site) -> usize {
        self.patches.iter().take_while(|patch| !patch.meets(Patch::at(site))).count()
    }

    pub fn add_pin(&mut self, ground: &Ground, pin: usize) {
        self.patches.extend(ground.pins[pin]);
        self.owners.resize(self.patches.len(), Some(pin));
    }

    pub fn add_segment(&mut self, segment: Segment) {
        let (rect, [low, high]) = (Rect::new(segment.a.at, segment.b.at), segment.layers());
        self.patches.extend((low..=high).map(|layer| Patch { rect, layer }));
        self.owners.resize(self.patches.len(), None);
    }
}

pub(super) fn groups(pieces: &[Piece]) -> impl Iterator<Item = Group<'_>> {
    pieces.iter().map(|piece| (&piece.patches[..], !piece.is_leaf))
}

/// Adds a tree for the pieces to one for the pins.
pub(super) fn add_to(whole: &mut Draft, part: &Draft, pieces: &[Piece]) {
    whole.segments.extend(&part.segments);
    for &(piece, site) in &part.contacts {
        whole.contacts.extend(pieces[piece].owners[pieces[piece].patch_at(site)].map(|pin| (pin, site)));
    }
}
