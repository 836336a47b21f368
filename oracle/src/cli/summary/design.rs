//! What is said of a globally routed design as a whole.

use hanan_model::{Amount, Decimal};

use crate::Verification;
use crate::cli::console::{BOLD, count, printable};
use crate::design::{Score, Totals};

/// The sum of the nets' lower bounds.
#[derive(Default)]
pub struct Optima {
    lower: Amount,
    unproved: usize,
}

/// One file of routes on one design.
pub struct DesignSummary {
    pub title: String,
    /// The layers, and then `all`: a name, the wire, and the vias up.
    pub rows: Vec<[String; 3]>,
    pub sentences: Vec<String>,
}

impl Optima {
    pub fn add(&mut self, verification: &Verification) {
        self.lower = &self.lower + &verification.lower.unwrap_or_default().into();
        self.unproved += usize::from(!verification.is_proved());
    }

    /// `cost` is that of the routes.
    pub fn sentence(&self, cost: Decimal, keeps_capacity: bool) -> String {
        let lower = self.lower.to_decimal();
        let bounds = match self.unproved {
            0 => String::new(),
            nets => format!(" (with lower bounds for {})", count(nets, "net")),
        };
        let gap =
            Some(100.0 * (cost.to_f64() / lower.to_f64() - 1.0)).filter(|gap| gap.is_finite() && *gap >= 0.0);
        let gap = gap.map(|gap| format!("; this one costs {gap:.3}% more")).unwrap_or_default();
        match keeps_capacity {
            true => format!(
                "sum of the optima that add no overflow {lower}{bounds}, each with the other nets in place{gap}"
            ),
            false => format!("sum of the optima {lower}{bounds}: no routing of these nets costs less{gap}"),
        }
    }
}

impl DesignSummary {
    pub const HEADINGS: [&str; 3] = ["layer", "wire", "vias up"];

    pub fn new(name: &str, totals: &Totals) -> Self {
        let wire: Amount = totals.by_layer().map(|(_, wire, _)| wire.into()).sum();
        let all = ("all".into(), wire.to_decimal(), totals.by_layer().map(|(.., vias)| vias).sum());
        let rows = totals
            .by_layer()
            .chain([all])
            .map(|(layer, wire, vias)| [layer, wire.to_string(), vias.to_string()]);
        let [nets, routed] = totals.nets();
        let title = format!("{name}: {routed} of {} routed", count(nets, "net"));
        Self { title, rows: rows.collect(), sentences: vec![cost_sentence(totals)] }
    }

    pub fn text(&self) -> String {
        let headings = Self::HEADINGS.map(String::from);
        let rows = Vec::from_iter(
            [&headings].into_iter().chain(&self.rows).map(|row| row.each_ref().map(|it| printable(it))),
        );
        let [first, second, third] =
            [0, 1, 2].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
        let rows = rows
            .iter()
            .map(|[layer, wire, vias]| format!("  {layer:first$}  {wire:>second$}  {vias:>third$}\n"));
        let lines =
            String::from_iter(rows.chain(self.sentences.iter().map(|sentence| format!("  {sentence}\n"))));
        format!("{BOLD}{}{BOLD:#}\n{lines}", printable(&self.title))
    }
}

pub fn cost_sentence(totals: &Totals) -> String {
    let [wire, vias] = totals.costs();
    format!("cost {}: {wire} for wire and {vias} for vias", totals.cost())
}

/// The overflow and the score, as far as the design has them.
pub fn score_sentences(score: Score) -> Vec<String> {
    let Some(overflow) = score.overflow else { return Vec::new() };
    let places = match overflow.edges {
        0 => String::new(),
        edges => format!(" on {}, at most {} on one", count(edges, "edge"), overflow.most),
    };
    let contest = score.costs.map(|[wire, vias]| match overflow.cost {
        Some(cost) => format!(
            "ISPD 2024 score {:.4}: {wire} for wire, {vias} for vias and {cost:.4} for overflow",
            wire.to_f64() + vias.to_f64() + cost
        ),
        None => format!(
            "ISPD 2008 score: total overflow {}, max overflow {}, wirelength {}",
            overflow.total,
            overflow.most,
            Amount::from(wire) + vias.into()
        ),
    });
    [format!("overflow {}{places}", overflow.total)].into_iter().chain(contest).collect()
}
