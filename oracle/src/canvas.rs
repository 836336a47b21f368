//! What all pictures share: the SVG document, its style, and the map from the plane to a panel.

use hanan_model::{Blocks, Point, Rect};

pub(crate) const SIDE: f64 = 360.0;
pub(crate) const MARGIN: f64 = 20.0;
pub(crate) const CAPTION_HEIGHT: f64 = 24.0;

/// It has no variables, which only browsers know. Other renderers skip the dark scheme.
const STYLE: &str = "\
.hanan{font-family:sans-serif;font-size:13px}.hanan .paper{fill:#fff}.hanan text,.hanan .pin{fill:#1f2328}\
.hanan .source{fill:#cf222e}.hanan .hatch,.hanan .obstacle{stroke:#8c959f}\
.hanan .solid{fill:#8c959f;fill-opacity:.35}.hanan .fault{fill:none;stroke:#d97706;stroke-width:2.5}\
.hanan .wire{fill:none;stroke:#0969da;stroke-linecap:square}\
@media(prefers-color-scheme:dark){.hanan .paper{fill:#0d1117}.hanan text,.hanan .pin{fill:#e6edf3}\
.hanan .source{fill:#ff7b72}.hanan .wire{stroke:#58a6ff}}";

/// An obstacle that blocks one direction is hatched along the other, the way that wires may run.
const HATCHES: &str = r#"<pattern id="blocks-horizontal" width="6" height="6" patternUnits="userSpaceOnUse"><path class="hatch" d="M3 0v6"/></pattern><pattern id="blocks-vertical" width="6" height="6" patternUnits="userSpaceOnUse"><path class="hatch" d="M0 3h6"/></pattern>"#;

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

/// How wide the text is at most, in a font as wide as DejaVu Sans.
pub(crate) fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        _ if " .,:;'!|/()[]-fijlrt".contains(c) => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        'a'..='z' | '0'..='9' | '_' | 'µ' | '–' => 0.64,
        '\0'..='\x7f' | '≤' => 0.84,
        _ => 1.1,
    };
    13.0 * text.chars().map(ems).sum::<f64>()
}

/// The text, or as much of its start and its end as fits `width`.
pub(crate) fn fitted(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.into();
    }
    let half = |characters: &mut dyn Iterator<Item = char>| {
        let mut room = (width - text_width("…")) / 2.0;
        let fits = |c: &char| {
            room -= text_width(c.encode_utf8(&mut [0; 4]));
            room >= 0.0
        };
        Vec::from_iter(characters.take_while(fits))
    };
    let end = half(&mut text.chars().rev());
    half(&mut text.chars()).into_iter().chain(['…']).chain(end.into_iter().rev()).collect()
}

/// The line over a panel. A long one is set smaller before it is cut.
pub(crate) fn caption(text: &str) -> String {
    let text = fitted(text, 1.4 * SIDE);
    let size = 13.0 * SIDE / text_width(&text);
    // The report's page sets captions of up to 18 pixels.
    let style =
        if size < 18.0 { format!(r#" style="font-size:{:.1}px""#, size.min(13.0)) } else { String::new() };
    format!(r#"<text x="{MARGIN}" y="{CAPTION_HEIGHT}"{style}>{}</text>"#, escape(&text))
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
