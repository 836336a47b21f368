//! The optimum under path limits among all trees with integer coordinates.
