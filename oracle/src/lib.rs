//! The table of methods, the reference engines, and the judge that holds trees and methods to them.
//!
//! It is the top crate, and the only one with HiGHS. The reference engines use `hanan-model` alone, never the code of
//! the solver or the fast engines. Every tree passes `hanan-checker` before it is believed. Only the command line prints.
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
mod canvas;
mod certify;
mod chart;
pub mod cli;
pub mod design;
mod drawing;
mod exact;
mod far_obstacles;
mod front;
mod generate;
pub mod hunt;
mod inquiry;
pub mod labels;
mod lengths;
mod method;
mod move_pins;
mod outcome;
mod paths;
pub mod posts;
mod reference;
mod run;
mod settings;
pub mod svg;
mod table;
pub mod testing;
mod topology;
pub mod tradeoff;
mod tree_file;
mod within_capacity;

pub use certify::{Certification, ProofKind, certify};
pub use drawing::{Board, Drawing};
pub use far_obstacles::with_true_detours;
pub use front::{Front, Timed};
pub use generate::{Generator, GraphGenerator, LayeredGenerator, Layout};
pub use hanan_checker::Delays;
pub use hanan_checker::layered::Usage;
pub use hanan_engines::{Helpers, Progress};
pub use hanan_judge::{Finding, Verdict};
pub use hanan_model::{Answer, Scope, Status};
pub use inquiry::{AtDepth, Failure, Given, Judge, Legality, MethodResult, Subject, Verification};
pub use lengths::{Lengths, LengthsError};
pub use method::{GraphAnswer, GraphOutcome, LayeredOutcome, Method, MethodError, Promise};
pub use move_pins::move_pins;
pub use outcome::{Legal, Outcome};
pub use reference::ilp::{IlpFormat, write_ilp};
pub use run::Solvable;
pub use settings::Settings;
pub use topology::TreeFields;
pub use tree_file::{Leftovers, TreeFile};

/// The error of parsing one of our enums. It is a `String`, so that no type of strum's is in the interface.
fn unknown_name<T: strum::VariantNames>(name: &str) -> String {
    format!("`{name}` is none of {}", T::VARIANTS.join(", "))
}
