//! One net's tree.

use std::time::Duration;

use hanan_model::Deadline;
use hanan_oracle::{Scope, Settings, Status};

use crate::error::{HananCode, guard};
use crate::memory::{lend, output, reclaim};
use crate::net::{HananNet, HananWire, read_net};
use crate::options::{HananOptions, on_threads};

/// What a method has shown.
#[repr(C)]
pub enum HananStatus {
    /// No tree was found, and nothing is proved.
    HananFailed = 0,
    /// No tree is shorter. Under path limits: none on the Hanan grid, unless `whole_plane` was set.
    HananOptimal = 1,
    /// Time or memory ran out. The optimum lies between `lower` and `length`.
    HananBounded = 2,
    /// A legal tree, with nothing proved about it.
    HananHeuristic = 3,
    /// It is proved that there is no legal tree.
    HananInfeasible = 4,
}

/// A drawn tree that has passed the checker, with no overlap and no loose end.
#[repr(C)]
pub struct HananTree {
    pub status: HananStatus,
    /// -1 if there is no tree.
    pub length: i64,
    /// A proved lower bound on the optimum, or 0.
    pub lower: i64,
    pub wires: *mut HananWire,
    pub wire_count: usize,
    /// Room for later fields.
    pub reserved: [u64; 8],
}

impl Default for HananTree {
    fn default() -> Self {
        Self {
            status: HananStatus::HananFailed,
            length: -1,
            lower: 0,
            wires: std::ptr::null_mut(),
            wire_count: 0,
            reserved: [0; 8],
        }
    }
}

/// Builds a tree. A time-out and an infeasible net are no errors, so read `tree->status`.
/// Whatever it returns, `tree` may then be given to hanan_tree_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hanan_solve(
    net: *const HananNet,
    options: *const HananOptions,
    tree: *mut HananTree,
) -> HananCode {
    guard(|| {
        let tree = &mut unsafe { output("tree", tree, 1) }?[0];
        let (net, options) = unsafe { (read_net(net)?, HananOptions::read(options)) };
        let choice = unsafe { options.choice(c"exact") }?;
        let mut settings = Settings::default();
        settings.deadline = Deadline::after(choice.time_limit.unwrap_or(Duration::MAX));
        (settings.use_all_time, settings.accuracy) = (choice.time_limit.is_some(), choice.accuracy);
        settings.scope = if options.whole_plane { Scope::Plane } else { Scope::HananGrid };

        let solve = || Ok(choice.method.solve(&net, &settings)?);
        let is_quick = net.is_plain() && choice.looks_up(net.pins().len());
        let outcome = if is_quick { solve() } else { on_threads(1, solve) }?;
        let status = match outcome.status() {
            Status::Optimal => HananStatus::HananOptimal,
            Status::Bounded => HananStatus::HananBounded,
            Status::Heuristic => HananStatus::HananHeuristic,
            Status::Infeasible => HananStatus::HananInfeasible,
            Status::Failed => HananStatus::HananFailed,
        };
        let lines = outcome.tree().into_iter().flat_map(|legal| legal.tree().lines());
        let (wires, wire_count) = lend(lines.map(HananWire::from).collect());
        let (length, lower) = (outcome.length().unwrap_or(-1), outcome.lower().unwrap_or(0));
        *tree = HananTree { status, length, lower, wires, wire_count, ..HananTree::default() };
        Ok(())
    })
}

/// Frees the wires and empties the tree, so a second call is harmless. `tree` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hanan_tree_free(tree: *mut HananTree) {
    if let Some(tree) = unsafe { tree.as_mut() }.map(std::mem::take) {
        drop(unsafe { reclaim(tree.wires, tree.wire_count) });
    }
}
