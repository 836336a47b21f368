//! All the metal of a design, and a search for what lies at a place.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::figure::{Figure, Piece};
use super::index::{Entry, Index};
use super::placement::{Orientation, Placement};
use super::region::Region;
use crate::{Decimal, Point, Rect, Wire};

/// The wiring of one net.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Conductor {
    pub name: String,
    pub segments: Vec<Segment>,
    pub vias: Vec<Via>,
    pub patches: Vec<Patch>,
    /// Whether it is power or ground.
    pub is_supply: bool,
}

/// A straight wire.
#[derive(Clone, Debug)]
pub struct Segment {
    /// The centre line.
    pub wire: Wire,
    /// The layer and the outline.
    pub piece: Piece,
    /// Special wiring may repeat a net's regular wires, and then adds no length.
    pub is_special: bool,
}

/// A via, at a point of the centre lines.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Via {
    pub at: Point,
    pub orientation: Orientation,
    pub kind: Arc<ViaKind>,
}

/// What all the vias of one name share.
#[derive(Debug)]
pub struct ViaKind {
    /// The lowest and the highest layer.
    pub layers: [usize; 2],
    /// The pads and the cuts.
    pub figure: Figure,
    /// In ohms. It is 0 if the library does not say.
    pub resistance: Decimal,
}

/// What a layer's metal conducts and holds, in ohms, farads and the design's unit of length.
#[derive(Clone, Copy, Debug)]
pub struct Film {
    /// The resistance of a square.
    pub per_square: f64,
    /// The capacitance of a unit of area.
    pub per_area: f64,
    /// That of a unit of length, at each of a wire's two edges.
    pub per_edge: f64,
}

/// Metal with no centre line, and so no length.
#[derive(Clone, Debug)]
pub struct Patch {
    /// A point on it or by it.
    pub at: Point,
    /// They are connected.
    pub pieces: Vec<Piece>,
}

/// The fixed shapes of a cell, of an I/O pin, or of the design itself.
#[derive(Debug)]
pub struct Master {
    /// The shapes of the pins and the obstructions.
    pub figure: Figure,
    /// One for each of the figure's pieces.
    pub roles: Vec<Role>,
    /// The names of the pins.
    pub pins: Vec<String>,
}

/// What a piece of a [`Master`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Role {
    /// Metal of the pin with this index.
    Pin(usize),
    /// A place that wires may not enter.
    Obstruction { spares_supply: bool },
}

/// A [`Master`] in its place.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Instance {
    /// Empty for the design's own blockages and fill.
    pub name: Arc<str>,
    pub master: Arc<Master>,
    pub placement: Placement,
    /// The net of each of the master's pins.
    pub nets: Box<[Option<u32>]>,
}

/// Whose a piece of the design is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Owner {
    /// Wiring of the net with this index.
    Net(usize),
    /// The piece with this index in the instance's master.
    Instance { instance: usize, piece: usize },
}

/// A routed design. It has fewer than 2^32 nets and instances together.
pub struct Layout {
    layers: Vec<String>,
    films: Vec<Option<Film>>,
    nets: Vec<Conductor>,
    instances: Vec<Instance>,
    die: Option<Figure>,
    /// Each layer's is built when it is first searched.
    indices: Vec<OnceLock<Index>>,
}

impl Via {
    /// The pads and the cuts, in their place.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> + '_ {
        self.kind.figure.pieces().iter().map(|piece| piece.placed(self.placement()))
    }

    fn placement(&self) -> Placement {
        Placement { at: self.at, orientation: self.orientation }
    }
}

impl Conductor {
    /// Whether it has no wire, via or patch.
    pub fn is_bare(&self) -> bool {
        self.segments.is_empty() && self.vias.is_empty() && self.patches.is_empty()
    }

    /// Every piece of the wiring.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> + '_ {
        let patches = self.patches.iter().flat_map(|patch| &patch.pieces);
        let flat = self.segments.iter().map(|segment| &segment.piece).chain(patches).cloned();
        flat.chain(self.vias.iter().flat_map(Via::pieces))
    }
}

impl Layout {
    /// `layers` names every layer that a piece is on. `die` is the regions that make it up, if it is known.
    pub fn new(
        layers: Vec<String>,
        nets: Vec<Conductor>,
        instances: Vec<Instance>,
        die: Option<Vec<Region>>,
    ) -> Self {
        let die =
            die.map(|die| Figure::new(die.into_iter().map(|region| Piece { layer: 0, region }).collect()));
        Self {
            indices: layers.iter().map(|_| OnceLock::new()).collect(),
            layers,
            films: Vec::new(),
            nets,
            instances,
            die,
        }
    }

    /// Says what each layer conducts, where that is known.
    pub fn with_films(self, films: Vec<Option<Film>>) -> Self {
        Self { films, ..self }
    }

    /// By layer. It may be empty.
    pub fn films(&self) -> &[Option<Film>] {
        &self.films
    }

    /// The names of the layers.
    pub fn layers(&self) -> &[String] {
        &self.layers
    }

    /// Every net, power and ground too.
    pub fn nets(&self) -> &[Conductor] {
        &self.nets
    }

    /// Everything that is not wiring.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The regions of the die that meet `region`. `None` if the die is not known.
    pub fn die_at(&self, region: &Region) -> Option<Vec<Region>> {
        let piece = Piece { layer: 0, region: region.clone() };
        Some(self.die.as_ref()?.meeting(Placement::default(), &piece).map(|(_, region)| region).collect())
    }

    /// The net that a piece is on. An obstruction is on none, and neither is a pin that no net lists.
    pub fn net_of(&self, owner: Owner) -> Option<usize> {
        match owner {
            Owner::Net(net) => Some(net),
            Owner::Instance { instance, piece } => match self.instances[instance].master.roles[piece] {
                Role::Pin(pin) => self.instances[instance].nets[pin].map(|net| net as usize),
                Role::Obstruction { .. } => None,
            },
        }
    }

    /// Visits everything that shares a point with `piece`, apart from the wiring of the net `own`.
    pub fn meeting(&self, piece: &Piece, own: usize, mut visit: impl FnMut(Owner, &Region)) {
        let index = self.indices[piece.layer].get_or_init(|| self.index(piece.layer));
        index.search(piece.region.bounds(), |entry| {
            let (owner, item) = (entry.owner as usize, entry.item as usize);
            if let Some(instance) = owner.checked_sub(self.nets.len()) {
                let Instance { master, placement, .. } = &self.instances[instance];
                let found = master.figure.meeting(*placement, piece);
                found.for_each(|(piece, region)| visit(Owner::Instance { instance, piece }, &region));
            } else if owner != own {
                wiring_at(&self.nets[owner], item, piece, |region| visit(Owner::Net(owner), region));
            }
        });
    }

    /// A net's items are its segments, its vias and its patches, in that order. Instances follow the nets.
    fn index(&self, layer: usize) -> Index {
        let mut entries = Vec::new();
        let on_layer = |piece: &Piece| (piece.layer == layer).then(|| piece.region.bounds());
        for (owner, net) in self.nets.iter().enumerate() {
            let segments = net.segments.iter().map(|segment| on_layer(&segment.piece));
            let vias = net.vias.iter().map(|via| Some(via.placement().rect(via.kind.figure.hull(layer)?)));
            let patches =
                net.patches.iter().map(|it| it.pieces.iter().filter_map(on_layer).reduce(Rect::union));
            let items = segments.chain(vias).chain(patches).enumerate();
            entries.extend(items.filter_map(|(item, bounds)| Some(Entry::new(bounds?, owner, item))));
        }
        for (Instance { master, placement, .. }, owner) in self.instances.iter().zip(self.nets.len()..) {
            entries.extend(master.figure.hull(layer).map(|hull| Entry::new(placement.rect(hull), owner, 0)));
        }
        Index::new(entries)
    }
}

fn wiring_at(net: &Conductor, item: usize, piece: &Piece, mut visit: impl FnMut(&Region)) {
    let flat = if let Some(segment) = net.segments.get(item) {
        std::slice::from_ref(&segment.piece)
    } else if let Some(via) = net.vias.get(item - net.segments.len()) {
        return via.kind.figure.meeting(via.placement(), piece).for_each(|(_, region)| visit(&region));
    } else {
        &net.patches[item - net.segments.len() - net.vias.len()].pieces
    };
    let met = flat.iter().filter(|other| other.layer == piece.layer && other.region.meets(&piece.region));
    met.for_each(|other| visit(&other.region));
}

/// A design is too large to print with each of its nets.
impl fmt::Debug for Layout {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Layout of {} nets and {} instances", self.nets.len(), self.instances.len())
    }
}
