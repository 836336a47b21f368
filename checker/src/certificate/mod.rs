//! Checks proofs of optimality, in integers. `docs/certificate-format.md` has the format and the argument.
//!
//! A proof is a branching tree with multipliers at each leaf. All that they multiply is rebuilt from the
//! net, and the bound holds whatever they are: a wrong multiplier can only weaken it.

mod branching;
mod cuts;
#[cfg(test)]
mod cuts_tests;
mod error;
mod format;
mod full_trees;
mod grid;
mod lowering;
mod of_graph;
mod of_layered;
mod rows;
mod screen;
mod stacked;
mod subtours;
mod under;

use hanan_model::{Case, Deadline, Length, Net, Point, Tree, Wire};

pub use cuts::{CutProof, CutStep, Moat};
pub use error::BadCertificate;
use error::{Checked, bad, require};
use format::check_version;
pub use format::{
    Certificate, Conclusion, Flow, GridLeaf, NetCopy, Proof, Row, Step, Subtour, Subtours, Sweep, VERSION,
};
pub use full_trees::{FullTree, full_trees, screened_trees};
pub use lowering::{MAX_VERTICES, Stretches, graph_of};
pub use of_graph::{GraphCertificate, GraphCertified};
pub use of_layered::LayeredCertificate;
pub use rows::MAX_ROUNDED_ENTRIES;
pub use stacked::{LayeredProof, MAX_SITES};

use crate::LegalTree;

/// What a certificate proves. Under path limits, `lower` holds for the trees on the Hanan grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// The certificate's tree.
    pub tree: Option<LegalTree>,
    /// No tree is shorter. `None` if no legal tree exists.
    pub lower: Option<Length>,
}

impl Certified {
    /// Whether the tree is optimal, there is none, or there are only bounds.
    pub fn conclusion(&self) -> Conclusion {
        Conclusion::of(self.tree.as_ref().map(LegalTree::length), self.lower)
    }
}

impl Certificate {
    /// `hanan-grid` under path limits, where a tree off the grid may be shorter, and otherwise `plane`.
    pub fn scope_of(net: &Net) -> &'static str {
        if net.has_limits() { "hanan-grid" } else { "plane" }
    }

    /// Reads the text of a certificate's file.
    pub fn from_json(text: &[u8]) -> Result<Self, BadCertificate> {
        format::read(text).and_then(|read: Self| check_version(read.hanan_certificate).map(|()| read))
    }

    /// Checks that this is a certificate for `case`, that its tree is legal, and that its proof gives its bound.
    pub fn check(&self, case: &Case) -> Result<Certified, BadCertificate> {
        check_version(self.hanan_certificate)?;
        require(self.proof.version() <= self.hanan_certificate, "its version has no such proof")?;
        require(self.name == case.name, "it is for a case with another name")?;
        require(self.problem == NetCopy::of(&case.net), "it is for another net")?;
        require(case.net.max_delay().is_none(), "a certificate says nothing of `max_delay`")?;
        require(self.scope == Self::scope_of(&case.net), "`scope` is not that of the proof")?;
        let tree = self.wires.as_deref().map(|wires| legal_tree(&case.net, wires)).transpose()?;
        let length = tree.as_ref().map(LegalTree::length);
        require(self.length == length, "`length` is not the length of its tree")?;

        self.status.check(length, self.lower, self.proof.lower_bound(&case.net)?)?;
        Ok(Certified { tree, lower: self.lower })
    }
}

impl Proof {
    /// The bound that this proves for `net`, or `None` if it proves that there is no legal tree.
    pub fn lower_bound(&self, net: &Net) -> Result<Option<Length>, BadCertificate> {
        match self {
            Self::HalfPerimeter => Ok(Some(net.bounds().half_perimeter())),
            Self::BuriedPin => {
                require(net.buried_pin().is_some(), "no pin is inside an obstacle").map(|()| None)
            }
            Self::DistantPin(pin) => {
                let is_distant = net
                    .limit(*pin)
                    .is_some_and(|limit| limit < net.source_point().distance(net.pins()[*pin]));
                require(is_distant, "that pin is not farther than its limit").map(|()| None)
            }
            Self::Grid(steps) => grid::lower_bound(net, steps),
            Self::FullTrees(steps) => {
                subtours::lower_bound(net, &full_trees(net, &Deadline::never())?, &[], steps)
            }
            Self::ScreenedTrees { rows, steps } => {
                subtours::lower_bound(net, &screened_trees(net, &Deadline::never())?, rows, steps)
            }
            Self::HananGraph(proof) => proof.lower_bound(&graph_of(net, Stretches::Hanan)?),
            Self::EscapeGraph(proof) => proof.lower_bound(&graph_of(net, Stretches::Escape)?),
        }
    }
}

fn legal_tree(net: &Net, wires: &[[i64; 4]]) -> Checked<LegalTree> {
    let (xs, ys) = net.grid_lines();
    let is_on_grid = |&[x1, y1, x2, y2]: &[i64; 4]| {
        if x1 == x2 { y1 == y2 || xs.binary_search(&x1).is_ok() } else { ys.binary_search(&y1).is_ok() }
    };
    require(
        !net.has_limits() || wires.iter().all(is_on_grid),
        "its tree leaves the Hanan grid, which is its scope",
    )?;
    let wires =
        wires.iter().map(|&[x1, y1, x2, y2]| Wire::new(Point::new(x1, y1), Point::new(x2, y2))).collect();
    crate::check(net, Tree::Wires(wires))
        .into_legal()
        .map_err(|faults| bad(format!("its tree is illegal: {}", faults[0].message)))
}
