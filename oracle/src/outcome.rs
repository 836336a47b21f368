//! What a method has shown about a net. A time-out cannot be read as an optimum.

use hanan_checker::{Delays, LegalTree, graph, layered};
use hanan_model::{Kind, Length, Status};

use crate::drawing::Drawing;

/// A tree of any kind that passed the checker.
pub trait Legal: Clone {
    /// Its length, in steps.
    fn length(&self) -> Length;

    /// Itself, if it is a tree of a net.
    fn in_plane(&self) -> Option<&LegalTree> {
        None
    }

    /// Itself, if it is a tree of a graph.
    fn in_graph(&self) -> Option<&graph::LegalTree> {
        None
    }

    /// Itself, if it is a tree on layers.
    fn on_layers(&self) -> Option<&layered::LegalTree> {
        None
    }

    /// Its Elmore delays, if `net`, which it was checked against, has any.
    fn delays_in(&self, net: &impl Kind) -> Option<Delays> {
        let in_plane = self.in_plane().and_then(|tree| tree.delays(net.as_net()?));
        in_plane.or_else(|| layered::delays(net.as_layered()?, self.on_layers()?.segments()))
    }

    /// Its picture. A tree of a graph has none.
    fn drawing(&self) -> Option<Drawing> {
        let in_plane = self.in_plane().map(|tree| Drawing::Plane(tree.tree().clone()));
        in_plane.or_else(|| Some(Drawing::Layered(self.on_layers()?.segments().to_vec())))
    }
}

impl Legal for layered::LegalTree {
    fn length(&self) -> Length {
        self.length()
    }

    fn on_layers(&self) -> Option<&layered::LegalTree> {
        Some(self)
    }
}

impl Legal for LegalTree {
    fn length(&self) -> Length {
        self.length()
    }

    fn in_plane(&self) -> Option<&LegalTree> {
        Some(self)
    }
}

impl Legal for graph::LegalTree {
    fn length(&self) -> Length {
        self.length()
    }

    fn in_graph(&self) -> Option<&graph::LegalTree> {
        Some(self)
    }
}

/// The checked result of a method. Bounds hold within the net's [`Scope`](hanan_model::Scope).
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Outcome<T = LegalTree> {
    /// No tree is shorter.
    Optimal(T),
    /// The optimum lies between `lower` and the length of `best`.
    Bounded { best: T, lower: Length },
    /// A legal tree, with nothing proved about it.
    Heuristic(T),
    /// No legal tree exists.
    Infeasible { reason: String },
    /// No tree was found. If there is one, it is at least `lower` long.
    Undecided { lower: Length },
}

impl<T: Legal> Outcome<T> {
    /// The best tree found.
    pub fn tree(&self) -> Option<&T> {
        match self {
            Self::Optimal(tree) | Self::Bounded { best: tree, .. } | Self::Heuristic(tree) => Some(tree),
            Self::Infeasible { .. } | Self::Undecided { .. } => None,
        }
    }

    /// The length of the best tree found.
    pub fn length(&self) -> Option<Length> {
        self.tree().map(T::length)
    }

    /// The proved lower bound.
    pub fn lower(&self) -> Option<Length> {
        match self {
            Self::Optimal(tree) => Some(tree.length()),
            Self::Bounded { lower, .. } | Self::Undecided { lower } => Some(*lower),
            Self::Heuristic(_) | Self::Infeasible { .. } => None,
        }
    }

    /// Which kind of outcome this is.
    pub fn status(&self) -> Status {
        match self {
            Self::Optimal(_) => Status::Optimal,
            Self::Bounded { .. } => Status::Bounded,
            Self::Heuristic(_) => Status::Heuristic,
            Self::Infeasible { .. } => Status::Infeasible,
            Self::Undecided { .. } => Status::Failed,
        }
    }

    /// Whether the optimum, or the lack of a tree, is proved.
    pub fn is_decided(&self) -> bool {
        matches!(self, Self::Optimal(_) | Self::Infeasible { .. })
    }

    pub(crate) fn from_bounds(best: Option<T>, lower: Length) -> Self {
        match best {
            Some(best) if best.length() == lower => Self::Optimal(best),
            Some(best) => Self::Bounded { best, lower },
            None => Self::Undecided { lower },
        }
    }
}
