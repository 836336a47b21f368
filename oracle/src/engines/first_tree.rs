//! The tree that a fast engine sets out to beat.

use hanan_model::Net;

use crate::{Answer, Method, Outcome, Scope, Settings};

/// The best heuristic's tree, if the checker passes it and it is on the grid.
pub(super) fn refined_tree(net: &Net, settings: &Settings) -> Answer {
    let accuracy = net.has_limits().then_some(1);
    let settings = Settings { deadline: settings.deadline.clone(), accuracy, ..Settings::default() };
    let outcome = Method::named("refined").and_then(|refined| refined.solve_alone(net, &settings).ok());
    match outcome {
        Some(Outcome::Heuristic(legal)) if !net.has_limits() || Scope::HananGrid.holds(net, legal.tree()) => {
            Answer::Tree { wires: legal.tree().lines().collect(), lower: 0 }
        }
        _ => Answer::NoTree { lower: 0 },
    }
}
