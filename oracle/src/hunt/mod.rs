//! Searches for a net on which a router fails, and shrinks it.
