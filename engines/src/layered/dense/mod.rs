//! The recurrence of Dreyfus and Wagner (Networks 1, 1971) on a small grid, with no queue and no pruning.
//!
//! For each set of terminals but the first, a row has the cheapest tree that joins the set to each vertex. Two rows
//! merge in one pass. On a grid the ways between vertices are found by sweeps too, for eight sets at once. So nearly
//! all the work is in vector instructions.

mod fill;
mod table;
mod trace;

pub(super) use table::{BYTES_PER_VERTEX, Table, work};
