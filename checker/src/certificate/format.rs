//! The certificate, field for field as it stands in its JSON file. `docs/certificate-format.md` specifies it.
//! Every number is an integer, in the net's steps.

use hanan_model::{Blocks, Coord, Length, Net, Obstacle, Point, Polygon, Rect, Seams, Units};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::cuts::CutProof;
use super::error::{Checked, bad, require};

/// The newest version of the format. It adds the proofs by cuts and over screened trees, and the rules for ties, to version 1.
pub const VERSION: u32 = 2;

/// Reads a certificate's file. One of an unknown version is refused as that, whatever else it has.
pub(super) fn read<T: DeserializeOwned>(text: &[u8]) -> Checked<T> {
    #[derive(Deserialize)]
    struct Header {
        hanan_certificate: u32,
    }
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    serde_json::from_slice(text).or_else(|cause| {
        serde_json::from_slice(text)
            .map_or(Ok(()), |header: Header| check_version(header.hanan_certificate))?;
        Err(bad(format!("it is not a certificate: {cause}")))
    })
}

pub(super) fn check_version(version: u32) -> Checked<()> {
    let message = format!("its format has version {version}, and this program reads versions 1 to {VERSION}");
    require((1..=VERSION).contains(&version), &message)
}

/// A tree for a net, and a proof of a lower bound. Nothing in it is believed until it is checked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// The version of the format.
    pub hanan_certificate: u32,
    /// The case's name.
    pub name: String,
    /// The net that it is for.
    pub problem: NetCopy,
    /// What it claims.
    pub status: Conclusion,
    /// The trees that the bound covers: see [`Certificate::scope_of`].
    pub scope: String,
    /// The tree's length.
    pub length: Option<Length>,
    /// What the proof gives, or the tree's length if that is less. `None` if there is no tree at all.
    pub lower: Option<Length>,
    /// The tree, as `[x1, y1, x2, y2]`.
    pub wires: Option<Vec<[Coord; 4]>>,
    /// Why no tree is under `lower`.
    pub proof: Proof,
}

/// What a certificate claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Conclusion {
    /// The tree meets the bound.
    Optimal,
    /// The tree, if there is one, is over the bound.
    Bounded,
    /// There is no legal tree.
    Infeasible,
}

impl Conclusion {
    /// The claim that goes with a tree's length and a bound.
    pub fn of(length: Option<Length>, lower: Option<Length>) -> Self {
        match lower {
            None => Self::Infeasible,
            Some(_) if lower == length => Self::Optimal,
            Some(_) => Self::Bounded,
        }
    }

    /// Checks that this claim and the `claimed` bound are what a tree's length and a proved bound give.
    pub(super) fn check(
        self,
        length: Option<Length>,
        claimed: Option<Length>,
        proved: Option<Length>,
    ) -> Checked<()> {
        require(proved.is_some() || length.is_none(), "it has a tree, and a proof that there is none")?;
        let lower = proved.map(|proved| length.map_or(proved, |length| proved.min(length)));
        let describe = |bound: Option<Length>| {
            bound.map_or("that there is no tree".into(), |b| format!("a bound of {b}"))
        };
        require(
            claimed == lower,
            &format!("it claims {}, but proves {}", describe(claimed), describe(lower)),
        )?;
        require(self == Self::of(length, lower), "`status` does not follow from `length` and `lower`")
    }
}

/// A copy of the net. It is compared with the case, and never used in its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NetCopy {
    places: u32,
    pins: Vec<[Coord; 2]>,
    source: usize,
    max_path: Vec<(usize, Length)>,
    obstacles: Vec<(String, Vec<[Coord; 2]>)>,
    closed_seams: bool,
}

impl NetCopy {
    /// The copy of `net`.
    pub fn of(net: &Net) -> Self {
        let name = |blocks| match blocks {
            Blocks::All => "all",
            Blocks::Horizontal => "horizontal",
            Blocks::Vertical => "vertical",
        };
        let outlines = net
            .obstacles()
            .iter()
            .map(|o| (name(o.blocks).into(), o.corners().map(|p| [p.x, p.y]).collect()));
        Self {
            places: net.units().places(),
            pins: net.pins().iter().map(|pin| [pin.x, pin.y]).collect(),
            source: net.source(),
            max_path: (0..net.pins().len()).filter_map(|pin| Some((pin, net.limit(pin)?))).collect(),
            obstacles: outlines.collect(),
            closed_seams: net.seams() == Seams::Closed,
        }
    }

    /// The net that it is a copy of, if it is one.
    pub fn net(&self) -> Option<Net> {
        let points = |points: &[[Coord; 2]]| Vec::from_iter(points.iter().map(|&[x, y]| Point::new(x, y)));
        let obstacle = |(name, corners): &(String, Vec<[Coord; 2]>)| {
            let (blocks, corners) = (Blocks::NAMES.iter().find(|known| known.0 == name)?.1, points(corners));
            let rect = Rect::around(corners.iter().copied()).filter(|rect| rect.corners()[..] == corners);
            Some(
                rect.map(Obstacle::rect)
                    .or_else(|| Polygon::new(corners).ok().map(Obstacle::polygon))?
                    .blocking(blocks),
            )
        };
        let mut limits = vec![None; self.pins.len()];
        for &(pin, limit) in &self.max_path {
            *limits.get_mut(pin)? = Some(limit);
        }
        let net =
            Net::new(points(&self.pins)).ok()?.with_source(self.source).ok()?.with_limits(limits).ok()?;
        let net = net.with_obstacles(self.obstacles.iter().map(obstacle).collect::<Option<_>>()?).ok()?;
        let seams = if self.closed_seams { Seams::Closed } else { Seams::Open };
        (self.places <= Units::MAX_PLACES)
            .then(|| net.with_seams(seams).with_units(Units::new(self.places, None)))
    }
}

/// A proof of a lower bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Proof {
    /// No tree is under the half-perimeter of the pins.
    HalfPerimeter,
    /// A pin is inside an obstacle that blocks all wires.
    BuriedPin,
    /// The pin with this index is farther from the source than its limit.
    DistantPin(usize),
    /// Branches on arcs of the Hanan grid, each `[x1, y1, x2, y2]` and pointing away from the source.
    Grid(Vec<Step<[Coord; 4], GridLeaf>>),
    /// Branches on full Steiner trees, each given by the sorted ranks of its pins. For plain nets.
    FullTrees(Vec<Step<Vec<usize>, Subtours>>),
    /// The same over the screened trees, with more rows.
    ScreenedTrees {
        /// Each may be made of earlier ones.
        rows: Vec<Row>,
        /// Their leaves may put weights on those rows.
        steps: Vec<Step<Vec<usize>, Subtours>>,
    },
    /// A proof by cuts on the Hanan grid.
    HananGraph(CutProof),
    /// A proof by cuts on the escape graph.
    EscapeGraph(CutProof),
}

impl Proof {
    /// The first version of the format that has this kind of proof. A file is written in that one.
    pub fn version(&self) -> u32 {
        let has_ties = |step: &Step<_, Subtours>| matches!(step, Step::Leaf(leaf) if leaf.under.is_some());
        match self {
            Self::HananGraph(_) | Self::EscapeGraph(_) | Self::ScreenedTrees { .. } => 2,
            Self::FullTrees(steps) if steps.iter().any(has_ties) => 2,
            _ => 1,
        }
    }
}

/// A node of a branching tree, which is listed in preorder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step<Choice, Leaf> {
    /// First come the trees that have this, and then those that lack it.
    Branch(Choice),
    /// A bound on the trees that the branches above have left.
    Leaf(Leaf),
}

/// A leaf of a grid proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum GridLeaf {
    /// The arcs that are left hold no path to the pin with this index that keeps its limit.
    Unreachable(usize),
    /// Multipliers on flows from the source.
    Flows {
        /// The denominator of the multipliers.
        scale: i128,
        /// At most one for each pin, by rising index.
        flows: Vec<Flow>,
    },
}

/// The multipliers on the flow to one pin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    /// The pin's index.
    pub pin: usize,
    /// The multiplier on its path limit.
    pub price: i128,
    /// A potential for each vertex, by x and then y, as runs of `[count, value]`.
    pub potentials: Vec<(usize, i128)>,
}

/// A leaf of a proof over full Steiner trees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtours {
    /// The denominator of the multipliers.
    pub scale: i128,
    /// The multiplier, of either sign, on the row that counts all the joins.
    pub joins: i128,
    /// The multipliers on the rows that forbid loops.
    pub sets: Vec<Subtour>,
    /// The multipliers on rows of the proof, each after the row's index.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<(usize, i128)>,
    /// If given, the bound is raised toward this length by what the shorter trees have in common.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub under: Option<Length>,
    /// If given with `under`, those trees are searched instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
}

/// A search through the trees that a leaf leaves, pin by pin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sweep {
    /// The rank of each pin, once.
    pub order: Vec<usize>,
    /// So many of the leaf's first sets cut the search short.
    pub sets: usize,
}

/// The multiplier on the row that forbids a loop within a set of pins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtour {
    /// The multiplier.
    pub weight: i128,
    /// Sorted ranks among the distinct pins.
    pub pins: Vec<usize>,
    /// Whether the set is all the pins but these.
    pub is_complement: bool,
}

/// An inequality that holds for every way to join the pins by full trees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Row {
    /// The one that forbids a loop within a set of pins. A complement's is taken less the count of all joins.
    Set {
        /// As in a [`Subtour`].
        pins: Vec<usize>,
        /// Likewise.
        is_complement: bool,
    },
    /// A sum of earlier ones, divided and rounded down.
    Rounded {
        /// Not zero.
        divisor: u32,
        /// The index of each, and its multiple.
        parts: Vec<(usize, u32)>,
        /// The trees whose coefficients are rounded up.
        raised: Vec<Vec<usize>>,
    },
}
