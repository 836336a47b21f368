//! Pictures of edge usage, after Figure 7 of Lin and Kim.

use hanan_model::{Net, Point};
use hanan_solver::posts::Usage;

use crate::canvas::{Frame, document, fill};

/// The room that a [`Frame`] draws in, with a line for the key under it.
const WIDTH: f64 = 400.0;
const HEIGHT: f64 = 444.0;
const MAX_STROKE: f64 = 9.0;

/// The use of each edge of one grid. An edge is wider and redder the more trees use it.
#[derive(Clone, Debug)]
pub struct HeatMap(String);

impl HeatMap {
    /// Draws `usage` among the obstacles of `net`, and marks `pins`.
    pub fn new(caption: &str, net: &Net, pins: &[Point], usage: &Usage) -> Self {
        let frame = Frame::around(net.extent());
        let (xs, ys) = net.grid_lines();
        let widest = (8.0 * MAX_STROKE / xs.len().max(ys.len()) as f64).clamp(2.0, MAX_STROKE);
        let mut svg = crate::canvas::caption(caption);
        for obstacle in net.obstacles() {
            svg += &format!(r#"<path {} d="{}z"/>"#, fill(obstacle.blocks), frame.path(obstacle.corners()));
        }
        for (edge, trees) in &usage.edges {
            let (share, path) = (usage.share(trees), frame.path([edge.a, edge.b]));
            let style = match trees.bits() {
                0 => r#"class="hatch" stroke-width=".5" stroke-dasharray="2 3""#.into(),
                _ => format!(
                    r#"stroke="rgb(233,{:.0},12)" stroke-linecap="round" stroke-width="{:.2}""#,
                    12.0 + 184.0 * (1.0 - share),
                    1.0 + (widest - 1.0) * share
                ),
            };
            let [from, to] = [edge.a, edge.b].map(|end| net.describe(end));
            svg += &format!(
                r#"<path {style} d="{path}"><title>{from} to {to}: {:.1}%</title></path>"#,
                100.0 * share
            );
        }
        for (x, y) in pins.iter().map(|&pin| frame.place(pin)) {
            svg += &format!(r#"<circle class="pin" cx="{x:.2}" cy="{y:.2}" r="{:.2}"/>"#, widest / 2.0 + 1.5);
        }
        Self(svg + r#"<text x="20" y="432">wide and red: in every tree; dotted: in none</text>"#)
    }

    /// An SVG document with the maps one under another.
    pub fn sheet(maps: &[Self]) -> String {
        let place = |(row, Self(svg)): (usize, &Self)| {
            format!("<g transform=\"translate(0 {})\">{svg}</g>\n", row as f64 * HEIGHT)
        };
        document(
            WIDTH,
            maps.len().max(1) as f64 * HEIGHT,
            &maps.iter().enumerate().map(place).collect::<String>(),
        )
    }
}
