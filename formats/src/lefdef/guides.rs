//! Gives each net of a DEF its guides.

use std::path::Path;
use std::sync::Arc;

use hanan_model::layered::{Guides, Segment, Site};
use hanan_model::routing::{self, Conductor, Terminal};

use super::design::Design;
use super::metals::Metals;
use crate::context::Context;
use crate::routes::RouteFile;
use crate::{LineError, ReadError};

pub(super) struct GuideFile {
    file: RouteFile,
    metals: Metals,
    names: Arc<[String]>,
}

impl GuideFile {
    pub fn open(path: &Path, design: &Design, context: &Context) -> Result<Self, LineError> {
        let file = RouteFile::read(&path.display().to_string(), context.open(path)?)?;
        if !file.may_be_guides() {
            let cause = "expected guides, as lines `x1 y1 x2 y2 layer`; segments are given with --trees";
            return Err(LineError(ReadError::in_file(path, cause)));
        }
        let metals = Metals::of(design, &context.options).map_err(|cause| LineError::new(1, cause))?;
        Ok(Self { file, names: metals.layers.iter().map(|layer| layer.name.clone()).collect(), metals })
    }

    pub fn of(&self, net: &Conductor, pins: Vec<Terminal>) -> Result<Guides, LineError> {
        let pin = |Terminal { name, ports, .. }| {
            (name, ports.iter().flatten().filter_map(|piece| self.metals.patch(piece)).collect())
        };
        let wire = |routing::Segment { wire, piece, .. }: &routing::Segment| {
            let layer = self.metals.place(piece.layer)?;
            Some(Segment::new(Site { at: wire.a, layer }, Site { at: wire.b, layer }))
        };
        Ok(Guides {
            layers: self.names.clone(),
            regions: self.file.guides(&net.name, &self.names).map_err(LineError)?,
            pins: pins.into_iter().map(pin).collect(),
            wires: net.segments.iter().filter_map(wire).collect(),
        })
    }

    /// For the end of the design.
    pub fn remark_on_leftovers(&self, context: &Context) -> Result<(), LineError> {
        let unmatched = self.file.leftovers().map_err(LineError)?.unmatched;
        let remark = |first| format!("nets that have guides but give no case, such as {first}");
        unmatched.iter().for_each(|_| context.remarks.add(remark(&unmatched[0])));
        Ok(())
    }
}
