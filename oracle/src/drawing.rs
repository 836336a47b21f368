//! A tree of any kind that can be drawn, and the net that it is drawn on.

use hanan_model::layered::{Layer, LayeredNet, Segment, Site, Stack};
use hanan_model::{Case, Kind, Net, Submission, Tree, View, Wire};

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
#[allow(missing_docs)]
pub enum Board {
    Plane(Net),
    Layered(LayeredNet),
}

impl Board {
    /// `None` for a graph. Routed metal gets its own layers, even where one stands for all in its optimum.
    pub fn of(Case { net, routing, .. }: &Case<impl Kind>) -> Option<Self> {
        let shapes = routing.as_ref().and_then(|routing| routing.shapes.as_ref()).filter(|it| !it.is_priced);
        if let Some((net, shapes)) = net.as_layered().zip(shapes) {
            let own = shapes.levels.names.iter().map(|name| Layer::default().named(name));
            let layers = net.stack().layers().iter().cloned().chain(own).collect();
            let (stack, places) =
                (Stack::new(layers, vec![0; shapes.levels.names.len()]).ok()?, net.units().places());
            let board =
                LayeredNet::new(stack.with_places(places, places).into(), net.pins().map(<[_]>::to_vec));
            return board.ok()?.with_obstacles(net.obstacles().to_vec()).ok().map(Self::Layered);
        }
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
