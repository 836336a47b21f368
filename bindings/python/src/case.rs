//! Cases, and the readers of files.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use hanan_formats::{AnyCases, Format, ReadOptions, TreeText, read_file, read_text};
use hanan_model::{AnyCase, Kind, Length, Submission, View};
use pyo3::prelude::*;

use crate::errors::{ReadError, UnsupportedError, bad_input, to_json};

/// A valid case.
#[pyclass(frozen, module = "hanan._native")]
pub struct Case(pub AnyCase);

#[pymethods]
impl Case {
    #[new]
    fn new(json: String) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.format = Some(Format::Jsonl);
        let first = read_text("net", json, &options)
            .of_any_kind()
            .next()
            .ok_or_else(|| bad_input("there is no case"))?;
        first.map(Self::of).map_err(|error| bad_input(error.cause))
    }

    fn json(&self) -> PyResult<String> {
        to_json(&hanan_formats::Json(&self.0))
    }

    /// If the case was snapped: its decimal places, and its error bound in steps.
    fn snapping(&self) -> Option<(u32, Length)> {
        let units = self.0.view().units();
        units.error_bound().map(|bound| (units.places(), bound))
    }

    /// The case with its buried pins moved, and a sentence for each move.
    fn with_moved_pins(&self) -> PyResult<(Self, Vec<String>)> {
        let case =
            self.0.as_net().ok_or_else(|| UnsupportedError::new_err(self.0.refusal_by("move_pins")))?;
        let mut moves = Vec::new();
        let moved = hanan_oracle::move_pins(case.clone(), |words| moves.push(words)).map_err(bad_input)?;
        Ok((Self::of(AnyCase::Net(moved)), moves))
    }

    fn is_routed(&self) -> bool {
        self.0.as_net().is_some_and(|case| case.routing.is_some())
    }

    fn has_guides(&self) -> bool {
        matches!(
            &self.0,
            AnyCase::Net(hanan_model::Case { guides: Some(_), .. })
                | AnyCase::Layered(hanan_model::Case { guides: Some(_), .. })
        )
    }

    fn is_graph(&self) -> bool {
        matches!(self.0, AnyCase::Graph(_))
    }

    fn is_layered(&self) -> bool {
        matches!(self.0, AnyCase::Layered(_))
    }
}

impl Case {
    fn of(case: AnyCase) -> Self {
        Self(match case {
            AnyCase::Net(case) => {
                AnyCase::Net(hanan_model::Case { net: hanan_oracle::with_true_detours(case.net), ..case })
            }
            other => other,
        })
    }

    /// Its net, for a `taker` that takes nothing else.
    pub fn net(&self, taker: &str) -> PyResult<&hanan_model::Net> {
        self.0
            .as_net()
            .map(|case| &case.net)
            .ok_or_else(|| UnsupportedError::new_err(self.0.refusal_by(taker)))
    }

    /// The same, for one that needs delays.
    pub fn timed(&self, taker: &str) -> PyResult<&hanan_model::Net> {
        let net = self.net(taker)?;
        net.rc()
            .map(|_| net)
            .ok_or_else(|| bad_input(format_args!("{taker} needs the delays of `rc`, and the net has none")))
    }

    /// Its net, unless it is a graph.
    pub fn drawable(&self) -> PyResult<View<'_>> {
        if self.is_graph() {
            Err(UnsupportedError::new_err(self.0.refusal_by("a picture")))
        } else {
            Ok(self.0.view())
        }
    }

    /// Reads a tree for this case.
    pub fn answer(&self, json: String) -> PyResult<Submission> {
        TreeText::new(1, json).parse("tree", &self.0.view()).map_err(|error| bad_input(error.cause))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct HowToRead {
    format: Option<String>,
    ignore_unknown: bool,
    columns: Vec<String>,
    tiles: bool,
    points: bool,
    lef: Vec<PathBuf>,
    obstacles: bool,
    layers: Vec<String>,
    routed: bool,
    layered: bool,
    gcell: Option<i64>,
    cap: Option<PathBuf>,
    guides: Option<PathBuf>,
    via_cost: Option<String>,
    wrong_way: Option<String>,
    costs: Option<String>,
}

/// The cases of one file.
#[pyclass(frozen, module = "hanan._native")]
pub struct Reader {
    cases: Mutex<AnyCases>,
    skips_foreign: bool,
}

#[pymethods]
impl Reader {
    /// With `skips_foreign`, a sound file that holds something other than cases has none, and is no error.
    #[new]
    fn new(path: PathBuf, how: HowToRead, skips_foreign: bool) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.format = how.format.map(|name| name.parse().map_err(bad_input)).transpose()?;
        (options.ignore_unknown, options.columns, options.tiles) =
            (how.ignore_unknown, how.columns, how.tiles);
        (options.lef, options.layers, options.points) = (how.lef, how.layers, how.points);
        (options.obstacles, options.routed) = (how.obstacles, how.routed);
        (options.layered, options.gcell, options.cap, options.guides) =
            (how.layered, how.gcell, how.cap, how.guides);
        let [via, wrong_way] =
            [how.via_cost, how.wrong_way].map(|it| it.map(|it| it.parse().map_err(bad_input)).transpose());
        (options.costs.via, options.costs.wrong_way) = (via?, wrong_way?);
        options.costs.weights = how.costs.map(|name| name.parse().map_err(bad_input)).transpose()?;
        Ok(Self { cases: Mutex::new(read_file(&path, &options).of_any_kind()), skips_foreign })
    }

    fn next_case(&self, py: Python<'_>) -> PyResult<Option<Case>> {
        let is_skipped = |error: &hanan_formats::ReadError| self.skips_foreign && error.is_foreign;
        let next = py.detach(|| {
            let mut cases = self.cases.lock().unwrap_or_else(PoisonError::into_inner);
            cases.find(|read| !read.as_ref().is_err_and(is_skipped))
        });
        Ok(next.transpose().map_err(unreadable)?.map(Case::of))
    }

    /// What was skipped or changed so far, and how often.
    fn remarks(&self) -> Vec<(String, usize)> {
        self.cases.lock().unwrap_or_else(PoisonError::into_inner).remarks()
    }
}

pub fn unreadable(error: hanan_formats::ReadError) -> PyErr {
    ReadError::new_err((error.file, error.line, error.cause))
}

/// Each case's tree as JSON, if the file has one, and then the trees that are repeated and those that no case took.
type Trees = (Vec<Option<String>>, [Vec<String>; 2]);

#[pyfunction]
pub fn read_trees(py: Python<'_>, path: PathBuf, cases: Vec<Py<Case>>) -> PyResult<Trees> {
    py.detach(|| {
        let file = hanan_oracle::TreeFile::open(&path).map_err(unreadable)?;
        let tree = |(place, case): (usize, &Py<Case>)| {
            let Some((name, text)) = file.find(case.get().0.name(), place)? else { return Ok(None) };
            let tree = text.parse(name, &case.get().0.view()).map_err(unreadable)?;
            (tree != Submission::default()).then(|| to_json(&hanan_formats::Json(&tree))).transpose()
        };
        let (trees, left) =
            (cases.iter().enumerate().map(tree).collect::<PyResult<_>>()?, file.leftovers(true)?);
        Ok((trees, [left.repeated, [left.unmatched, left.errors].concat()]))
    })
}

/// Whether a search of a folder should read this file.
#[pyfunction]
pub fn is_case_file(path: PathBuf) -> bool {
    Format::recognises(&path)
}
