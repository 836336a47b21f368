//! A unit of flow to each sink, over links that are paid for by their greatest flow: min Σ c·maxₖ fₖ.
//!
//! The method is that of `graph::flows`: conservation goes into an augmented Lagrangian, and sweeps set each link's flows
//! to their best in closed form. Here a link is open to few of the sinks and most links carry nothing, so the flows are
//! stored sparsely, and most sweeps go over only the links in use. Nothing here is exact; `prices` makes the bound.

use hanan_model::{Deadline, Length};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::unfolding::{ROOT, Unfolding};
use crate::dp::space::sinks_in;

/// The price at the source. No flow lifts it over zero.
const FREE: f64 = -1e200;
/// A turn has so many rounds. Each is a sweep over all links, and so many pairs of sweeps over those in use.
const ROUNDS: u8 = 15;
const SWEEP_PAIRS: usize = 8;
/// A link counts as in use for so many rounds after it had flow.
const ROUNDS_IN_USE: u8 = 4;
/// The passes in which flows that were moved to a new graph divide among the copies of their links.
const MOVING_PASSES: usize = 8;
/// The paths that are drawn from a sink's flow, to see whether it keeps its limit.
const SAMPLES: usize = 32;

#[derive(Clone)]
pub(super) struct Flows {
    /// For each lane.
    flows: Vec<f32>,
    /// For each link, its greatest flow.
    pub levels: Vec<f32>,
    /// For each slot.
    pub potentials: Vec<f64>,
}

/// The state of a turn.
struct Sweeps<'a> {
    graph: &'a Unfolding<'a>,
    state: Flows,
    /// For each slot, its potential plus the penalty times the flow that it lacks.
    prices: Vec<f64>,
    penalty: f64,
}

impl Flows {
    /// No flow yet. `potential` is asked for each vertex and sink.
    pub fn new(graph: &Unfolding, potential: impl Fn(u32, usize) -> Length) -> Self {
        let slots = graph.nodes.iter().flat_map(|node| sinks_in(node.sinks).map(|sink| (node.vertex, sink)));
        let potentials = slots.map(|(vertex, sink)| potential(vertex, sink) as f64).collect();
        Self { flows: vec![0.0; graph.lanes.len()], levels: vec![0.0; graph.links.len()], potentials }
    }

    /// The same flows on a graph that was made from theirs. The copies of a node send on what comes to each.
    pub fn moved(&self, old: &Unfolding, new: &Unfolding) -> Self {
        let slots =
            Vec::from_iter(new.nodes.iter().flat_map(|node| {
                sinks_in(node.sinks).map(|sink| old.nodes[node.origin as usize].slot(sink))
            }));
        let lanes = new
            .links
            .iter()
            .flat_map(|link| sinks_in(link.sinks).map(|sink| old.links[link.origin as usize].lane(sink)));
        let mut flows = Vec::from_iter(lanes.map(|lane| self.flows[lane]));
        let (had, mut has) = (inflows(old, &self.flows), inflows(new, &flows));
        let carrying = Vec::from_iter(flows.iter().copied().enumerate().filter(|&(_, flow)| flow > 0.0));
        for &(lane, whole) in std::iter::repeat_n(&carrying, MOVING_PASSES).flatten() {
            let [tail, head] = new.lanes[lane].map(|slot| slot as usize);
            if had[slots[tail]] > 0.0 {
                let flow = whole * (has[tail] / had[slots[tail]]).clamp(0.0, 1.0);
                has[head] += flow - std::mem::replace(&mut flows[lane], flow);
            }
        }
        let potentials = slots.iter().map(|&slot| self.potentials[slot]).collect();
        Self { levels: levels(new, &flows), flows, potentials }
    }

    /// Makes one turn, and gives the lanes that it looked at. A great `penalty` moves the potentials far, and a small
    /// one settles them. Along long paths the two swing about their limits, so the turn ends at their means.
    pub fn run(&mut self, graph: &Unfolding, penalty: f64, deadline: &Deadline) -> u64 {
        let (mut sweeps, mut work) = (Sweeps::new(graph, self.clone(), penalty), 0);
        let mut used_until = vec![0; graph.links.len()];
        for round in (0..ROUNDS).take_while(|_| !deadline.has_passed()) {
            let (mut used, mut is_met) = (Vec::new(), vec![false; graph.nodes.len()]);
            is_met[graph.first_goal()..].fill(true);
            for (index, link) in graph.links.iter().enumerate().rev() {
                if sweeps.relax(index) {
                    used_until[index] = round + ROUNDS_IN_USE;
                }
                if round < used_until[index] {
                    used.push(index);
                    link.ends.iter().for_each(|&end| is_met[end as usize] = true);
                    work += 2 * SWEEP_PAIRS * link.lanes().len();
                }
            }
            let met = graph.nodes.iter().zip(is_met).skip(1).filter(|&(_, is_met)| is_met);
            let slots = Vec::from_iter(met.flat_map(|(node, _)| node.slots()));
            for _ in (0..SWEEP_PAIRS).take_while(|_| !deadline.has_passed()) {
                for &link in used.iter().rev().chain(&used) {
                    sweeps.relax(link);
                }
                slots.iter().for_each(|&slot| sweeps.move_potential(slot));
            }
            let (now, weight) = (&sweeps.state, 1.0 / f64::from(round + 1));
            self.potentials
                .iter_mut()
                .zip(&now.potentials)
                .for_each(|(mean, now)| *mean += (now - *mean) * weight);
            self.flows
                .iter_mut()
                .zip(&now.flows)
                .for_each(|(mean, now)| *mean += (now - *mean) * weight as f32);
            work += graph.lanes.len();
        }
        self.levels = levels(graph, &self.flows);
        work as u64
    }

    /// For each sink, the part of its flow that goes by paths over its limit.
    pub fn late(&self, graph: &Unfolding) -> Vec<f64> {
        let (starts, mut random) = (graph.starts(), ChaCha8Rng::seed_from_u64(0));
        let mut is_late = |sink: usize| {
            let (mut node, mut left) = (graph.first_goal() + sink, graph.grid.sinks[sink].limit());
            for _ in 0..graph.nodes.len() {
                let links = graph.links[starts[node] as usize..starts[node + 1] as usize].iter();
                let open = links
                    .filter(|link| link.sinks >> sink & 1 == 1)
                    .map(|link| (link, self.flows[link.lane(sink)]));
                let mut drawn = random.random::<f32>() * open.clone().map(|(_, flow)| flow).sum::<f32>();
                let Some((link, _)) = open.into_iter().find(|&(_, flow)| {
                    drawn -= flow;
                    drawn < 0.0
                }) else {
                    break;
                };
                (node, left) = (link.ends[0] as usize, left - link.length);
                if left < graph.nodes[node].depth {
                    return true;
                }
            }
            false
        };
        let part = |sink| (0..SAMPLES).filter(|_| is_late(sink)).count() as f64 / SAMPLES as f64;
        (0..graph.grid.sinks.len()).map(part).collect()
    }
}

fn inflows(graph: &Unfolding, flows: &[f32]) -> Vec<f32> {
    let mut inflows = vec![0.0; graph.slots.len()];
    graph.lanes.iter().zip(flows).for_each(|(&[_, head], flow)| inflows[head as usize] += flow);
    inflows
}

fn levels(graph: &Unfolding, flows: &[f32]) -> Vec<f32> {
    graph.links.iter().map(|link| flows[link.lanes()].iter().copied().fold(0.0, f32::max)).collect()
}

#[inline(always)]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

impl<'a> Sweeps<'a> {
    fn new(graph: &'a Unfolding, state: Flows, penalty: f64) -> Self {
        let mut prices = state.potentials.clone();
        prices[graph.goal_slots()].iter_mut().for_each(|price| *price += penalty);
        for (&[tail, head], &flow) in graph.lanes.iter().zip(&state.flows) {
            prices[tail as usize] += penalty * f64::from(flow);
            prices[head as usize] -= penalty * f64::from(flow);
        }
        prices[graph.nodes[ROOT as usize].slots()].fill(FREE);
        Self { graph, state, prices, penalty }
    }

    fn move_potential(&mut self, slot: usize) {
        let new = positive(self.prices[slot]);
        self.prices[slot] += new - std::mem::replace(&mut self.state.potentials[slot], new);
    }

    /// The best flows of a link are those that the prices ask for, cut off at the level whose cost they just repay. One
    /// step of Newton's method finds that. Tells whether the link had flow or has any.
    #[inline(always)]
    fn relax(&mut self, index: usize) -> bool {
        let (link, prices) = (&self.graph.links[index], &mut self.prices[..]);
        let (lanes, flows) = (&self.graph.lanes[link.lanes()], &mut self.state.flows[link.lanes()]);
        let rise = |prices: &[f64], [tail, head]: [u32; 2]| {
            positive(prices[head as usize]) - positive(prices[tail as usize])
        };
        let guess = f64::from(self.state.levels[index]);
        if guess == 0.0
            && lanes.iter().map(|&lane| positive(rise(prices, lane))).sum::<f64>() <= link.length as f64
        {
            return false;
        }
        let (penalty, size) = (self.penalty, 0.5 / self.penalty);
        let (volume, mut excess, mut count, mut peak) = (link.length as f64 * size, 0.0, 0.0, 0.0);
        for (&lane, &flow) in lanes.iter().zip(&*flows) {
            let wanted = f64::from(flow) + rise(prices, lane) * size;
            excess += positive(wanted - guess);
            count += f64::from(u8::from(wanted > guess));
            peak = if wanted > peak { wanted } else { peak };
        }
        let newton = if count > 0.0 { guess + (excess - volume) / count } else { 0.0 };
        let level = positive(newton.max(peak - volume));
        self.state.levels[index] = level as f32;
        for (&lane, flow) in lanes.iter().zip(flows) {
            let wanted = positive(f64::from(*flow) + rise(prices, lane) * size);
            let new = (if wanted < level { wanted } else { level }) as f32;
            let sent = f64::from(new) - f64::from(std::mem::replace(flow, new));
            prices[lane[0] as usize] += sent * penalty;
            prices[lane[1] as usize] -= sent * penalty;
        }
        true
    }
}
