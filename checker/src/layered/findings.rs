//! Collects the faults and warnings of a tree on layers.

use hanan_model::FaultKind;
use hanan_model::layered::{LayeredNet, Site};

use crate::{Fault, Warning, WarningKind};

/// Each message is built from its place, written in the input's unit.
pub(super) struct Findings<'a> {
    pub net: &'a LayeredNet,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Warning>,
}

impl<'a> Findings<'a> {
    pub fn new(net: &'a LayeredNet) -> Self {
        Self { net, faults: Vec::new(), warnings: Vec::new() }
    }

    pub fn fault(&mut self, kind: FaultKind, site: Site, message: impl FnOnce(String) -> String) {
        let fault = Fault::new(kind, message(self.net.describe(site)));
        self.faults.push(Fault { at: Some(site.at), layer: Some(site.layer), ..fault });
    }

    pub fn warn(&mut self, kind: WarningKind, site: Site) {
        let warning = Warning::new(kind, site.at, &self.net.describe(site));
        self.warnings.push(Warning { layer: Some(site.layer), ..warning });
    }
}
