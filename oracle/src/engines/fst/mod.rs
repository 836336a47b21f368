//! The engine `fst`.
