//! A plain search over the checker's full trees.

use hanan_checker::certificate::FullTree;
use hanan_model::{Length, Net};

/// The shortest tree of these full trees, by trying every way to join them.
pub fn best_joining(net: &Net, trees: &[FullTree]) -> Length {
    let mut best = vec![Length::MAX / 2; 1 << net.distinct_pins().len()];
    best[1] = 0;
    for joined in 1..best.len() {
        for tree in trees {
            let pins: usize = tree.pins.iter().map(|pin| 1 << pin).sum();
            if (pins & joined).count_ones() == 1 {
                best[joined | pins] = best[joined | pins].min(best[joined] + tree.length);
            }
        }
    }
    best[best.len() - 1]
}
