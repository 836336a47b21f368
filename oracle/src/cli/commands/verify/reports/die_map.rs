//! A map of a design's die that shows where cost is wasted. Each net's waste is spread evenly over its pins' box.
//!
//! The die's size may not be known until the last net, so the squares of the map double as the nets need.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use hanan_formats::Format;
use hanan_model::layered::{Grid, Site};
use hanan_model::{Decimal, Kind, View};

use crate::Verification;
use crate::canvas::{document, escape};
use crate::cli::summary::wasted;
use crate::drawing::Board;

/// The most squares along a side.
const SQUARES: f64 = 64.0;
/// The most for a side of the picture. Squares have whole pixels, so that no seams show.
const SIDE: f64 = 576.0;
const MAPS: usize = 6;
const SHADES: usize = 8;

/// The lower left corner and the upper right one.
type Area = [[f64; 2]; 2];

#[derive(Clone, Default)]
struct Square {
    wasted: f64,
    /// The net that wastes most here, and how much.
    worst: (f64, Arc<str>),
}

impl Square {
    fn add(&mut self, other: Self) {
        self.wasted += other.wasted;
        if other.worst.0 > self.worst.0 {
            self.worst = other.worst;
        }
    }
}

/// A map for each of the first few pairs of a design and a set of given trees.
#[derive(Default)]
pub struct DieMaps(Vec<DieMap>);

impl DieMaps {
    pub fn add(&mut self, net: &Board, case: &Verification) {
        let file = case.file.as_deref().unwrap_or_default();
        let is_design = || {
            matches!(Format::of_path(Path::new(file)), Some(Format::Def | Format::Gr | Format::Bookshelf))
                || net.as_layered().is_some_and(|net| net.berth().is_some())
        };
        for result in case.results.iter().filter(|result| result.is_given) {
            let is_own = |map: &DieMap| map.file == file && map.method == result.method;
            if self.0.len() < MAPS && !self.0.iter().any(is_own) && is_design() {
                self.0.push(DieMap::new(file, &result.method, net));
            }
            if let Some(map) = self.0.iter_mut().find(|map| is_own(map)) {
                map.add(&case.name, net, wasted(case, result).unwrap_or_default());
            }
        }
    }

    /// `None` if no design wastes anything.
    pub fn section(&self) -> Option<String> {
        let figures = self.0.iter().filter_map(DieMap::figure).reduce(|all, next| all + &next)?;
        Some(format!("<h2>Where on the die cost is wasted</h2>\n<div class=\"figures\">{figures}</div>\n"))
    }
}

struct DieMap {
    file: String,
    method: String,
    /// If the design has cells, places are counted in those.
    grid: Option<Arc<Grid>>,
    extent: Option<Area>,
    /// The side of a square.
    side: f64,
    squares: BTreeMap<[i64; 2], Square>,
}

impl DieMap {
    fn new(file: &str, method: &str, net: &Board) -> Self {
        let grid = net.as_layered().and_then(|net| net.berth()).map(|berth| berth.grid.clone());
        let extent =
            grid.as_ref().map(|grid| [[0.0; 2], [0, 1].map(|axis| f64::from(grid.size()[axis] - 1))]);
        let side = if grid.is_some() { 1.0 } else { 1.0 / 1024.0 };
        Self { file: file.into(), method: method.into(), grid, extent, side, squares: BTreeMap::new() }
    }

    fn area_of(&self, net: &Board) -> Option<Area> {
        let corners = match (net.view(), &self.grid) {
            (View::Layered(net), Some(grid)) => {
                let [low, high] =
                    [net.bounds().min, net.bounds().max].map(|at| grid.cell(Site { at, layer: 0 }));
                return Some([low?, high?].map(|[x, y, _]| [x, y].map(f64::from)));
            }
            (View::Layered(net), None) => [net.bounds().min, net.bounds().max].map(|at| net.place(at)),
            (View::Net(net), _) => [net.bounds().min, net.bounds().max].map(|at| net.place(at)),
            (View::Graph(_), _) => return None,
        };
        Some(corners.map(|corner| corner.map(Decimal::to_f64)))
    }

    fn squares_of(&self, area: Area) -> [[i64; 2]; 2] {
        area.map(|corner| corner.map(|value| (value / self.side).floor() as i64))
    }

    fn add(&mut self, name: &str, net: &Board, wasted: Decimal) {
        let Some(area @ [low, high]) = self.area_of(net) else { return };
        let [least, most] = self.extent.unwrap_or(area);
        let extent =
            [[0, 1].map(|axis| least[axis].min(low[axis])), [0, 1].map(|axis| most[axis].max(high[axis]))];
        self.extent = Some(extent);
        while (0..2).any(|axis| extent[1][axis] - extent[0][axis] >= SQUARES * self.side) {
            self.side *= 2.0;
            for ([x, y], square) in std::mem::take(&mut self.squares) {
                self.squares.entry([x >> 1, y >> 1]).or_default().add(square);
            }
        }
        if wasted > Decimal::default() {
            let [[x1, y1], [x2, y2]] = self.squares_of(area);
            let wasted = wasted.to_f64() / ((x2 - x1 + 1) * (y2 - y1 + 1)) as f64;
            let share = Square { wasted, worst: (wasted, name.into()) };
            for place in (x1..=x2).flat_map(|x| (y1..=y2).map(move |y| [x, y])) {
                self.squares.entry(place).or_default().add(share.clone());
            }
        }
    }

    /// A square's corner, as the user's files would name it.
    fn corner(&self, square: [i64; 2]) -> String {
        let [x, y] = [0, 1].map(|axis| match (square[axis] as f64 * self.side, &self.grid) {
            (cell, Some(grid)) => grid.axes[axis].borders[cell as usize] as f64,
            (place, None) => place,
        });
        format!("({x}, {y})")
    }

    /// `None` if nothing is wasted.
    fn figure(&self) -> Option<String> {
        let (&peak, worst) = self.squares.iter().max_by(|a, b| a.1.wasted.total_cmp(&b.1.wasted))?;
        let [[x1, y1], [x2, y2]] = self.squares_of(self.extent?);
        let size = (SIDE / (x2 - x1 + 1).max(y2 - y1 + 1) as f64).floor();
        let [width, height] = [x2 - x1 + 1, y2 - y1 + 1].map(|count| count as f64 * size);
        let square = |[x, y]: [f64; 2], size: f64, share: f64, title: &str| {
            format!(
                r##"<rect x="{x:.1}" y="{y:.1}" width="{size:.1}" height="{size:.1}" fill="#e03c14" fill-opacity="{share:.2}" stroke="none">{title}</rect>"##
            )
        };
        let mut svg = String::from(r#"<g shape-rendering="crispEdges">"#);
        for (&[x, y], Square { wasted, worst: (_, name) }) in &self.squares {
            let title = format!(
                "<title>from {}: {wasted:.1} wasted, most by {}</title>",
                self.corner([x, y]),
                escape(name)
            );
            svg += &square(
                [(x - x1) as f64 * size, (y2 - y) as f64 * size],
                size,
                wasted / worst.wasted,
                &title,
            );
        }
        svg += &format!(
            r##"<rect x=".5" y=".5" width="{width:.1}" height="{height:.1}" fill="none" stroke="#888"/>"##
        );
        for shade in 1..=SHADES {
            svg += &square([14.0 * shade as f64, height + 10.0], 14.0, shade as f64 / SHADES as f64, "");
        }
        let (key, end) = (height + 22.0, 14 * SHADES + 20);
        svg += &format!(
            r#"</g><text y="{key:.1}">0</text><text x="{end}" y="{key:.1}">{:.1} wasted in a square</text>"#,
            worst.wasted
        );
        Some(format!(
            "<figure class=\"die\"><figcaption><b>{}</b> on {}. The worst square starts at {}, where {} wastes most. \
             <small>Each net's waste is spread over its pins' box. Point at a square for its figures.</small></figcaption>{}</figure>\n",
            escape(&self.method),
            escape(&self.file),
            self.corner(peak),
            escape(&worst.worst.1),
            document(SIDE + 1.0, height + 32.0, &svg),
        ))
    }
}
