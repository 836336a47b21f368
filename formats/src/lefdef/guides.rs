//! Gives each net of a DEF its guides.

use std::path::Path;
use std::sync::Arc;

use hanan_model::Point;
use hanan_model::layered::{Guides, Patch, Segment, Site};
use hanan_model::routing::{self, Conductor, Piece, Region, Terminal};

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
        let regions = self.file.guides(&net.name, &self.names).map_err(LineError)?;
        let pin = |Terminal { name, ports, .. }| {
            (name, ports.iter().flatten().flat_map(|piece| self.patches(piece, &regions)).collect())
        };
        let wire = |routing::Segment { wire, piece, .. }: &routing::Segment| {
            let layer = self.metals.place(piece.layer)?;
            Some(Segment::new(Site { at: wire.a, layer }, Site { at: wire.b, layer }))
        };
        Ok(Guides {
            layers: self.names.clone(),
            pins: pins.into_iter().map(pin).collect(),
            regions,
            wires: net.segments.iter().filter_map(wire).collect(),
        })
    }

    /// A slanted shape stands as one of its corners, and as the part of its box in each guide that it touches.
    fn patches(&self, piece: &Piece, guides: &[Patch]) -> Vec<Patch> {
        let Some(whole @ Patch { rect, layer }) = self.metals.patch(piece) else { return Vec::new() };
        if matches!(piece.region, Region::Rect(_)) {
            return vec![whole];
        }
        let inside =
            |at: Point| Point::new(at.x.clamp(rect.min.x, rect.max.x), at.y.clamp(rect.min.y, rect.max.y));
        let met =
            guides.iter().filter(|guide| guide.meets(whole) && piece.region.meets(&Region::Rect(guide.rect)));
        let corner = piece.region.sides().first().map(|side| Patch::at(Site { at: side.a, layer }));
        corner.into_iter().chain(met.map(|guide| Patch { rect: guide.rect.map(inside), layer })).collect()
    }

    /// For the end of the design.
    pub fn remark_on_leftovers(&self, context: &Context) -> Result<(), LineError> {
        let unmatched = self.file.leftovers().map_err(LineError)?.unmatched;
        let remark = |first| format!("nets that have guides but give no case, such as {first}");
        unmatched.iter().for_each(|_| context.remarks.add(remark(&unmatched[0])));
        Ok(())
    }
}
