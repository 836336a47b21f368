//! The rows of the heuristics for obstacles.

use crate::Method;

pub(super) const ROWS: &[Method] = &[];

pub(super) const REFINED: Option<Method> = None;
