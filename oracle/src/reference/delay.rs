//! Dreyfus–Wagner for length against Elmore delay, on the Hanan grid.
//!
//! A tree that joins the sinks S to v is one sink, two trees that meet at v, or a tree at a neighbour of v with that
//! edge. Each (S, v) keeps the trees that no other beats in all that can matter. Nothing else is pruned, and all numbers are
//! the decimals as they were written.

use std::collections::VecDeque;
use std::rc::Rc;

use hanan_model::{Amount, Answer, Cost, Goal, Net, Parasitics, Point, Tolerance, Topology};

use super::grid::Grid;
use crate::Settings;

pub(crate) const MAX_PINS: usize = 9;

enum Shape {
    Sink(usize),
    Fork([Rc<Shape>; 2]),
    /// An edge down to this point.
    Edge(Point, Rc<Shape>),
}

/// All are measured from the tree's top. One that cannot matter stays 0.
#[derive(Clone)]
struct Label {
    length: Amount,
    greatest: Amount,
    sum: Amount,
    /// The longest path to the top that keeps the limits, if there are any.
    leeway: Option<Amount>,
    shape: Rc<Shape>,
}

impl Label {
    fn beats(&self, other: &Self) -> bool {
        let has_leeway = self.leeway >= other.leeway;
        self.length <= other.length && self.greatest <= other.greatest && self.sum <= other.sum && has_leeway
    }

    fn joined(&self, other: &Self) -> Self {
        Self {
            length: &self.length + &other.length,
            greatest: (&self.greatest).max(&other.greatest).clone(),
            sum: &self.sum + &other.sum,
            leeway: self.leeway.iter().chain(&other.leeway).min().cloned(),
            shape: Rc::new(Shape::Fork([self.shape.clone(), other.shape.clone()])),
        }
    }

    /// Whether it is kept.
    fn offer_to(&self, front: &mut Vec<Self>) -> bool {
        let is_kept = self.leeway.as_ref().is_none_or(|leeway| *leeway >= Amount::default())
            && !front.iter().any(|other| other.beats(self));
        if is_kept {
            front.retain(|other| !self.beats(other));
            front.push(self.clone());
        }
        is_kept
    }
}

/// Every tree that keeps the limits costs at least as much as one of these. `None` at the deadline.
pub(crate) fn solve(
    net: &Net,
    goal: Goal,
    settings: &Settings,
) -> Result<Option<Vec<(Cost, Topology)>>, String> {
    let Parasitics { resistance, capacitance, driver, loads } = net.rc().ok_or("the net has no `rc`")?;
    let [r, c, driver] = [resistance, capacitance, driver].map(|&value| Amount::from(value));
    let sinks = Vec::from_iter((0..net.pins().len()).filter(|&pin| pin != net.source()));
    let (points, neighbours): (Vec<Point>, Vec<Vec<usize>>) = match Grid::new(net) {
        Ok(grid) => {
            grid.vertices().map(|at| (grid.point(at), grid.steps_from(at).map(|it| it.to).collect())).unzip()
        }
        Err(Answer::Unsupported(reason)) => return Err(reason),
        Err(Answer::Infeasible(_)) => return Ok(Some(Vec::new())),
        Err(_) => (vec![net.source_point()], vec![Vec::new()]),
    };
    if sinks.is_empty() {
        return Ok(Some(vec![(Cost::default(), topology(net, None))]));
    }
    let members =
        |set: usize| sinks.iter().enumerate().filter(move |(bit, _)| set >> bit & 1 == 1).map(|it| *it.1);
    let load = |set| members(set).map(|pin| Amount::from(loads[pin])).sum::<Amount>();
    let adds = goal == Goal::FastestOnAverage;
    let times = |count: usize, delay: &Amount| delay * &Amount::new(count as i128, 0);
    let (all, noise) = ((1 << sinks.len()) - 1, Tolerance::of(net, None).noise);

    let (mut table, mut room) = (vec![Vec::new()], settings.memory_limit / 512);
    for set in 1..=all {
        let (mut row, load) = (vec![Vec::<Label>::new(); points.len()], load(set));
        if let [pin] = Vec::from_iter(members(set))[..] {
            let (length, greatest, sum) = Default::default();
            let leeway = net.written_limit(pin).map(|limit| &limit.into() + &noise);
            let home = points.iter().position(|&point| point == net.pins()[pin]).expect("it is reached");
            row[home].push(Label { length, greatest, sum, leeway, shape: Rc::new(Shape::Sink(pin)) });
        }
        for part in (1..set).filter(|&part| part & set == part && part < set ^ part) {
            if settings.deadline.has_passed() {
                return Ok(None);
            }
            let (one, other): (&Vec<Vec<Label>>, _) = (&table[part], &table[set ^ part]);
            for (vertex, front) in row.iter_mut().enumerate() {
                one[vertex]
                    .iter()
                    .for_each(|a| other[vertex].iter().for_each(|b| _ = a.joined(b).offer_to(front)));
            }
        }
        let mut changed = VecDeque::from_iter(0..points.len());
        while let Some(from) = changed.pop_front() {
            for &to in &neighbours[from] {
                let edge = Amount::between(net.place(points[from]), net.place(points[to]));
                for below in row[from].clone() {
                    let beyond = &load + &(&c * &(&below.length + &(&edge * &Amount::new(5, 1))));
                    let delay = &(&r * &edge) * &beyond;
                    let label = Label {
                        length: &below.length + &edge,
                        greatest: &below.greatest
                            + &times((!adds || net.max_delay().is_some()).into(), &delay),
                        sum: &below.sum + &times(if adds { members(set).count() } else { 0 }, &delay),
                        leeway: below.leeway.map(|leeway| &leeway - &edge),
                        shape: Rc::new(Shape::Edge(points[from], below.shape)),
                    };
                    if label.offer_to(&mut row[to]) && !changed.contains(&to) {
                        changed.push_back(to);
                    }
                }
            }
            if settings.deadline.has_passed() {
                return Ok(None);
            }
        }
        let Some(left) = room.checked_sub(row.iter().map(Vec::len).sum()) else { return Ok(None) };
        room = left;
        table.push(row);
    }
    // The source is vertex 0.
    let whole = |label: &Label| {
        let at_source = &driver * &(&load(all) + &(&c * &label.length));
        let greatest = &label.greatest + &at_source;
        net.max_delay().is_none_or(|limit| greatest <= *limit).then_some(())?;
        let delay = if adds { &label.sum + &times(sinks.len(), &at_source) } else { greatest };
        Some((Cost { length: label.length.clone(), delay }, topology(net, Some(&label.shape))))
    };
    Ok(Some(table[all][0].iter().filter_map(whole).collect()))
}

fn topology(net: &Net, shape: Option<&Shape>) -> Topology {
    let (mut nodes, mut edges) = (net.pins().to_vec(), Vec::new());
    let mut pending = Vec::from_iter(shape.map(|shape| (net.source(), shape)));
    while let Some((node, shape)) = pending.pop() {
        match shape {
            Shape::Sink(pin) => edges.push([node, *pin]),
            Shape::Fork(both) => pending.extend(both.iter().map(|branch| (node, &**branch))),
            Shape::Edge(point, below) => {
                edges.push([node, nodes.len()]);
                pending.push((nodes.len(), below));
                nodes.push(*point);
            }
        }
    }
    Topology::new(nodes, edges).expect("each edge joins two of the nodes")
}
