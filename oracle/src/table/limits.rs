//! The rows of the heuristics for path limits.

use hanan_solver::limits;

use crate::Method;
use crate::Promise::{AlwaysFinds, ShortestPaths};

pub(super) const ROWS: &[Method] = &[Method::heuristic("star", |net, _| limits::star(net).into())
    .with_limits()
    .promising(&[AlwaysFinds, ShortestPaths])];

pub(super) const REFINED: Option<Method> = None;
