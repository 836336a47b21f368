//! The exact curve of length against depth.
