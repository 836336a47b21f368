//! All optimal trees of a net, and all potentially optimal trees of a position sequence.
