//! Pictures of nets and trees. They follow the viewer's light or dark scheme.

use hanan_model::{Blocks, Net, Point, Rect, Tree};

use crate::{MethodResult, Verification};

const SIDE: f64 = 360.0;
const MARGIN: f64 = 20.0;
const CAPTION_HEIGHT: f64 = 24.0;
const COLUMNS: usize = 3;
const MAX_RINGS: usize = 100;

const STYLE: &str = "\
.hanan{--paper:#fff;--ink:#1f2328;--wire:#0969da;--block:#8c959f;--source:#cf222e;font:13px sans-serif}\
@media(prefers-color-scheme:dark){.hanan{--paper:#0d1117;--ink:#e6edf3;--wire:#58a6ff;--source:#ff7b72}}\
.hanan .paper{fill:var(--paper,#fff)}.hanan text,.hanan .pin{fill:var(--ink,#1f2328)}\
.hanan .source{fill:var(--source,#cf222e)}.hanan .hatch{stroke:var(--block,#8c959f)}\
.hanan .obstacle{stroke:var(--block,#8c959f)}.hanan .solid{fill:var(--block,#8c959f);fill-opacity:.35}\
.hanan .fault{fill:none;stroke:#d97706;stroke-width:2.5}\
.hanan .wire{fill:none;stroke:var(--wire,#0969da);stroke-linecap:square}";

/// An obstacle that blocks one direction is hatched along the other, the way that wires may run.
const HATCHES: &str = r#"<pattern id="blocks-horizontal" width="6" height="6" patternUnits="userSpaceOnUse"><path class="hatch" d="M3 0v6"/></pattern><pattern id="blocks-vertical" width="6" height="6" patternUnits="userSpaceOnUse"><path class="hatch" d="M0 3h6"/></pattern>"#;

/// One net with its tree, ready to be put on a [`sheet`]. The source is a red square, and y runs upward.
#[derive(Clone, Debug)]
pub struct Panel(String);

impl Panel {
    /// Draws `net` and `tree` under `caption`.
    pub fn new(caption: &str, net: &Net, tree: Option<&Tree>) -> Self {
        Self::framed(caption, net, tree, &Frame::around(region(net.extent(), tree)))
    }

    fn framed(caption: &str, net: &Net, tree: Option<&Tree>, frame: &Frame) -> Self {
        let lines = || tree.into_iter().flat_map(Tree::lines);
        let radius = (40.0 / (net.pins().len() as f64).sqrt()).clamp(0.3, 4.0);
        let mut svg = format!(r#"<text x="{MARGIN}" y="{CAPTION_HEIGHT}">{}</text>"#, escape(caption));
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
        Self(svg)
    }
}

/// An SVG document with the tree of `result` beside the best one, at one scale. Its faults are ringed.
/// The judge must have kept the trees.
pub fn comparison(net: &Net, verification: &Verification, result: &MethodResult) -> String {
    let (own, best) = (result.tree.as_ref(), result.best.as_ref());
    // A design's far obstacles would shrink the net to a dot.
    let is_local = net.extent().half_perimeter() / 8 > net.bounds().half_perimeter();
    let frame = Frame::around(region(region(if is_local { net.bounds() } else { net.extent() }, own), best));
    let length = result.length.map_or("no tree".into(), |length| format!("length {length}"));
    let mut left = Panel::framed(&format!("{}: {length}", result.method), net, own, &frame);
    for at in verification.faults_of(result).filter_map(|fault| fault.at).take(MAX_RINGS) {
        let [x, y] = at.map(|coord| coord.round(net.units().places()) as i64);
        let (x, y) = frame.place(Point::new(x, y));
        left.0 += &format!(r#"<circle class="fault" cx="{x:.2}" cy="{y:.2}" r="11"/>"#);
    }
    let among = if result.at_depth.is_some() { " at equal depth" } else { "" };
    let caption = match verification.best_for(result) {
        (Some(length), true) => format!("optimal{among}: length {length}"),
        (Some(length), false) => format!("best known{among}: length {length}"),
        (None, _) => "no legal tree is known".into(),
    };
    let edge = SIDE + 2.0 * MARGIN;
    left.0 += &format!(r#"<path class="hatch" d="M{edge} 0v{}"/>"#, edge + CAPTION_HEIGHT);
    sheet(&[left, Panel::framed(&caption, net, best, &frame)])
}

fn region(start: Rect, tree: Option<&Tree>) -> Rect {
    tree.into_iter().flat_map(Tree::lines).map(|line| Rect::new(line.a, line.b)).fold(start, Rect::union)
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

pub(crate) fn document(width: f64, height: f64, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"hanan\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<style>{STYLE}</style>\n<defs>{HATCHES}</defs>\n\
         <rect class=\"paper\" width=\"100%\" height=\"100%\"/>\n{body}</svg>\n"
    )
}

/// Makes `text` safe in XML and HTML, as content and in quoted attributes.
pub(crate) fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => safe += &format!("&#{};", u32::from(character)),
            // XML cannot hold these, even escaped.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => safe.push('\u{fffd}'),
            _ => safe.push(character),
        }
    }
    safe
}

/// The attributes of an obstacle's outline.
pub(crate) fn fill(blocks: Blocks) -> &'static str {
    match blocks {
        Blocks::All => r#"class="obstacle solid""#,
        Blocks::Horizontal => r#"class="obstacle" fill="url(#blocks-horizontal)""#,
        Blocks::Vertical => r#"class="obstacle" fill="url(#blocks-vertical)""#,
    }
}

/// Maps a region of the plane to the middle of a panel.
pub(crate) struct Frame {
    region: Rect,
    scale: f64,
}

impl Frame {
    pub fn around(region: Rect) -> Self {
        let longer_side = (region.max.x - region.min.x).max(region.max.y - region.min.y).max(1);
        Self { region, scale: SIDE / longer_side as f64 }
    }

    pub fn place(&self, point: Point) -> (f64, f64) {
        let Rect { min, max, .. } = self.region;
        let from_middle =
            |coord: i64, low: i64, high: i64| (2 * coord - low - high) as f64 * self.scale / 2.0;
        let middle = MARGIN + SIDE / 2.0;
        (
            middle + from_middle(point.x, min.x, max.x),
            CAPTION_HEIGHT + middle - from_middle(point.y, min.y, max.y),
        )
    }

    pub fn path(&self, points: impl IntoIterator<Item = Point>) -> String {
        let placed = points.into_iter().map(|point| self.place(point)).enumerate();
        placed.map(|(index, (x, y))| format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' })).collect()
    }
}
