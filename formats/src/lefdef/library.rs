//! What a design takes from its LEF files: layers, vias, rules and macros. Lengths are in millionths of the
//! DEF's unit.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arrays::Room;
use super::names::{Names, Spelling};
use super::tokens::{Parsed, Tokens};
use hanan_model::routing::{Figure, Film, Piece, ViaKind};
use hanan_model::{Amount, Coord, Decimal, Direction, Point, Rect};

pub(super) const ADD_TECHNOLOGY: &str = "add the technology's LEF with --lef";
pub(super) const IN_DOUBT: &str = "differs between the LEF files beside this one; choose one with --lef";

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum LayerKind {
    /// It is named, but no LEF file defines it.
    #[default]
    Undefined,
    Routing,
    Cut,
    /// It holds the outlines of macros, and no metal.
    Overlap,
    Other,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Layer {
    pub name: String,
    /// Its place from the bottom up.
    pub rank: Option<usize>,
    pub kind: LayerKind,
    pub direction: Option<Direction>,
    pub width: Option<Coord>,
    /// Between its tracks, in x and in y.
    pub pitch: Option<[Coord; 2]>,
    /// The width of wires that run across `direction`, if that is another.
    pub wrong_way_width: Option<Coord>,
    /// Files that nobody chose define it in different ways.
    pub is_in_doubt: bool,
    /// In ohms: of a square of its metal, or of one cut.
    pub resistance: Option<Decimal>,
    /// In picofarads: of a square micron, and of a micron of edge.
    pub capacitance: [Option<Decimal>; 2],
}

impl Layer {
    /// `scale` is the design's units in a micron.
    pub fn film(&self, scale: f64) -> Option<Film> {
        let [per_area, per_edge] =
            self.capacitance.map(|value| 1e-12 * value.unwrap_or_default().to_f64() / scale);
        let per_square = self.resistance.filter(|_| self.capacitance != [None; 2])?.to_f64();
        Some(Film { per_square, per_area: per_area / scale, per_edge })
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct MacroPin {
    pub name: String,
    pub is_driver: bool,
    pub is_supply: bool,
    /// None of them is empty.
    pub ports: Vec<Vec<Piece>>,
    /// Its centre is the pin. `None` if the pin has no shape.
    pub bounds: Option<Rect>,
    /// The other pins that must be on its net.
    pub must_join: Vec<usize>,
    pub needs_all_ports: bool,
    /// Whether it is only a place, with no metal.
    pub is_virtual: bool,
    /// Why its shapes are not all known.
    pub flaw: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Class {
    /// A cell of the rows.
    #[default]
    Core,
    Block,
    /// A pad, a ring or a cover.
    Other,
}

/// Its shapes are measured from the lower left corner of its outline.
#[derive(Default, PartialEq)]
pub(super) struct Macro {
    pub name: String,
    pub size: Option<Point>,
    pub class: Class,
    pub pins: Vec<MacroPin>,
    /// In the default spelling.
    pub pin_names: Names,
    /// Each with whether power and ground may enter it.
    pub obstructions: Vec<(Piece, bool)>,
    /// Why its shapes are not all known.
    pub flaw: Option<String>,
}

impl Macro {
    pub fn find_pin(&self, name: &str, spelling: Spelling) -> Option<usize> {
        self.pin_names.find(&spelling.standard(name)).or_else(|| self.pin_names.find(name))
    }
}

pub(super) struct LibraryVia {
    pub kind: Arc<ViaKind>,
    /// Why its shapes are not known.
    pub flaw: Option<String>,
    /// A layer of it that was not defined, so that it can mark a pin but not join wires.
    pub undefined_layer: Option<String>,
}

/// A non-default rule.
pub(super) struct Rule {
    name: String,
    /// By layer.
    widths: Vec<(usize, Option<Coord>)>,
    /// Files that nobody chose define it in different ways.
    is_in_doubt: bool,
}

#[derive(Default)]
pub(super) struct Library {
    /// In the order in which they were first named.
    pub layers: Vec<Layer>,
    layer_by_name: FxHashMap<String, usize>,
    pub vias: FxHashMap<String, LibraryVia>,
    /// `None` where files that nobody chose define a macro in different ways.
    pub macros: FxHashMap<String, Option<Arc<Macro>>>,
    pub rules: FxHashMap<String, Rule>,
    /// The corners of each wire style.
    pub styles: FxHashMap<Coord, Vec<Point>>,
    /// For each that is defined, the kind of block that has it, and its name in capitals.
    pub properties: FxHashSet<[String; 2]>,
    pub manufacturing_grid: Option<Coord>,
    pub room: Room,
}

impl Library {
    pub fn find_layer(&self, name: &str) -> Option<usize> {
        self.layer_by_name.get(name).copied()
    }

    pub fn layer(&mut self, name: &str) -> usize {
        self.find_layer(name).unwrap_or_else(|| {
            self.layer_by_name.insert(name.to_owned(), self.layers.len());
            // Libraries use this one without defining it.
            let kind = if name == "OVERLAP" { LayerKind::Overlap } else { LayerKind::Undefined };
            self.layers.push(Layer { name: name.to_owned(), kind, ..Layer::default() });
            self.layers.len() - 1
        })
    }

    /// The name of the first of these pieces' layers that no LEF file defines.
    pub fn undefined_layer<'a>(&self, pieces: impl IntoIterator<Item = &'a Piece>) -> Option<&str> {
        let mut layers = pieces.into_iter().map(|piece| &self.layers[piece.layer]);
        layers.find(|layer| layer.kind == LayerKind::Undefined).map(|layer| layer.name.as_str())
    }

    /// A later via of the same name wins, but one that nobody chose puts the name in doubt if it differs. With no
    /// `resistance` of its own, it has that of its cuts side by side.
    pub fn add_via(
        &mut self,
        name: String,
        pieces: Result<Vec<Piece>, String>,
        resistance: Option<Decimal>,
        is_chosen: bool,
    ) {
        let (pieces, mut flaw) = pieces.map_or_else(|flaw| (Vec::new(), Some(flaw)), |pieces| (pieces, None));
        let metal =
            pieces.iter().map(|piece| piece.layer).filter(|&it| self.layers[it].kind != LayerKind::Cut);
        let rank = |&layer: &usize| self.layers[layer].rank;
        let ends = metal.clone().min_by_key(rank).zip(metal.max_by_key(rank));
        let differs = |known: &LibraryVia| {
            known.kind.figure.pieces() != pieces || known.flaw.as_deref() == Some(IN_DOUBT)
        };
        if !is_chosen && self.vias.get(&name).is_some_and(differs) {
            flaw = Some(IN_DOUBT.into());
        } else if ends.is_none() {
            flaw = flaw.or(Some("has no metal".into()));
        }
        let undefined_layer = self.undefined_layer(&pieces).map(str::to_owned);
        let of_cuts = |(index, layer): (usize, &Layer)| {
            let each = layer.resistance.filter(|_| layer.kind == LayerKind::Cut)?;
            let cuts = pieces.iter().filter(|piece| piece.layer == index).count();
            (cuts > 0).then(|| Amount::from(each).share(cuts))
        };
        let resistance = resistance.unwrap_or_else(|| {
            self.layers.iter().enumerate().filter_map(of_cuts).sum::<Amount>().to_decimal()
        });
        let kind = Arc::new(ViaKind {
            layers: ends.unwrap_or_default().into(),
            figure: Figure::new(pieces),
            resistance,
        });
        self.vias.insert(name, LibraryVia { kind, flaw, undefined_layer });
    }

    /// As with vias, a later rule wins or puts the name in doubt.
    pub fn add_rule(&mut self, name: String, widths: Vec<(usize, Option<Coord>)>, is_chosen: bool) {
        let differs = |known: &Rule| known.is_in_doubt || known.widths != widths;
        let is_in_doubt = !is_chosen && self.rules.get(&name).is_some_and(differs);
        self.rules.insert(name.clone(), Rule { name, widths, is_in_doubt });
    }

    /// `None` if the rule leaves the layer out. A flaw on any layer is an error, since this one may have been meant.
    pub fn width_by(&self, rule: &Rule, layer: usize) -> Result<Option<Coord>, String> {
        let flaw = |&(layer, width): &(usize, Option<Coord>)| match &self.layers[layer] {
            Layer { name, kind: LayerKind::Undefined, .. } => {
                Some(format!("has the layer `{name}`, which no LEF file defines"))
            }
            Layer { name, .. } => width.is_none().then(|| format!("has no WIDTH for the layer `{name}`")),
        };
        match rule.widths.iter().find_map(flaw).or_else(|| rule.is_in_doubt.then(|| IN_DOUBT.into())) {
            Some(flaw) => Err(format!("the rule `{}` {flaw}", rule.name)),
            None => Ok(rule.widths.iter().find(|(own, _)| *own == layer).and_then(|&(_, width)| width)),
        }
    }

    pub fn via(&self, name: &str, joins_wires: bool) -> Result<&Arc<ViaKind>, String> {
        match self.vias.get(name) {
            Some(LibraryVia { flaw: Some(flaw), .. }) => Err(format!("the via `{name}` {flaw}")),
            Some(LibraryVia { undefined_layer: Some(layer), .. }) if joins_wires => Err(format!(
                "the via `{name}` is on the layer `{layer}`, which is not defined; {ADD_TECHNOLOGY}"
            )),
            Some(via) => Ok(&via.kind),
            None => Err(format!("the via `{name}` is not defined before it is used; {ADD_TECHNOLOGY}")),
        }
    }

    /// Reads the name of a via.
    pub fn read_via(&self, tokens: &mut Tokens, joins_wires: bool) -> Parsed<&Arc<ViaKind>> {
        self.via(tokens.word()?, joins_wires).map_err(|cause| tokens.error(cause))
    }
}
