//! The engine `ilp`: the flow model of [`model`], solved by HiGHS.
//!
//! HiGHS works in floats, so it only suggests. Its trees are measured again in integers, and
//! [`dual_bound`] turns its duals into an exact bound. The relaxation nearly always proves the optimum.
//! Where it does not, the branching is done here, since HiGHS's own would prune by float bounds.

pub(crate) mod dual_bound;
pub(crate) mod flows;
pub(crate) mod model;
pub(crate) mod search;

use std::io;
use std::time::Duration;

use hanan_model::{Graph, Kind, Length, Net, View};

use super::contracted::Contracted;
use super::grid::{Grid, GridTree, Step};
use super::stacked::Stacked;
use crate::method::Size;
use crate::{Answer, GraphAnswer, Settings};
use flows::Flows;
use model::Model;
use search::{Node, Search};

/// Flow variables. A larger model takes over a gigabyte.
pub(crate) const MAX_FLOWS: usize = 600_000;
/// What HiGHS takes for each.
const BYTES_PER_FLOW: usize = 2000;
/// Building the model and its first basis cannot be stopped, so they are not begun if they would end late.
const SETUP_PER_FLOW: Duration = Duration::from_micros(10);
const GRACE: Duration = Duration::from_millis(500);

pub(crate) fn flow_count<P>(grid: &Grid<P>) -> usize {
    2 * grid.graph.edge_count() * grid.sinks.len()
}

pub(crate) fn seconds(size: Size) -> f64 {
    let flows = 4.0 * size.vertices * (size.pins as f64 - 1.0);
    // The relaxation of a grid is nearly always tight, and that of a graph often is not.
    1e-3 + (6e-6 * flows + 3e-9 * flows * flows) * if size.is_graph || size.layers > 0 { 20.0 } else { 1.0 }
}

pub(crate) fn solve(net: &Net, settings: &Settings) -> Answer {
    let grid = match checked_grid(net) {
        Ok(grid) => grid,
        Err(answer) => return answer,
    };
    let (tree, lower) = search(&grid, settings);
    grid.answer(&tree, lower)
}

pub(crate) fn solve_graph(graph: &Graph, settings: &Settings) -> Result<GraphAnswer, String> {
    let contracted = Contracted::new(graph);
    check_size(&contracted.grid).map(|()| contracted.answer(|grid| search(grid, settings)))
}

/// A tree, and a lower bound.
fn search<P>(grid: &Grid<P>, settings: &Settings) -> (GridTree, Length) {
    let flows = flow_count(grid);
    let is_late = |left: Duration| left + GRACE < SETUP_PER_FLOW * flows as u32;
    if BYTES_PER_FLOW * flows > settings.memory_limit || settings.deadline.remaining().is_some_and(is_late) {
        return (grid.first_tree(), 0);
    }
    let model = Model::scaled(grid);
    let (relaxation, best, deadline) = (Flows::new(&model), grid.first_tree(), &settings.deadline);
    let mut search = Search { model: &model, relaxation, best, deadline, visit: |_: Node, _: &[_]| {} };
    let lower = search.run();
    (search.best, lower)
}

fn checked_grid(net: &Net) -> Result<Grid, Answer> {
    let grid = Grid::new(net)?;
    check_size(&grid).map(|()| grid).map_err(Answer::Unsupported)
}

fn check_size<P>(grid: &Grid<P>) -> Result<(), String> {
    match flow_count(grid) {
        ..=MAX_FLOWS => Ok(()),
        _ => Err(format!("its model would have over {MAX_FLOWS} flow variables")),
    }
}

/// A file format for integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IlpFormat {
    /// CPLEX's LP format.
    Lp,
    /// The MPS format.
    Mps,
}

/// The text of the engine `ilp`'s model of `net`, whose objective is the length in the net's steps.
///
/// `y_U_V` says that the tree has the arc from vertex U to vertex V, and `fK_U_V` is its flow to sink K.
/// A vertex is named `XxY` by the ranks of its two grid lines, from 0. A graph's vertices keep their numbers, and
/// what is joined at no cost is one vertex. On layers, vertices are numbered as in a certificate.
///
/// # Errors
/// If the net needs no model, because it is one point or infeasible, or if the model is too large.
pub fn write_ilp(net: &impl Kind, format: IlpFormat) -> io::Result<String> {
    match net.view() {
        View::Net(net) if net.max_delay().is_some() => {
            Err(io::Error::other("the model cannot hold max_delay"))
        }
        View::Net(net) => write_for_net(net, format),
        View::Graph(graph) => write_for_graph(graph, 0, format),
        View::Layered(net) => {
            let stacked = Stacked::new(net).map_err(why_no_model)?;
            write_for_graph(&stacked.graph, -stacked.tolls(), format)
        }
    }
}

fn write_for_graph(graph: &Graph, offset: Length, format: IlpFormat) -> io::Result<String> {
    if let Some(reason) = crate::bounds::why_infeasible(graph.view()) {
        return Err(io::Error::other(format!("the graph is infeasible, so it has no model: {reason}")));
    }
    let Contracted { grid, origins, .. } = Contracted::new(graph);
    check_size(&grid).map_err(io::Error::other)?;
    if grid.sinks.is_empty() {
        return Err(io::Error::other("the terminals are joined at no cost, so there is no model"));
    }
    write(&grid, offset, format, |arc| {
        let [a, b] = graph.ends_of(origins[arc.edge]);
        let is_forward = grid.graph.raw_edges()[arc.edge].source().index() == arc.from;
        if is_forward { format!("{a}_{b}") } else { format!("{b}_{a}") }
    })
}

fn why_no_model<W>(answer: Answer<W>) -> io::Error {
    match answer {
        Answer::Unsupported(reason) => io::Error::other(reason),
        Answer::Infeasible(reason) => {
            io::Error::other(format!("the net is infeasible, so it has no model: {reason}"))
        }
        _ => io::Error::other("the net is a single point, so it has no model"),
    }
}

fn write_for_net(net: &Net, format: IlpFormat) -> io::Result<String> {
    let grid = checked_grid(net).map_err(why_no_model)?;
    let (xs, ys) = net.grid_lines();
    let name = |vertex| {
        let point = grid.point(vertex);
        format!("{}x{}", xs.partition_point(|&x| x < point.x), ys.partition_point(|&y| y < point.y))
    };
    write(&grid, 0, format, |arc| format!("{}_{}", name(arc.from), name(arc.to)))
}

/// `offset` is added to the objective.
fn write<P>(
    grid: &Grid<P>,
    offset: Length,
    format: IlpFormat,
    arc_name: impl Fn(&Step) -> String,
) -> io::Result<String> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(if format == IlpFormat::Lp { "net.lp" } else { "net.mps" });
    let model = Model::in_steps(grid);
    let is_written = model.build().write(&path, offset as f64, model.column_names(arc_name).into_iter());
    // HiGHS does not notice a full disk.
    let is_whole =
        |text: &String| is_written && matches!(text.trim_end().lines().next_back(), Some("end" | "ENDATA"));
    std::fs::read_to_string(&path).ok().filter(is_whole).ok_or_else(|| {
        io::Error::other(format!(
            "cannot write the model in the temporary folder {}",
            folder.path().display()
        ))
    })
}
