//! The mean gap against the degree, with a line for each method.

use super::forms::{Row, Table};
use crate::canvas::document;
use crate::chart::{self, Axis, Chart};

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 400.0;
/// Degrees that differ by a greater factor get a logarithmic axis.
const LINEAR_SPAN: usize = 12;

pub fn draw(Table { columns, rows, is_complete }: &Table) -> String {
    let ends = rows.first().zip(rows.last());
    let is_logarithmic = ends.is_some_and(|(first, last)| last.degrees[1] > LINEAR_SPAN * first.degrees[0]);
    let x = |row: &Row| {
        let mean = row.pins as f64 / row.nets as f64;
        if is_logarithmic { mean.max(1.0).ln() } else { mean }
    };
    let [low, high] = ends.map_or([0.0; 2], |(first, last)| [x(first), x(last)]);
    let margin = if low < high { (high - low) / 25.0 } else { 1.0 };
    let across = Axis {
        name: if is_logarithmic { "pins (logarithmic)" } else { "pins" },
        range: [low - margin, high + margin],
        ticks: rows.iter().map(|row| (x(row), row.label("–"))).collect(),
    };
    let cells = || rows.iter().flat_map(|row| columns.iter().filter_map(|&(column, _)| row.cell(column)));
    let up = Axis::around("mean gap, %", cells().map(|cell| cell.mean_gap()).chain([0.0]));
    let chart = Chart::new(across, up, WIDTH, HEIGHT);
    let base = if cells().any(|cell| cell.unproved > 0) { " or its lower bound" } else { "" };
    let caveat = if *is_complete { "" } else { " (incomplete run)" };
    let mut svg = chart.frame(&format!("Length over the optimum{base}{caveat}"));
    for (series, (column, name)) in columns.iter().enumerate() {
        let gaps = || rows.iter().filter_map(|row| Some((row, row.cell(*column)?.mean_gap())));
        let place = |(row, gap)| chart.place([x(row), gap]);
        let title = |(row, gap): (&Row, f64)| format!("{name}: {gap:.3}% at {} pins", row.label("–"));
        svg += &chart::line(series, gaps().map(place));
        svg.extend(gaps().map(|point| chart::mark(series, place(point), &title(point))));
    }
    let names = Vec::from_iter(columns.iter().map(|(_, name)| name));
    let (legend, height) = chart::legend(&names, (chart.across[0], HEIGHT), WIDTH - chart.across[0]);
    document(WIDTH, HEIGHT + height + 8.0, &(svg + &legend))
}
