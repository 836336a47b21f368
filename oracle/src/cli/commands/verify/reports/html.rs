//! `--html`: one page that needs no other file. The totals and the pictures are plain HTML. The rows are
//! JSON, of which a script shows one screenful at a time, so that a million of them stay quick.

use std::io::{self, Write};
use std::path::Path;

use hanan_model::Decimal;

use super::die_map::DieMaps;
use super::parts::{Ending, INCOMPLETE, Spool, fault_kinds, sentence};
use crate::cli::console::count;
use crate::cli::files::AtomicFile;
use crate::cli::summary::{DesignSummary, GAP_BINS, MethodTotals, Summary, WireTotals, wasted};
use crate::drawing::Board;
use crate::svg::{self, escape};
use crate::{MethodResult, Verdict, Verification};

/// How many nets with faults get a picture, and how many of the most wasteful.
const PICTURES: usize = 8;
const FAULTS_PER_PICTURE: usize = 5;
const ROWS_PER_BLOCK: usize = 20_000;

/// A net to draw, with the index of its result. A graph has just a caption.
struct Exhibit {
    net: Option<Board>,
    case: Verification,
    result: usize,
    wasted: Decimal,
}

pub struct Page {
    file: AtomicFile,
    rows: Spool,
    row_count: usize,
    faulty: Vec<Exhibit>,
    /// The most wasteful first.
    wasteful: Vec<Exhibit>,
    maps: DieMaps,
}

impl Page {
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = AtomicFile::create(path)?;
        Ok(Self {
            file,
            rows: Spool::new(),
            row_count: 0,
            faulty: Vec::new(),
            wasteful: Vec::new(),
            maps: DieMaps::default(),
        })
    }

    pub fn add(&mut self, net: Option<&Board>, case: &Verification) -> io::Result<()> {
        case.judged().try_for_each(|result| self.add_row(case, result))?;
        net.into_iter().for_each(|net| self.maps.add(net, case));
        let is_faulty = |result: &MethodResult| {
            case.verdict == Verdict::Fail && !fault_kinds(case, &result.method).is_empty()
        };
        let Some(worst) = case.judged().max_by_key(|result| (is_faulty(result), wasted(case, result))) else {
            return Ok(());
        };
        let wasted = wasted(case, worst).unwrap_or_default();
        let result = case.results.iter().position(|other| std::ptr::eq(other, worst)).unwrap_or(0);
        let exhibits = if is_faulty(worst) { &mut self.faulty } else { &mut self.wasteful };
        let place = exhibits.partition_point(|other| other.wasted >= wasted);
        if place < PICTURES && (is_faulty(worst) || wasted > Decimal::default()) {
            exhibits.insert(place, Exhibit { net: net.cloned(), case: case.clone(), result, wasted });
            exhibits.truncate(PICTURES);
        }
        Ok(())
    }

    fn add_row(&mut self, case: &Verification, result: &MethodResult) -> io::Result<()> {
        let ((best, is_proved), faults) = (case.best_for(result), fault_kinds(case, &result.method));
        let gap = result.gap.map(|gap| (gap * 1000.0).round() / 1000.0);
        let numbers = (case.degree, result.length, best, wasted(case, result), gap, result.depth);
        let (degree, length, best, wasted, gap, depth) = numbers;
        let row = (
            &case.name,
            &result.method,
            case.verdict,
            degree,
            length,
            best,
            wasted,
            gap,
            depth,
            faults,
            u8::from(is_proved),
        );
        let opening = match self.row_count {
            0 => "<script type=\"application/json\" class=\"rows\">[",
            count if count % ROWS_PER_BLOCK == 0 => {
                "]</script>\n<script type=\"application/json\" class=\"rows\">["
            }
            _ => ",\n",
        };
        self.row_count += 1;
        // No name can end the script element.
        write!(self.rows.0, "{opening}{}", serde_json::to_string(&row)?.replace('<', "\\u003c"))
    }

    pub fn finish(mut self, summary: &Summary, ending: &Ending) -> io::Result<()> {
        let mut body = headline(summary, ending);
        body.extend(
            ending.faults.iter().map(|fault| format!("<p class=\"fail\">{}</p>\n", escape(&sentence(fault)))),
        );
        body.extend(ending.notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))));
        let shown = Vec::from_iter(summary.judged_methods());
        body.extend(shown.iter().map(|(name, totals)| method_section(name, totals, shown.len() <= 3)));
        body.extend(ending.designs.iter().map(design_section).chain(self.maps.section()));
        for (title, exhibits) in
            [("Nets with faults", &self.faulty), ("Nets that waste most", &self.wasteful)]
        {
            if !exhibits.is_empty() {
                let figures: String = exhibits.iter().map(Exhibit::figure).collect();
                body += &format!("<h2>{title}</h2>\n<div class=\"figures\">{figures}</div>\n");
            }
        }
        let (start, end) = include_str!("page.html").split_once("<!-- rows -->").unwrap_or_default();
        let start =
            start.replacen("/* style */", include_str!("page.css"), 1).replacen("<!-- totals -->", &body, 1);
        self.file.write_all(start.as_bytes())?;
        self.rows.pour_into(&mut self.file)?;
        let close = if self.row_count > 0 { "]</script>" } else { "" };
        self.file.finish(close.to_owned() + &end.replacen("/* script */", include_str!("page.js"), 1))
    }
}

fn headline(summary: &Summary, Ending { is_complete, faults, .. }: &Ending) -> String {
    let verdicts = &summary.verdicts;
    let verdict = match (verdicts.failed + faults.len(), verdicts.undecided) {
        (1.., _) => "fail",
        _ if !is_complete => "incomplete",
        (_, 1..) => "undecided",
        _ => "pass",
    };
    let mut cards = vec![
        (verdicts.total().to_string(), "nets".to_owned()),
        (verdicts.failed.to_string(), "failed".into()),
        (verdicts.undecided.to_string(), "undecided".into()),
        (summary.proved.to_string(), "with a proved optimum".into()),
    ];
    if let [(_, totals)] = Vec::from_iter(summary.judged_methods())[..] {
        let wire = totals.all();
        cards.push((
            wire.wasted().to_string(),
            format!("wasted wire, {:.3}% over the optimum", wire.percent()),
        ));
    }
    let cards: String =
        cards.iter().map(|(number, what)| format!("<div><b>{number}</b>{what}</div>")).collect();
    let caveat = if *is_complete { String::new() } else { format!("<p class=\"fail\">{INCOMPLETE}</p>") };
    format!(
        "<h1>Verdict: <span id=\"verdict\" class=\"{verdict}\">{verdict}</span></h1>{caveat}\n<div class=\"cards\">{cards}</div>\n"
    )
}

fn design_section(DesignSummary { title, rows, sentences }: &DesignSummary) -> String {
    let row = |[layer, wire, vias]: &[String; 3]| {
        format!("<tr><th>{}</th><td>{wire}</td><td>{vias}</td></tr>\n", escape(layer))
    };
    format!(
        "<h2>{}</h2>\n<div class=\"pair\"><table><tr>{}</tr>\n{}</table>\n<div>{}</div></div>\n",
        escape(title),
        DesignSummary::HEADINGS.map(|heading| format!("<th>{heading}</th>")).concat(),
        String::from_iter(rows.iter().map(row)),
        String::from_iter(sentences.iter().map(|sentence| format!("<p>{sentence}</p>"))),
    )
}

fn bar(share: f64) -> String {
    format!(
        "<td class=\"bar\"><i style=\"width:{:.1}%\"></i></td>",
        if share > 0.0 { (100.0 * share).max(0.5) } else { 0.0 }
    )
}

fn method_section(name: &str, totals: &MethodTotals, is_open: bool) -> String {
    let all = totals.all();
    let row = |pins: &str, wire: &WireTotals| {
        let cells = wire.cells().map(|cell| format!("<td>{cell}</td>")).concat();
        let share = if pins == "all" { 0.0 } else { wire.wasted().to_f64() / all.wasted().to_f64() };
        format!("<tr><th>{pins}</th>{cells}{}</tr>\n", bar(share))
    };
    let degrees: String =
        totals.by_degree().chain([("all", &all)]).map(|(pins, wire)| row(pins, wire)).collect();
    let headings = WireTotals::HEADINGS.map(|heading| format!("<th>{heading}</th>")).concat();
    let most = totals.histogram.iter().copied().max().unwrap_or(0) as f64;
    let bin = |((label, _), nets): (&(&str, f64), usize)| {
        format!("<tr><th>{label}</th><td>{nets}</td>{}</tr>\n", bar(nets as f64 / most))
    };
    let bins: String = GAP_BINS.iter().zip(totals.histogram).map(bin).collect();
    format!(
        "<details{}><summary>{}: {} wasted in {}, {:.3}% over the optimum</summary><div class=\"pair\">\n\
         <table class=\"degrees\"><caption>Wasted wire by degree</caption><tr><th>pins</th>{headings}<th></th></tr>\n{degrees}</table>\n\
         <table class=\"histogram\"><caption>Histogram of gaps</caption><tr><th>gap</th><th>nets</th><th></th></tr>\n{bins}</table>\n\
         </div></details>\n",
        if is_open { " open" } else { "" },
        escape(name),
        all.wasted(),
        count(all.nets, "legal tree"),
        all.percent(),
    )
}

impl Exhibit {
    fn figure(&self) -> String {
        let (case, result) = (&self.case, &self.case.results[self.result]);
        let gap = result.gap.map(|gap| format!(", wastes {} ({gap:.3}%)", self.wasted)).unwrap_or_default();
        let faults = case
            .faults
            .iter()
            .filter(|fault| fault.method.as_ref().is_none_or(|whose| *whose == result.method));
        let item = |fault: &crate::Finding| {
            format!("<li><b class=\"fail\">{}</b> {}</li>", fault.kind, escape(&fault.message))
        };
        format!(
            "<figure><figcaption><b>{}</b> {}{gap} <small>{}</small></figcaption>{}<ul>{}</ul></figure>\n",
            escape(&case.name),
            count(case.degree, if self.net.is_some() { "pin" } else { "terminal" }),
            escape(case.file.as_deref().unwrap_or_default()),
            self.net.as_ref().map(|net| svg::comparison(net, case, result)).unwrap_or_default(),
            faults.take(FAULTS_PER_PICTURE).map(item).collect::<String>(),
        )
    }
}
