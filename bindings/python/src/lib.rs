//! `hanan._native`, the Rust half of the Python package. It must never hold an algorithm.
//!
//! Cases come in and results go out as JSON, so the rules and the messages are those of the command line. Only
//! batches pass as arrays. The Python half checks options, and makes the objects that users see.

mod case;
mod costs;
mod errors;
mod hunt;
mod judge;
mod labels;
mod lengths;
mod options;
mod routes;
mod snapping;
mod solve;
mod threads;
mod trees;

use pyo3::prelude::*;

/// Runs the command `oracle`, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| hanan_oracle::cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::case::{Case, Reader, is_case_file, read_trees};
    #[pymodule_export]
    use super::costs::{case_costs, point_costs};
    #[pymodule_export]
    use super::hunt::hunt;
    #[pymodule_export]
    use super::judge::{check, verify};
    #[pymodule_export]
    use super::labels::labels;
    #[pymodule_export]
    use super::lengths::lengths;
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::options::methods;
    #[pymodule_export]
    use super::routes::Routes;
    #[pymodule_export]
    use super::solve::{draw, fastest, solve, tradeoff};
    #[pymodule_export]
    use super::threads::cores;
    #[pymodule_export]
    use super::trees::TreeSet;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
