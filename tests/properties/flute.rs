//! Tests of flute.
