//! Global routing: the designs of ISPD 2008, 2024 and 2025, and the files of routes that routers write for them.
//!
//! A net of such a design is a [`LayeredNet`](hanan_model::LayeredNet) in whose coordinates a wire costs its layer's rate
//! times its length. Its [`Berth`](hanan_model::layered::Berth) leads back to the cells, as the user's files have them.

mod dialect;
mod file;
pub(crate) mod ispd2008;
pub(crate) mod ispd2024;
mod joints;
mod route;
mod scan;
mod texts;

pub use file::{Leftovers, RouteDraft, RouteFile, TreeSource, open_trees};
pub use route::Route;
