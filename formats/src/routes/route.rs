//! One net's global route.

use hanan_model::layered::{Cell, LayeredNet, Patch, Segment};
use hanan_model::{Rect, Submission};

/// What a file has for one net.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Route {
    /// The cells at the ends of each segment, the lesser first. Segments that follow each other in a line are one.
    pub spans: Vec<[Cell; 2]>,
    /// Its place in the file. `None` if the file leaves the net out.
    pub slot: Option<usize>,
}

impl Route {
    /// As segments of `net`, which it was read for.
    pub fn segments(&self, net: &LayeredNet) -> Vec<Segment> {
        net.berth().map(|berth| berth.grid.segments(&self.spans)).unwrap_or_default()
    }

    /// How many of the pins it passes over, on any layer.
    pub(super) fn pins_reached(&self, net: &LayeredNet) -> usize {
        let segments = self.segments(net);
        let is_met = |patch: &Patch| segments.iter().any(|it| Rect::new(it.a.at, it.b.at).meets(patch.rect));
        net.pins().filter(|pin| pin.iter().any(is_met)).count()
    }

    /// As an answer to `net`. `None` if the net is left out, though it needs a route.
    pub fn answer(&self, net: &LayeredNet) -> Option<Submission> {
        (self.slot.is_some() || needs_no_route(net))
            .then(|| Submission::from_segments(net.written(&self.segments(net))))
    }
}

pub(super) fn needs_no_route(net: &LayeredNet) -> bool {
    let touch = |a: &[Patch], b: &[Patch]| a.iter().any(|&one| b.iter().any(|&other| one.meets(other)));
    if !net.has_feed_through() {
        return net.pin(0).iter().any(|&point| net.pins().all(|pin| touch(&[point], pin)));
    }
    let (mut reached, mut apart) = (vec![net.pin(0)], Vec::from_iter(net.pins().skip(1)));
    while let Some(pin) = reached.pop() {
        reached.extend(apart.extract_if(.., |other| touch(pin, other)));
    }
    apart.is_empty()
}
