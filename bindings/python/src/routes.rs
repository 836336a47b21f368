//! Files of global routes.

use std::fs::File;
use std::path::PathBuf;

use hanan_formats::{Json, ReadError, RouteFile, TreeSource, open_trees};
use hanan_model::{AnyCase, Kind, Submission};
use pyo3::prelude::*;

use crate::case::{Case, unreadable};
use crate::errors::to_json;

#[pyclass(frozen, module = "hanan._native")]
pub struct Routes(RouteFile);

#[pymethods]
impl Routes {
    /// `None` if the file holds something else.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Option<Self>> {
        let file = File::open(&path).map_err(|cause| unreadable(ReadError::in_file(&path, cause)))?;
        let source = py.detach(|| open_trees(&path.to_string_lossy(), file)).map_err(unreadable)?;
        Ok(if let TreeSource::Routes(routes) = source { Some(Self(routes)) } else { None })
    }

    /// The case's route as JSON, unless the file lacks it.
    fn tree(&self, case: &Case) -> PyResult<Option<String>> {
        self.answer(case)?.map(|route| to_json(&Json(&route))).transpose()
    }

    /// The case with its route, or else with the answer that there is none.
    fn attach(&self, case: &Case) -> PyResult<Case> {
        let tree = Some(self.answer(case)?.unwrap_or_default());
        Ok(Case(match case.0.clone() {
            AnyCase::Layered(case) => AnyCase::Layered(hanan_model::Case { tree, ..case }),
            other => other,
        }))
    }

    /// The routes that are repeated, and the others that no case took.
    fn leftovers(&self) -> PyResult<[Vec<String>; 2]> {
        self.0.leftovers().map(|left| [left.repeated, left.unmatched]).map_err(unreadable)
    }
}

impl Routes {
    fn answer(&self, Case(case): &Case) -> PyResult<Option<Submission>> {
        let view = case.view();
        let (net, _) = self.0.grid_of(view.as_layered()).map_err(unreadable)?;
        Ok(self.0.route(case.name(), net).map_err(unreadable)?.answer(net))
    }
}
