//! The engine `dp`.

use super::dreyfus_wagner;
use crate::Method;

pub(crate) const ROWS: &[Method] = &[Method::engine("dp", dreyfus_wagner::solve)
    .with_obstacles()
    .with_limits()
    .up_to(20)
    .taking(dreyfus_wagner::seconds)];
