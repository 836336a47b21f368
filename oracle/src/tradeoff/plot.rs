//! A curve as a picture, with the heuristics' trees around it.

use std::time::Duration;

use hanan_checker::LegalTree;
use hanan_model::{Deadline, Decimal, Net};

use super::curve::{Curve, Measure, Scale};
use super::trace::{Figures, Trace};
use crate::canvas::document;
use crate::chart::{self, Axis, Chart, LINE_HEIGHT};
use crate::method::Size;
use crate::{Method, Outcome, Scope, Settings, Status};

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 440.0;
/// The legend is to the right of the axes.
const LEGEND_WIDTH: f64 = 170.0;
const HEURISTIC_TIME: Duration = Duration::from_secs(1);

/// A tree's measure and its length.
type Spot = [f64; 2];

/// One net's curve, ready to be put on a [`sheet`].
#[derive(Clone, Debug)]
pub struct Plot(String);

impl Plot {
    /// Draws `curve`, and runs each quick heuristic on `net` to draw its trees too. Those that take limits
    /// also get the limits that lead to each next point of the curve.
    pub fn new(caption: &str, net: &Net, curve: &Curve, deadline: &Deadline) -> Self {
        Self::with_trees(caption, net, curve, &Trace::of(net, curve, Scope::HananGrid), deadline)
    }

    /// The same, with the trees that are placed in `trace`, which is that of the curve.
    pub fn with_trees(caption: &str, net: &Net, curve: &Curve, trace: &Trace, deadline: &Deadline) -> Self {
        let mut series = Vec::from_iter(trace.trees.iter().map(|placed| {
            (
                placed.method.as_str(),
                Vec::from_iter(placed.figures.iter().map(|figures| spot(figures, trace.by))),
            )
        }));
        let Ok(scale) = Scale::new(net, curve.measure) else { return Self(draw(caption, trace, &series)) };
        let of_tree = |tree: &LegalTree| {
            spot(&Figures::new(tree.written_length(net), scale.paths(tree), tree.delays(net)), trace.by)
        };
        // A curve of delay has too many points for that, and its limits are not those of paths.
        let tighter = curve.points.iter().filter(|_| trace.by != Measure::Delay);
        let tighter = tighter.filter_map(|(tree, _)| scale.net_under(tree, 0));
        let nets: Vec<Net> = std::iter::once(net.clone()).chain(tighter).collect();
        let size = Size::of(net);
        let is_quick = |method: &&Method| {
            method.seconds_for(size).is_some_and(|time| time < HEURISTIC_TIME.as_secs_f64())
        };
        // Few of the heuristics say anything of delay.
        let usual = if net.has_obstacles() { &["spanning-graph"][..] } else { &["flute", "prim-dijkstra"] };
        let is_shown = |method: &&Method| match trace.by {
            Measure::Delay => usual.contains(&method.name()),
            _ => !method.is_exact(),
        };
        for method in Method::all().iter().filter(is_shown).filter(is_quick) {
            series.push((method.name(), trees_of(method, &nets, deadline).iter().map(of_tree).collect()));
        }
        series.retain(|(_, spots)| !spots.is_empty());
        Self(draw(caption, trace, &series))
    }
}

fn spot(figures: &Figures, by: Measure) -> Spot {
    [figures.measure(by).to_f64(), figures.length.to_f64()]
}

fn trees_of(method: &Method, nets: &[Net], deadline: &Deadline) -> Vec<LegalTree> {
    let alphas =
        (0..=10).filter(|_| method.name() == "prim-dijkstra").map(|tenths| Some(Decimal::new(tenths, 1)));
    let runs = nets.iter().map(|net| (net, None)).chain(alphas.map(|alpha| (&nets[0], alpha)));
    let tree = |(net, alpha)| {
        let settings = Settings { deadline: deadline.within(HEURISTIC_TIME), alpha, ..Settings::default() };
        method.solve_alone(net, &settings).ok().as_ref().and_then(Outcome::tree).cloned()
    };
    runs.filter_map(tree).collect()
}

/// An SVG document with the plots one under another.
pub fn sheet(plots: &[Plot]) -> String {
    let place = |(index, Plot(svg)): (usize, &Plot)| {
        format!("<svg y=\"{}\" width=\"{WIDTH}\" height=\"{HEIGHT}\">{svg}</svg>\n", index as f64 * HEIGHT)
    };
    document(
        WIDTH,
        HEIGHT * plots.len().max(1) as f64,
        &plots.iter().enumerate().map(place).collect::<String>(),
    )
}

fn draw(caption: &str, trace: &Trace, series: &[(&str, Vec<Spot>)]) -> String {
    let exact = Vec::from_iter(trace.points.iter().map(|point| spot(&point.figures, trace.by)));
    let floors = Vec::from_iter(trace.floors.iter().map(|it| [it.max_delay.to_f64(), it.length.to_f64()]));
    let spots = || exact.iter().chain(&floors).chain(series.iter().flat_map(|(_, spots)| spots));
    let is_proved = trace.by != Measure::Delay || trace.status == Status::Optimal;
    let (name, own) = (trace.by.name(), if is_proved { "exact" } else { "best found" });
    let [across, up] =
        [(0, name), (1, "length")].map(|(axis, name)| Axis::around(name, spots().map(|spot| spot[axis])));
    let chart = Chart::new(across, up, WIDTH - LEGEND_WIDTH, HEIGHT);
    let ([_, right], [_, top]) = (chart.across, chart.up);
    let title = |method: &str, spot: &Spot| format!("{method}: length {}, {name} {}", spot[1], spot[0]);
    let mut svg = chart.frame(caption);
    for (corners, style) in [(&exact, r#"stroke-width="2""#), (&floors, r#"stroke-dasharray="4 6""#)] {
        let corners = || corners.iter().map(|&spot| chart.place(spot));
        let stairs: String = corners().map(|(x, y)| format!("V{y:.1}H{x:.1}")).collect();
        let path = |(_, y)| format!(r#"<path class="wire" {style} d="M{right:.1} {y:.1}{stairs}V{top}"/>"#);
        svg.extend(corners().next().map(path));
    }
    for (index, (method, spots)) in series.iter().enumerate() {
        let marks = spots.iter().map(|spot| chart::mark(index, chart.place(*spot), &title(method, spot)));
        svg.extend(std::collections::BTreeSet::from_iter(marks));
    }
    let dot = |(x, y): (f64, f64), title: &str| {
        format!(r#"<circle class="pin" cx="{x:.1}" cy="{y:.1}" r="3"><title>{title}</title></circle>"#)
    };
    svg.extend(exact.iter().map(|spot| dot(chart.place(*spot), &title(own, spot))));
    let (left, names) = (WIDTH - LEGEND_WIDTH, Vec::from_iter(series.iter().map(|(method, _)| method)));
    svg += &(dot((left + 6.0, top + 10.0), own) + &chart::text((left + 20.0, top + 14.0), "start", own));
    svg + &chart::legend(&names, (left, top + LINE_HEIGHT), LEGEND_WIDTH).0
}
