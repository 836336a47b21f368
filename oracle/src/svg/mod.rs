//! Pictures of nets and trees. They follow the viewer's light or dark scheme.

mod layered;

use hanan_model::{Kind, Net, Point, Rect, Tree, View};

pub(crate) use crate::canvas::escape;
use crate::canvas::{CAPTION_HEIGHT, Frame, MARGIN, SIDE, document, fill};
use crate::{Drawing, MethodResult, Verification};

const COLUMNS: usize = 3;
const MAX_RINGS: usize = 100;

/// One net with its tree, ready to be put on a [`sheet`]. The source is a red square, and y runs upward.
#[derive(Clone, Debug)]
pub struct Panel(String);

impl Panel {
    /// Draws `net` and `tree` under `caption`.
    pub fn new(caption: &str, net: &Net, tree: Option<&Tree>) -> Self {
        Self::of(caption, net, tree.cloned().map(Drawing::Plane).as_ref())
    }

    /// The same for a net in the plane or on layers. A graph gets only the caption.
    pub fn of(caption: &str, net: &impl Kind, tree: Option<&Drawing>) -> Self {
        Self::framed(caption, net.view(), tree, &Frame::around(region(boxes(net.view())[1], tree)))
    }

    fn framed(caption: &str, net: View, tree: Option<&Drawing>, frame: &Frame) -> Self {
        let body = match (net, tree) {
            (View::Net(net), _) => Self::in_plane(net, tree, frame),
            (View::Layered(net), Some(Drawing::Layered(segments))) => layered::draw(net, segments, frame),
            (View::Layered(net), _) => layered::draw(net, &[], frame),
            (View::Graph(_), _) => String::new(),
        };
        Self(crate::canvas::caption(caption) + &body)
    }

    fn in_plane(net: &Net, tree: Option<&Drawing>, frame: &Frame) -> String {
        let lines = || tree.into_iter().flat_map(Drawing::lines);
        let (radius, mut svg) = ((40.0 / (net.pins().len() as f64).sqrt()).clamp(0.3, 4.0), String::new());
        for obstacle in net.obstacles() {
            svg += &format!(
                r#"<path {} stroke-width="{:.2}" d="{}z"/>"#,
                fill(obstacle.blocks),
                radius / 4.0,
                frame.path(obstacle.corners())
            );
        }
        let wires: String = lines().map(|line| frame.path([line.a, line.b])).collect();
        svg += &format!(r#"<path class="wire" stroke-width="{:.2}" d="{wires}"/>"#, radius / 2.0);
        for &pin in net.pins() {
            let (x, y) = frame.place(pin);
            svg += &format!(r#"<circle class="pin" cx="{x:.2}" cy="{y:.2}" r="{radius:.2}"/>"#);
        }
        let (x, y) = frame.place(net.source_point());
        svg += &format!(
            r#"<rect class="source" x="{:.2}" y="{:.2}" width="10" height="10"/>"#,
            x - 5.0,
            y - 5.0
        );
        svg
    }
}

/// An SVG document with the tree of `result` beside the best one, at one scale. Its faults are ringed.
/// The judge must have kept the trees.
pub fn comparison(net: &impl Kind, verification: &Verification, result: &MethodResult) -> String {
    let (own, best) = (result.tree.as_ref(), result.best.as_ref());
    // A design's far obstacles would shrink the net to a dot.
    let [bounds, extent] = boxes(net.view());
    let is_local = extent.half_perimeter() / 8 > bounds.half_perimeter();
    let frame = Frame::around(region(region(if is_local { bounds } else { extent }, own), best));
    let length = result.length.map_or("no tree".into(), |length| format!("length {length}"));
    let mut left = Panel::framed(&format!("{}: {length}", result.method), net.view(), own, &frame);
    for at in verification.faults_of(result).filter_map(|fault| fault.at).take(MAX_RINGS) {
        let in_plane = |net: &Net| Point::new(net.nearest(0, at[0]), net.nearest(1, at[1]));
        let point = net.as_net().map(in_plane).or(net.as_layered().map(|net| net.nearest(at)));
        let (x, y) = frame.place(point.unwrap_or_default());
        left.0 += &format!(r#"<circle class="fault" cx="{x:.2}" cy="{y:.2}" r="11"/>"#);
    }
    let among = result.held_to().map_or("", |(_, words)| words);
    let caption = match verification.best_for(result) {
        (Some(length), true) => format!("optimal{among}: length {length}"),
        (Some(length), false) => format!("best known{among}: length {length}"),
        (None, _) => "no legal tree is known".into(),
    };
    let edge = SIDE + 2.0 * MARGIN;
    left.0 += &format!(r#"<path class="hatch" d="M{edge} 0v{}"/>"#, edge + CAPTION_HEIGHT);
    sheet(&[left, Panel::framed(&caption, net.view(), best, &frame)])
}

/// The box of the pins, and that of the obstacles too.
fn boxes(net: View) -> [Rect; 2] {
    match net {
        View::Net(net) => [net.bounds(), net.extent()],
        View::Layered(net) => [net.bounds(), net.extent()],
        View::Graph(_) => [Rect::new(Point::default(), Point::default()); 2],
    }
}

fn region(start: Rect, tree: Option<&Drawing>) -> Rect {
    tree.into_iter().flat_map(Drawing::lines).map(|line| Rect::new(line.a, line.b)).fold(start, Rect::union)
}

/// An SVG document with the panels in rows of three.
pub fn sheet(panels: &[Panel]) -> String {
    let (across, down) = (SIDE + 2.0 * MARGIN, SIDE + 2.0 * MARGIN + CAPTION_HEIGHT);
    let place = |(index, Panel(svg)): (usize, &Panel)| {
        let (x, y) = ((index % COLUMNS) as f64 * across, (index / COLUMNS) as f64 * down);
        format!("<svg x=\"{x}\" y=\"{y}\" width=\"{across}\" height=\"{down}\">{svg}</svg>\n")
    };
    let width = panels.len().clamp(1, COLUMNS) as f64 * across;
    let height = panels.len().div_ceil(COLUMNS).max(1) as f64 * down;
    document(width, height, &panels.iter().enumerate().map(place).collect::<String>())
}
