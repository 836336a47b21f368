//! What is hunted, and what the judge makes of its answer to one net.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use hanan_model::{Amount, Case, Decimal, FaultKind, Goal, Submission};

use super::game::Game;
use super::plan::{Hunt, Reply};
use crate::{Finding, Given, Judge, Method, MethodResult, Scope, Settings, Status, Verification, exact};

/// A router that is slower than this, and many times slower than it has ever been, is taken to hang.
const LEAST_PATIENCE: Duration = Duration::from_millis(200);
const PATIENCE_FACTOR: u32 = 20;

pub(super) enum Subject<'a, K> {
    Method(Method),
    Router(&'a mut dyn FnMut(&Case<K>, Duration) -> Reply),
}

/// A net with the answer that it got, and the judgement.
#[derive(Clone)]
pub(super) struct Trial<K> {
    pub case: Case<K>,
    pub verification: Verification,
    /// In a hunt by delay, the least greatest delay of the trees that are no longer than its own.
    least_delay: Option<Amount>,
    /// Whether the router gave no tree, as for every net like it so far. That is no find.
    is_declined: bool,
}

pub(super) struct Examiner<'a, K> {
    subject: Subject<'a, K>,
    hunt: &'a Hunt,
    judge: Judge,
    /// The longest time that an answer has taken, apart from those that included a start.
    slowest: Option<Duration>,
    is_running: bool,
    /// The features of all the nets for which it has given a tree.
    features_taken: u8,
    pub declined: u64,
}

impl<'a, K: Game> Examiner<'a, K> {
    pub fn new(subject: Subject<'a, K>, hunt: &'a Hunt) -> Self {
        let judge = Judge { keep_trees: true, at_equal_delay: hunt.rc.is_some(), ..hunt.judge.clone() };
        Self { subject, hunt, judge, slowest: None, is_running: false, features_taken: 0, declined: 0 }
    }

    /// `None` if the hunt must end. A hang is believed only if `is_patient`.
    pub fn try_net(&mut self, net: K, is_patient: bool) -> Option<Trial<K>> {
        let net = self.hunt.rc.as_ref().and_then(|rc| net.clone().timed(rc)).unwrap_or(net);
        let (mut case, patience) = (Case::new("hunt", net), self.patience(is_patient));
        let (verification, is_declined) = match &mut self.subject {
            Subject::Method(method) => (self.judge.verify_method(&case, *method), false),
            Subject::Router(route) => {
                let start = Instant::now();
                let answer = route(&case, patience)?;
                let time = if self.is_running && answer.is_ok() { start.elapsed() } else { Duration::ZERO };
                (self.slowest, self.is_running) = (self.slowest.max(Some(time)), answer.is_ok());
                case.tree = answer.clone().ok().filter(|tree| *tree != Submission::default());
                self.features_taken |= if case.tree.is_some() { case.net.features() } else { 0 };
                // One that never gives a tree for such nets says that it does not take them.
                let declines = answer.is_ok() && case.net.features() & !self.features_taken != 0;
                self.declined += u64::from(declines);
                (self.judge.verify_given(&case, &[Given::new(Given::NAME, answer)]), declines)
            }
        };
        let least_delay = self.least_delay(&case, &verification.results[0]);
        (!self.judge.settings.deadline.has_passed()).then_some(Trial {
            case,
            verification,
            least_delay,
            is_declined,
        })
    }

    fn least_delay(&self, case: &Case<K>, result: &MethodResult) -> Option<Amount> {
        let (net, length) = (result.at_delay.as_ref().and(case.net.as_net())?, result.legal_length()?.into());
        let deadline = self.judge.settings.deadline.within(self.judge.time_limit.unwrap_or(Duration::MAX));
        let settings = Settings { deadline, scope: Scope::HananGrid, ..Settings::default() };
        let costs = exact::ROW.front(net, Goal::Curve, &settings).ok()?.costs();
        costs.into_iter().rfind(|cost| cost.length <= length).map(|cost| cost.delay)
    }

    /// Puts a method's tree into the case, legal or not.
    pub fn complete(&self, trial: &mut Trial<K>) {
        let (Subject::Method(method), net) = (&self.subject, &trial.case.net) else { return };
        let result = &mut trial.verification.results[0];
        let unchecked =
            || catch_unwind(AssertUnwindSafe(|| net.unchecked(*method, &self.judge.settings))).ok()?;
        result.tree = result.tree.take().or_else(unchecked);
        trial.case.tree = result.tree.as_ref().and_then(|tree| tree.to_submission(net));
    }

    fn patience(&self, is_patient: bool) -> Duration {
        let wanted = match self.slowest {
            None => self.hunt.patience.saturating_mul(5),
            Some(_) if is_patient => self.hunt.patience,
            Some(slowest) => (slowest * PATIENCE_FACTOR).max(LEAST_PATIENCE).min(self.hunt.patience),
        };
        let third_of_rest = self.judge.settings.deadline.remaining().map_or(Duration::MAX, |left| left / 3);
        wanted.min(Duration::from_millis(
            third_of_rest.max(LEAST_PATIENCE).as_millis().try_into().unwrap_or(u64::MAX),
        ))
    }
}

impl<K> Trial<K> {
    pub fn faults(&self) -> impl Iterator<Item = &Finding> {
        self.verification
            .faults
            .iter()
            .filter(|fault| !self.is_declined || fault.kind != FaultKind::NoTree.name())
    }

    pub fn has(&self, kind: FaultKind) -> bool {
        self.faults().any(|fault| fault.kind == kind.name())
    }

    pub fn result(&self) -> &MethodResult {
        &self.verification.results[0]
    }

    /// The length of a tree with no fault, unless it is from an engine that was stopped.
    pub fn clean_length(&self) -> Option<Decimal> {
        let was_stopped = self.result().status == Some(Status::Bounded);
        self.result().length.filter(|_| self.verification.faults.is_empty() && !was_stopped)
    }

    /// The length of the best known tree that its own is held to.
    pub fn best(&self) -> Option<Decimal> {
        self.verification.best_for(self.result()).0
    }

    /// The percentage by which a tree with no fault is slower than a known one that is no longer, and the two delays.
    pub fn delay_gap(&self) -> Option<(f64, [&Amount; 2])> {
        let (own, least) =
            (&self.clean_length().and(self.result().delays.as_ref())?.max, self.least_delay.as_ref()?);
        (own > least && !least.is_zero())
            .then(|| (100.0 * (own - least).to_f64() / least.to_f64(), [own, least]))
    }

    /// The percentage by which a tree with no fault is longer than a known one.
    pub fn gap(&self) -> Option<f64> {
        let (length, best) = self.clean_length().zip(self.best()).filter(|(length, best)| length > best)?;
        Some(100.0 * (length.to_f64() - best.to_f64()) / best.to_f64())
    }
}
