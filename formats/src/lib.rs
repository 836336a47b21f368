//! Reads cases from files and streams, one at a time.
//!
//! A case that cannot be read gives an error with its file, line and cause. Reading then goes on
//! wherever the format shows the start of the next case.
//!
//! This crate depends on `hanan-model` only. It must never know how a tree is built or judged.
//!
//! ```
//! use hanan_formats::{ReadOptions, read_text};
//!
//! let case = read_text("tee.csv", "x,y\n0,0\n1.5,2\n", &ReadOptions::default()).next().unwrap()?;
//! assert_eq!((case.name.as_str(), case.net.pins().len()), ("tee", 2));
//! # Ok::<(), hanan_formats::ReadError>(())
//! ```

mod bookshelf;
mod cases;
mod context;
mod costs;
mod dispatch;
mod double;
mod draft;
mod earlier_rounding;
mod error;
mod format;
mod global_routing;
mod graph_draft;
mod gunzip;
mod json_case;
mod json_geometry;
mod json_graph;
mod json_layered;
mod json_rc;
mod json_stream;
mod json_tree;
mod json_value;
mod layered_readings;
mod lefdef;
mod nets;
mod npy;
mod obstacle_list;
mod options;
mod orlib;
mod pace;
mod placement;
mod readings;
mod records;
mod remarks;
mod rounding;
mod routes;
mod source;
mod steiner_lists;
mod stp;
mod stubs;
mod table;
mod trees;
mod tsplib;
mod write;

pub use cases::{AnyCases, Cases, read_bundle, read_file, read_stream, read_text};
pub use costs::{Costs, Weights};
pub use draft::holding_all_obstacles;
pub use earlier_rounding::as_rounding_of;
use error::LineError;
pub use error::ReadError;
pub use format::Format;
pub use layered_readings::layered_readings;
pub use lefdef::WIRES_NOT_READ;
pub use nets::SALT_PARAMETERS;
pub use npy::{STRAY_NAN, net_of_doubles, unpadded};
pub use options::ReadOptions;
pub use readings::readings;
use records::Records;
pub use rounding::with_limits;
pub use routes::{Leftovers, Route, RouteDraft, RouteFile, TreeSource, open_trees};
pub use trees::{TreeText, read_trees};
pub use write::Json;
