//! What a check of metal finds.

use hanan_model::{FaultKind, Length, Net, Point};

use crate::{Delays, Fault, Warning, WarningKind};

/// What [`check`](super::check) finds. Lengths are in the net's steps.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Every fault. With none, the metal is legal.
    pub faults: Vec<Fault>,
    /// Every warning.
    pub warnings: Vec<Warning>,
    /// The length of the centre lines. A net that is not routed, is no tree or has a diagonal wire has none.
    pub length: Option<Length>,
    /// For each layer of the design up to the last with wire, its horizontal and its vertical part of the length.
    pub length_by_layer: Vec<[Length; 2]>,
    /// The number of vias.
    pub vias: usize,
    /// How much of the way the shapes of pins and pads span, in place of wire. If the metal is legal,
    /// `length + spanned` is at least the optimum of the net's pins in the free plane. `length` alone may be less.
    pub spanned: Length,
    /// For each pin, its path from the source, with what shapes span. Empty if the net is open or has a loop.
    pub paths: Vec<Length>,
    /// If it has paths, and the design says what its layers conduct: its Elmore delays in seconds, to 12 digits.
    pub delays: Option<Delays>,
}

/// A report that is being written. Each message is built from its place, in the input's unit.
pub(super) struct Sheet<'a> {
    net: &'a Net,
    pub report: Report,
}

impl<'a> Sheet<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self { net, report: Report::default() }
    }

    pub fn fault(&mut self, kind: FaultKind, at: Point, message: impl FnOnce(String) -> String) {
        self.report.faults.push(Fault { at: Some(at), ..Fault::new(kind, message(self.net.describe(at))) });
    }

    pub fn short(&mut self, other: String, at: Point, message: impl FnOnce(String) -> String) {
        let fault = Fault::new(FaultKind::Short, message(self.net.describe(at)));
        self.report.faults.push(Fault { at: Some(at), other: Some(other), ..fault });
    }

    pub fn warn(&mut self, kind: WarningKind, at: Point, message: impl FnOnce(String) -> String) {
        self.report.warnings.push(Warning { kind, message: message(self.net.describe(at)), at, layer: None });
    }
}
