//! The loop of a hunt.

use hanan_model::FaultKind;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::nets::{self, Family};
use super::shrink::shrink;
use super::sketch::{Disguise, Sketch};
use super::subject::{Bench, Subject, Trial};
use super::{Find, Hunt, Progress};
use crate::Status;

/// One try in this many is also asked in disguise. It shares no factor with the number of families.
const DISGUISE_INTERVAL: u64 = 7;
/// What a hang and a crash cost, once they are known. A family is dropped when it has cost its allowance,
/// and the hunt ends when all together have cost three.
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
    Change(Disguise),
}

struct Search<'a> {
    hunt: &'a Hunt,
    bench: Bench<'a>,
    on_find: &'a mut dyn FnMut(Find),
    found: Vec<&'static str>,
    worst: Option<(f64, Sketch)>,
}

pub(super) fn run<'a>(hunt: &'a Hunt, subject: Subject<'a>, on_find: &'a mut dyn FnMut(Find)) -> Progress {
    let mut search =
        Search { hunt, bench: Bench::new(subject, hunt), on_find, found: Vec::new(), worst: None };
    let deadline = &hunt.judge.settings.deadline;
    // The rest of the time is for shrinking the worst net.
    let last_try = deadline.remaining().map_or(deadline.clone(), |left| deadline.within(left / 10 * 9));
    let (mut rng, mut progress) = (ChaCha8Rng::seed_from_u64(hunt.seed), Progress::default());
    let families = nets::families(hunt);
    let mut costs = vec![0; families.len()];
    for (number, slot) in (0..hunt.tries).zip((0..families.len()).cycle()) {
        progress.gave_up = costs.iter().sum::<u32>() >= 3 * ALLOWANCE;
        if progress.gave_up || last_try.has_passed() || hunt.pins.is_empty() {
            break;
        }
        let sketch = match (families[slot], &search.worst) {
            _ if costs[slot] >= ALLOWANCE => None,
            (Family::Climb, Some((_, worst))) => nets::neighbour(hunt, worst, &mut rng),
            (family, _) => nets::fresh(hunt, family, number, &mut rng),
        };
        let Some(sketch) = sketch.filter(|sketch| sketch.net().is_some()) else { continue };
        let Some(cost) = search.examine(&sketch, number % DISGUISE_INTERVAL == 1) else { break };
        costs[slot] += cost;
        progress.tries += 1;
    }
    if let Some((gap, sketch)) = search.worst.take()
        && let Some(trial) = search.try_sketch(&sketch, false)
    {
        search.pursue(Trouble::WorstGap(gap * GAP_KEPT), sketch, &trial);
    }
    Progress { declined: search.bench.declined, ..progress }
}

impl Trouble {
    fn kind(self) -> &'static str {
        match self {
            Self::Fault(kind) => kind,
            Self::Gap => "gap",
            Self::WorstGap(_) => "worst-gap",
            Self::Change(disguise) => disguise.names().0,
        }
    }
}

impl Search<'_> {
    fn try_sketch(&mut self, sketch: &Sketch, is_patient: bool) -> Option<Trial> {
        self.bench.try_net(sketch.net()?, is_patient)
    }

    /// Pursues all new trouble that a net shows, and gives its cost. `None` if the hunt must end.
    fn examine(&mut self, sketch: &Sketch, with_disguises: bool) -> Option<u32> {
        let trial = self.try_sketch(sketch, false)?;
        let mut troubles =
            Vec::from_iter(trial.verification.faults.iter().map(|fault| Trouble::Fault(fault.kind)));
        if let Some(gap) = trial.gap() {
            troubles.push(Trouble::Gap);
            self.worst =
                self.worst.take().filter(|(worst, _)| *worst > gap).or_else(|| Some((gap, sketch.clone())));
        }
        troubles.extend(Disguise::ALL.map(Trouble::Change).into_iter().filter(|_| with_disguises));
        for trouble in troubles {
            let is_moot =
                matches!(trouble, Trouble::Change(_)) && self.found.contains(&Disguise::Repeat.names().0);
            if !is_moot && !self.found.contains(&trouble.kind()) {
                self.pursue(trouble, sketch.clone(), &trial);
            }
        }
        let has = |kind: FaultKind| {
            u32::from(trial.verification.faults.iter().any(|fault| fault.kind == kind.name()))
        };
        Some(HANG_COST * has(FaultKind::Timeout) + has(FaultKind::Crash))
    }

    /// Says how the trial shows this trouble, if it does.
    fn evidence(&mut self, trouble: Trouble, sketch: &Sketch, trial: &Trial) -> Option<String> {
        let least_gap = match trouble {
            Trouble::Fault(kind) => {
                return trial
                    .verification
                    .faults
                    .iter()
                    .find(|fault| fault.kind == kind)
                    .map(|fault| fault.message.clone());
            }
            Trouble::Change(disguise) => {
                let length = trial.clean_length()?;
                let other = self
                    .try_sketch(&disguise.apply(sketch), false)?
                    .clean_length()
                    .filter(|&other| other != length)?;
                return Some(format!("the length is {length}, but {other} {}", disguise.names().1));
            }
            Trouble::Gap => 0.0,
            Trouble::WorstGap(least) => least,
        };
        let gap = trial.gap().filter(|&gap| gap >= least_gap)?;
        Some(format!(
            "the tree is {} long, {gap:.3}% over one of {}",
            trial.result().length?,
            trial.verification.upper?
        ))
    }

    /// Shrinks and reports the trouble, if the trial shows it.
    fn pursue(&mut self, trouble: Trouble, sketch: Sketch, trial: &Trial) -> Option<()> {
        let mut message = self.evidence(trouble, &sketch, trial)?;
        let mut smallest = trial.clone();
        let sketch = shrink(sketch, |candidate| {
            let Some(net) = candidate.net() else { return Some(false) };
            let trial = self.bench.try_net(net, false)?;
            Some(
                self.evidence(trouble, candidate, &trial)
                    .map(|shown| (message, smallest) = (shown, trial))
                    .is_some(),
            )
        });
        // So far the router had only a moment, and may just be slow.
        if trouble.kind() == FaultKind::Timeout.name()
            && let Some(patient) = self.try_sketch(&sketch, true)
        {
            (message, smallest) = (self.evidence(trouble, &sketch, &patient)?, patient);
        }
        self.found.push(trouble.kind());
        self.report(trouble, message, smallest);
        Some(())
    }

    fn report(&mut self, trouble: Trouble, message: String, mut trial: Trial) {
        self.bench.complete(&mut trial);
        let (Trial { mut case, mut verification }, kind, seed) = (trial, trouble.kind(), self.hunt.seed);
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
