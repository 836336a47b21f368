//! The checker and the judge.

use hanan_model::{AnyCase, Kind, View};
use hanan_oracle::svg::{self, Panel};
use hanan_oracle::{Board, Given, Judge, Legality, Subject, Verification};
use pyo3::prelude::*;

use crate::case::Case;
use crate::errors::to_json;
use crate::options::Options;
use crate::threads::interruptibly;

/// The tree given in place of the case's own, if there is one.
fn given(case: &Case, tree: Option<String>) -> PyResult<Option<Given>> {
    tree.map(|tree| Ok(Given::new(Given::NAME, Ok(case.answer(tree)?)))).transpose()
}

/// A line of `oracle check --json`.
#[pyfunction]
pub fn check(py: Python<'_>, case: &Case, tree: Option<String>, options: Options) -> PyResult<String> {
    let (given, judge) = (given(case, tree)?, options.judge(Default::default())?);
    to_json(&py.detach(|| match &case.0 {
        AnyCase::Net(case) => checked(&judge, case, given),
        AnyCase::Graph(case) => checked(&judge, case, given),
        AnyCase::Layered(case) => checked(&judge, case, given),
    }))
}

fn checked(judge: &Judge, case: &hanan_model::Case<impl Subject>, given: Option<Given>) -> Legality {
    given.map_or_else(|| judge.check(case), |given| judge.check_given(case, &given))
}

fn verified(judge: &Judge, case: &hanan_model::Case<impl Subject>, given: Option<Given>) -> Verification {
    given.map_or_else(|| judge.verify(case), |given| judge.verify_given(case, &[given]))
}

/// A line of `oracle verify --json`, and its picture. A graph has none.
#[pyfunction]
pub fn verify(
    py: Python<'_>,
    case: &Case,
    tree: Option<String>,
    at_equal_depth: bool,
    at_equal_delay: bool,
    options: Options,
) -> PyResult<(String, Option<String>)> {
    if at_equal_depth {
        case.net("at_equal_depth")?;
    } else if at_equal_delay {
        case.timed("at_equal_delay")?;
    }
    let given = given(case, tree)?;
    let shapes = case.0.as_net().filter(|_| given.is_none()).and_then(hanan_model::Case::over_shapes);
    interruptibly(py, |cancelled| {
        let mut judge = options.judge(cancelled)?;
        (judge.at_equal_depth, judge.at_equal_delay, judge.keep_trees) =
            (at_equal_depth, at_equal_delay, true);
        let verification = match &case.0 {
            AnyCase::Net(case) => verified(&judge, case, given),
            AnyCase::Graph(case) => verified(&judge, case, given),
            AnyCase::Layered(case) => verified(&judge, case, given),
        };
        let shapes = shapes.as_ref().and_then(Board::of);
        let board = shapes.as_ref().map(Kind::view).or(case.drawable().ok());
        Ok((to_json(&verification)?, board.map(|net| picture(&net, &verification))))
    })
}

/// A given tree beside the best one, or else the best one alone.
fn picture(net: &View, verification: &Verification) -> String {
    if let Some(given) = verification.results.iter().find(|result| result.is_given) {
        return svg::comparison(net, verification, given);
    }
    let best = verification.results.iter().find_map(|result| result.best.as_ref());
    let length = verification.upper.map(|length| format!("length {length}, ")).unwrap_or_default();
    svg::sheet(&[Panel::of(&format!("{}: {length}{}", verification.verdict, verification.status), net, best)])
}
