//! What a check finds.

use hanan_model::layered::LayerIndex;
use hanan_model::{FaultKind, Length, Net, Point, Tree};

/// Something that makes a tree wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Which rule is broken.
    pub kind: FaultKind,
    /// A sentence, with numbers in the input's unit.
    pub message: String,
    /// The place, if the fault has one.
    pub at: Option<Point>,
    /// On layers, that of the place.
    pub layer: Option<LayerIndex>,
    /// Of a short, the other net.
    pub other: Option<String>,
}

impl Fault {
    /// A fault with no place.
    pub(crate) fn new(kind: FaultKind, message: String) -> Self {
        Self { kind, message, at: None, layer: None, other: None }
    }
}

/// Waste that leaves a tree legal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Which kind of waste.
    pub kind: WarningKind,
    /// A sentence, with numbers in the input's unit.
    pub message: String,
    /// The place.
    pub at: Point,
    /// On layers, that of the place.
    pub layer: Option<LayerIndex>,
}

impl Warning {
    /// `place` is `at` in words.
    pub(crate) fn new(kind: WarningKind, at: Point, place: &str) -> Self {
        let message = match kind {
            WarningKind::Dangling => format!("a wire ends loose at {place}"),
            WarningKind::Overlap => format!("wire is drawn twice from {place}"),
            WarningKind::FeedThrough => {
                format!("the net passes from one port to another of the pin at {place}")
            }
        };
        Self { kind, message, at, layer: None }
    }
}

/// The kinds of [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// A loose end.
    Dangling,
    /// Wire drawn twice.
    Overlap,
    /// Routed wires that are joined only inside a cell, between two ports of a pin.
    FeedThrough,
}

impl WarningKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dangling => "dangling",
            Self::Overlap => "overlap",
            Self::FeedThrough => "feed-through",
        }
    }
}

/// A tree that passed the checker. The fields are private, so only a check can make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LegalTree {
    tree: Tree,
    length: Length,
}

impl LegalTree {
    /// The tree as it was checked.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The same, to keep.
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// The length that the checker measured.
    pub fn length(&self) -> Length {
        self.length
    }

    /// For each pin of `net`, the net that it was checked against, its path from the source.
    pub fn path_lengths(&self, net: &Net) -> Vec<Length> {
        crate::paths::lengths(net, &self.tree)
    }
}

/// The result of a check.
#[derive(Clone, Debug)]
pub struct Report<T = LegalTree, W = Warning> {
    pub(crate) length: Option<Length>,
    pub(crate) legal: Option<T>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) warnings: Vec<W>,
}

impl<T, W> Report<T, W> {
    /// The length, legal or not. A tree with a diagonal wire, or with an edge that its graph lacks, has none.
    pub fn length(&self) -> Option<Length> {
        self.length
    }

    /// Every fault.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Every warning.
    pub fn warnings(&self) -> &[W] {
        &self.warnings
    }

    /// The tree, if it is legal.
    pub fn legal(&self) -> Option<&T> {
        self.legal.as_ref()
    }

    /// The tree if it is legal, or else the faults.
    pub fn into_legal(self) -> Result<T, Vec<Fault>> {
        self.legal.ok_or(self.faults)
    }
}

/// Collects faults and warnings. Each message is built from its place, written in the input's unit.
pub(crate) struct Findings<'a> {
    pub net: &'a Net,
    faults: Vec<Fault>,
    warnings: Vec<Warning>,
}

impl<'a> Findings<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self { net, faults: Vec::new(), warnings: Vec::new() }
    }

    pub fn fault(&mut self, kind: FaultKind, at: Point, message: impl FnOnce(String) -> String) {
        self.faults.push(Fault { at: Some(at), ..Fault::new(kind, message(self.net.describe(at))) });
    }

    pub fn open_pin(&mut self, pin: usize, at: Point) {
        self.fault(FaultKind::Open, at, |at| format!("pin {pin} at {at} is not connected"));
    }

    pub fn warn(&mut self, kind: WarningKind, at: Point) {
        self.warnings.push(Warning::new(kind, at, &self.net.describe(at)));
    }

    pub fn has(&self, kind: FaultKind) -> bool {
        self.faults.iter().any(|fault| fault.kind == kind)
    }

    /// Whether each pin has one path from the source.
    pub fn has_paths(&self) -> bool {
        !self.has(FaultKind::Open) && !self.has(FaultKind::Cycle)
    }

    pub fn into_lists(mut self) -> (Vec<Fault>, Vec<Warning>) {
        self.faults.sort_by_key(|fault| fault.kind);
        (self.faults, self.warnings)
    }

    pub fn into_report(self, tree: Tree, length: Option<Length>) -> Report {
        let (faults, warnings) = self.into_lists();
        let legal = length.filter(|_| faults.is_empty()).map(|length| LegalTree { tree, length });
        Report { length, legal, faults, warnings }
    }
}
