//! What brute force says of a sample's claims. Within the tolerance, a claim may be neither surely true nor surely false.

use std::collections::BTreeSet;

use super::brute::{Number, ONE, Segment, World, is_one_tree, length, lines_through};
use super::sample::{Answer, Sample, Scale, WHOLE};

/// In this order, the least of some claims is that of all together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Either,
    True,
}

fn truth(is_true: bool, is_false: bool) -> Truth {
    assert!(!(is_true && is_false));
    [Truth::False, Truth::Either, Truth::True][1 + usize::from(is_true) - usize::from(is_false)]
}

#[derive(Clone, Copy, Debug)]
pub struct Flags {
    pub scale: Scale,
    pub tolerance: Option<Number>,
    pub max_gap: Option<Number>,
    pub scope: Option<&'static str>,
    pub at_equal_depth: bool,
}

#[derive(Debug)]
pub struct Truths {
    /// The tree is legal, and as long and as deep as it says.
    pub checked: Truth,
    /// The claims about the optimum.
    pub others: Truth,
    /// `expect.lower` and `expect.upper`.
    pub outside: Truth,
    /// The length of a tree that is surely legal.
    pub legal_length: Option<Number>,
    /// No less than the tolerance.
    pub margin: Number,
}

/// What a problem's optimum is at least, with the limits loosened by noise, and at most. `None` is no tree.
struct Optimum([Option<Number>; 2]);

struct Asked<'a> {
    world: &'a World,
    flags: Flags,
    margin: Number,
}

impl Asked<'_> {
    fn optimum(&self, is_grid: bool, depths: Option<[Number; 2]>) -> Optimum {
        let noise = self.margin.min(self.flags.scale.origin / 10_i128.pow(12) + ONE / 10_i128.pow(12));
        let limited = |extra: Number, depth: Option<Number>| {
            let limit = |own: &Option<Number>| own.iter().chain(&depth).min().map(|limit| limit + extra);
            World { limits: self.world.limits.iter().map(limit).collect(), ..self.world.clone() }
        };
        let [loose, tight] =
            [(noise, 1), (0, 0)].map(|(extra, end)| limited(extra, depths.map(|depths| depths[end])));
        let on = |world: &World, lines| Some(world.optimum(lines)?.into_iter().map(length).sum());
        let (grid, whole) = (tight.grid(), [0; 2].map(|_| Vec::from_iter((0..4).map(|line| line * ONE))));
        let lines = if !is_grid && self.flags.scale == WHOLE { &whole } else { &grid };
        let most = on(&tight, lines);
        let least = if loose == tight { most } else { on(&loose, lines) };
        if is_grid || self.flags.scale == WHOLE || !loose.has_limits() {
            return Optimum([least, most]);
        }
        // This plane has too many points to try. It lies between the grid with its limits and without.
        Optimum([least.and(on(&World { limits: vec![None; loose.pins.len()], ..loose }, lines)), most])
    }

    fn at_most(&self, Optimum([least, most]): &Optimum, value: Number) -> Truth {
        truth(most.is_some_and(|most| most <= value), least.is_none_or(|least| least > value + self.margin))
    }

    fn at_least(&self, Optimum([least, most]): &Optimum, value: Number) -> Truth {
        truth(least.is_none_or(|least| least >= value), most.is_some_and(|most| most < value - self.margin))
    }

    fn equals(&self, claim: Option<Number>, measure: Option<Number>) -> Truth {
        let Some(claim) = claim else { return Truth::True };
        let off = measure.map(|measure| (claim - measure).abs());
        truth(off.is_some_and(|off| off <= self.flags.tolerance.unwrap_or(0)), off > Some(self.margin))
    }

    /// Whether some moves to lines within the margin could make the segments legal, with stubs to the pins.
    fn can_be_mended(&self, segments: &[Segment], is_topology: bool) -> bool {
        let (world, margin) = (self.world, self.margin);
        let parts = Vec::from_iter(
            segments.iter().flat_map(|&[a, b]| if is_topology { [[a, a], [b, b]] } else { [[a, b]; 2] }),
        );
        let parts = if parts.is_empty() { vec![[world.pins[0]; 2]] } else { parts };
        let is_near = |pin: &[Number; 2], [a, b]: &Segment| {
            (0..2).all(|axis| {
                a[axis].min(b[axis]) - margin <= pin[axis] && pin[axis] <= a[axis].max(b[axis]) + margin
            })
        };
        let (own, grid) = (lines_through(segments.as_flattened().iter().copied()), world.grid());
        let choices = Vec::from_iter(
            (0..2).flat_map(|axis| own[axis].iter().map(move |&line| (axis, line))).map(|(axis, line)| {
                let near = grid[axis]
                    .iter()
                    .chain(
                        own[axis]
                            .iter()
                            .filter(|&other| (other - line).abs() <= line.abs() / 10_i128.pow(13)),
                    )
                    .copied()
                    .filter(|other| *other != line && (other - line).abs() <= margin);
                (axis, line, Vec::from_iter([line].into_iter().chain(near)))
            }),
        );
        let is_legal = |mut number: usize| {
            let mut moved = segments.to_vec();
            for (axis, line, goals) in &choices {
                let ends = moved.as_flattened_mut().iter_mut().zip(segments.as_flattened());
                ends.filter(|(_, old)| old[*axis] == *line)
                    .for_each(|(end, _)| end[*axis] = goals[number % goals.len()]);
                number /= goals.len();
            }
            match is_topology {
                true => moved.retain(|[a, b]| a[0] == b[0] || a[1] == b[1]),
                false if !world.pieces(&moved).is_some_and(|pieces| is_one_tree(&pieces)) => return false,
                false => {}
            }
            // A wire that shrinks to a point is no wire, and a net at one point needs none.
            let is_empty =
                moved.iter().all(|[a, b]| a == b) && world.pins.iter().all(|&pin| pin == world.pins[0]);
            world.allows(&moved)
                && (is_empty || world.pins.iter().all(|pin| parts.iter().any(|part| is_near(pin, part))))
        };
        (0..choices.iter().map(|choice| choice.2.len()).product()).any(is_legal)
    }

    /// Whether the tree is legal, its length, and its longest path.
    fn tree(&self, segments: &[Segment], is_topology: bool) -> (Truth, Option<Number>, Option<Number>) {
        let (world, is_topology) = (self.world, is_topology && !segments.is_empty());
        let edges =
            Vec::from_iter(segments.iter().filter(|[a, b]| a != b).map(|&[a, b]| [a.min(b), a.max(b)]));
        let pieces = if is_topology {
            Some(BTreeSet::from_iter(edges.iter().copied()))
        } else {
            world.pieces(segments)
        };
        let has_loop =
            is_topology && pieces.as_ref().is_some_and(|all| all.len() < edges.len() || !is_one_tree(all));
        let total =
            pieces.as_ref().map(|pieces| pieces.iter().copied().map(length).sum()).filter(|_| !has_loop);
        let has_source = !is_topology || segments.as_flattened().contains(&world.pins[0]);
        let paths = pieces.and_then(|pieces| world.paths(&pieces)).filter(|_| !has_loop && has_source);
        let over = |margin: Number| {
            paths
                .iter()
                .flatten()
                .zip(&world.limits)
                .any(|(path, limit)| limit.is_some_and(|limit| path - margin > limit))
        };
        let is_legal = paths.is_some() && world.allows(segments) && !over(self.flags.tolerance.unwrap_or(0));
        let is_illegal =
            !is_legal && (has_loop || over(self.margin) || !self.can_be_mended(segments, is_topology));
        (truth(is_legal, is_illegal), total, paths.and_then(|paths| paths.into_iter().max()))
    }
}

pub fn truths(sample: &Sample, flags: Flags) -> Truths {
    let Scale { pitch, origin, .. } = flags.scale;
    let default =
        if flags.scale == WHOLE { 0 } else { pitch / 50_000_000 + (origin + 3 * pitch) / 10_i128.pow(14) };
    let asked = Asked { world: &sample.world, flags, margin: flags.tolerance.unwrap_or(default) };
    let margin = asked.margin;
    let is_grid = sample.names_grid || flags.at_equal_depth || flags.scope == Some("hanan-grid");
    let [on_grid, in_plane] = [true, false].map(|is_grid| asked.optimum(is_grid, None));
    let own = if is_grid { &on_grid } else { &in_plane };
    let infeasible = truth(on_grid.0[0].is_none(), on_grid.0[1].is_some());
    let within = |percent: Option<Number>, optimum: &Optimum, total: Option<Number>, moves: Number| {
        let Some(percent) = percent else { return Truth::True };
        let [least, most] =
            optimum.0.map(|best| total.zip(best).map(|(total, best)| 100 * total - (100 + percent) * best));
        truth(least.is_some_and(|over| over <= 0), most > Some(100 * (margin + moves)))
    };
    let gap = |optimum: &Optimum, total, moves| {
        within(sample.optimal.then_some(0).or(flags.max_gap), optimum, total, moves)
    };
    let own_gap = |total, moves| {
        let insisted = flags.max_gap.filter(|_| flags.scope == Some("plane"));
        gap(own, total, moves).min(within(insisted, &in_plane, total, moves))
    };

    let (mut checked, mut legal_length) = (Truth::False, None);
    let answered = match &sample.answer {
        Answer::NoTree => infeasible,
        Answer::Bare => {
            let deep = sample.depth.map(|depth| asked.optimum(is_grid, Some([depth, depth + margin])));
            asked.at_most(deep.as_ref().unwrap_or(own), sample.length.unwrap()).min(own_gap(sample.length, 0))
        }
        Answer::Tree { segments, is_topology } => {
            let (legal, total, depth) = asked.tree(segments, *is_topology);
            let moves = 4 * margin * (segments.len() + sample.world.pins.len()) as Number;
            checked = legal.min(asked.equals(sample.length, total)).min(asked.equals(sample.depth, depth));
            legal_length = total.filter(|_| legal == Truth::True);
            match depth {
                _ if !flags.at_equal_depth => own_gap(total, moves),
                Some(depth) => gap(&asked.optimum(true, Some([depth - moves, depth + moves])), total, moves),
                None => gap(own, None, moves),
            }
        }
    };
    let [length, plane_length, lower, upper] = sample.expected;
    let exactly = |optimum, value| asked.at_least(optimum, value).min(asked.at_most(optimum, value));
    let feasible = truth(infeasible == Truth::False, infeasible == Truth::True);
    let known = [
        length.map(|length| exactly(&on_grid, length)),
        plane_length.map(|length| exactly(&in_plane, length)),
        sample.infeasible.map(|is_infeasible| if is_infeasible { infeasible } else { feasible }),
    ];
    let bounds = [
        lower.map(|lower| asked.at_least(&on_grid, lower)),
        upper.map(|upper| asked.at_most(&on_grid, upper)),
    ];
    Truths {
        checked,
        others: known.into_iter().flatten().fold(answered, Truth::min),
        outside: bounds.into_iter().flatten().fold(Truth::True, Truth::min),
        legal_length,
        margin,
    }
}
