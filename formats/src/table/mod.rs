//! Tables of pins: a pin on each line, perhaps under a header or a pin count. With a column for the net, the rows
//! of each name make one net, wherever they stand. Whatever could change a net is read or refused, never dropped.

mod cells;
mod columns;
mod layout;
pub(crate) mod lengths;
mod namesakes;
pub(crate) mod net_rows;
mod numbers;
mod row;

use hanan_model::Case;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::context::Context;
use crate::draft::{Draft, check_room};
use crate::error::LineError;
use crate::json_value::shorten;
use crate::records::Records;
use crate::source::{Line, Source};
use cells::Separator;
use layout::Layout;
use namesakes::Namesakes;
use numbers::Numbers;
use row::{Pin, Row, names_a_total};

/// The header is looked for in this many rows.
const HEAD_ROWS: usize = 1000;
const TOTALS: &str = "this looks like a row of totals, and not a pin; remove it";

struct Table {
    layout: Layout,
    numbers: Numbers,
    /// By the name of the design, a line break, and the name of the net.
    nets: IndexMap<Box<str>, Rows, FxBuildHasher>,
    key: String,
    namesakes: Namesakes,
    /// The line of the latest header, if there are several.
    last_header: usize,
    pin_count: usize,
    sums: [f64; 2],
    /// Whether each row so far has a first cell.
    has_labels: bool,
}

/// A net's rows so far.
struct Rows {
    first_line: usize,
    count: u32,
    source: Option<u32>,
    /// These two are of its first row.
    is_named_as_a_total: bool,
    adds_up: bool,
    /// Three cells for each pin, each with a space after it. As text they take a fifth of the memory.
    pins: Result<String, Box<LineError>>,
}

pub(crate) fn records(mut source: Source, context: &Context) -> Result<Records, LineError> {
    let mut ahead = std::collections::VecDeque::new();
    let mut rows = std::iter::from_fn(|| cells::next_row(&mut source, &mut ahead).transpose());
    let mut head: Vec<Line> = rows.by_ref().take(HEAD_ROWS).collect::<Result<_, _>>()?;
    let first = head.iter().position(|row| !row.is_comment());
    let announced = first.and_then(|first| Some((head[first].text().parse().ok()?, head.remove(first))));
    let layout = Layout::find(&mut head, context)?;
    let numbers = Numbers::new(layout.separator);
    let mut table = Table {
        layout,
        numbers,
        nets: IndexMap::default(),
        key: String::new(),
        namesakes: Namesakes::default(),
        last_header: 0,
        pin_count: 0,
        sums: [0.0; 2],
        has_labels: true,
    };
    head.into_iter().map(Ok).chain(rows).try_for_each(|row| table.add(&row?, &context.options.columns))?;
    let Table { layout, numbers, nets, pin_count, .. } = table;
    numbers.settle()?;
    let has_nets = layout.columns.net.is_some();
    if let Some((announced, line)) = announced.filter(|_| !has_nets) {
        line.check_count(announced, pin_count, "pins")?;
    }
    remark_on_unread_columns(&layout, context);

    let mut designs = nets.keys().map(|key| key.split('\n').next());
    let names_designs = designs.next().is_some_and(|first| designs.any(|design| design != first));
    let remarks = context.remarks.clone();
    Ok(Box::new(nets.into_iter().map(move |(key, rows)| {
        if rows.count == 1 && has_nets && !rows.is_named_as_a_total {
            remarks.add("nets with a single row, which a misspelt name would also give");
        }
        match key.split_once('\n').unwrap_or_default() {
            (design, net) if names_designs && has_nets => rows.into_case(&format!("{design}/{net}")),
            (design, _) if names_designs => rows.into_case(design),
            (_, net) => rows.into_case(net),
        }
    })))
}

fn remark_on_unread_columns(Layout { header, columns, .. }: &Layout, context: &Context) {
    let name = |&column: &usize| match header.get(column).filter(|heading| !heading.is_empty()) {
        Some(heading) => format!("`{}`", shorten(heading)),
        None => format!("column {}", column + 1),
    };
    if !columns.unread.is_empty() {
        let names = Vec::from_iter(columns.unread.iter().take(10).map(name)).join(", ");
        let more = if columns.unread.len() > 10 { " and more" } else { "" };
        context.remarks.add(match columns.net {
            Some(_) => format!("tables read without {names}{more}"),
            None => {
                format!("tables read as one net, without {names}{more} (--columns names a column of nets)")
            }
        });
    }
}

impl Table {
    /// An error spoils the whole table. One that spoils just a net is kept with that.
    fn add(&mut self, line: &Line, chosen: &[String]) -> Result<(), LineError> {
        if cells::is_open(line) {
            return Err(line.error(cells::NOT_CLOSED));
        }
        let (text, layout, columns) = (cells::text(line), &self.layout, &self.layout.columns);
        let is_hashed = text.trim_start().starts_with('#');
        let is_lone_mark = layout.separator == Separator::Blanks && text.trim_start().starts_with("# ");
        if is_hashed && !is_lone_mark && layout.has_shape(&text) {
            return Err(line.error(format!(
                "`{}` may be a row or a comment; mend a failed cell, put a name in quotes, or remove the line",
                shorten(&text)
            )));
        }
        let row = (!is_hashed || !line.is_comment()).then(|| Row::new(line, &text, layout));
        let pin = row.iter().flatten().next().map(|row| row.pin(&mut self.numbers));
        if !matches!(pin, Some(Ok(_))) {
            if layout.is_header(&text) {
                self.last_header = line.number;
                return Ok(());
            } else if is_hashed && layout.is_contradicted_by(&text)
                || !is_hashed && layout::is_a_header(&text, chosen)
            {
                return Err(
                    line.error("this is a second header, with other columns; put each table in its own file")
                );
            }
        }
        let row = row.as_ref().map(Result::as_ref).transpose().map_err(|error| LineError(error.0.clone()))?;
        let Some((row, pin)) = row.zip(pin) else { return Ok(()) };
        // A short row may have its cells in the wrong columns.
        let pin = if row.is_full() && columns.net.is_some() { pin } else { Ok(pin?) };

        let at = pin.as_ref().map_or([0.0; 2], |pin| pin.at);
        let is_sum = |axis: usize| (at[axis] - self.sums[axis]).abs() <= 1e-3 * at[axis].abs();
        let adds_up = self.pin_count > 1 && is_sum(0) && is_sum(1);
        (self.pin_count, self.sums) = (self.pin_count + 1, [0, 1].map(|axis| self.sums[axis] + at[axis]));
        let lacks_label = row.cell(Some(0)).is_empty() && std::mem::take(&mut self.has_labels);
        let is_total = |&column: &usize| {
            names_a_total(row.cell(Some(column)), adds_up) || column == 0 && lacks_label && adds_up
        };
        if columns.unread.iter().any(is_total) {
            return Err(line.error(TOTALS));
        }
        let (design, net) = (row.name(columns.design, "design")?, row.name(columns.net, "net")?);
        self.key.clear();
        self.key.extend([design, "\n", net]);
        // Most rows are of the same net as the one above.
        let last = self.nets.last().filter(|(key, _)| ***key == self.key).map(|_| self.nets.len() - 1);
        let index = last.or_else(|| self.nets.get_index_of(self.key.as_str())).unwrap_or_else(|| {
            let rows = Rows {
                first_line: line.number,
                count: 0,
                source: None,
                is_named_as_a_total: names_a_total(net, adds_up) || names_a_total(design, adds_up),
                adds_up,
                pins: Ok(String::new()),
            };
            self.nets.insert_full(self.key.as_str().into(), rows).0
        });
        self.namesakes.add(index, row, layout).map_err(|cause| line.error(cause))?;
        let rows = &mut self.nets[index];
        if rows.first_line < self.last_header {
            let cause = "a second header stands among the rows of one net; remove it if they are one net, or else \
                         tell the nets apart in a column `net`";
            return Err(LineError::new(self.last_header, cause));
        }
        if let Err(error) = pin.and_then(|pin| rows.add(&pin, line))
            && rows.pins.is_ok()
        {
            rows.pins = Err(error.into());
        }
        check_room(rows.count as usize, line.number)
    }
}

impl Rows {
    fn add(
        &mut self,
        Pin { cells: [x, y, limit], is_source, .. }: &Pin,
        line: &Line,
    ) -> Result<(), LineError> {
        if *is_source && self.source.replace(self.count).is_some() {
            return Err(line.error("the net has a source already"));
        }
        self.count += 1;
        if let Ok(text) = &mut self.pins {
            text.extend([x, " ", y, " ", limit, " "]);
        }
        Ok(())
    }

    fn into_case(self, name: &str) -> Result<Case, LineError> {
        let text = self.pins.map_err(|error| *error)?;
        // A net may well be called `total`, but then it has several pins.
        if self.is_named_as_a_total && (self.count == 1 || self.adds_up) {
            return Err(LineError::new(self.first_line, TOTALS));
        }
        let mut draft = Draft { source: self.source.unwrap_or(0) as usize, ..Draft::default() };
        draft.pins.reserve_exact(self.count as usize);
        let mut numbers = text.split(' ');
        for pin in 0..self.count as usize {
            let [x, y, limit] = [(); 3].map(|()| numbers.next().filter(|it| !it.is_empty())?.parse().ok());
            draft.pins.extend(x.zip(y).map(<[_; 2]>::from));
            if let Some(limit) = limit {
                draft.limits.get_or_insert_with(|| vec![None; self.count as usize])[pin] = Some(limit);
            }
        }
        debug_assert_eq!(draft.pins.len(), self.count as usize, "each was parsed before it was stored");
        draft.into_case(name, self.first_line)
    }
}
