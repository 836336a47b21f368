//! Proves that a set of optimal trees is complete.
