//! Tests of fst.
