//! Gives one net after another its cheapest route that adds no overflow.
//!
//! The nets of a batch are solved side by side, against the routing as it was before it. Each gain is then checked against
//! the routing as it is, and sought again if it no longer fits. So the threads do not change the result.
//!
//! A net is looked at again only if room has come free within its reach.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use hanan_checker::layered::{LegalTree, check};
use hanan_engines::capacity::reach;
use hanan_formats::{Route, RouteFile};
use hanan_model::layered::{Berth, Demand, Patch, Room, Segment, Site};
use hanan_model::{Answer, Case, LayeredNet, Length};
use rayon::prelude::*;

use super::totals::written_cost;
use crate::{Settings, within_capacity};

const BATCH: usize = 64;

/// What is remembered of a net between passes.
#[derive(Clone, Copy, Default)]
struct Memo {
    /// The place of its route in the file.
    slot: Option<u32>,
    /// The clock when its route was last solved for. 0 if it never was.
    solved_at: u32,
    is_proved: bool,
    /// A lower bound with no capacities.
    free: Length,
}

/// What one pass over the nets has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pass {
    /// The nets that were given a cheaper route.
    pub gained: usize,
    /// Those whose route was faulty or missing, and is now legal.
    pub mended: usize,
    /// Those whose route is still faulty or missing.
    pub faulty: usize,
    /// Those whose legal route is not proved the best that adds no overflow.
    pub unproved: usize,
}

/// A file of routes, with what they take from the grid.
pub struct Improver {
    routes: RouteFile,
    demand: Arc<Demand>,
    memos: Vec<Memo>,
    /// Counts the routes that were replaced, from 1.
    clock: u32,
    /// For each column and row, the clock when an edge from there last gained room that some net may have lacked.
    freed_at: Vec<u32>,
    /// The most that any net so far takes from an edge with one wire.
    widest: i64,
    settings: Settings,
    time_limit: Duration,
    /// Whether a route is left out if it would raise the score of ISPD 2024, in which every use of an edge costs something.
    pub keeps_score: bool,
}

/// A net, with the best route that was found for it.
struct Trial {
    memo: Memo,
    /// The cost of its present route as it is written, if that is legal.
    cost: Option<Length>,
    better: Option<LegalTree>,
}

fn berth_of(net: &LayeredNet) -> &Berth {
    net.berth().expect("a route was read for the net")
}

/// What is written for a net whose pins share a cell. OpenROAD and the evaluator of 2024 need a segment, so it is a via.
fn marked(net: &LayeredNet, empty: LegalTree) -> Option<LegalTree> {
    if net.pins().len() == 1 {
        return Some(empty);
    }
    let corners = |a: &Patch| {
        let (x, layer) = (a.rect.min.x, a.layer);
        net.patches().iter().map(move |b| Site::new(x, b.rect.min.y, layer))
    };
    let is_shared = |site: &Site| net.pins().all(|pin| pin.iter().any(|patch| patch.meets(Patch::at(*site))));
    let site = net.patches().iter().flat_map(corners).find(is_shared)?;
    let layer = if site.layer + 1 < net.stack().indices().end {
        site.layer + 1
    } else {
        site.layer.checked_sub(1)?
    };
    check(net, &[Segment::new(site, Site { layer, ..site })]).into_legal().ok()
}

impl Improver {
    /// `demand` is that of all the routes, and `slots` has the [`Route::slot`] of each of the design's nets. Each search
    /// gets `time_limit`.
    pub fn new(
        routes: RouteFile,
        demand: Demand,
        slots: impl Iterator<Item = Option<usize>>,
        settings: Settings,
        time_limit: Duration,
    ) -> Self {
        let memos =
            slots.map(|slot| Memo { slot: slot.map(|slot| slot as u32), ..Memo::default() }).collect();
        let freed_at = vec![0; demand.grid().size()[0] as usize * demand.grid().size()[1] as usize];
        Self {
            routes,
            demand: demand.into(),
            memos,
            clock: 1,
            freed_at,
            widest: 0,
            settings,
            time_limit,
            keeps_score: false,
        }
    }

    /// Goes through the nets once. Each comes with its index among the `slots`. When a pass changes nothing, no net gains.
    pub fn pass(
        &mut self,
        nets: impl Iterator<Item = io::Result<(usize, Case<LayeredNet>)>>,
    ) -> io::Result<Pass> {
        let (mut pass, mut nets) = (Pass::default(), nets.peekable());
        while nets.peek().is_some() && !self.settings.deadline.has_passed() {
            let batch = nets.by_ref().take(BATCH).collect::<io::Result<Vec<_>>>()?;
            for berth in batch.iter().map(|(_, case)| berth_of(&case.net)) {
                let demands =
                    (0..berth.grid.size()[2]).map(|layer| berth.grid.wire_demand(layer, berth.width));
                self.widest = demands.fold(self.widest, i64::max);
            }
            let trials = batch.par_iter().map(|(index, case)| self.trial(*index, &case.net));
            for ((index, case), mut trial) in batch.iter().zip(trials.collect::<io::Result<Vec<_>>>()?) {
                let mut is_taken = self.take(*index, case, &trial)?;
                if trial.better.is_some() && !is_taken {
                    self.memos[*index].solved_at = 0;
                    trial = self.trial(*index, &case.net)?;
                    is_taken = self.take(*index, case, &trial)?;
                    self.memos[*index].is_proved &= is_taken || trial.better.is_none();
                }
                match (is_taken, trial.cost) {
                    (true, Some(_)) => pass.gained += 1,
                    (true, None) => pass.mended += 1,
                    (false, None) => pass.faulty += 1,
                    (false, Some(_)) => pass.unproved += usize::from(!self.memos[*index].is_proved),
                }
            }
        }
        Ok(pass)
    }

    /// The route that a net has now.
    pub fn route(&self, index: usize, net: &LayeredNet) -> io::Result<Route> {
        let changed = || io::Error::other("the design has changed during the run");
        let slot = self.memos.get(index).ok_or_else(changed)?.slot;
        let route = slot.map(|slot| self.routes.route_in(slot as usize, net)).transpose();
        Ok(route.map_err(io::Error::other)?.unwrap_or_default())
    }

    /// The routes as they are now.
    pub fn routes(&self) -> &RouteFile {
        &self.routes
    }

    fn held(&self, net: &LayeredNet, route: Route) -> LayeredNet {
        net.clone().with_room(Some(Room::new(self.demand.clone(), berth_of(net), route.spans)))
    }

    fn trial(&self, index: usize, net: &LayeredNet) -> io::Result<Trial> {
        let (route, mut memo) = (self.route(index, net)?, self.memos[index]);
        let is_legal = check(net, &route.segments(net)).legal().is_some();
        let cost = written_cost(&berth_of(net).grid, net.stack(), &route.spans).filter(|_| is_legal);
        if memo.solved_at > 0 && !self.may_gain(net, cost, memo) {
            return Ok(Trial { memo, cost, better: None });
        }
        let settings =
            Settings { deadline: self.settings.deadline.within(self.time_limit), ..self.settings.clone() };
        let free = match memo.free {
            0 => within_capacity::free(net, &settings),
            lower => Answer::NoTree { lower },
        };
        if let Answer::Tree { lower, .. } | Answer::NoTree { lower } = free {
            memo.free = lower;
        }
        let held = self.held(net, route);
        let is_better = |best: &LegalTree| self.is_better(&held, cost, best);
        let (best, lower) = match within_capacity::solve(&held, free, &settings) {
            Answer::Tree { wires, lower } => (check(&held, &wires).into_legal().ok(), lower),
            _ => (None, 0),
        };
        (memo.solved_at, memo.is_proved) =
            (self.clock, best.as_ref().is_some_and(|best| best.length() == lower));
        let best =
            best.and_then(|best| if best.segments().is_empty() { marked(&held, best) } else { Some(best) });
        Ok(Trial { memo, cost, better: best.filter(is_better) })
    }

    /// Whether a tree should replace the route that a `held` net has, at this `cost`.
    fn is_better(&self, held: &LayeredNet, cost: Option<Length>, tree: &LegalTree) -> bool {
        let (berth, Some(saving)) = (berth_of(held), cost.map(|cost| cost - tree.length())) else {
            return true;
        };
        let Some((new, room)) =
            berth.grid.spans(tree.segments()).zip(held.room()).filter(|_| self.keeps_score)
        else {
            return saving > 0;
        };
        let mut changes = BTreeMap::from_iter(berth.load(&new));
        berth
            .load(room.route())
            .into_iter()
            .for_each(|(edge, amount)| *changes.entry(edge).or_default() -= amount);
        let rise = changes
            .into_iter()
            .map(|(edge, more)| self.demand.penalty(edge, more) - self.demand.penalty(edge, 0));
        saving > 0 && rise.sum::<f64>() <= held.stack().cost_units().decimal(saving).to_f64()
    }

    /// Whether room has come free, since the net was solved, where a cheaper route could run.
    fn may_gain(&self, net: &LayeredNet, cost: Option<Length>, memo: Memo) -> bool {
        let Some(gap) = cost.map(|cost| cost - memo.free) else { return self.clock > memo.solved_at };
        let ([columns, rows], width) = (reach(net, gap), self.demand.grid().size()[0] as usize);
        // A via also takes from the edge that ends in its cell.
        let [columns, mut rows] =
            [columns, rows].map(|it| it.start().saturating_sub(1) as usize..=*it.end() as usize);
        gap > 0
            && rows.any(|row| {
                self.freed_at[row * width..][columns.clone()].iter().any(|&at| at > memo.solved_at)
            })
    }

    /// Notes a trial, and takes its route if that is legal and fits as it will be read back.
    fn take(
        &mut self,
        index: usize,
        Case { name, net, .. }: &Case<LayeredNet>,
        trial: &Trial,
    ) -> io::Result<bool> {
        self.memos[index] = trial.memo;
        let berth = berth_of(net);
        let Some(spans) = trial.better.as_ref().and_then(|tree| berth.grid.spans(tree.segments())) else {
            return Ok(false);
        };
        let old = self.route(index, net)?;
        let draft = self.routes.draft(old.slot, name, net, &spans)?;
        let (held, new) = (self.held(net, old.clone()), draft.route().clone());
        if !check(&held, &new.segments(net))
            .legal()
            .is_some_and(|tree| self.is_better(&held, trial.cost, tree))
        {
            return Ok(false);
        }
        // The demand is shared with no net while it changes, so it is not copied.
        drop(held);
        self.routes.accept(draft)?;
        let spare_before =
            Vec::from_iter(berth.load(&old.spans).into_iter().map(|it| (it.0, self.demand.spare(it.0))));
        let demand = Arc::make_mut(&mut self.demand);
        demand.add(&old.spans, berth.width, -1);
        demand.add(&new.spans, berth.width, 1);
        self.clock += 1;
        // Two vias at the border of the grid take as much as two wires.
        for (edge, before) in spare_before.into_iter().filter(|&(_, before)| before < 2 * self.widest) {
            if demand.spare(edge) > before.max(0) {
                self.freed_at[berth.grid.slot(edge)] = self.clock;
            }
        }
        self.memos[index].slot = new.slot.map(|slot| slot as u32);
        Ok(true)
    }
}
