//! Heuristics that keep paths from the source short.

mod star;

pub use star::star;
