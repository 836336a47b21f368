//! A tree of any kind that can be drawn, and the net that it is drawn on.

use hanan_model::layered::{LayeredNet, Segment, Site};
use hanan_model::{Kind, Net, Submission, Tree, View, Wire};

/// A tree in its net's steps, legal or not. A graph has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Drawing {
    Plane(Tree),
    Layered(Vec<Segment>),
}

impl Drawing {
    /// Someone's tree, on the nearest of the net's steps.
    pub fn of(submission: &Submission, net: &impl Kind) -> Option<Self> {
        let Some(net) = net.as_layered() else { return submission.drawing(net.as_net()?).map(Self::Plane) };
        let site = |(place, layer)| Site { at: net.nearest(place), layer };
        Some(Self::Layered(
            submission.segments(net).ok()??.iter().map(|&[a, b]| Segment::new(site(a), site(b))).collect(),
        ))
    }

    /// The same tree as an answer to its net.
    pub fn to_submission(&self, net: &impl Kind) -> Option<Submission> {
        Some(match self {
            Self::Plane(tree) => Submission::from_tree(tree, net.units()),
            Self::Layered(segments) => Submission::from_segments(net.as_layered()?.written(segments)),
        })
    }

    /// Its straight lines, as they are seen from above.
    pub fn lines(&self) -> Vec<Wire> {
        match self {
            Self::Plane(tree) => tree.lines().collect(),
            Self::Layered(segments) => segments.iter().map(|segment| segment.wire()).collect(),
        }
    }
}

/// A copy of a net that can be drawn, to keep until its picture is.
#[derive(Clone, Debug)]
pub(crate) enum Board {
    Plane(Net),
    Layered(LayeredNet),
}

impl Board {
    pub fn of(net: &impl Kind) -> Option<Self> {
        net.as_net().cloned().map(Self::Plane).or_else(|| net.as_layered().cloned().map(Self::Layered))
    }
}

impl Kind for Board {
    fn view(&self) -> View<'_> {
        match self {
            Self::Plane(net) => net.view(),
            Self::Layered(net) => net.view(),
        }
    }
}
