//! Makes the certificates that `hanan_checker::certificate` checks. Nothing here is trusted.
//!
//! A grid proof writes down the search of `ilp`, which needs HiGHS. So this is not in `hanan-engines`.

mod grid_proof;

use hanan_checker::LegalTree;
use hanan_checker::certificate::{
    BadCertificate, Certificate, Certified, Conclusion, NetCopy, Proof, Stretches, graph_of,
};
use hanan_engines::{Budget, graph, prove_by_full_trees};
use hanan_model::{Case, Deadline, Decimal, Length, MAX_LENGTH, Net, Scope};

use crate::{Legal, Solvable};

/// Which theorems a proof may rest on.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case", parse_err_ty = String, parse_err_fn = crate::unknown_name::<Self>)]
#[non_exhaustive]
pub enum ProofKind {
    /// A proof on the Hanan grid for a small net. A larger one gets one over full trees or on the escape graph, which is far quicker.
    #[default]
    Auto,
    /// Hanan's theorem alone.
    Grid,
    /// Hwang's theorem too. A net with obstacles or limits gets what `Auto` gives.
    FullTrees,
}

/// What a checked certificate adds to a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Certification {
    /// Whether it proves that the tree is optimal, or that there is none.
    pub certified: bool,
    /// The bound that it proves.
    pub certified_lower: Option<Decimal>,
}

impl Certification {
    /// The fields for what the checker found, in the net's unit.
    pub fn of(net: &Net, certified: &Certified) -> Self {
        Self {
            certified: certified.conclusion() != Conclusion::Bounded,
            certified_lower: certified.lower.map(|lower| net.units().decimal(lower)),
        }
    }
}

/// What a checked certificate of any kind proves.
pub(crate) struct Proven<K: Solvable> {
    /// What it is about: the case's own problem, or another rounding of it.
    pub net: K,
    pub tree: Option<K::Tree>,
    /// `None` if there is no tree.
    pub lower: Option<Length>,
}

impl<K: Solvable> Proven<K> {
    pub fn conclusion(&self) -> Conclusion {
        Conclusion::of(self.tree.as_ref().map(Legal::length), self.lower)
    }

    /// The tree's length, in the input's unit.
    pub fn upper(&self) -> Option<Decimal> {
        self.tree.as_ref().map(|tree| self.net.units().decimal(tree.length()))
    }

    pub fn certification(&self) -> Certification {
        let certified_lower = self.lower.map(|lower| self.net.units().decimal(lower));
        Certification { certified: self.conclusion() != Conclusion::Bounded, certified_lower }
    }
}

/// Up to this many pins a grid proof takes milliseconds, so it is worth resting on less.
const SMALL_NET_PINS: usize = 9;
/// The same holds among obstacles, up to this many crossings of the Hanan grid.
const SMALL_GRID: usize = 1000;
/// Past this many, a proof on the whole grid takes over a gigabyte.
const MAX_GRID: usize = 1_000_000;

/// A certificate for `tree`, the best one known for the case, or for the lack of one.
///
/// Its claim is whatever the checker's own arithmetic gives. So a tree that is not optimal, a deadline
/// that passes and a net that is too large all give a true lower bound under the tree's length. Under path limits
/// a proof covers only the Hanan grid, so a tree that leaves it is left out.
///
/// ```
/// use hanan_checker::certificate::Conclusion;
/// use hanan_model::{Case, Deadline, Net, Point};
/// use hanan_oracle::{Method, ProofKind, Settings, certify};
///
/// let case = Case::new("square", Net::new([(0, 0), (4, 0), (0, 5), (4, 5)].map(Point::from).to_vec())?);
/// let outcome = Method::named("exact").unwrap().solve(&case.net, &Settings::default())?;
/// let certificate = certify(&case, outcome.tree(), ProofKind::Auto, &Deadline::never())?;
/// assert_eq!((certificate.status, certificate.check(&case)?.lower), (Conclusion::Optimal, Some(13)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Only through a bug: the checker refuses the proof.
pub fn certify(
    case: &Case,
    tree: Option<&LegalTree>,
    kind: ProofKind,
    deadline: &Deadline,
) -> Result<Certificate, BadCertificate> {
    let net = &case.net;
    // The checker refuses a certificate for a net with a limit on delay, and its trees are not wires.
    let tree = tree.filter(|_| net.max_delay().is_none());
    let tree = tree.filter(|tree| !net.has_limits() || Scope::HananGrid.holds(net, tree.tree()));
    let length = tree.map(LegalTree::length);
    let mut proof = prove(net, tree, kind, deadline);
    let mut lower = proof.lower_bound(net)?;
    if lower.is_some_and(|lower| lower < net.bounds().half_perimeter()) {
        (proof, lower) = (Proof::HalfPerimeter, Some(net.bounds().half_perimeter()));
    }
    let lower = lower.map(|lower| lower.min(length.unwrap_or(Length::MAX)));
    Ok(Certificate {
        hanan_certificate: proof.version(),
        name: case.name.clone(),
        problem: NetCopy::of(net),
        status: Conclusion::of(length, lower),
        scope: Certificate::scope_of(net).into(),
        length,
        lower,
        wires: tree
            .map(|tree| tree.tree().lines().map(|wire| [wire.a.x, wire.a.y, wire.b.x, wire.b.y]).collect()),
        proof,
    })
}

fn prove(net: &Net, tree: Option<&LegalTree>, kind: ProofKind, deadline: &Deadline) -> Proof {
    if tree.is_some_and(|tree| tree.length() == net.bounds().half_perimeter()) {
        return Proof::HalfPerimeter;
    }
    let mut without_search =
        std::iter::once(Proof::BuriedPin).chain((0..net.pins().len()).map(Proof::DistantPin));
    if tree.is_none()
        && let Some(proof) = without_search.find(|proof| proof.lower_bound(net).is_ok())
    {
        return proof;
    }
    let pin_count = net.distinct_pins().len();
    let wants_full_trees =
        kind == ProofKind::FullTrees || (kind == ProofKind::Auto && pin_count > SMALL_NET_PINS);
    let upper = tree.map_or(MAX_LENGTH, LegalTree::length);
    if wants_full_trees && let Some(proof) = prove_by_full_trees(net, upper, deadline) {
        return proof;
    }
    let proof = match net.has_limits() {
        true => grid_proof::prove(net, tree, deadline).map(Proof::Grid),
        false => by_cuts(net, tree.map(LegalTree::length), kind, deadline),
    };
    proof.unwrap_or(Proof::HalfPerimeter)
}

/// `None` if the grid is too large, or there is no time to start.
fn by_cuts(net: &Net, length: Option<Length>, kind: ProofKind, deadline: &Deadline) -> Option<Proof> {
    let (xs, ys) = net.grid_lines();
    let crossings = xs.len().saturating_mul(ys.len());
    let escapes = kind != ProofKind::Grid && net.has_obstacles() && crossings > SMALL_GRID;
    (!deadline.has_passed() && (escapes || crossings <= MAX_GRID)).then_some(())?;
    let graph = graph_of(net, if escapes { Stretches::Escape } else { Stretches::Hanan }).ok()?;
    let proof = graph::prove(&graph, length, &Budget { deadline: deadline.clone(), ..Budget::default() });
    Some(if escapes { Proof::EscapeGraph(proof) } else { Proof::HananGraph(proof) })
}
