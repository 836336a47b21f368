//! The certificate of a net on layers.

use hanan_model::layered::{LayerIndex, LayeredNet, Segment, Site};
use hanan_model::{Coord, Length};
use serde::{Deserialize, Serialize};

use super::error::{BadCertificate, bad, require};
use super::format::{Conclusion, read};
use super::stacked::LayeredProof;
use crate::layered::{self, LegalTree};

/// The first version of the format that has layers. A file is written in that one.
const FIRST_VERSION: u32 = 2;

type Ends = (Coord, Coord, LayerIndex, Coord, Coord, LayerIndex);

/// A tree for a net on layers, and a proof of a lower bound. Nothing in it is believed until it is checked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LayeredCertificate {
    /// The version of the format.
    pub hanan_certificate: u32,
    /// The case's name.
    pub name: String,
    /// What it claims.
    pub status: Conclusion,
    /// The tree's cost.
    pub length: Option<Length>,
    /// What the proof gives, or the tree's cost if that is less. `None` if there is no tree at all.
    pub lower: Option<Length>,
    /// The tree, as `[x1, y1, layer1, x2, y2, layer2]`.
    pub segments: Option<Vec<Ends>>,
    /// Why no tree is under `lower`.
    pub proof: LayeredProof,
}

impl LayeredCertificate {
    /// It claims what the proof claims, which is still to be checked.
    pub fn new(name: &str, tree: Option<&LegalTree>, proof: LayeredProof) -> Self {
        let ends = |&Segment { a, b }: &Segment| (a.at.x, a.at.y, a.layer, b.at.x, b.at.y, b.layer);
        let (length, segments) =
            (tree.map(LegalTree::length), tree.map(|tree| tree.segments().iter().map(ends).collect()));
        let lower = proof.claim().map(|bound| bound.min(length.unwrap_or(bound)));
        let status = Conclusion::of(length, lower);
        Self { hanan_certificate: FIRST_VERSION, name: name.into(), status, length, lower, segments, proof }
    }

    /// Reads the text of a certificate's file.
    pub fn from_json(text: &[u8]) -> Result<Self, BadCertificate> {
        read(text)
    }

    /// Checks that this is for the case with this name and net, that its tree is legal, and that its proof gives `lower`.
    /// Gives that tree.
    pub fn check(&self, name: &str, net: &LayeredNet) -> Result<Option<LegalTree>, BadCertificate> {
        require(
            self.hanan_certificate == FIRST_VERSION,
            "the certificate of a net on layers must have version 2",
        )?;
        require(self.name == name, "it is for a case with another name")?;
        let segment = |&(x1, y1, low, x2, y2, high): &Ends| {
            Segment::new(Site::new(x1, y1, low), Site::new(x2, y2, high))
        };
        let legal =
            |ends: &Vec<Ends>| layered::check(net, &Vec::from_iter(ends.iter().map(segment))).into_legal();
        let tree = self.segments.as_ref().map(legal).transpose();
        let tree = tree.map_err(|faults| bad(format!("its tree is illegal: {}", faults[0].message)))?;
        let length = tree.as_ref().map(LegalTree::length);
        require(self.length == length, "`length` is not the length of its tree")?;
        self.status.check(length, self.lower, self.proof.lower_bound(net)?).map(|()| tree)
    }
}
