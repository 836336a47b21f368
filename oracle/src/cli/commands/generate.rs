//! `oracle generate`.

use std::io;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use hanan_formats::Json;
use hanan_model::{AnyCase, Case, Decimal, MAX_COORD};
use strum::VariantNames;

use crate::cli::console;
use crate::cli::exit::Exit;
use crate::cli::files::with_output;
use crate::cli::inputs::Shard;
use crate::cli::values::not_negative;
use crate::{Generator, GraphGenerator, LayeredGenerator, Layout};

const MAX_ITEMS: usize = 10_000_000;
/// The pins in a net, and how many nets of the ISPD 98 circuit ibm01 have that many.
const DESIGN_DEGREES: [(RangeInclusive<usize>, u64); 6] =
    [(2..=2, 8341), (3..=3, 2082), (4..=4, 1044), (5..=9, 1759), (10..=19, 767), (20..=42, 118)];

/// The same for five industrial designs together (Shen, Chu and Li, "Efficient rectilinear Steiner tree
/// construction with rectilinear blockages", Table 1). The paper gives its last band no end.
const INDUSTRIAL_DEGREES: [(RangeInclusive<usize>, u64); 5] =
    [(2..=2, 6569), (3..=10, 2170), (11..=50, 1070), (51..=100, 175), (101..=200, 16)];

#[derive(clap::Args)]
pub struct Args {
    /// How pins are spread; `obstacles`, `limits` and `layers` are uniform pins with --obstacles 4, --stretch 1.1 or --layers 6;
    /// `design` and `industrial` are rows of cells, with the mix of degrees of real chips in place of --pins;
    /// `graph` is a connected graph, with --pins terminals and costs up to --size
    #[arg(long, default_value = "uniform", value_parser = kinds())]
    kind: String,
    /// Pins in each net: a number, or a range such as 3-9
    #[arg(long, value_name = "N", default_value = "8", value_parser = pin_range)]
    pins: RangeInclusive<usize>,
    /// How many cases
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// Equal seeds give equal cases
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Coordinates run from 0 to this
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(i64).range(0..=MAX_COORD))]
    size: i64,
    /// Vertices in each graph [default: four for each terminal]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_ITEMS as i64))]
    vertices: Option<u32>,
    /// Put each net on this many layers, which take horizontal and vertical wire in turn
    #[arg(long, value_name = "N", value_parser = layer_count())]
    layers: Option<u8>,
    /// The cost of a via [default: a hundredth of --size, and at least 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(0..=MAX_COORD))]
    via_cost: Option<i64>,
    /// Rectangles in each case
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=MAX_ITEMS as i64))]
    obstacles: Option<u32>,
    /// Mix in polygons, directional obstacles and closed seams; on layers also other costs, pins with shapes, and no
    /// feed-through; in a graph, free edges and terminals that are sets
    #[arg(long)]
    mixed: bool,
    /// Limit each path to this many times the pin's distance from the source
    #[arg(long, value_name = "FACTOR", value_parser = not_negative)]
    stretch: Option<Decimal>,
    /// Print every Nth case, starting with the Ith (from 1)
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write to this file, not to stdout
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

fn kinds() -> PossibleValuesParser {
    PossibleValuesParser::new(Layout::VARIANTS.iter().chain(&[
        "obstacles",
        "limits",
        "layers",
        "design",
        "industrial",
        "graph",
    ]))
}

pub fn layer_count() -> clap::builder::RangedI64ValueParser<u8> {
    clap::value_parser!(u8).range(1..=hanan_model::layered::MAX_LAYERS as i64)
}

pub fn pin_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) = text.split_once('-').or_else(|| text.split_once("..")).unwrap_or((text, text));
    let range = low
        .parse()
        .ok()
        .zip(high.parse().ok())
        .filter(|&(low, high)| 1 <= low && low <= high && high <= MAX_ITEMS);
    range.map(|(low, high)| low..=high).ok_or_else(|| format!("write N or LOW-HIGH, from 1 to {MAX_ITEMS}"))
}

/// Steps through the nets of the mix by a stride that is prime to their number, which spreads the large ones.
fn design_degree(mix: &[(RangeInclusive<usize>, u64)], number: u64) -> RangeInclusive<usize> {
    let total: u64 = mix.iter().map(|(_, nets)| nets).sum();
    let (place, mut passed) = (number % total * 8719 % total, 0);
    let share = mix.iter().find(|(_, nets)| {
        passed += nets;
        place < passed
    });
    share.map_or(2..=2, |(pins, _)| pins.clone())
}

/// `None` if nets are asked for.
fn graph_generator(args: &Args) -> io::Result<Option<GraphGenerator>> {
    let refusal = match args.kind == "graph" {
        false if args.vertices.is_some() => "--vertices is only for --kind graph",
        false => return Ok(None),
        true if args.obstacles.is_some() || args.stretch.is_some() || args.layers.is_some() => {
            "a graph can have neither --obstacles nor --stretch, nor --layers"
        }
        true if args.vertices.is_some_and(|vertices| (vertices as usize) < *args.pins.end()) => {
            "--vertices must be at least the number of terminals, which --pins gives"
        }
        true => {
            let mut graphs = GraphGenerator::default();
            (graphs.seed, graphs.terminals, graphs.max_cost) = (args.seed, args.pins.clone(), args.size);
            (graphs.vertices, graphs.is_mixed) =
                (args.vertices.map(|vertices| vertices as usize), args.mixed);
            return Ok(Some(graphs));
        }
    };
    Err(io::Error::other(refusal))
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let graphs = graph_generator(args)?;
    let mut generator = Generator::default();
    let mix = match args.kind.as_str() {
        "design" => Some(&DESIGN_DEGREES[..]),
        "industrial" => Some(&INDUSTRIAL_DEGREES[..]),
        _ => None,
    };
    generator.layout = if mix.is_some() { Layout::Rows } else { args.kind.parse().unwrap_or_default() };
    (generator.seed, generator.pins, generator.size) = (args.seed, args.pins.clone(), args.size);
    generator.obstacles = args.obstacles.unwrap_or(if args.kind == "obstacles" { 4 } else { 0 }) as usize;
    generator.mixed_obstacles = args.mixed;
    generator.stretch = args.stretch.or((args.kind == "limits").then(|| Decimal::new(11, 1)));
    let layers = args.layers.or((args.kind == "layers").then_some(6));
    if layers.is_some() && generator.stretch.is_some() {
        return Err(io::Error::other("a net on layers can have no path limits"));
    } else if layers.is_none() && args.via_cost.is_some() {
        return Err(io::Error::other("--via-cost needs --layers"));
    }
    with_output(args.out.as_deref(), |out| {
        for number in (0..args.count).filter(|&number| args.shard.is_none_or(|shard| shard.holds(number))) {
            if let Some(mix) = mix {
                generator.pins = design_degree(mix, number);
            }
            let name = format!("{}-{}-{}", args.kind, args.seed, number + 1);
            let case = match (&graphs, layers) {
                (Some(graphs), _) => {
                    AnyCase::Graph(Case::new(name, graphs.graph(number).map_err(io::Error::other)?))
                }
                (None, Some(layers)) => {
                    let (plane, layers) = (generator.clone(), layers.into());
                    let nets =
                        LayeredGenerator { plane, layers, via_cost: args.via_cost, is_mixed: args.mixed };
                    AnyCase::Layered(Case::new(name, nets.net(number).map_err(io::Error::other)?))
                }
                (None, None) => {
                    AnyCase::Net(Case::new(name, generator.net(number).map_err(io::Error::other)?))
                }
            };
            out.write_all(&console::json_line(&Json(&case))?)?;
        }
        Ok(true)
    })?;
    Ok(Exit::Success)
}
