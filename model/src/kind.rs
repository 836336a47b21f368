//! The kinds of problem that a case can be about.
//!
//! Code that suits every kind is generic in [`Kind`]. Where the kinds differ it matches on a [`View`], so the compiler
//! lists the places that a new kind must fill. Code that takes a [`Net`] can never be handed anything else.

use crate::{Amount, Graph, LayeredNet, Net, Units};

/// A problem of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'a> {
    /// Pins in the plane.
    Net(&'a Net),
    /// Terminals in a graph.
    Graph(&'a Graph),
    /// Pins on a stack of layers.
    Layered(&'a LayeredNet),
}

/// What every kind of problem has.
pub trait Kind {
    /// Which kind it is.
    fn view(&self) -> View<'_>;

    /// The net, if it is one in the plane.
    fn as_net(&self) -> Option<&Net> {
        if let View::Net(net) = self.view() { Some(net) } else { None }
    }

    /// The net, if it is one on layers.
    fn as_layered(&self) -> Option<&LayeredNet> {
        if let View::Layered(net) = self.view() { Some(net) } else { None }
    }

    /// The number of pins or terminals.
    fn degree(&self) -> usize {
        match self.view() {
            View::Net(net) => net.pins().len(),
            View::Graph(graph) => graph.terminals().len(),
            View::Layered(net) => net.pins().len(),
        }
    }

    /// The link between its lengths and the numbers in its file.
    fn units(&self) -> Units {
        match self.view() {
            View::Net(net) => net.units(),
            View::Graph(graph) => graph.units(),
            View::Layered(net) => net.stack().cost_units(),
        }
    }

    /// Whether it is held to the capacities of a global routing.
    fn keeps_capacity(&self) -> bool {
        self.as_layered().is_some_and(|net| net.room().is_some())
    }

    /// The limit on each pin's delay.
    fn max_delay(&self) -> Option<&Amount> {
        self.as_net()?.max_delay()
    }

    /// Whether any path is limited.
    fn has_limits(&self) -> bool {
        self.as_net().is_some_and(Net::has_limits)
    }
}

impl Kind for Net {
    fn view(&self) -> View<'_> {
        View::Net(self)
    }
}

impl Kind for Graph {
    fn view(&self) -> View<'_> {
        View::Graph(self)
    }
}

impl Kind for LayeredNet {
    fn view(&self) -> View<'_> {
        View::Layered(self)
    }
}

impl Kind for View<'_> {
    fn view(&self) -> View<'_> {
        *self
    }
}
