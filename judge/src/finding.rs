//! Faults and warnings, as reports give them.

use hanan_checker::{Fault, Warning};
use hanan_model::{Decimal, FaultKind, Kind, Point};
use serde::Serialize;

/// The name in reports of a case's only tree.
pub const GIVEN: &str = "given";

/// A fault or a warning.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its name, such as `open` or `dangling`.
    pub kind: &'static str,
    /// Whose tree it is in. `None` if it is in the case itself.
    pub method: Option<String>,
    /// A sentence.
    pub message: String,
    /// The place, if it has one.
    pub at: Option<[Decimal; 2]>,
    /// On layers, that of the place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<u32>,
    /// Of a short, the other net.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<String>,
}

impl Finding {
    /// A fault with no place.
    pub fn fault(kind: FaultKind, method: Option<&str>, message: String) -> Self {
        Self::warning(kind.name(), method, message)
    }

    /// A warning with no place.
    pub fn warning(kind: &'static str, method: Option<&str>, message: String) -> Self {
        Self { kind, method: method.map(str::to_owned), message, at: None, layer: None, other: None }
    }

    /// A fault that the checker found in a tree of `net`.
    pub fn of_fault(net: &impl Kind, method: &str, fault: Fault) -> Self {
        let at = fault.at.and_then(|at| place(net, at));
        Self {
            at,
            layer: fault.layer,
            other: fault.other,
            ..Self::fault(fault.kind, Some(method), fault.message)
        }
    }

    pub(crate) fn of_warning(net: &impl Kind, method: &str, warning: Warning) -> Self {
        Self {
            at: place(net, warning.at),
            layer: warning.layer,
            ..Self::warning(warning.kind.name(), Some(method), warning.message)
        }
    }
}

fn place(net: &impl Kind, at: Point) -> Option<[Decimal; 2]> {
    net.as_net().map(|net| net.place(at)).or_else(|| Some(net.as_layered()?.place(at)))
}
