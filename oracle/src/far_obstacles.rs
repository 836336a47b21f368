//! Far obstacles are pulled in so that they cost the pins no digits. Where a tree must go round one, that cannot be.

use hanan_model::Net;

use crate::{Method, MethodError, Settings};

/// The net, or if its trees reach a side that was pulled in, the same in steps that hold all its obstacles.
pub fn with_true_detours(net: Net) -> Net {
    let is_pulled = net.lines().is_some_and(|lines| lines.true_box.is_some());
    let quick = |method: Method| {
        method.solve(&net.clone().without_limits().without_max_delay(), &Settings::default())
    };
    match Method::named("refined").filter(|_| is_pulled).map(quick) {
        Some(Err(MethodError::Unsupported(_))) => hanan_formats::holding_all_obstacles(&net).unwrap_or(net),
        _ => net,
    }
}
