//! Error against time, with a panel for each size. Rows whose names agree up to a `:` are joined by a line.

use super::report::{Row, duration};
use crate::canvas::document;
use crate::chart::{self, Axis, Chart};

const WIDTH: f64 = 320.0;
const HEIGHT: f64 = 250.0;
const COLUMNS: usize = 3;
/// Both axes are logarithmic, so smaller errors are drawn here.
const LEAST_ERROR: f64 = 0.001;

pub fn draw(rows: &[Row]) -> String {
    let mut names: Vec<String> = Vec::new();
    for name in rows.iter().map(series) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    let sets: Vec<_> = rows.chunk_by(|a, b| a.pins == b.pins).collect();
    let width = sets.len().clamp(2, COLUMNS) as f64 * WIDTH;
    let mut body =
        chart::text((10.0, 20.0), "start", "Mean error over the optimum, against the time for one net");
    let (legend, height) = chart::legend(&names, (10.0, 30.0), width - 20.0);
    body += &legend;
    let top = 30.0 + height;
    for (index, rows) in sets.iter().enumerate() {
        let (x, y) = ((index % COLUMNS) as f64 * WIDTH, top + (index / COLUMNS) as f64 * HEIGHT);
        body += &format!("\n<g transform=\"translate({x} {y})\">{}</g>", panel(rows, &names));
    }
    document(width, top + sets.len().div_ceil(COLUMNS) as f64 * HEIGHT, &body)
}

fn series(row: &Row) -> String {
    let family = row.method.split(':').next().unwrap_or_default();
    match row.output {
        _ if row.is_router => row.method.clone(),
        Some(output) => format!("{family} ({output})"),
        None => family.into(),
    }
}

fn panel(rows: &[Row], names: &[String]) -> String {
    let powers = |row: &Row| [row.seconds_per_net.max(1e-10).log10(), row.error.max(LEAST_ERROR).log10()];
    let axis = |axis: usize, label: fn(i32) -> String| {
        let values = rows.iter().map(|row| powers(row)[axis]);
        let low = values.clone().fold(f64::MAX, f64::min).floor();
        let high = values.fold(low + 1.0, f64::max).ceil();
        let ticks = (low as i32..=high as i32).map(|power| (power.into(), label(power)));
        Axis { name: "", range: [low, high], ticks: ticks.collect() }
    };
    let across = axis(0, |power| duration(10_f64.powi(power)).replace(".00 ", " ").replace(".0 ", " "));
    let up = axis(1, |power| {
        let error = 10_f64.powi(power);
        format!("{}{error:.*}%", if error < 2.0 * LEAST_ERROR { "≤" } else { "" }, (-power).max(0) as usize)
    });
    let chart = Chart::new(across, up, WIDTH, HEIGHT);
    let mut svg = chart.frame(&rows[0].pins.map_or("mixed sizes".into(), |pins| format!("{pins} pins")));
    let place = |row: &Row| chart.place(powers(row));
    let title = |row: &Row| format!("{}: {:.3}%, {}", row.method, row.error, duration(row.seconds_per_net));
    for (index, name) in names.iter().enumerate() {
        let rows = || rows.iter().filter(|row| series(row) == *name);
        svg += &chart::line(index, rows().map(place));
        svg.extend(rows().map(|row| chart::mark(index, place(row), &title(row))));
    }
    svg
}
