//! Finds the trees of a finished search's labels.

use hanan_model::{Cost, Topology};

use super::circuit::Number;
use super::labels::Label;
use super::search::{Search, parts};

/// The whole trees that no other beats. Each has a node at every vertex that it passes.
pub(super) fn front<N: Number, const K: usize>(search: &Search<N, K>) -> Vec<(Cost, Topology)> {
    let (all, source) = (search.rows.len() - 1, search.circuit.grid.source as usize);
    let group = search.group(all);
    let whole = |label: &Label<N, K>| Some((search.completed(label, source, N::default(), &group)?, *label));
    let mut found = Vec::from_iter(search.rows[all].at(source).iter().filter_map(whole));
    found.sort_by_key(|&(cost, _)| cost);
    found.dedup_by(|next, kept| next.0[1] >= kept.0[1]);
    found.into_iter().map(|(cost, label)| (search.circuit.cost(cost), tree(search, label))).collect()
}

fn tree<N: Number, const K: usize>(search: &Search<N, K>, whole: Label<N, K>) -> Topology {
    let (net, grid) = (search.circuit.net, search.circuit.grid);
    let (mut nodes, mut edges) = (net.pins().to_vec(), Vec::new());
    let mut pending = vec![(search.rows.len() - 1, grid.source as usize, whole, net.source())];
    while let Some((set, vertex, label, node)) = pending.pop() {
        let sink = &search.sinks[set.ilog2() as usize];
        if set.is_power_of_two() && sink.vertex == vertex {
            edges.push([node, sink.pin]);
            continue;
        }
        let split = |part: usize| {
            let others = search.rows[set ^ part].at(vertex);
            let mut pairs =
                search.rows[part].at(vertex).iter().flat_map(|a| others.iter().map(move |b| (a, b)));
            let (a, b) = pairs.find(|(a, b)| a.joined(b, search.adds).beats(&label, N::default()))?;
            Some([(part, vertex, *a, node), (set ^ part, vertex, *b, node)])
        };
        if let Some(branches) = parts(set).find_map(split) {
            pending.extend(branches);
            continue;
        }
        let (group, into) = (search.group(set), search.steps.iter().filter(|step| step.to == vertex));
        let mut ways =
            into.flat_map(|step| search.rows[set].at(step.from).iter().map(move |below| (step, below)));
        let (step, below) = ways
            .find(|(step, below)| {
                search.stepped(below, step.length, &group).beats(&label, search.slope(vertex, &group))
            })
            .expect("a label is made of others, or of some that beat them");
        edges.push([node, nodes.len()]);
        pending.push((set, step.from, *below, nodes.len()));
        nodes.push(grid.points[step.from]);
    }
    Topology::new(nodes, edges).expect("each edge joins two of the nodes")
}
