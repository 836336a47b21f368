//! A file of global routes or of guides, in which each net's part can be found and replaced.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::Compression;
use flate2::write::GzEncoder;
use hanan_model::layered::{Berth, Cell, Grid, LayeredNet, Patch, Stack};
use hanan_model::routing::FINE;
use hanan_model::{MAX_COORD, Point, Rect};
use rustc_hash::FxHashMap;

use super::dialect::{Dialect, layer_named, no_such_layer};
use super::joints;
use super::route::{Route, needs_no_route};
use super::texts::{Text, Texts, is_of_2008, opens_a_list};
use crate::error::{LineError, ReadError};
use crate::source::Source;
use crate::trees::{TreeText, texts_in};

/// What a file that was given for trees turns out to hold.
#[allow(missing_docs, clippy::large_enum_variant)]
pub enum TreeSource {
    Routes(RouteFile),
    /// As [`read_trees`](crate::read_trees) gives them.
    Trees(Box<dyn Iterator<Item = Result<TreeText, ReadError>> + Send>),
}

/// Tells routes from trees, and reads the former. The stream may be gzipped. Errors name `file`.
pub fn open_trees(file: &str, input: impl Read + Send + 'static) -> Result<TreeSource, ReadError> {
    let mut source = Source::new(Box::new(input));
    // An array of lengths must not be read as lines.
    let is_array = source.starts_with(&crate::npy::MAGIC[..3]);
    let is_other = is_array
        || source
            .peek(0)
            .is_none_or(|line| matches!(line.bytes.trim_ascii(), [b'{', ..] | [b'['] | [b'[', b'{', ..]));
    if is_other || !source.peek(1).is_some_and(|line| is_of_2008(line) || opens_a_list(line)) {
        return Ok(TreeSource::Trees(Box::new(texts_in(file, source))));
    }
    RouteFile::read(file, source).map(TreeSource::Routes).map_err(|error| error.0)
}

/// The routes of ISPD 2008, 2024 or 2025, or OpenROAD's segments or guides.
///
/// ```
/// use hanan_formats::{ReadOptions, TreeSource, open_trees, read_bundle};
/// use hanan_model::AnyCase;
///
/// let cap = b"2 1 3\n0.5 4 1 1\n\n10 30\nm1 0 1\n0\n0\n0\nm2 1 1\n2\n2\n2\n";
/// let files = [("d.net", &b"a\n(\n[(1, 0, 0)]\n[(1, 0, 2)]\n)\n"[..]), ("d.cap", cap)];
/// let Some(Ok(AnyCase::Layered(case))) = read_bundle(&files, &ReadOptions::default()).of_any_kind().next() else { panic!() };
/// let TreeSource::Routes(routes) = open_trees("d.route", &b"a\n(\n0 0 1 0 2 1\n)\n"[..])? else { panic!() };
/// assert_eq!(routes.route(&case.name, &case.net)?.spans, [[[0, 0, 1], [0, 2, 1]]]);
/// # Ok::<(), hanan_formats::ReadError>(())
/// ```
pub struct RouteFile {
    path: String,
    /// `None` if no net has a segment.
    dialect: Option<Dialect>,
    texts: Texts,
    is_used: Vec<AtomicBool>,
    /// For each route whose name is repeated, the width of a net that it may be for.
    widths: Mutex<FxHashMap<usize, i64>>,
}

/// A new route, which is not yet in its file.
pub struct RouteDraft {
    route: Route,
    text: Text,
}

impl RouteDraft {
    /// As it will be read back.
    pub fn route(&self) -> &Route {
        &self.route
    }
}

/// The routes that no net has taken, each as `name (line N)`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Leftovers {
    /// Those whose name is on a route that was taken.
    pub repeated: Vec<String>,
    /// The others.
    pub unmatched: Vec<String>,
}

impl RouteFile {
    pub(crate) fn read(file: &str, mut source: Source) -> Result<Self, LineError> {
        let mut dialect = source.peek(1).is_some_and(is_of_2008).then_some(Dialect::Tiles);
        let texts = Texts::read(source, dialect.is_some(), |line| {
            dialect = dialect.or_else(|| (!opens_a_list(line)).then(|| Dialect::of(&line.bytes)));
            dialect.is_some()
        });
        let texts = texts.map_err(|error| error.within(Path::new(file)))?;
        Ok(Self {
            path: file.into(),
            dialect,
            widths: Mutex::default(),
            is_used: (0..texts.len()).map(|_| false.into()).collect(),
            texts,
        })
    }

    /// The name that it was opened under.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// A net and its grid, unless these routes cannot be for it.
    pub fn grid_of<'a>(&self, net: Option<&'a LayeredNet>) -> Result<(&'a LayeredNet, &'a Grid), ReadError> {
        let no_cells = "these are global routes, which need a .gr file, a .net file of ISPD 2024 or a DEF, read in cells";
        let (net, Berth { grid, .. }) =
            net.zip(net.and_then(LayeredNet::berth)).ok_or_else(|| self.error(None, no_cells))?;
        self.dialect
            .and_then(|dialect| dialect.misfit(&grid.rules))
            .map_or(Ok((net, grid)), |cause| Err(self.error(None, cause)))
    }

    /// The route of the net with this name. Of several, it is the first of those that have the net's number and reach the
    /// most of its pins.
    pub fn route(&self, name: &str, net: &LayeredNet) -> Result<Route, ReadError> {
        let (grid, mut best) = (self.grid_of(Some(net))?.1, None);
        let mut texts = self.texts.named(name).map_err(|cause| self.error(None, cause))?;
        let is_own = |text: &Text| text.number() == net.berth().and_then(|berth| berth.number);
        if texts.len() > 1 && texts.iter().any(is_own) {
            texts.retain(is_own);
        }
        for text in &texts {
            let spans = self.spans(text, grid, net.stack()).inspect_err(|_| self.take(text.slot))?;
            let route = Route { spans, slot: Some(text.slot) };
            if texts.len() > 1 {
                self.widths().insert(text.slot, net.berth().map_or(0, |berth| berth.width));
            }
            // Some routers number the nets in their own way, so another number alone does not rule a route out.
            if text.number().is_some()
                && !is_own(text)
                && (needs_no_route(net) || route.pins_reached(net) == 0)
            {
                continue;
            }
            let reached = if texts.len() > 1 { route.pins_reached(net) } else { 0 };
            best = best.filter(|&(most, _)| most >= reached).or(Some((reached, route)));
        }
        let route = best.map(|(_, route)| route).unwrap_or_default();
        route.slot.into_iter().for_each(|slot| self.take(slot));
        Ok(route)
    }

    fn widths(&self) -> MutexGuard<'_, FxHashMap<usize, i64>> {
        self.widths.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, slot: usize) {
        self.is_used[slot].store(true, Ordering::Relaxed);
    }

    fn spans(&self, text: &Text, grid: &Grid, stack: &Stack) -> Result<Vec<[Cell; 2]>, ReadError> {
        let (dialect, mut spans) = (self.dialect_on(grid), Vec::with_capacity(text.bytes.len() / 12));
        for (number, line) in text.body() {
            spans.push(dialect.span(line, grid, stack).map_err(|cause| self.error(Some(number), cause))?);
        }
        Ok(if dialect == Dialect::Boxes {
            joints::with_implied_vias(spans)
        } else {
            joints::straightened(spans)
        })
    }

    fn dialect_on(&self, grid: &Grid) -> Dialect {
        let fits =
            || [Dialect::Cells, Dialect::Segments].into_iter().find(|it| it.misfit(&grid.rules).is_none());
        self.dialect.or_else(fits).unwrap_or(Dialect::Tiles)
    }

    /// All the guides under a name, in [`FINE`] parts of the design's unit.
    pub(crate) fn guides(&self, name: &str, layers: &[String]) -> Result<Vec<Patch>, ReadError> {
        let (texts, mut guides) =
            (self.texts.named(name).map_err(|cause| self.error(None, cause))?, Vec::new());
        texts.iter().for_each(|text| self.take(text.slot));
        for (number, line) in texts.iter().flat_map(Text::body) {
            let guide = Dialect::Boxes.expect(line).and_then(|[(a, layer), (b, _)]| {
                let (names, name) = (layers.iter().map(String::as_str), layer.err().unwrap_or_default());
                let layer = layer_named(names.clone(), name).ok_or_else(|| no_such_layer(names, name))?;
                if a.iter().chain(&b).any(|value| value.abs() > MAX_COORD) {
                    return Err("a coordinate is past the limit of 10^12".into());
                }
                let [a, b] = [a, b].map(|[x, y]| Point::new(x * FINE, y * FINE));
                Ok(Patch { rect: Rect::new(a, b), layer })
            });
            guides.push(guide.map_err(|cause| self.error(Some(number), cause))?);
        }
        Ok(guides)
    }

    /// Whether its lines are those of guides, or it has none.
    pub(crate) fn may_be_guides(&self) -> bool {
        self.dialect.is_none_or(|dialect| dialect == Dialect::Boxes)
    }

    fn unused(&self) -> impl Iterator<Item = Result<Text, ReadError>> {
        let slots = (0..self.texts.len()).filter(|&slot| !self.is_used[slot].load(Ordering::Relaxed));
        slots.map(|slot| self.texts.get(slot).map_err(|cause| self.error(None, cause)))
    }

    /// Names the routes that no net has taken so far.
    pub fn leftovers(&self) -> Result<Leftovers, ReadError> {
        let mut leftovers = Leftovers::default();
        for text in self.unused() {
            let text = text?;
            let name = text.name();
            let namesakes = self.texts.named(&name).map_err(|cause| self.error(None, cause))?;
            let is_repeated = namesakes.iter().any(|other| self.is_used[other.slot].load(Ordering::Relaxed));
            let list = if is_repeated { &mut leftovers.repeated } else { &mut leftovers.unmatched };
            list.push(format!("{name} (line {})", text.line));
        }
        Ok(leftovers)
    }

    /// The spans and the width of each route that no net has taken so far. They still take up capacity.
    pub fn leftover_spans(
        &self,
        grid: &Grid,
        stack: &Stack,
    ) -> impl Iterator<Item = Result<(Vec<[Cell; 2]>, i64), ReadError>> {
        self.unused().map(|text| {
            let text = text?;
            Ok((self.spans(&text, grid, stack)?, self.widths().get(&text.slot).copied().unwrap_or(0)))
        })
    }

    /// The route in a slot.
    pub fn route_in(&self, slot: usize, net: &LayeredNet) -> Result<Route, ReadError> {
        let text = self.texts.get(slot).map_err(|cause| self.error(None, cause))?;
        Ok(Route { spans: self.spans(&text, self.grid_of(Some(net))?.1, net.stack())?, slot: Some(slot) })
    }

    /// Writes out another route for a net, to stand in `slot` or else at the end.
    pub fn draft(
        &self,
        slot: Option<usize>,
        name: &str,
        net: &LayeredNet,
        spans: &[[Cell; 2]],
    ) -> io::Result<RouteDraft> {
        let (grid, old) = (
            self.grid_of(Some(net)).map_err(io::Error::other)?.1,
            slot.map(|it| self.texts.get(it)).transpose()?,
        );
        let mut heading = old.as_ref().map_or(name.as_bytes(), Text::raw_name).to_vec();
        heading.extend(
            net.berth()
                .and_then(|berth| berth.number)
                .iter()
                .flat_map(|number| format!(" {number}").into_bytes()),
        );
        let rest = self.dialect_on(grid).text(&joints::cut_at_joints(spans, net, grid), grid, net.stack());
        let text =
            Text { slot: slot.unwrap_or(self.texts.len()), line: 1, bytes: [heading, rest.into()].concat() };
        let spans = self.spans(&text, grid, net.stack()).map_err(io::Error::other)?;
        Ok(RouteDraft { route: Route { spans, slot: Some(text.slot) }, text })
    }

    /// Puts the latest draft in its place.
    pub fn accept(&mut self, RouteDraft { text, .. }: RouteDraft) -> io::Result<()> {
        self.is_used.resize_with(self.texts.len().max(text.slot + 1), || true.into());
        self.texts.put(&text)
    }

    /// Writes all the routes in their order, without blank lines and comments.
    pub fn write(&self, out: &mut dyn Write, is_gzipped: bool) -> io::Result<()> {
        if is_gzipped {
            let mut packer = io::BufWriter::new(GzEncoder::new(out, Compression::default()));
            self.write(&mut packer, false)?;
            return packer.into_inner().map_err(io::IntoInnerError::into_error)?.finish().map(drop);
        }
        for slot in 0..self.texts.len() {
            let text = self.texts.get(slot)?;
            // The script of 2008 lets a net inside one tile be left out, but not be empty.
            if self.dialect == Some(Dialect::Tiles) && text.body().next().is_none() {
                continue;
            }
            let mut lines = text.bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| line.len() > 1);
            lines.try_for_each(|line| out.write_all(line))?;
        }
        Ok(())
    }

    fn error(&self, line: Option<usize>, cause: impl ToString) -> ReadError {
        ReadError { line, ..ReadError::in_file(Path::new(&self.path), cause) }
    }
}
