//! Tests of obstacles.
