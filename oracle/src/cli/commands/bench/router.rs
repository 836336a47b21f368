//! Times a router as `verify` runs it, net by net. Its start is not counted, and its trees must be legal.

use std::time::{Duration, Instant};

use hanan_model::{Case, Deadline, Length, MAX_LENGTH};

use super::report::Pass;
use super::sets::Set;
use crate::cli::contenders::router::{Answer, CommandLine, Router, RouterFlags};
use crate::cli::exit::Exit;
use crate::{Given, Judge};

pub struct Timed {
    name: String,
    router: Router,
    patience: Duration,
}

impl Timed {
    pub fn new(command: &CommandLine, flags: &RouterFlags, limit: Duration) -> Self {
        let recipe = flags.recipe(command, Some(limit));
        Self { name: command.to_string(), patience: recipe.patience, router: Router::new(recipe) }
    }

    /// The time is the clock's, since the router may work in other processes or on a GPU.
    pub fn time(&mut self, set: &Set) -> Result<Pass, (Exit, String)> {
        let (mut lengths, mut time) = (Vec::with_capacity(set.cases.len()), Duration::ZERO);
        for case in &set.cases {
            // Its first answer shows that it has started.
            if !self.router.is_running() {
                self.ask(case)?.map_err(|cause| self.fault(case, &cause))?;
            }
            let start = Instant::now();
            let answer = self.ask(case)?;
            time += start.elapsed();
            lengths.push(length(case, answer).map_err(|cause| self.fault(case, &cause))?);
        }
        Ok(Pass {
            name: self.name.clone(),
            output: None,
            is_router: true,
            lengths,
            is_proved: Vec::new(),
            time,
        })
    }

    fn ask(&mut self, case: &Case) -> Result<Answer, (Exit, String)> {
        let answer = self.router.route(case, self.patience, &Deadline::never());
        Ok(answer.map_err(|cause| (Exit::BadInput, cause.to_string()))?.expect("no deadline has passed"))
    }

    fn fault(&self, case: &Case, cause: &dyn std::fmt::Display) -> (Exit, String) {
        (Exit::Fault, format!("`{}` on {}: {cause}", self.name, case.name))
    }
}

/// Of a legal tree, or a bare length, in the net's steps.
fn length(case: &Case, answer: Answer) -> Result<Length, String> {
    let bare = answer.as_ref().ok().filter(|answer| !answer.has_tree()).and_then(|answer| answer.length);
    let length = if bare.is_some() {
        bare
    } else {
        let checked = Judge::default().check_given(case, &Given::new(Given::NAME, answer));
        match checked.faults.iter().find(|fault| fault.method.is_some()) {
            Some(fault) => return Err(format!("{}: {}", fault.kind, fault.message)),
            None => checked.length,
        }
    };
    let steps = length.ok_or("it has no tree")?.round(case.net.units().places());
    let steps = Length::try_from(steps).ok().filter(|steps| (0..=MAX_LENGTH).contains(steps));
    steps.ok_or_else(|| "its length is out of range".into())
}
