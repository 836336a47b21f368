//! The judge: claims, facts, and the one function that decides. It alone makes verdicts.
//!
//! It is pure. It runs no solver, reads no file and no clock, and uses only the model and the checker. Read it in this
//! order:
//!
//! | module | says |
//! | --- | --- |
//! | `problem` | Which problem a number is about, and the relations by which it reaches another |
//! | `facts` | What is known: bounds on the optimum, each with its witness |
//! | `claim` | What can be asked, and [`decide`] |
//! | `entry` | What the checker makes of someone's tree |
//! | `terms` | Which claims an answer and a case make |
//! | `graph`, `layered`, `routed` | The same for a tree of a graph, for one on layers, and for routed metal |
//! | `judgement` | The verdict. A case passes when every claim is proved, and fails when one is refuted. |
//! | `baseline` | What an earlier run excuses and demands |
//! | `total` | What it demands of a whole run |
//!
//! Two laws hold. Apart from outside knowledge and excuses, taking true facts away never makes a pass. And each verdict
//! agrees with brute force on the numbers as written, within the tolerance.
//!
//! ```
//! use hanan_judge::{Excuses, Facts, Judgement, Problem, Terms, Verdict, Witness};
//! use hanan_model::{Amount, Net, Point, Scope, Submission, Tolerance};
//!
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 0), Point::new(4, 9)])?;
//! let mut star = Submission::from_topology(None, vec![[0, 1], [0, 2]]);
//! star.optimal = true;
//! let terms = Terms::new(&net, Tolerance::default());
//! let entry = terms.entry("given", &star, hanan_formats::readings(&net, &star, &Amount::default()));
//! let mut facts = Facts::default();
//! facts.add(entry.fact.clone().expect("it is legal"));
//! facts.add_lower(Problem::of(&net, Scope::Plane), Amount::new(19, 0), Witness::Engine("dp".into()));
//! // The star is 23 long. No shorter tree is known, and none is ruled out.
//! assert_eq!(Judgement::of(&terms.claims_of(&entry), &facts, &Excuses::default()).verdict(), Verdict::Undecided);
//! # Ok::<(), hanan_model::NetError>(())
//! ```
#![forbid(unsafe_code)]

mod baseline;
mod claim;
mod entry;
mod facts;
mod finding;
mod graph;
mod judgement;
mod layered;
mod problem;
mod routed;
mod terms;
mod total;

pub use baseline::{Baseline, Change, Comparison, Shift};
pub use claim::{Claim, Decision, Statement, decide};
pub use entry::Entry;
pub use facts::{Bound, Fact, Facts, Known, Witness};
pub use finding::{Finding, GIVEN};
pub use judgement::{Excuses, Judgement, Verdict};
pub use problem::{Among, Problem};
pub use terms::Terms;
pub use total::Total;
