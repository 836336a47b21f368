//! The judge on facts that are given to it, so that each rule is tried alone, and on its edge.

mod entries;
mod excuses;
mod facts;
mod laws;

use hanan_formats::{ReadOptions, read_text, readings};
use hanan_judge::{Claim, Entry, Excuses, Facts, GIVEN, Judgement, Problem, Terms, Witness};
use hanan_model::{Amount, Case, Decimal, Scope, Tolerance};

/// The optimum is 30.
const SQUARE: &str = r#""pins": [[0, 0], [10, 0], [0, 10], [10, 10]]"#;
/// It is 30 long and 20 deep.
const BEST: &str = r#""wires": [[0, 10, 0, 0], [0, 0, 10, 0], [10, 0, 10, 10]]"#;
/// It is as long and as deep, but leaves the Hanan grid.
const ACROSS: &str = r#""wires": [[0, 0, 0, 10], [0, 5, 10, 5], [10, 0, 10, 10]]"#;
/// It is 33 long, and has a loose end.
const LONGER: &str = r#""wires": [[0, 10, 0, 0], [0, 0, 13, 0], [10, 0, 10, 10]]"#;
/// It misses two pins.
const OPEN: &str = r#""wires": [[0, 0, 10, 0]]"#;

fn case(fields: &str) -> Case {
    read_text("case.json", format!("{{{fields}}}"), &ReadOptions::default()).next().unwrap().unwrap()
}

fn amount(text: &str) -> Amount {
    text.parse::<Decimal>().unwrap().into()
}

fn terms<'a>(case: &'a Case, tolerance: Option<&str>) -> Terms<'a> {
    Terms::new(&case.net, Tolerance::of(&case.net, tolerance.map(|text| text.parse().unwrap())))
}

fn entry(terms: &Terms, name: &str, tree: &str) -> Entry {
    let tree = hanan_formats::TreeText::new(1, format!("{{{tree}}}")).parse("tree", terms.net).unwrap();
    terms.entry(name, &tree, readings(terms.net, &tree, &terms.tolerance.coordinate))
}

fn engine() -> Witness {
    Witness::Engine("dp".into())
}

/// A lower bound for the plane, and the trees of some rivals.
fn knowing(terms: &Terms, lower: &str, rivals: &[&str]) -> Facts {
    let mut facts = Facts::default();
    facts.add_lower(Problem::of(terms.net, Scope::Plane), amount(lower), engine());
    rivals.iter().for_each(|tree| facts.add(entry(terms, "rival", tree).fact.unwrap()));
    facts
}

fn claims(terms: &Terms, tree: &str) -> Vec<Claim> {
    terms.claims_of(&entry(terms, GIVEN, tree))
}

/// The verdict, and the kind of each fault and warning.
fn summary(judgement: &Judgement) -> String {
    let kinds =
        judgement.faults.iter().chain(&judgement.warnings).map(|finding| format!(" {}", finding.kind));
    judgement.verdict().to_string() + &String::from_iter(kinds)
}

fn outcome(claims: &[Claim], facts: &Facts) -> String {
    summary(&Judgement::of(claims, facts, &Excuses::default()))
}
