//! The size of a problem, from which each method's time is guessed.

use hanan_model::{Net, View};

/// What a method's running time depends on.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    /// Distinct pins, but all under a limit on delay.
    pub pins: usize,
    /// Vertices of the Hanan grid, blocked or not.
    pub vertices: f64,
    pub obstacles: usize,
    pub has_limits: bool,
    pub has_max_delay: bool,
    pub is_graph: bool,
    /// The number of layers, or 0 for a net in the plane or a graph.
    pub layers: usize,
}

impl Size {
    /// A graph counts as a grid with as many vertices, or with as many edges.
    pub fn of_any(problem: View) -> Self {
        match problem {
            View::Net(net) => Self::of(net),
            View::Graph(graph) => {
                let vertices = graph.names().len().max(graph.edges().len() / 2) as f64;
                Self {
                    pins: graph.terminals().len(),
                    vertices,
                    obstacles: 0,
                    has_limits: false,
                    has_max_delay: false,
                    is_graph: true,
                    layers: 0,
                }
            }
            View::Layered(net) => {
                let ([xs, ys], layers) = (net.grid_lines(), net.stack().layers().len());
                let (pins, vertices) = (net.pins().len(), xs.len() as f64 * ys.len() as f64 * layers as f64);
                Self {
                    pins,
                    vertices,
                    obstacles: net.obstacles().len(),
                    has_limits: false,
                    has_max_delay: false,
                    is_graph: false,
                    layers,
                }
            }
        }
    }

    pub fn of(net: &Net) -> Self {
        let (xs, ys) = net.grid_lines();
        let vertices = xs.len() as f64 * ys.len() as f64;
        Self {
            pins: if net.max_delay().is_some() { net.pins().len() } else { net.distinct_pins().len() },
            has_max_delay: net.max_delay().is_some(),
            vertices,
            obstacles: net.obstacles().len(),
            has_limits: net.has_limits(),
            is_graph: false,
            layers: 0,
        }
    }
}
