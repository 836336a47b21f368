//! A net on layers, seen from above. Each layer has a colour, and a via is a square in the colours of its two ends.

use hanan_model::layered::{LayerIndex, LayerSet, LayeredNet, Segment};
use hanan_model::{Point, Rect};

use crate::canvas::{CAPTION_HEIGHT, Frame, MARGIN, SIDE, escape, fill};

/// Okabe and Ito's colours, which most colour-blind eyes tell apart, and two more. They show on white and on black.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8250df", "#999933"];
/// How many layers the key has room for.
const MAX_KEYS: usize = 6;
const MAX_NAME: usize = 7;

pub(super) fn draw(net: &LayeredNet, segments: &[Segment], frame: &Frame) -> String {
    let (layers, mut svg) = (net.stack().layers().len(), String::new());
    let radius = (40.0 / (net.patches().len().max(segments.len() / 2) as f64).sqrt()).clamp(0.5, 4.0);
    for part in net.obstacles() {
        // One on a single layer is outlined in its colour.
        let mut on = net.stack().indices().filter(|&layer| part.layers.contains(layer));
        let Some(lowest) = on.next() else { continue };
        let style = if on.next().is_none() && layers > 1 {
            format!(r#" style="stroke:{}""#, colour(lowest))
        } else {
            String::new()
        };
        let (fill, outline) = (fill(part.obstacle.blocks), frame.path(part.obstacle.corners()));
        svg += &format!(r#"<path {fill}{style} stroke-width="{:.2}" d="{outline}z"/>"#, radius / 4.0);
    }
    for pin in net.pins().filter(|pin| pin.len() > 1) {
        let ties: String =
            pin[1..].iter().map(|patch| frame.path([pin[0].rect.middle(), patch.rect.middle()])).collect();
        svg += &format!(
            r#"<path class="hatch" stroke-width="{:.2}" stroke-dasharray="2 2" d="{ties}"/>"#,
            radius / 4.0
        );
    }
    for patch in net.patches() {
        let paint = format!(
            r#"fill="{0}" fill-opacity=".35" stroke="{0}" stroke-width="{1:.2}""#,
            colour(patch.layer),
            radius / 4.0
        );
        svg += &shape(patch.rect, 1.7 * radius, &paint, frame);
    }
    let (vias, wires): (Vec<&Segment>, Vec<_>) =
        segments.iter().partition(|segment| segment.a.at == segment.b.at);
    let wired = LayerSet::from_iter(wires.iter().map(|wire| wire.a.layer));
    // Lower wires are wider, so that they show beside those that run over them.
    for (above, layer) in Vec::from_iter(wired.iter()).into_iter().rev().enumerate().rev() {
        let path: String = wires
            .iter()
            .filter(|wire| wire.a.layer == layer)
            .map(|wire| frame.path([wire.a.at, wire.b.at]))
            .collect();
        let width = radius * (0.45 + 0.2 * above.min(4) as f64);
        svg += &format!(
            r#"<path fill="none" stroke="{}" stroke-width="{width:.2}" d="{path}"/>"#,
            colour(layer)
        );
    }
    for via in vias.iter().filter(|via| via.a.layer != via.b.layer) {
        let ((x, y), [low, high]) = (frame.place(via.a.at), via.layers().map(colour));
        let (side, edge) = (1.5 * radius, radius / 2.5);
        svg += &format!(
            r#"<rect class="via" x="{:.2}" y="{:.2}" width="{side:.2}" height="{side:.2}" fill="{high}" stroke="{low}" stroke-width="{edge:.2}"/>"#,
            x - side / 2.0,
            y - side / 2.0
        );
    }
    let ends = segments.iter().flat_map(|segment| segment.layers());
    svg + &key(net, ends.chain(net.patches().iter().map(|patch| patch.layer)).collect())
}

fn colour(layer: LayerIndex) -> &'static str {
    COLOURS[layer as usize % COLOURS.len()]
}

/// A shape that would be too small to see is a disc.
fn shape(rect: Rect, radius: f64, paint: &str, frame: &Frame) -> String {
    let [(left, top), (right, bottom)] =
        [Point::new(rect.min.x, rect.max.y), Point::new(rect.max.x, rect.min.y)]
            .map(|corner| frame.place(corner));
    if (right - left).max(bottom - top) < radius {
        return format!(
            r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.2}" {paint}/>"#,
            left.midpoint(right),
            top.midpoint(bottom)
        );
    }
    let [width, height] = [right - left, bottom - top].map(|side| side.max(radius));
    let (x, y) = (left.midpoint(right) - width / 2.0, top.midpoint(bottom) - height / 2.0);
    format!(r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" {paint}/>"#)
}

/// The layers that are drawn, along the bottom margin. Where there are many, they go by their numbers.
fn key(net: &LayeredNet, drawn: LayerSet) -> String {
    let (count, y) = (drawn.iter().count(), CAPTION_HEIGHT + SIDE + 2.0 * MARGIN - 2.0);
    let name =
        |layer: LayerIndex| Some(net.stack().describe(layer)).filter(|name| name.chars().count() <= MAX_NAME);
    let has_names = count <= MAX_KEYS && drawn.iter().all(|layer| name(layer).is_some());
    let item = |(place, layer): (usize, LayerIndex)| {
        let x = MARGIN + SIDE * place as f64 / count.max(MAX_KEYS) as f64;
        let label = name(layer).filter(|_| has_names).unwrap_or_else(|| layer.to_string());
        format!(
            r#"<rect x="{x:.2}" y="{}" width="8" height="8" fill="{}"/><text x="{:.2}" y="{y}" style="font-size:10px">{}</text>"#,
            y - 8.0,
            colour(layer),
            x + 11.0,
            escape(&label)
        )
    };
    drawn.iter().enumerate().map(item).collect()
}
