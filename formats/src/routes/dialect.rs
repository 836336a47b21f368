//! The ways in which a segment of a global route is written.

use std::fmt::Write;

use hanan_model::Coord;
use hanan_model::layered::{Axis, Cell, Grid, Rules, Stack};

use super::scan::Scan;
use crate::json_value::shorten;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// ISPD 2008: `(x1,y1,layer1)-(x2,y2,layer2)` in the layout's units, with layers from 1.
    Tiles,
    /// ISPD 2024: `x1 y1 layer1 x2 y2 layer2` in cells, with layers from 0.
    Cells,
    /// OpenROAD and ISPD 2025: the same in the layout's units, with the layers' names.
    Segments,
    /// `x1 y1 x2 y2 name`: a wire in the cells of ISPD 2024, whose vias go without saying; or a guide of a DEF.
    Boxes,
}

/// One end of a segment: x, y and the layer, as they are written.
type End<'a> = ([Coord; 2], Result<i64, &'a [u8]>);

impl Dialect {
    /// That of a file with brackets, by its first segment.
    pub fn of(line: &[u8]) -> Self {
        [Self::Cells, Self::Boxes]
            .into_iter()
            .find(|dialect| dialect.ends(line).is_some())
            .unwrap_or(Self::Segments)
    }

    /// What a line has.
    fn form(self) -> &'static str {
        match self {
            Self::Tiles => "a segment `(x1,y1,layer1)-(x2,y2,layer2)`, or `!`",
            Self::Cells | Self::Segments => "a segment `x1 y1 layer1 x2 y2 layer2`, or `)`",
            Self::Boxes => "`x1 y1 x2 y2 layer`, or `)`",
        }
    }

    /// Why such a file has no routes for a design with these rules, if that is so.
    pub fn misfit(self, rules: &Rules) -> Option<&'static str> {
        match (self, rules) {
            (Self::Tiles, Rules::Ispd2008 { .. }) | (Self::Segments, Rules::Tracks { .. }) => None,
            (Self::Tiles, _) => Some("these are routes of ISPD 2008, and the design is no .gr file"),
            (_, Rules::Ispd2024 { .. }) => None,
            (_, Rules::Ispd2008 { .. }) => {
                Some("a .gr file needs routes of ISPD 2008, such as (16,16,1)-(80,16,1)")
            }
            (Self::Boxes, _) => Some("these are guides, which are no tree; give them with --guides"),
            _ => Some("these are routes of ISPD 2024; a DEF needs segments that name the LEF's layers"),
        }
    }

    #[inline(always)]
    fn ends(self, line: &[u8]) -> Option<[End<'_>; 2]> {
        let mut scan = Scan(line);
        let numbered = |[x, y, layer]: [i64; 3]| ([x, y], Ok(layer));
        let ends = match self {
            Self::Tiles => [scan.triple()?, scan.take(b'-').and_then(|()| scan.triple())?].map(numbered),
            Self::Cells => [scan.integers()?, scan.integers()?].map(numbered),
            Self::Segments => [(scan.integers()?, Err(scan.word()?)), (scan.integers()?, Err(scan.word()?))],
            Self::Boxes => {
                let (corners, layer) = ([scan.integers()?, scan.integers()?], scan.word()?);
                corners.map(|corner| (corner, Err(layer)))
            }
        };
        scan.end(ends)
    }

    pub fn expect(self, line: &[u8]) -> Result<[End<'_>; 2], String> {
        self.ends(line).ok_or_else(|| format!("expected {}, but found `{}`", self.form(), quoted(line)))
    }

    /// The cells at the ends of a line's segment, the lesser first.
    #[inline]
    pub fn span(self, line: &[u8], grid: &Grid, stack: &Stack) -> Result<[Cell; 2], String> {
        let cells = |[a, b]: [End; 2]| Some([self.cell(a, grid, stack)?, self.cell(b, grid, stack)?]);
        let [a, b] = self.ends(line).and_then(cells).ok_or_else(|| self.flaw(line, grid, stack))?;
        Ok(if a <= b { [a, b] } else { [b, a] })
    }

    #[inline(always)]
    fn cell(self, ([x, y], layer): End, grid: &Grid, stack: &Stack) -> Option<Cell> {
        Some([
            self.index(&grid.axes[0], x, grid, stack)?,
            self.index(&grid.axes[1], y, grid, stack)?,
            self.layer(layer, stack)?,
        ])
    }

    #[inline(always)]
    fn index(self, axis: &Axis, written: Coord, grid: &Grid, stack: &Stack) -> Option<u32> {
        match (self, &grid.rules) {
            (Self::Cells | Self::Boxes, _) => {
                u32::try_from(written).ok().filter(|&cell| (cell as usize) < axis.lines.len())
            }
            (Self::Tiles, _) => axis.cell_around(written),
            (_, Rules::Ispd2024 { .. }) => {
                cell_of_2025(axis, written).filter(|_| stack.step_units().places() == 0)
            }
            _ => axis.cell_around(written).filter(|&cell| is_centre(axis, cell as usize, written)),
        }
    }

    #[inline(always)]
    fn layer(self, layer: Result<i64, &[u8]>, stack: &Stack) -> Option<u32> {
        let index = layer.map_or_else(
            |name| self.named_layer(name, stack),
            |number| Some(number - i64::from(self == Self::Tiles)),
        );
        u32::try_from(index?).ok().filter(|index| stack.indices().contains(index))
    }

    /// `metalN` counts from 1, whatever a `.cap` file calls its layers.
    fn named_layer(self, name: &[u8], stack: &Stack) -> Option<i64> {
        let numbered = || {
            let (word, number) = name.split_at_checked(5).filter(|_| self == Self::Boxes)?;
            Some(Scan(number).integer()? - 1).filter(|_| word.eq_ignore_ascii_case(b"metal"))
        };
        layer_named(names(stack), name).map(i64::from).or_else(numbered)
    }

    /// Why a line has no span.
    #[cold]
    fn flaw(self, line: &[u8], grid: &Grid, stack: &Stack) -> String {
        let ([columns, rows, layers], first) = (grid.size(), u8::from(self == Self::Tiles));
        let ([x, y], layer) = match self.expect(line) {
            Ok([a, b]) => {
                if self.cell(a, grid, stack).is_none() {
                    a
                } else {
                    b
                }
            }
            Err(cause) => return cause,
        };
        let flag = if matches!(grid.rules, Rules::Tracks { .. }) { "--gcell" } else { "--cap" };
        match (self.layer(layer, stack), layer) {
            (None, Ok(number)) => {
                format!("there is no layer {number}; the {layers} layers count from {first}")
            }
            (None, Err(name)) => no_such_layer(names(stack), name),
            _ if self != Self::Segments => {
                format!("({x}, {y}) is outside the grid of {columns} by {rows} cells")
            }
            _ => {
                format!("({x}, {y}) is not the centre of a cell; {flag} must give the cells that were routed")
            }
        }
    }

    /// A net's text, from the end of its name or number. A stack is written via by via, since OpenROAD takes no other.
    pub fn text(self, spans: &[[Cell; 2]], grid: &Grid, stack: &Stack) -> String {
        let point = |cell: Cell| {
            [0, 1].map(|index| match (self, &grid.rules, &grid.axes[index]) {
                (Self::Segments, Rules::Ispd2024 { .. }, axis) => centre_of_2025(axis, cell[index] as usize),
                (.., axis) => axis.centres[cell[index] as usize],
            })
        };
        let mut body = String::new();
        let mut write = |a: Cell, b: Cell| {
            let ([x1, y1], [x2, y2], [low, high]) = (point(a), point(b), [a[2], b[2]]);
            let [lower, upper] = [low, high].map(|layer| stack.describe(layer));
            _ = match self {
                Self::Tiles => writeln!(body, "({x1},{y1},{})-({x2},{y2},{})", low + 1, high + 1),
                Self::Cells => writeln!(body, "{x1} {y1} {low} {x2} {y2} {high}"),
                Self::Segments => writeln!(body, "{x1} {y1} {lower} {x2} {y2} {upper}"),
                Self::Boxes if low == high => writeln!(body, "{x1} {y1} {x2} {y2} {lower}"),
                Self::Boxes => writeln!(body, "{x1} {y1} {x1} {y1} {lower}\n{x1} {y1} {x1} {y1} {upper}"),
            };
        };
        for &[a, b] in spans {
            (a[2] == b[2]).then(|| write(a, b));
            (a[2]..b[2]).for_each(|layer| write([a[0], a[1], layer], [a[0], a[1], layer + 1]));
        }
        match self {
            Self::Tiles => format!(" {}\n{body}!\n", body.lines().count()),
            _ => format!("\n(\n{body})\n"),
        }
    }
}

fn names(stack: &Stack) -> impl Iterator<Item = &str> + Clone {
    stack.layers().iter().map(|layer| layer.name.as_deref().unwrap_or_default())
}

/// The layer with this name, or else the only one that has it in another case.
pub(super) fn layer_named<'a>(names: impl Iterator<Item = &'a str> + Clone, name: &[u8]) -> Option<u32> {
    let mut layers = (0..).zip(names);
    let mut alike = layers.clone().filter(|(_, own)| own.as_bytes().eq_ignore_ascii_case(name));
    let found = layers.find(|(_, own)| own.as_bytes() == name);
    found.or_else(|| alike.next().filter(|_| alike.next().is_none())).map(|(layer, _)| layer)
}

pub(super) fn no_such_layer<'a>(names: impl Iterator<Item = &'a str>, name: &[u8]) -> String {
    format!("`{}` is none of the routing layers {}", quoted(name), Vec::from_iter(names).join(", "))
}

fn quoted(text: &[u8]) -> String {
    shorten(&String::from_utf8_lossy(text))
}

/// The last cell is often wider than the others, and routers differ on where its centre is.
fn is_centre(axis: &Axis, cell: usize, written: Coord) -> bool {
    let middle = axis.borders[cell].midpoint(axis.borders[cell + 1]);
    (written - middle).abs() <= 1 || (written - axis.centres[cell]).abs() <= 1
}

/// A `.cap` file has only the distances between centres. The first cell starts at 0, and is as wide as the first edge.
fn centre_of_2025(axis: &Axis, cell: usize) -> Coord {
    axis.lines[cell] + axis.lines.get(1).map_or(0, |second| second / 2)
}

fn cell_of_2025(axis: &Axis, written: Coord) -> Option<u32> {
    let Some(&second) = axis.lines.get(1) else { return (written >= 0).then_some(0) };
    let (line, last) = (written - second / 2, axis.lines.len() - 1);
    // As in `is_centre`, a half may be rounded either way, and the last cell may be taken to be like the others.
    let found = [line, line - 1, line + 1].into_iter().find_map(|line| axis.cell_on(line));
    found.or((line == axis.lines[last - 1] + second).then_some(last as u32))
}
