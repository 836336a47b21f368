//! The flags for reading chip designs and for choosing among their nets.

use std::path::PathBuf;

use glob::Pattern;
use hanan_formats::{ReadOptions, Weights};
use hanan_model::{AnyCase, Decimal, Kind};

use crate::cli::values::not_negative;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Designs")]
pub struct DesignFlags {
    /// A library of a DEF; repeat it, the technology's first [default: the LEF files beside the DEF]
    #[arg(long, value_name = "FILE")]
    pub lef: Vec<PathBuf>,
    /// Take a DEF's blockages and macros, and the edge of its die, as obstacles
    #[arg(long)]
    obstacles: bool,
    /// The routing layers that count for --obstacles, such as met1,met2 or met1-met4 [default: all]
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',', requires = "obstacles")]
    layers: Vec<String>,
    /// Judge a DEF's routed metal for opens, loops, shorts and blockages, and hold it to the optimum
    #[arg(long)]
    pub routed: bool,
    /// Read a .gr file or a DEF as nets on layers, in a global router's cells. A file of routes implies it
    #[arg(long)]
    layered: bool,
    /// The capacities of a .net file of ISPD 2024 or 2025 [default: the .cap file beside it]
    #[arg(long, value_name = "FILE")]
    pub cap: Option<PathBuf>,
    /// The size of a DEF's cells, in database units [default: its GCELLGRID]
    #[arg(long, value_name = "SIZE", value_parser = clap::value_parser!(i64).range(1..=hanan_model::MAX_COORD))]
    gcell: Option<i64>,
    /// Judge whether these guides join the pins of a DEF's nets; with --routed, report wire outside them
    #[arg(long, value_name = "FILE")]
    pub guides: Option<PathBuf>,
    /// The cost of a via, in place of the design's own. In a DEF a database unit of wire costs 1
    #[arg(long, value_name = "N", value_parser = not_negative)]
    via_cost: Option<Decimal>,
    /// Let wire run across its layer's direction, at this many times the cost
    #[arg(long, value_name = "FACTOR", value_parser = not_negative)]
    wrong_way: Option<Decimal>,
    /// Weigh a DEF's wire and vias as a contest does
    #[arg(long, value_name = "ispd18|ispd19")]
    costs: Option<Weights>,
    /// Map the pins of a global routing file to its tiles
    #[arg(long)]
    tiles: bool,
    /// A table's columns, each by its heading or its number from 1
    #[arg(long, value_name = "[NET,]X,Y", value_parser = columns)]
    columns: Option<Columns>,
    /// Take only the nets with such a name; * and ? are wild, and brackets are not. It may be repeated
    #[arg(long, value_name = "GLOB", value_parser = pattern, allow_hyphen_values = true)]
    net: Vec<Pattern>,
    /// Take only the nets with at least this many pins
    #[arg(long, value_name = "N")]
    min_pins: Option<usize>,
    /// Take only the nets with at most this many pins
    #[arg(long, value_name = "N")]
    max_pins: Option<usize>,
}

#[derive(Clone)]
struct Columns(Vec<String>);

fn columns(text: &str) -> Result<Columns, &'static str> {
    let names = Vec::from_iter(text.split(',').map(|name| name.trim().to_owned()));
    if (2..=3).contains(&names.len()) {
        Ok(Columns(names))
    } else {
        Err("name the columns as NET,X,Y or X,Y")
    }
}

/// Brackets stand for themselves, since buses have them, and so do backslashes.
fn pattern(text: &str) -> Result<Pattern, glob::PatternError> {
    let mut characters = Vec::from_iter(text.chars());
    characters.dedup_by(|a, b| (*a, *b) == ('*', '*'));
    let piece = |c: char| if "[]".contains(c) { format!("[{c}]") } else { c.into() };
    Pattern::new(&characters.into_iter().map(piece).collect::<String>())
}

impl DesignFlags {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.lef, options.layers) = (self.lef.clone(), self.layers.clone());
        (options.obstacles, options.routed, options.tiles) = (self.obstacles, self.routed, self.tiles);
        (options.layered, options.gcell) = (self.layered, self.gcell);
        (options.cap, options.guides) = (self.cap.clone(), self.guides.clone());
        (options.costs.via, options.costs.wrong_way) = (self.via_cost, self.wrong_way);
        options.costs.weights = self.costs;
        options.columns = self.columns.clone().map(|Columns(names)| names).unwrap_or_default();
        options
    }

    pub fn unselected(&self) -> Self {
        Self { net: Vec::new(), min_pins: None, max_pins: None, ..self.clone() }
    }

    pub fn is_selective(&self) -> bool {
        !self.net.is_empty() || self.min_pins.or(self.max_pins).is_some()
    }

    /// Why the case is left out, if it is.
    pub fn objection(&self, case: &AnyCase) -> Option<&'static str> {
        let pins = case.view().degree();
        // A shell takes the escapes out of a name that is not quoted.
        let bare = || case.name().replace('\\', "");
        let matches = |pattern: &Pattern| pattern.matches(case.name()) || pattern.matches(&bare());
        if !self.net.is_empty() && !self.net.iter().any(matches) {
            Some("nets skipped by --net")
        } else if self.min_pins.is_some_and(|least| pins < least) {
            Some("nets skipped by --min-pins")
        } else {
            self.max_pins.filter(|&most| pins > most).map(|_| "nets skipped by --max-pins")
        }
    }
}
