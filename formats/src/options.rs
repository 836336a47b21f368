//! The choices that a caller has.

use std::path::PathBuf;

use crate::costs::Costs;
use crate::format::Format;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be found from the extension and the content.
    pub format: Option<Format>,
    /// Skip JSON fields that the format does not have, and the columns of a table that would be refused.
    pub ignore_unknown: bool,
    /// A table's columns for x and y, or for the net, x and y: each a heading, or a number from 1.
    pub columns: Vec<String>,
    /// Map the pins of a global routing file to their tiles, each tile once.
    pub tiles: bool,
    /// Take an STP graph for the points of its terminals, without its edges.
    pub points: bool,
    /// The libraries of a DEF. With none, the LEF files beside it are taken.
    pub lef: Vec<PathBuf>,
    /// Take a DEF's blockages and macros as obstacles.
    pub obstacles: bool,
    /// The routing layers that count for `obstacles`: names, or ranges such as `m2-m5`. With none, all do.
    pub layers: Vec<String>,
    /// Read a DEF's wires into [`Case::routing`], and put each pin where they meet it.
    pub routed: bool,
    /// Read a `.gr` file or a DEF as a global router does: as nets on layers, in a grid of cells.
    pub layered: bool,
    /// The size of a DEF's cells, in place of its `GCELLGRID`. It implies `layered`.
    pub gcell: Option<i64>,
    /// Give a DEF's cells capacities, from its free tracks.
    pub counts_tracks: bool,
    /// The capacities of a `.net` file of ISPD 2024. With none, the `.cap` file beside it is taken.
    pub cap: Option<PathBuf>,
    /// Read this file into the [`Case::guides`](hanan_model::Case::guides) of a DEF's nets.
    pub guides: Option<PathBuf>,
    /// Other costs for a design on layers.
    pub costs: Costs,
    /// The resistance and the capacitance of a unit of wire, for SALT's nets where their file does not give them.
    pub wire: [Option<hanan_model::Decimal>; 2],
}

impl ReadOptions {
    /// Why these options cannot all be honoured, if that is so.
    pub(crate) fn conflict(&self) -> Option<&'static str> {
        let conflicts = [
            (!self.obstacles && !self.layers.is_empty(), "layers count only for obstacles; give both"),
            (self.gcell.is_some_and(|size| size <= 0), "--gcell must be above zero"),
            (
                self.has_cells() && (self.routed || self.obstacles || self.guides.is_some()),
                "global routes are judged in cells, and so without --routed, --obstacles and --guides",
            ),
        ];
        conflicts.into_iter().find(|(holds, _)| *holds).map(|(_, conflict)| conflict)
    }

    /// Whether all the metal of a DEF counts, and not just its pins.
    pub(crate) fn is_physical(&self) -> bool {
        self.routed || self.obstacles || self.counts_tracks
    }

    /// Whether a design is read in cells.
    pub(crate) fn has_cells(&self) -> bool {
        self.layered || self.gcell.is_some()
    }

    /// Why a file of this format cannot be read so, if an option asks for a problem that it does not have.
    pub(crate) fn misfit(&self, format: Format) -> Option<&'static str> {
        let is_design = matches!(format, Format::Gr | Format::Def);
        let has_layers = format == Format::Ispd24 || is_design && (self.has_cells() || self.routed);
        let misfits = [
            (
                self.cap.is_some() && format != Format::Ispd24,
                "--cap is for a .net file of ISPD 2024, and this is not one",
            ),
            (self.gcell.is_some() && format != Format::Def, "--gcell is for a DEF, and this file is not one"),
            (
                self.guides.is_some() && format != Format::Def,
                "--guides is for a DEF, and this file is not one",
            ),
            (
                self.costs.are_set() && !has_layers,
                "--via-cost, --wrong-way and --costs are for a design with routes, --layered or --routed",
            ),
        ];
        misfits.into_iter().find(|(holds, _)| *holds).map(|(_, misfit)| misfit)
    }
}
