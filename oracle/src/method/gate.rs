//! The one gate through which every method's tree is checked.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hanan_checker::{check, graph, layered};
use hanan_model::{Answer, Graph, LayeredNet, Length, Net, Tree, View};

use super::row::{GraphAnswer, Method, MethodError};
use crate::{Legal, Outcome, Settings, bounds};

pub(crate) const TOO_FAR: &str = "its tree goes round an obstacle that is too far off to be held with the pins' digits; \
                       pass the net through `with_true_detours`";

/// The checked result of a method on a graph.
pub type GraphOutcome = Outcome<graph::LegalTree>;

/// The checked result of a method on a net on layers.
pub type LayeredOutcome = Outcome<layered::LegalTree>;

impl Method {
    /// Checks what `answer` gives, unless the row or a glance at the net rules a run out.
    pub(crate) fn gate(&self, net: &Net, answer: impl FnOnce() -> Answer) -> Result<Outcome, MethodError> {
        if let Some(reason) = self.refusal(net) {
            return Err(MethodError::Unsupported(reason));
        }
        if let Some(reason) = bounds::plainly_infeasible(net) {
            return Ok(Outcome::Infeasible { reason });
        }
        self.checked(caught(answer)?, |wires| {
            let tree = check(net, Tree::Wires(wires)).into_legal().map_err(MethodError::Illegal)?;
            let too_far = || MethodError::Unsupported(format!("{}: {TOO_FAR}", self.name));
            net.is_true_for(tree.tree()).then_some(tree).ok_or_else(too_far)
        })
    }

    /// Runs it on a net on layers and checks its tree, unless the row rules that out.
    pub(crate) fn gate_layered(
        &self,
        net: &LayeredNet,
        settings: &Settings,
    ) -> Result<LayeredOutcome, MethodError> {
        let Self { name, max_pins, .. } = *self;
        let run =
            self.on_layers.ok_or_else(|| MethodError::Unsupported(format!("{name} cannot honour layers")))?;
        if net.pins().len() > max_pins {
            return Err(MethodError::Unsupported(format!("{name} takes at most {max_pins} pins")));
        }
        self.checked(caught(|| run(net, settings))?, |segments| {
            layered::check(net, &segments).into_legal().map_err(MethodError::Illegal)
        })
    }

    fn checked<W, T: Legal>(
        &self,
        answer: Answer<W>,
        check: impl FnOnce(Vec<W>) -> Result<T, MethodError>,
    ) -> Result<Outcome<T>, MethodError> {
        match answer {
            Answer::Unsupported(reason) => Err(MethodError::Unsupported(format!("{}: {reason}", self.name))),
            Answer::Infeasible(reason) => Ok(Outcome::Infeasible { reason }),
            Answer::NoTree { lower } => {
                Ok(Outcome::Undecided { lower: if self.is_exact { lower } else { 0 } })
            }
            Answer::Tree { wires, lower } if self.is_exact => bounded_by(Some(check(wires)?), lower),
            Answer::Tree { wires, .. } => check(wires).map(Outcome::Heuristic),
        }
    }

    /// Runs it on a graph and checks its tree, unless the row rules that out or the graph has no tree.
    pub(crate) fn gate_graph(&self, graph: &Graph, settings: &Settings) -> Result<GraphOutcome, MethodError> {
        let Self { name, max_pins, .. } = *self;
        let run =
            self.on_graph.ok_or_else(|| MethodError::Unsupported(format!("{name} cannot take a graph")))?;
        if graph.terminals().len() > max_pins {
            return Err(MethodError::Unsupported(format!("{name} takes at most {max_pins} terminals")));
        } else if let Some(reason) = bounds::why_infeasible(View::Graph(graph)) {
            return Ok(Outcome::Infeasible { reason });
        }
        let GraphAnswer { edges, lower } = caught(|| run(graph, settings))?
            .map_err(|reason| MethodError::Unsupported(format!("{name}: {reason}")))?;
        let tree = graph::check(graph, &edges).into_legal().map_err(MethodError::Illegal)?;
        if self.is_exact { bounded_by(Some(tree), lower) } else { Ok(Outcome::Heuristic(tree)) }
    }
}

pub(crate) fn caught<T>(run: impl FnOnce() -> T) -> Result<T, MethodError> {
    catch_unwind(AssertUnwindSafe(run)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        MethodError::Crashed(text.unwrap_or("no message").to_owned())
    })
}

pub(crate) fn bounded_by<T: Legal>(best: Option<T>, lower: Length) -> Result<Outcome<T>, MethodError> {
    match best.as_ref().map(T::length) {
        Some(length) if length < lower => Err(MethodError::FalseBound { lower, length }),
        _ => Ok(Outcome::from_bounds(best, lower)),
    }
}
