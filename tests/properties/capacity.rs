//! The best route that adds no overflow, against a list of all the trees of a tiny grid. The list has its own rules.

use std::collections::BTreeMap;
use std::sync::Arc;

use hanan_formats::{ReadOptions, read_bundle};
use hanan_model::layered::{Cell, Demand, LayeredNet, Room};
use hanan_model::{AnyCase, Length};
use hanan_oracle::{Method, Settings, Solvable};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A design of ISPD 2024 with one net, in which a unit of wire costs 1.
#[derive(Debug)]
struct Design {
    size: Cell,
    via: Length,
    lengths: [Vec<Length>; 2],
    /// In halves, of the edge from each cell.
    capacities: BTreeMap<Cell, i64>,
    pins: Vec<Vec<Cell>>,
}

/// Layers are horizontal and vertical in turn.
fn axis(cell: Cell) -> usize {
    cell[2] as usize % 2
}

impl Design {
    fn random(random: &mut ChaCha8Rng) -> Self {
        let size @ [columns, rows, layers] =
            [[2, 4, 3], [3, 3, 3], [2, 3, 4], [6, 2, 3]][random.random_range(0..4)];
        let cells =
            (0..layers).flat_map(|z| (0..rows).flat_map(move |y| (0..columns).map(move |x| [x, y, z])));
        let choices = |layer| if layer == 1 { [0, 0, 1, 2, 2, 3] } else { [0, 1, 2, 2, 2, 2] };
        let capacities = cells.map(|cell| (cell, choices(cell[2])[random.random_range(0..6)])).collect();
        let lengths = [columns, rows].map(|count| (1..count).map(|_| random.random_range(1..=3)).collect());
        let mut pins = vec![Vec::new(); random.random_range(2..=3)];
        for pin in &mut pins {
            for _ in 0..random.random_range(1..=2) {
                let [x, y, layer]: Cell =
                    [columns.min(3), 2 * rows, 6].map(|end| random.random_range(0..end));
                // A via is most often in doubt in an inner row, on its way up from the lowest layer.
                pin.push([x, if y < rows { y } else { 1 }, layer.saturating_sub(3)]);
            }
        }
        Self { size, via: random.random_range(0..=4), lengths, capacities, pins }
    }

    fn net(&self) -> LayeredNet {
        let list = |values: &[Length]| String::from_iter(values.iter().map(|value| format!("{value} ")));
        let ([columns, rows, layers], [across, up]) = (self.size, self.lengths.each_ref().map(|it| list(it)));
        let mut cap = format!(
            "{layers} {columns} {rows}\n1 {} {}\n{across}\n{up}\n",
            self.via,
            "1 ".repeat(layers as usize)
        );
        for z in 0..layers {
            cap += &format!("m{z} {} 0\n", z % 2);
            // A fifth of a wire more is no more room.
            let row =
                |y| (0..columns).map(move |x| format!("{} ", self.capacities[&[x, y, z]] as f64 / 2.0 + 0.2));
            cap.extend((0..rows).flat_map(|y| row(y).chain(["\n".into()])));
        }
        let pin = |pin: &Vec<Cell>| format!("{:?}\n", Vec::from_iter(pin.iter().map(|&[x, y, z]| (z, x, y))));
        let nets = format!("n\n(\n{})\n", String::from_iter(self.pins.iter().map(pin)));
        let files = [("d.net", nets.as_bytes()), ("d.cap", cap.as_bytes())];
        let Some(Ok(AnyCase::Layered(case))) =
            read_bundle(&files, &ReadOptions::default()).of_any_kind().next()
        else {
            panic!("{nets}{cap}")
        };
        let berth = case.net.berth().unwrap();
        let room = Room::new(Arc::new(Demand::on(berth.grid.clone())), berth, Vec::new());
        case.net.with_room(Some(room))
    }

    /// The wires that fit and the vias, from a cell to each neighbour, with their costs.
    fn steps(&self, cell: Cell) -> Vec<([Cell; 2], Length)> {
        let step = |along: usize, way: i32| {
            let mut next = cell;
            next[along] = cell[along].checked_add_signed(way).filter(|&index| index < self.size[along])?;
            let low = cell.min(next);
            let fits = along == 2 || low[2] > 0 && self.capacities[&low] >= 2;
            fits.then(|| {
                ([cell, next], self.lengths.get(along).map_or(self.via, |it| it[low[along] as usize]))
            })
        };
        [axis(cell), 2].into_iter().flat_map(|along| [step(along, -1), step(along, 1)]).flatten().collect()
    }

    fn vias_fit(&self, tree: &[[Cell; 2]]) -> bool {
        let mut demand = BTreeMap::<Cell, i64>::new();
        let has_wire = |cell: &Cell| tree.iter().any(|ends| ends[0][2] == ends[1][2] && ends.contains(cell));
        let vias = tree.iter().filter(|[a, b]| a[2] != b[2]).map(|&[a, b]| a.min(b));
        for cell in vias.filter(|cell| cell[2] > 0 && !has_wire(cell)) {
            // At the border, both halves go to the one edge.
            for index in [cell[axis(cell)].max(1) - 1, cell[axis(cell)].min(self.size[axis(cell)] - 2)] {
                let mut edge = cell;
                edge[axis(cell)] = index;
                *demand.entry(edge).or_default() += 1;
            }
        }
        demand.iter().all(|(edge, &amount)| amount <= self.capacities[edge])
    }

    /// Tries each tree that adds some of `border` and what lies beyond it, and costs less than `best`.
    fn grow(
        &self,
        root: Cell,
        tree: &mut Vec<[Cell; 2]>,
        border: &[([Cell; 2], Length)],
        cost: Length,
        best: &mut Length,
    ) {
        let has = |tree: &[[Cell; 2]], cell: &Cell| *cell == root || tree.iter().any(|ends| ends[1] == *cell);
        if self.pins.iter().all(|pin| pin.iter().any(|cell| has(tree, cell))) && self.vias_fit(tree) {
            *best = cost;
        }
        // Each step costs at least 1, or a via.
        let apart = |a: &Cell, b: &Cell| {
            Length::from(a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]))
                + self.via * Length::from(a[2].abs_diff(b[2]))
        };
        let to_go = |pin: &Vec<Cell>| {
            let cells = tree.iter().map(|ends| &ends[1]).chain([&root]);
            cells.flat_map(|cell| pin.iter().map(move |point| apart(cell, point))).min().unwrap()
        };
        if self.pins.iter().any(|pin| cost + to_go(pin) >= *best) {
            return;
        }
        for (index, &(ends @ [_, next], more)) in border.iter().enumerate() {
            // A via down to the lowest layer leads nowhere, unless a pin is there.
            if cost + more < *best
                && !has(tree, &next)
                && (next[2] > 0 || self.pins.iter().any(|pin| pin.contains(&next)))
            {
                tree.push(ends);
                self.grow(root, tree, &[&border[index + 1..], &self.steps(next)].concat(), cost + more, best);
                tree.pop();
            }
        }
    }
}

#[test]
fn no_tree_of_a_tiny_grid_beats_the_route_that_is_proved() {
    // Where there is said to be no route, only the trees under this cost are listed.
    const NO_TREE: Length = 16;
    let (mut random, exact) = (ChaCha8Rng::seed_from_u64(1), Method::named("exact").unwrap());
    let (mut dearer, mut infeasible, mut with_stubs) = (0, 0, 0);
    for _ in 0..1000 {
        let design = Design::random(&mut random);
        let net = design.net();
        let outcome = net.solve_by(exact, &Settings::default()).unwrap();
        assert!(outcome.is_decided(), "{design:?}");
        let mut best = outcome.length().map_or(NO_TREE, |cost| cost + 1);
        design.pins[0]
            .iter()
            .for_each(|&root| design.grow(root, &mut Vec::new(), &design.steps(root), 0, &mut best));
        assert_eq!(outcome.length().unwrap_or(NO_TREE), best, "{design:?}");

        let free = net.clone().with_room(None).solve_by(exact, &Settings::default()).unwrap();
        let has_stub = |tree| !hanan_checker::layered::check(&net, tree).warnings().is_empty();
        dearer += usize::from(outcome.length() > free.length());
        infeasible += usize::from(outcome.tree().is_none());
        with_stubs += usize::from(outcome.tree().is_some_and(|tree| has_stub(tree.segments())));
    }
    assert!(dearer > 60 && infeasible > 30 && with_stubs > 10, "{dearer} {infeasible} {with_stubs}");
}
