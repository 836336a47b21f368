//! Length, lightness, shallowness and delay by net degree, as the papers on timing-driven trees give them.

use super::totals::DEGREES;
use crate::cli::console::{BOLD, printable};
use crate::cli::solution::six_digits;
use crate::{MethodResult, Verification};

/// Each is a mean over the nets that have it.
const MEANS: [&str; 5] = ["length", "lightness", "shallowness", "max delay", "mean delay"];

/// One method's legal trees.
#[derive(Default)]
pub struct TimingTotals([[Mean; MEANS.len()]; DEGREES.len()]);

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    nets: usize,
}

impl Mean {
    fn plus(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, nets: self.nets + other.nets }
    }
}

impl TimingTotals {
    /// Lightness is a tree's length over the optimum's, and shallowness its worst stretch.
    pub fn add(&mut self, result: &MethodResult, case: &Verification) {
        let Some(length) = result.legal_length().map(|length| length.to_f64()) else { return };
        let delays = result.delays.as_ref();
        let values = [
            Some(length),
            case.upper.map(|best| if Some(best) == result.length { 1.0 } else { length / best.to_f64() }),
            result.paths.as_ref().and_then(|paths| paths.max_stretch),
            delays.map(|delays| delays.max.to_f64()),
            delays.map(|delays| delays.mean().to_f64()),
        ];
        let row = &mut self.0[DEGREES.partition_point(|&(_, most)| most < case.degree)];
        for (mean, value) in row.iter_mut().zip(values) {
            *mean = mean
                .plus(value.filter(|it| it.is_finite()).map_or(Mean::default(), |sum| Mean { sum, nets: 1 }));
        }
    }

    fn all(&self) -> [Mean; MEANS.len()] {
        std::array::from_fn(|column| self.0.iter().map(|row| row[column]).fold(Mean::default(), Mean::plus))
    }

    pub fn has_delays(&self) -> bool {
        self.all()[3].nets > 0
    }

    pub fn has_paths(&self) -> bool {
        self.all()[2].nets > 0
    }
}

/// For each degree, the methods one under another.
pub fn table(methods: &[(&str, &TimingTotals)]) -> String {
    let columns = if methods.iter().any(|(_, totals)| totals.has_delays()) { MEANS.len() } else { 3 };
    let mut rows = vec![Vec::from_iter(
        ["pins", "method", "nets"].iter().chain(&MEANS[..columns]).map(|it| it.to_string()),
    )];
    let is_used = |&degree: &usize| methods.iter().any(|(_, totals)| totals.0[degree][0].nets > 0);
    let used = Vec::from_iter((0..DEGREES.len()).filter(is_used));
    for degree in used.iter().map(Some).chain((used.len() > 1).then_some(None)) {
        for (name, totals) in methods {
            let (pins, means) = degree.map_or(("all", totals.all()), |&at| (DEGREES[at].0, totals.0[at]));
            let cell = |column: usize| match means[column] {
                Mean { nets: 0, .. } => "-".into(),
                Mean { sum, nets } if matches!(column, 1 | 2) => format!("{:.4}", sum / nets as f64),
                Mean { sum, nets } => six_digits(sum / nets as f64),
            };
            let own = [pins.into(), printable(name), means[0].nets.to_string()];
            rows.extend((means[0].nets > 0).then(|| own.into_iter().chain((0..columns).map(cell)).collect()));
        }
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| match column {
            1 => format!("  {cell:0$}", width(column)),
            _ => format!("  {cell:>0$}", width(column)),
        };
        row.iter().enumerate().map(cell).collect::<String>()
    };
    let body: String = rows[1..].iter().map(|row| line(row) + "\n").collect();
    format!("{BOLD}{}{BOLD:#}\n{body}\n", line(&rows[0]))
}
