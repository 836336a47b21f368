//! Heuristics for nets among obstacles.
