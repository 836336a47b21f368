//! Wire against delay: a tree's paths, and the exact curve of length against the worst of them, or against
//! the greatest Elmore delay.
//!
//! A curve of paths is found from its shortest tree on. Each next tree is the optimum under limits just tighter
//! than the last one's worst path. A tree is on the curve once that is longer, or there is none.
//!
//! ```
//! use hanan_model::{Net, Point};
//! use hanan_oracle::Settings;
//! use hanan_oracle::tradeoff::{Curve, Measure};
//!
//! let net = Net::new(vec![Point::new(0, 0), Point::new(0, 5), Point::new(4, 7), Point::new(8, 5), Point::new(8, 1)])?;
//! let curve = Curve::find(&net, Measure::Path, &Settings::default())?;
//! let points: Vec<_> = curve.points.iter().map(|(tree, paths)| (tree.length(), paths.max_path())).collect();
//! assert_eq!(points, [(19, 17.into()), (23, 13.into())]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod curve;
mod plot;
mod trace;

pub use crate::paths::Paths;
pub use curve::{Curve, Measure};
pub use plot::{Plot, sheet};
pub use trace::{Figures, Floor, Placed, Trace, TracePoint};
