//! A named problem, with a tree to judge and known answers.

use crate::layered::{Guides, LayerSet, LayeredObstacle, Patch, Site};
use crate::{Decimal, FaultKind, Graph, Kind, LayeredNet, Net, Rect, Routing, Submission, View};

/// One unit of work, about a problem of the [`Kind`] `K`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case<K = Net> {
    /// The name in reports.
    pub name: String,
    /// What is to be joined: pins in the plane or on layers, or terminals in a graph.
    pub net: K,
    /// A tree to judge.
    pub tree: Option<Submission>,
    /// Routed wires to judge. JSON does not hold them.
    pub routing: Option<Box<Routing>>,
    /// Guides to judge. JSON does not hold them either.
    pub guides: Option<Box<Guides>>,
    /// Of a design's net, how many of its units make a micron. JSON does not hold it.
    pub units_per_micron: Option<u32>,
    /// Known answers.
    pub expect: Expect,
    /// JSON text on one line, carried through untouched.
    pub meta: Option<String>,
}

/// A case of any kind, as a file may hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, clippy::large_enum_variant)]
pub enum AnyCase {
    Net(Case),
    Graph(Case<Graph>),
    Layered(Case<LayeredNet>),
}

/// Known answers. Lengths are in the input's unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expect {
    /// The optimum; under path limits, that of the Hanan grid.
    pub length: Option<Decimal>,
    /// The optimum among all trees with integer coordinates.
    pub plane_length: Option<Decimal>,
    /// A known lower bound on the optimum.
    pub lower: Option<Decimal>,
    /// A known upper bound on the optimum.
    pub upper: Option<Decimal>,
    /// The number of optimal trees on the Hanan grid, in decimal digits, since it has no limit.
    pub trees: Option<String>,
    /// Whether no legal tree exists.
    pub infeasible: Option<bool>,
    /// The kinds of fault that judging the tree must find, and no others.
    pub faults: Option<Vec<FaultKind>>,
}

impl<K> Case<K> {
    /// A case with no tree and no known answers.
    pub fn new(name: impl Into<String>, net: K) -> Self {
        Self {
            name: name.into(),
            net,
            tree: None,
            routing: None,
            guides: None,
            units_per_micron: None,
            expect: Expect::default(),
            meta: None,
        }
    }
}

impl<K: Kind> Case<K> {
    /// The net in the plane: the case's own, or that of its routed wires.
    pub fn plane_net(&self) -> Option<&Net> {
        self.net.as_net().or_else(|| self.routing.as_ref()?.plane.as_ref())
    }

    /// A routed net as the problem that its metal is held to: its pins' shapes, among the same obstacles on all layers.
    /// `None` for any other case, and under path limits, which are about the points where the wires meet the pins.
    pub fn over_shapes(&self) -> Option<Case<LayeredNet>> {
        let (plane, routing) =
            self.net.as_net().filter(|net| !net.has_limits()).zip(self.routing.as_ref())?;
        let mut net = routing.shapes.as_ref()?.net.clone();
        if plane.has_obstacles() {
            // A pin that was moved out of an obstacle is also met where it went.
            let pins = net.pins().zip(plane.pins()).map(|(patches, &at)| {
                let hull = patches.iter().map(|patch| patch.rect).reduce(Rect::union);
                let is_moved = hull.is_some_and(|hull| !hull.meets(Rect::new(at, at)));
                patches
                    .iter()
                    .copied()
                    .chain(is_moved.then(|| Patch::at(Site { at, layer: patches[0].layer })))
            });
            let obstacles = plane
                .obstacles()
                .iter()
                .map(|it| LayeredObstacle { obstacle: it.clone(), layers: LayerSet::ALL });
            net = LayeredNet::new(net.stack().clone(), pins)
                .ok()?
                .with_obstacles(obstacles.collect())
                .ok()?
                .with_seams(plane.seams());
        }
        let routing = Some(Routing { plane: Some(plane.clone()), ..(**routing).clone() }.into());
        Some(Case {
            routing,
            guides: self.guides.clone(),
            meta: self.meta.clone(),
            units_per_micron: self.units_per_micron,
            ..Case::new(&self.name, net)
        })
    }
}

impl AnyCase {
    /// The name in reports.
    pub fn name(&self) -> &str {
        match self {
            Self::Net(Case { name, .. })
            | Self::Graph(Case { name, .. })
            | Self::Layered(Case { name, .. }) => name,
        }
    }

    /// The same, to be changed.
    pub fn name_mut(&mut self) -> &mut String {
        match self {
            Self::Net(Case { name, .. })
            | Self::Graph(Case { name, .. })
            | Self::Layered(Case { name, .. }) => name,
        }
    }

    /// The problem.
    pub fn view(&self) -> View<'_> {
        match self {
            Self::Net(case) => View::Net(&case.net),
            Self::Graph(case) => View::Graph(&case.net),
            Self::Layered(case) => View::Layered(&case.net),
        }
    }

    /// The case, if it is about a net in the plane.
    pub fn as_net(&self) -> Option<&Case> {
        if let Self::Net(case) = self { Some(case) } else { None }
    }

    /// The case of a net, or else why `taker`, which takes only those, refuses it.
    pub fn into_net(self, taker: &str) -> Result<Case, String> {
        match self {
            Self::Net(case) => Ok(case),
            _ => Err(self.refusal_by(taker)),
        }
    }

    /// Why `taker`, which needs pins in the plane, refuses a case of another kind.
    pub fn refusal_by(&self, taker: &str) -> String {
        let kind = if matches!(self, Self::Layered(_)) { "is a net on layers" } else { "is a graph" };
        format!("`{}` {kind}, but {taker} needs pins in the plane", self.name())
    }
}
