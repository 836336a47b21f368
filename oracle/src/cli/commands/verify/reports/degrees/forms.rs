//! The table of degree against method, as CSV, Markdown and LaTeX.

use std::io;
use std::path::Path;

use crate::cli::console::{printable, spreadsheet_text};

const INCOMPLETE: &str = "incomplete";

#[derive(Clone, Copy)]
pub enum Form {
    Csv,
    Markdown,
    Latex,
}

impl Form {
    pub fn of(path: &Path) -> Result<Self, &'static str> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            Some("md" | "markdown") => Ok(Self::Markdown),
            Some("tex") => Ok(Self::Latex),
            _ => Err("its name must end in .csv, .md or .tex"),
        }
    }
}

/// One method's legal trees on the nets of a row. Gaps are percentages.
#[derive(Clone, Default)]
pub struct Cell {
    pub trees: usize,
    pub optimal: usize,
    /// Those whose gap counts from a bound.
    pub unproved: usize,
    pub gap_sum: f64,
    pub worst_gap: f64,
}

impl Cell {
    pub fn mean_gap(&self) -> f64 {
        self.gap_sum / self.trees as f64
    }
}

#[derive(Default)]
pub struct Row {
    /// The least and the greatest.
    pub degrees: [usize; 2],
    pub nets: usize,
    pub pins: usize,
    pub proved: usize,
    cells: Vec<Cell>,
}

impl Row {
    pub fn of_degree(degree: usize) -> Self {
        Self { degrees: [degree; 2], ..Self::default() }
    }

    pub fn add(&mut self, column: usize, more: &Cell) {
        self.cells.resize(self.cells.len().max(column + 1), Cell::default());
        let cell = &mut self.cells[column];
        if more.trees > 0 && (cell.trees == 0 || more.worst_gap > cell.worst_gap) {
            cell.worst_gap = more.worst_gap;
        }
        cell.trees += more.trees;
        cell.optimal += more.optimal;
        cell.unproved += more.unproved;
        cell.gap_sum += more.gap_sum;
    }

    /// `rows` are in rising order.
    pub fn sum(rows: &[Self]) -> Self {
        let mut sum = Self::of_degree(rows.first().map_or(0, |first| first.degrees[0]));
        for row in rows {
            sum.degrees[1] = row.degrees[1];
            (sum.nets, sum.pins, sum.proved) =
                (sum.nets + row.nets, sum.pins + row.pins, sum.proved + row.proved);
            row.cells.iter().enumerate().for_each(|(column, cell)| sum.add(column, cell));
        }
        sum
    }

    /// `None` if the method has no tree in this row.
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.get(column).filter(|cell| cell.trees > 0)
    }

    pub fn label(&self, dash: &str) -> String {
        let [least, most] = self.degrees;
        if least == most { least.to_string() } else { format!("{least}{dash}{most}") }
    }
}

pub struct Table {
    /// Each method's place in the rows, and its name.
    pub columns: Vec<(usize, String)>,
    pub rows: Vec<Row>,
    pub is_complete: bool,
}

impl Table {
    pub fn written_as(&self, form: Form) -> io::Result<Vec<u8>> {
        match form {
            Form::Csv => self.csv(),
            Form::Markdown => Ok(self.markdown().into()),
            Form::Latex => Ok(self.latex().into()),
        }
    }

    /// The heading, the rows, the row of all nets, and a last one if some input was not judged.
    fn lines(
        &self,
        dash: &str,
        headings: impl Fn(&str) -> Vec<String>,
        cells: impl Fn(Option<&Cell>, &Row) -> Vec<String>,
    ) -> Vec<Vec<String>> {
        let mut lines = vec![Vec::from(["pins", "nets", "proved"].map(String::from))];
        lines[0].extend(self.columns.iter().flat_map(|(_, name)| headings(name)));
        let all = Row::sum(&self.rows);
        for (label, row) in self.rows.iter().map(|row| (row.label(dash), row)).chain([("all".into(), &all)]) {
            let own = self.columns.iter().flat_map(|&(column, _)| cells(row.cell(column), row));
            lines
                .push([label, row.nets.to_string(), row.proved.to_string()].into_iter().chain(own).collect());
        }
        let mut last = vec![String::new(); lines[0].len()];
        last[0] = INCOMPLETE.into();
        lines.extend((!self.is_complete).then_some(last));
        lines
    }

    fn csv(&self) -> io::Result<Vec<u8>> {
        let headings = |name: &str| {
            let parts = ["mean gap", "worst gap", "optimal", "trees"];
            parts.map(|part| spreadsheet_text(&format!("{name} {part}"))).into()
        };
        let cells = |cell: Option<&Cell>, _: &Row| match cell {
            Some(cell @ Cell { worst_gap, optimal, trees, .. }) => {
                vec![
                    format!("{:.6}", cell.mean_gap()),
                    format!("{worst_gap:.6}"),
                    optimal.to_string(),
                    trees.to_string(),
                ]
            }
            None => ["", "", "0", "0"].map(String::from).into(),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        // A spreadsheet takes `10-14` for a date.
        self.lines(" to ", headings, cells).into_iter().try_for_each(|line| writer.write_record(line))?;
        writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }

    /// The lines for people, with one cell for each method.
    fn typeset(&self, [dash, at_most, percent]: [&str; 3], escape: fn(char) -> String) -> Vec<Vec<String>> {
        let cell = |cell: &Cell, row: &Row| {
            let sign = if cell.unproved > 0 { at_most } else { "" };
            let trees = if cell.trees < row.nets { format!(" ({})", cell.trees) } else { String::new() };
            format!("{sign}{:.3}{percent}{trees}", cell.mean_gap())
        };
        self.lines(
            dash,
            |name| vec![printable(name).chars().map(escape).collect()],
            |own, row| vec![own.map_or(dash.into(), |own| cell(own, row))],
        )
    }

    fn markdown(&self) -> String {
        let escape = |c: char| if "\\`*_[]<>|&~$".contains(c) { format!("\\{c}") } else { c.into() };
        let mut lines = self.typeset(["–", "≤ ", "%"], escape);
        lines.insert(1, vec!["---:".into(); lines[0].len()]);
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect()
    }

    /// It needs no package.
    fn latex(&self) -> String {
        let escape = |c| match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '<' => "\\textless{}".into(),
            '>' => "\\textgreater{}".into(),
            '|' => "\\textbar{}".into(),
            // These would join their neighbours in a quotation mark.
            '`' | '\'' => format!("{c}{{}}"),
            '"' => "\\texttt{\\char34}".into(),
            _ => c.into(),
        };
        let mut lines = self.typeset(["--", "$\\le$ ", "\\%"], escape);
        // Two hyphens in a name are no dash. The second pass parts a longer run.
        lines[0].iter_mut().for_each(|name| *name = name.replace("--", "-{}-").replace("--", "-{}-"));
        let mut text = format!("\\begin{{tabular}}{{{}}}\n", "r".repeat(lines[0].len()));
        for (index, line) in lines.iter().enumerate() {
            let rule = if index <= 1 || index == self.rows.len() + 1 { "\\hline\n" } else { "" };
            text += &format!("{rule}{} \\\\\n", line.join(" & "));
        }
        text + "\\hline\n\\end{tabular}\n"
    }
}
