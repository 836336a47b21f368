//! A file for each command: its flags, and a `run` that gives its exit status.

pub mod check;
pub mod convert;
pub mod generate;
pub mod methods;
pub mod solve;
pub mod verify;
