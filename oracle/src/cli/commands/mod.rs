//! A file for each command: its flags, and a `run` that gives its exit status.

pub mod bench;
pub mod check;
pub mod convert;
pub mod generate;
pub mod hunt;
pub mod improve;
pub mod manual;
pub mod methods;
pub mod posts;
pub mod solve;
pub mod tradeoff;
pub mod verify;
