//! The engine `cuts`.

use crate::Method;

pub(crate) const ROWS: &[Method] = &[];
