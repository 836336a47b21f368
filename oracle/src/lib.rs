//! The exact engines, and the judge that holds trees and methods to them.
//!
//! The plain engines build their graph from `hanan-model` alone, never with the solver's code, and
//! every tree passes `hanan-checker` before it is believed. Only the binary prints.
//!
//! ```
//! use hanan_model::{Net, Point};
//! use hanan_oracle::{Method, Outcome, Settings};
//!
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 4), Point::new(3, 9)])?;
//! let Outcome::Optimal(tree) = Method::named("exact").unwrap().solve(&net, &Settings::default())? else {
//!     panic!("no deadline was set");
//! };
//! assert_eq!(tree.length(), 19);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod engines;
mod exact;
mod generate;
mod judge;
mod method;
mod outcome;
pub mod svg;
mod table;

pub use engines::ilp::{IlpFormat, write_ilp};
pub use generate::{Generator, Layout};
pub use judge::{Finding, Judge, Legality, MethodResult, Verdict, Verification};
pub use method::{Answer, Method, MethodError, Promise, Settings};
pub use outcome::{Outcome, Scope, Status};
