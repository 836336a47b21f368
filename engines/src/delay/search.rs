//! The fronts of all sets of sinks, from the small sets up.
//!
//! A label is dropped if its best whole tree is no better than a known one, or breaks a limit. That tree has at least
//! the wire of [`Rest`], which the driver charges; it reaches the label by a shortest path that carries nothing else; and
//! each other sink has such a path too.

use hanan_model::{Amount, Cost, Goal};

use super::circuit::{Circuit, Number, Step};
use super::labels::{self, EXCESS, Label, Row, WORST};
use super::rest::Rest;
use crate::Budget;

pub(super) struct Question<'a> {
    pub goal: Goal,
    pub known: &'a [Cost],
    /// How many of the sinks are searched.
    pub sinks: usize,
    pub least_length: &'a Amount,
}

pub(super) struct Sink<N> {
    pub pin: usize,
    pub vertex: usize,
    load: N,
    limit: Option<N>,
    /// Its delay from the source on a wire of its own.
    least: N,
}

/// What the labels of one set of sinks share.
pub(super) struct Group<N> {
    load: N,
    /// How often a delay above them counts.
    weight: N,
    /// The least that the other sinks give to the delay that is sought, the driver apart.
    others: N,
    is_limited: bool,
}

pub(super) struct Search<'a, N, const K: usize> {
    pub circuit: &'a Circuit<'a>,
    pub steps: Vec<Step<N>>,
    /// The slowest first. A set is the bits of the first `searched`.
    pub sinks: Vec<Sink<N>>,
    searched: usize,
    pub rows: Vec<Row<N, K>>,
    /// Whether the delay that is sought is the sum over the sinks.
    pub adds: bool,
    resistance: N,
    capacitance: N,
    /// The driver's delay is this for each step of wire, and that for the loads.
    driver: [N; 2],
    /// How often the driver's delay counts.
    weight: N,
    from_source: Vec<N>,
    least_length: N,
    max_delay: Option<N>,
    /// Lengths that rise, each with the delay that a tree so long must be under. The first is 0.
    ceiling: Vec<[N; 2]>,
}

impl<'a, N: Number, const K: usize> Search<'a, N, K> {
    /// `None` if the budget ends first.
    pub fn run(circuit: &'a Circuit, question: &Question, budget: &Budget) -> Option<Self> {
        let mut search = Self::new(circuit, question);
        let (vertices, all) = (circuit.grid.points.len(), (1_usize << search.searched) - 1);
        let mut room =
            budget.memory_limit.checked_sub((2 * size_of::<i32>() * vertices) << search.searched)?;
        let places = Vec::from_iter(search.sinks[..search.searched].iter().map(|sink| sink.vertex));
        let rest = Rest::new(circuit, &places, &budget.deadline)?;
        let (scale, mut fronts) = (circuit.narrowed::<N>(&rest.scale), vec![Vec::new(); vertices]);
        for set in 1..=all {
            let rest = Vec::from_iter(rest.row(all ^ set).iter().map(|&length| scale * length.into()));
            search.fill(set, &rest, &mut fronts, budget)?;
            search.rows.push(Row::pack(&fronts));
            room = room.checked_sub(search.rows[set].bytes())?;
            fronts.iter_mut().for_each(Vec::clear);
        }
        Some(search)
    }

    fn new(circuit: &'a Circuit, question: &Question) -> Self {
        let (net, zero) = (circuit.net, N::default());
        let narrowed = |value| circuit.narrowed::<N>(value);
        let step = |&Step { from, to, ref length }| Step { from, to, length: narrowed(length) };
        let steps = Vec::from_iter(circuit.steps.iter().map(step));
        let mut from_source = vec![narrowed(&circuit.span); circuit.grid.points.len()];
        from_source[circuit.grid.source as usize] = zero;
        let mut relax = |has_changed, &Step { from, to, length }: &Step<N>| {
            let before = from_source[to];
            from_source[to] = before.min(from_source[from] + length);
            has_changed || from_source[to] < before
        };
        while steps.iter().fold(false, &mut relax) {}

        let (capacitance, driver) = (narrowed(&circuit.capacitance), narrowed(&circuit.driver) * 2.into());
        let loads = circuit.loads.iter().map(narrowed).fold(zero, |sum, load| sum + load);
        let adds = question.goal == Goal::FastestOnAverage;
        let mut search = Self {
            circuit,
            steps,
            sinks: Vec::new(),
            searched: question.sinks,
            rows: vec![Row::default()],
            adds,
            resistance: narrowed(&circuit.resistance),
            capacitance,
            driver: [driver * capacitance, driver * loads],
            weight: if adds { net.pins().len() as i32 - 1 } else { 1 }.into(),
            from_source,
            least_length: circuit.length(question.least_length),
            max_delay: net.max_delay().map(|limit| circuit.delay(limit)),
            ceiling: Vec::new(),
        };
        for (pin, limit) in circuit.limits().into_iter().enumerate().filter(|&(pin, _)| pin != net.source()) {
            let (vertex, load) = (circuit.vertex_of(pin), narrowed(&circuit.loads[pin]));
            let least = search.wire(search.from_source[vertex], load);
            search.sinks.push(Sink { pin, vertex, load, limit, least });
        }
        search.sinks.sort_by_key(|sink| std::cmp::Reverse(sink.least));
        search.ceiling = search.ceiling_for(question);
        search
    }

    fn ceiling_for(&self, question: &Question) -> Vec<[N; 2]> {
        let (circuit, zero, one) = (self.circuit, N::default(), N::from(1));
        let cost = |cost: &Cost| [circuit.length(&cost.length), circuit.delay::<N>(&cost.delay)];
        let mut corners = Vec::from_iter(question.known.iter().map(cost));
        let ties = |&[length, delay]: &[N; 2]| match question.goal {
            Goal::Shortest => [length + one, zero],
            Goal::Fastest | Goal::FastestOnAverage => [zero, delay + one],
            Goal::Curve => [length, delay],
        };
        corners.extend(Vec::from_iter(corners.iter().map(ties)));
        // A wire of its own to each sink beats every longer tree.
        let star = self.sinks.iter().fold(one, |sum, sink| sum + self.from_source[sink.vertex]);
        corners.extend([[star, zero], [zero, circuit.narrowed(&circuit.largest)]]);
        corners.extend(self.max_delay.filter(|_| !self.adds).map(|limit| [zero, limit + one]));
        corners.sort_unstable();
        corners.dedup_by(|next, kept| next[1] >= kept[1]);
        corners
    }

    /// The delay of a wire with this capacitance at its far end.
    #[inline]
    fn wire(&self, length: N, below: N) -> N {
        self.resistance * length * (self.capacitance * length + below + below)
    }

    #[inline]
    fn combined(&self, a: N, b: N) -> N {
        if self.adds { a + b } else { a.max(b) }
    }

    pub fn group(&self, set: usize) -> Group<N> {
        let (zero, weight) = (N::default(), if self.adds { set.count_ones() as i32 } else { 1 }.into());
        let mut group = Group { load: zero, weight, others: zero, is_limited: false };
        for (index, sink) in self.sinks.iter().enumerate() {
            if index < self.searched && set >> index & 1 == 1 {
                group.load = group.load + sink.load;
                group.is_limited |= sink.limit.is_some();
            } else {
                group.others = self.combined(group.others, sink.least);
            }
        }
        group
    }

    /// The least that a step of wire below `vertex` adds to the group's delay on the way from the source.
    pub fn slope(&self, vertex: usize, group: &Group<N>) -> N {
        let on_path = self.resistance * self.from_source[vertex] * self.capacitance * group.weight;
        // Under `least_length`, more wire costs the driver nothing.
        let has_floor = self.least_length > N::default();
        on_path + on_path + if has_floor { N::default() } else { self.driver[0] * self.weight }
    }

    /// The label with a wire on its top.
    #[inline]
    pub fn stepped(&self, label: &Label<N, K>, length: N, group: &Group<N>) -> Label<N, K> {
        let (delay, zero) = (self.wire(length, self.capacitance * label.length + group.load), N::default());
        let growth = |at: usize| match at {
            0 => delay * group.weight,
            WORST if self.adds && self.max_delay.is_some() => delay,
            EXCESS if group.is_limited => length,
            _ => zero,
        };
        Label { length: label.length + length, costs: std::array::from_fn(|at| label.costs[at] + growth(at)) }
    }

    /// The least length and delay of a whole tree that has this label at `vertex`, and `rest` more wire. `None` if it must
    /// break a limit or is over the ceiling.
    #[inline]
    pub fn completed(&self, label: &Label<N, K>, vertex: usize, rest: N, group: &Group<N>) -> Option<[N; 2]> {
        let length = (label.length + rest).max(self.least_length);
        let costs = self.stepped(label, self.from_source[vertex], group).costs;
        let driver = self.driver[0] * length + self.driver[1];
        let delay = self.combined(costs[0], group.others) + driver * self.weight;
        let is_over =
            |at: usize, most: Option<N>| costs.get(at).zip(most).is_some_and(|(&cost, most)| cost > most);
        let ceiling = self.ceiling[self.ceiling.partition_point(|corner| corner[0] <= length) - 1][1];
        let is_kept = delay < ceiling
            && !is_over(WORST, self.max_delay.map(|limit| limit - driver))
            && !is_over(EXCESS, Some(N::default()));
        is_kept.then_some([length, delay])
    }

    /// The fronts of a set. `None` at the deadline.
    fn fill(&self, set: usize, rest: &[N], fronts: &mut [Vec<Label<N, K>>], budget: &Budget) -> Option<()> {
        let (group, zero) = (self.group(set), N::default());
        let slopes = Vec::from_iter((0..fronts.len()).map(|vertex| self.slope(vertex, &group)));
        let is_wanted = |front: &[Label<N, K>], label: &Label<N, K>, vertex: usize| {
            !labels::is_beaten(front, label, slopes[vertex])
                && self.completed(label, vertex, rest[vertex], &group).is_some()
        };
        let offer = |front: &mut Vec<Label<N, K>>, label, vertex| {
            is_wanted(front, &label, vertex).then(|| labels::insert(front, label, slopes[vertex])).is_some()
        };
        if set.is_power_of_two() {
            let sink = &self.sinks[set.ilog2() as usize];
            // With no limit, a path never grows from this, which is under that of any limit.
            let excess = zero - sink.limit.unwrap_or(self.circuit.narrowed(&self.circuit.largest));
            let costs = std::array::from_fn(|at| if at == EXCESS { excess } else { zero });
            offer(&mut fronts[sink.vertex], Label { length: zero, costs }, sink.vertex);
        }
        for (count, part) in parts(set).enumerate() {
            if (K > 1 || count % 64 == 0) && budget.deadline.has_passed() {
                return None;
            }
            let (one, other) = (&self.rows[part], &self.rows[set ^ part]);
            one.for_each_shared(other, |vertex| {
                let (both @ [a, b], front) = ([one.at(vertex), other.at(vertex)], &mut fronts[vertex]);
                // No join is better than the least lengths with the least delays.
                let fastest = || a[a.len() - 1].joined(&b[b.len() - 1], self.adds);
                if K > 1
                    || is_wanted(front, &Label { length: a[0].length + b[0].length, ..fastest() }, vertex)
                {
                    labels::for_each_join(both, self.adds, |label| _ = offer(front, label, vertex));
                }
            });
        }
        loop {
            let mut has_changed = false;
            for &Step { from, to, length } in &self.steps {
                let [near, far] = fronts.get_disjoint_mut([from, to]).expect("a step has two ends");
                near.iter()
                    .for_each(|label| has_changed |= offer(far, self.stepped(label, length, &group), to));
            }
            if !(has_changed && self.circuit.net.has_obstacles()) {
                return Some(());
            } else if budget.deadline.has_passed() {
                return None;
            }
        }
    }
}

/// Of each way to split a set in two, the part without its first sink.
pub(super) fn parts(set: usize) -> impl Iterator<Item = usize> {
    let within = set & (set - 1);
    std::iter::successors(Some(within), move |part| Some(part.wrapping_sub(1) & within))
        .take_while(|&part| part > 0)
}
