//! A net's grid and its parasitics in the smallest integers that hold them exactly.

use std::fmt::Display;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

use hanan_model::{Amount, Cost, Net, Parasitics, Tolerance};
use num_bigint::BigInt;
use num_integer::Integer;

use crate::lowering::hanan::Grid;

/// An integer that is wide enough for [`Circuit::largest`].
pub(super) trait Number:
    Copy
    + Ord
    + Default
    + From<i32>
    + FromStr
    + Display
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
{
    fn widened(self) -> BigInt {
        self.to_string().parse().expect("it is an integer")
    }
}

impl Number for i64 {}
impl Number for i128 {}
impl Number for bnum::types::I512 {}

/// An edge of the grid, in one direction.
#[derive(Clone, Copy)]
pub(super) struct Step<N> {
    pub from: usize,
    pub to: usize,
    pub length: N,
}

/// A delay is counted in halves of a unit of resistance times one of capacitance. So a wire of length e with C below it
/// adds r·e·(c·e + 2C).
pub(super) struct Circuit<'a> {
    pub net: &'a Net,
    pub grid: &'a Grid,
    /// To the left, to the right, down and then up, each in the order of travel. One pass draws every L.
    pub steps: Vec<Step<BigInt>>,
    pub resistance: BigInt,
    pub capacitance: BigInt,
    pub driver: BigInt,
    /// For each pin. The source's is 0.
    pub loads: Vec<BigInt>,
    /// No length in a search is over this.
    pub span: BigInt,
    /// Nor is any other number over this.
    pub largest: BigInt,
    /// A length is in steps of 10^-`places`.
    places: u32,
    /// The unit of delay.
    tick: Amount,
}

impl<'a> Circuit<'a> {
    pub fn new(net: &'a Net, rc: &Parasitics, grid: &'a Grid) -> Self {
        let written = Vec::from_iter(grid.points.iter().map(|&point| net.place(point)));
        let places = written.as_flattened().iter().map(|it| it.places()).fold(net.units().places(), u32::max);
        let apart = |a: usize, b: usize| Amount::between(written[a], written[b]).digits(places);
        let arcs = (0..grid.graph.arcs.len() as u32).map(|arc| grid.graph.ends(arc).map(|end| end as usize));
        let mut steps = Vec::from_iter(arcs.map(|[from, to]| Step { from, to, length: apart(from, to) }));
        steps.sort_unstable_by_key(|&Step { from, to, .. }| {
            (grid.points[from].x == grid.points[to].x, from < to, if from < to { from } else { !from })
        });

        let per_step = |value| &Amount::from(value) * &Amount::new(1, places);
        let (both, ohm) = in_one_unit(vec![per_step(rc.resistance), rc.driver.into()]);
        let [resistance, driver]: [BigInt; 2] = both.try_into().expect("there are two");
        let load = |pin: usize| if pin == net.source() { Amount::default() } else { rc.loads[pin].into() };
        let (mut loads, farad) =
            in_one_unit((0..rc.loads.len()).map(load).chain([per_step(rc.capacitance)]).collect());
        let capacitance = loads.pop().expect("it was put last");

        let farthest = match net.has_obstacles() {
            true => steps.iter().map(|step| &step.length).sum::<BigInt>() / 2,
            false => apart(0, written.len() - 1),
        };
        let span = farthest * (4 * loads.len());
        let most_capacitance = (&capacitance + 1) * &span + loads.iter().sum::<BigInt>();
        let largest = ((&resistance + 1) * &span + &driver) * most_capacitance * (8 * loads.len());
        let tick = &(&ohm * &farad) * &Amount::new(5, 1);
        Self { net, grid, steps, resistance, capacitance, driver, loads, span, largest, places, tick }
    }

    /// A value that is past every number of the search stays so.
    pub fn narrowed<N: Number>(&self, value: &BigInt) -> N {
        value.min(&self.largest).to_string().parse().ok().expect("the type was chosen to hold it")
    }

    pub fn vertex_of(&self, pin: usize) -> usize {
        self.grid.vertex_at(self.net.pins()[pin]).expect("the net was found feasible") as usize
    }

    /// Rounded down.
    pub fn length<N: Number>(&self, length: &Amount) -> N {
        self.narrowed(&length.digits(self.places))
    }

    /// Rounded down.
    pub fn delay<N: Number>(&self, delay: &Amount) -> N {
        let places = delay.places().max(self.tick.places());
        self.narrowed(&(delay.digits(places) / self.tick.digits(places)))
    }

    /// A rounded net's own limits are looser than the written ones.
    pub fn limits<N: Number>(&self) -> Vec<Option<N>> {
        let net = self.net;
        let noise = net.lines().map(|_| Tolerance::of(net, None).noise);
        let limit = |pin: usize| match &noise {
            Some(noise) => Some(&Amount::from(net.written_limit(pin)?) + noise),
            None => Some(net.units().decimal(net.limit(pin)?).into()),
        };
        (0..net.pins().len()).map(|pin| Some(self.length(&limit(pin)?))).collect()
    }

    pub fn cost<N: Number>(&self, [length, delay]: [N; 2]) -> Cost {
        let delay = &Amount::from_digits(delay.widened(), 0) * &self.tick;
        Cost { length: Amount::from_digits(length.widened(), self.places), delay }
    }
}

/// The values as multiples of their greatest common divisor, and that divisor.
fn in_one_unit(values: Vec<Amount>) -> (Vec<BigInt>, Amount) {
    let places = values.iter().map(Amount::places).max().unwrap_or(0);
    let digits = Vec::from_iter(values.iter().map(|value| value.digits(places)));
    let divisor = digits.iter().fold(BigInt::ZERO, |divisor, next| divisor.gcd(next)).max(1.into());
    (digits.into_iter().map(|value| value / &divisor).collect(), Amount::from_digits(divisor, places))
}
