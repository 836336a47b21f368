//! The loop of a hunt.

use hanan_model::{Amount, FaultKind};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::game::Game;
use super::nets::{self, Family};
use super::plan::{Find, Hunt, Tally};
use super::shrink::shrink;
use super::sketch::{Disguise, Sketch};
use super::subject::{Examiner, Subject, Trial};
use crate::Status;

/// One try in this many is also asked in disguise. It shares no factor with the number of families.
const DISGUISE_INTERVAL: u64 = 7;
/// What a hang and a crash cost, once they are known. A family is dropped when it has cost its allowance,
/// and the search ends when all together have cost three.
const HANG_COST: u32 = 20;
const ALLOWANCE: u32 = 40;
/// The worst net is shrunk as long as it keeps this share of its gap.
const GAP_KEPT: f64 = 0.98;

#[derive(Clone, Copy)]
enum Trouble {
    Fault(&'static str),
    Gap,
    /// At least this percentage.
    WorstGap(f64),
    /// The same in delay, at equal length.
    WorstDelay(f64),
    Change(Disguise),
}

/// A net that shows some trouble.
struct Lead<K> {
    trouble: Trouble,
    sketch: Sketch,
    trial: Trial<K>,
    message: String,
}

struct Search<'a, K> {
    hunt: &'a Hunt,
    examiner: Examiner<'a, K>,
    on_find: &'a mut dyn FnMut(Find<K>),
    /// The kinds of all leads so far.
    kinds: Vec<&'static str>,
    /// Those still to be shrunk.
    leads: Vec<Lead<K>>,
    /// The nets with the worst gap in length, and in delay.
    worst: [Option<(f64, Sketch, Trial<K>)>; 2],
    /// What hangs and crashes have cost so far.
    cost: u32,
}

pub(super) fn run<'a, K: Game>(
    hunt: &'a Hunt,
    subject: Subject<'a, K>,
    on_find: &'a mut dyn FnMut(Find<K>),
) -> Tally {
    let examiner = Examiner::new(subject, hunt);
    let mut search = Search {
        hunt,
        examiner,
        on_find,
        kinds: Vec::new(),
        leads: Vec::new(),
        worst: [None, None],
        cost: 0,
    };
    let tally = search.explore();
    for (worst, trouble) in
        std::mem::take(&mut search.worst).into_iter().zip([Trouble::WorstGap, Trouble::WorstDelay])
    {
        if let Some((gap, sketch, trial)) = worst {
            search.consider(trouble(gap * GAP_KEPT), &sketch, &trial);
        }
    }
    while !search.leads.is_empty() {
        let lead = search.leads.remove(0);
        search.pursue(lead);
    }
    Tally { declined: search.examiner.declined, ..tally }
}

impl Trouble {
    fn kind(self) -> &'static str {
        match self {
            Self::Fault(kind) => kind,
            Self::Gap => "gap",
            Self::WorstGap(_) => "worst-gap",
            Self::WorstDelay(_) => "worst-delay",
            Self::Change(disguise) => disguise.names().0,
        }
    }
}

impl<K: Game> Search<'_, K> {
    fn explore(&mut self) -> Tally {
        let (hunt, deadline) = (self.hunt, &self.hunt.judge.settings.deadline);
        // The rest of the time is for shrinking the lesser finds.
        let last_try = deadline.remaining().map_or(deadline.clone(), |left| deadline.within(left / 5 * 4));
        let (mut rng, mut tally) = (ChaCha8Rng::seed_from_u64(hunt.seed), Tally::default());
        let families = nets::families(hunt, K::IS_LAYERED);
        let mut costs = vec![0; families.len()];
        for (number, slot) in (0..hunt.tries).zip((0..families.len()).cycle()) {
            tally.gave_up = costs.iter().sum::<u32>() >= 3 * ALLOWANCE;
            if tally.gave_up || last_try.has_passed() || hunt.pins.is_empty() {
                break;
            }
            let worst = self.worst[slot % 2].as_ref().or(self.worst[1 - slot % 2].as_ref());
            let sketch = match (families[slot], worst) {
                _ if costs[slot] >= ALLOWANCE => None,
                (Family::Climb, Some((_, worst, _))) => nets::neighbour(hunt, worst, &mut rng),
                (family, _) => nets::fresh(hunt, family, number, K::IS_LAYERED, &mut rng),
            };
            let Some(sketch) = sketch.filter(|sketch| self.allows(sketch)) else { continue };
            let cost_before = self.cost;
            let Some(trial) = self.try_sketch(&sketch, false) else { break };
            self.look_for_lesser_finds(sketch, trial, number % DISGUISE_INTERVAL == 1);
            costs[slot] += self.cost - cost_before;
            tally.tries += 1;
            while let Some(place) =
                self.leads.iter().position(|lead| matches!(lead.trouble, Trouble::Fault(_)))
            {
                let lead = self.leads.remove(place);
                self.pursue(lead);
            }
        }
        tally
    }

    /// Whether it is a net that the subject may be asked.
    fn allows(&self, sketch: &Sketch) -> bool {
        sketch.points().all(|point| point.x.abs().max(point.y.abs()) <= self.hunt.max_coord)
            && K::of(sketch).is_some()
    }

    /// Each new kind of fault becomes a lead, whatever the net was tried for. `None` if the hunt must end.
    fn try_sketch(&mut self, sketch: &Sketch, is_patient: bool) -> Option<Trial<K>> {
        let trial = self.examiner.try_net(K::of(sketch)?, is_patient)?;
        self.cost +=
            HANG_COST * u32::from(trial.has(FaultKind::Timeout)) + u32::from(trial.has(FaultKind::Crash));
        trial.faults().for_each(|fault| self.consider(Trouble::Fault(fault.kind), sketch, &trial));
        Some(trial)
    }

    fn look_for_lesser_finds(&mut self, sketch: Sketch, trial: Trial<K>, with_disguises: bool) {
        self.consider(Trouble::Gap, &sketch, &trial);
        for disguise in Disguise::ALL {
            if with_disguises && !self.kinds.contains(&Disguise::Repeat.names().0) {
                self.consider(Trouble::Change(disguise), &sketch, &trial);
            }
        }
        for (worst, gap) in self.worst.iter_mut().zip([trial.gap(), trial.delay_gap().map(|(gap, _)| gap)]) {
            if let Some(gap) = gap.filter(|&gap| worst.as_ref().is_none_or(|(worst, ..)| gap >= *worst)) {
                *worst = Some((gap, sketch.clone(), trial.clone()));
            }
        }
    }

    fn consider(&mut self, trouble: Trouble, sketch: &Sketch, trial: &Trial<K>) {
        if !self.kinds.contains(&trouble.kind())
            && let Some(message) = self.evidence(trouble, sketch, trial)
        {
            self.kinds.push(trouble.kind());
            self.leads.push(Lead { trouble, sketch: sketch.clone(), trial: trial.clone(), message });
        }
    }

    /// Says how the trial shows this trouble, if it does.
    fn evidence(&mut self, trouble: Trouble, sketch: &Sketch, trial: &Trial<K>) -> Option<String> {
        let least_gap = match trouble {
            Trouble::Fault(kind) => {
                return trial.faults().find(|fault| fault.kind == kind).map(|fault| fault.message.clone());
            }
            Trouble::Change(disguise) => {
                let length = trial.clean_length()?;
                let disguised = Some(disguise.apply(sketch)).filter(|sketch| self.allows(sketch))?;
                let other =
                    self.try_sketch(&disguised, false)?.clean_length().filter(|&other| other != length)?;
                return Some(format!("the length is {length}, but {other} {}", disguise.names().1));
            }
            Trouble::WorstDelay(least) => {
                let (gap, delays) = trial.delay_gap().filter(|&(gap, _)| gap >= least)?;
                let [own, least] = delays.map(Amount::scientific);
                return Some(format!(
                    "the greatest delay is {own}, {gap:.3}% over the {least} of a tree that is no longer"
                ));
            }
            Trouble::Gap => 0.0,
            Trouble::WorstGap(least) => least,
        };
        let gap = trial.gap().filter(|&gap| gap >= least_gap)?;
        Some(format!(
            "the tree is {} long, {gap:.3}% over one of {}{}",
            trial.result().length?,
            trial.best()?,
            trial.result().held_to().map_or("", |(_, words)| words)
        ))
    }

    /// Shrinks and reports. Shrinking stops early where it keeps running into some other hang or crash.
    fn pursue(&mut self, Lead { trouble, sketch, mut trial, mut message }: Lead<K>) {
        let mut wasted = 0;
        let sketch = shrink(sketch, |candidate| {
            if !self.allows(candidate) {
                return Some(false);
            }
            let cost_before = self.cost;
            let tried = (wasted < ALLOWANCE).then(|| self.try_sketch(candidate, false))??;
            let shown = self.evidence(trouble, candidate, &tried);
            wasted += if shown.is_none() { self.cost - cost_before } else { 0 };
            Some(shown.map(|shown| (message, trial) = (shown, tried)).is_some())
        });
        // So far the router had only a moment, and may just be slow.
        if trouble.kind() == FaultKind::Timeout.name()
            && let Some(patient) = self.try_sketch(&sketch, true)
        {
            let Some(shown) = self.evidence(trouble, &sketch, &patient) else {
                return self.kinds.retain(|&kind| kind != trouble.kind());
            };
            (message, trial) = (shown, patient);
        }
        self.report(trouble, message, trial);
    }

    fn report(&mut self, trouble: Trouble, message: String, mut trial: Trial<K>) {
        self.examiner.complete(&mut trial);
        let (Trial { mut case, mut verification, .. }, kind, seed) = (trial, trouble.kind(), self.hunt.seed);
        case.name = format!("{kind}-{seed}");
        verification.name.clone_from(&case.name);
        case.expect.length = verification.upper.filter(|_| verification.status == Status::Optimal);
        case.meta = Some(
            serde_json::json!({"source": "oracle hunt", "seed": seed, "find": kind, "message": message})
                .to_string(),
        );
        (self.on_find)(Find {
            kind,
            is_fault: matches!(trouble, Trouble::Fault(_)),
            message,
            case,
            verification,
        });
    }
}
