//! The union of the segments, and the pieces that it falls into.

use hanan_model::layered::{LayerIndex, LayerSet, Segment, Site};
use hanan_model::{Direction, FaultKind};
use petgraph::unionfind::UnionFind;

use super::findings::Findings;
use crate::WarningKind;
use crate::contacts::Contacts;
use crate::runs::Runs;

pub(super) struct Union {
    /// The runs of each layer in turn, and then the stacks. No two of one direction touch.
    pub parts: Vec<Segment>,
    /// The layers that have wire, each with its runs and the number of the first.
    pub layers: Vec<(LayerIndex, Runs, usize)>,
    /// Over the parts, and after them the net's pins.
    pub pieces: UnionFind<usize>,
    /// For the two ends of each part, whether a pin or a part of another layer is there.
    is_held: Vec<[bool; 2]>,
    first_stack: usize,
}

impl Union {
    /// No segment may be diagonal. Those with no length are left out. It reports loops and overlaps.
    pub fn of(segments: &[Segment], findings: &mut Findings) -> Self {
        let (mut parts, mut layers, mut wires) = (Vec::with_capacity(segments.len()), Vec::new(), Vec::new());
        let flat = || segments.iter().filter(|segment| segment.a.at != segment.b.at);
        for layer in LayerSet::from_iter(flat().map(|wire| wire.a.layer)).iter() {
            wires.clear();
            wires.extend(flat().filter(|wire| wire.a.layer == layer).map(|wire| wire.wire()));
            let runs = Runs::merge(&wires, |at| findings.warn(WarningKind::Overlap, Site { at, layer }));
            let (first, ends) = (parts.len(), (0..runs.len()).map(|run| runs.ends(run)));
            parts.extend(ends.map(|[a, b]| Segment::new(Site { at: a, layer }, Site { at: b, layer })));
            layers.push((layer, runs, first));
        }
        let first_stack = parts.len();
        parts.append(&mut merged_stacks(segments, findings));
        let pieces = UnionFind::new(parts.len() + findings.net.pins().len());
        let mut union = Self { is_held: vec![[false; 2]; parts.len()], parts, layers, pieces, first_stack };
        union.join_runs(findings);
        union.join_stacks(findings);
        union
    }

    pub fn stacks(&self) -> &[Segment] {
        &self.parts[self.first_stack..]
    }

    /// Notes the ends of a part at which `is_met`.
    pub fn hold(&mut self, part: usize, is_met: impl Fn(Site) -> bool) {
        let ([from, to], Segment { a, b }) = (self.is_held[part], self.parts[part]);
        self.is_held[part] = [from | is_met(a), to | is_met(b)];
    }

    pub fn loose_ends(&self) -> impl Iterator<Item = Site> {
        let ends = self
            .parts
            .iter()
            .zip(&self.is_held)
            .flat_map(|(part, held)| [(part.a, held[0]), (part.b, held[1])]);
        let is_corner = |end: &Site| {
            self.layers
                .iter()
                .any(|(layer, runs, _)| *layer == end.layer && runs.through(end.at).count() == 2)
        };
        ends.filter(|(_, is_held)| !is_held).map(|(end, _)| end).filter(move |end| !is_corner(end))
    }

    fn join_runs(&mut self, findings: &mut Findings) {
        for &(layer, ref runs, first) in &self.layers {
            if Direction::BOTH.into_iter().all(|direction| !runs.of(direction).0.is_empty()) {
                let contacts = Contacts::find(runs);
                (0..runs.len())
                    .for_each(|run| _ = self.pieces.union(first + run, first + contacts.pieces.find(run)));
                contacts.loops.into_iter().for_each(|at| report_loop(Site { at, layer }, findings));
            }
        }
    }

    fn join_stacks(&mut self, findings: &mut Findings) {
        for stack in self.first_stack..self.parts.len() {
            let Segment { a, b } = self.parts[stack];
            for index in 0..self.layers.len() {
                let &(layer, ref runs, first) = &self.layers[index];
                // Two runs through one point are already joined there.
                let met = (a.layer..=b.layer).contains(&layer).then(|| runs.through(a.at).next());
                let Some(run) = met.flatten() else { continue };
                let site = Site { layer, ..a };
                [stack, first + run].into_iter().for_each(|part| self.hold(part, |end| end == site));
                if !self.pieces.union(stack, first + run) {
                    report_loop(site, findings);
                }
            }
        }
    }
}

fn merged_stacks(segments: &[Segment], findings: &mut Findings) -> Vec<Segment> {
    let vias = segments.iter().filter(|segment| segment.a.layer != segment.b.layer);
    let mut stacks = Vec::with_capacity(segments.len());
    stacks.extend(vias.map(|via| Segment::new(via.a.min(via.b), via.a.max(via.b))));
    stacks.sort_unstable();
    stacks.dedup_by(|next, stack| {
        let joins = next.a <= stack.b;
        if joins {
            if next.a < stack.b {
                findings.warn(WarningKind::Overlap, next.a);
            }
            stack.b = stack.b.max(next.b);
        }
        joins
    });
    stacks
}

fn report_loop(site: Site, findings: &mut Findings) {
    findings.fault(FaultKind::Cycle, site, |at| format!("the segments close a loop through {at}"));
}
