//! NN-Steiner's trees: `steiner points`, then `x y` on each line, then `edges`, then `i j` on each line.
//!
//! The nodes are the net's pins, each place once, and then the Steiner points.

use hanan_model::{Submission, View};
use rustc_hash::FxHashSet;

use crate::error::LineError;
use crate::source::Line;

pub(crate) fn is_heading(line: &Line) -> bool {
    line.opens_with("steiner") && line.words().nth(1).is_some_and(|word| word.eq_ignore_ascii_case(b"points"))
}

pub(crate) fn tree(
    heading: &Line,
    rest: impl Iterator<Item = Line>,
    net: View,
) -> Result<Submission, LineError> {
    let View::Net(net) = net else {
        return Err(heading.error("Steiner points make a tree only in the plane"));
    };
    let (mut points, mut edges) = (Vec::new(), None);
    for line in rest {
        match (&Vec::from_iter(line.text().split_whitespace())[..], &mut edges) {
            ([], _) => {}
            ([_], None) if line.opens_with("edges") => edges = Some(Vec::new()),
            ([x, y], None) => points.push(line.point(x, y)?),
            ([a, b], Some(edges)) => edges.push([line.whole(a)?, line.whole(b)?]),
            (_, None) => return Err(line.expected("a Steiner point's x and y, or `edges`")),
            (_, Some(_)) => return Err(line.expected("an edge: its two nodes")),
        }
    }
    let edges = edges.ok_or_else(|| heading.error("the tree has no line `edges`; is it cut off?"))?;
    // Another program may count equal pins apart. The number of its edges then shows it.
    let (counts_all, mut seen) = (net.pins().len() + points.len() == edges.len() + 1, FxHashSet::default());
    let pins = net.pins().iter().filter(|&pin| seen.insert(pin) || counts_all);
    Ok(Submission::from_topology(Some(pins.map(|&pin| net.place(pin)).chain(points).collect()), edges))
}
