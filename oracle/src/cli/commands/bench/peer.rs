//! Times another program. It gets a whole set at once, so that no pipe's delay is charged to a small net.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::process::{Child, Command};
use std::str::FromStr;
use std::time::Duration;

use hanan_model::{Deadline, Length, MAX_LENGTH};

use super::clock;
use super::report::Pass;
use super::sets::Set;
use crate::cli::exit::Exit;

const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// The time to start, beyond that for the nets.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Peer {
    name: String,
    words: Vec<String>,
}

impl FromStr for Peer {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = text.split_once('=').filter(|(name, _)| !name.is_empty() && !name.contains(' '));
        let words =
            shlex::split(named.map_or(text, |(_, command)| command)).ok_or("a quote is not closed")?;
        let program = words.first().ok_or("the command is empty")?;
        Ok(Self { name: named.map_or(program.as_str(), |(name, _)| name).into(), words })
    }
}

impl Peer {
    pub fn time(&self, set: &Set, limit: Duration) -> Result<Pass, (Exit, String)> {
        let failure =
            |exit, cause: &dyn std::fmt::Display| (exit, format!("the peer {}: {cause}", self.name));
        if !set.is_plain() {
            return Err(failure(Exit::BadInput, &"it cannot be told of obstacles or path limits"));
        }
        let before = clock::children();
        let (child, answers) = self.start(set).map_err(|cause| failure(Exit::BadInput, &cause))?;
        let nets = u32::try_from(set.cases.len()).unwrap_or(u32::MAX);
        let deadline = Deadline::after(limit.saturating_mul(nets).saturating_add(GRACE));
        let (lengths, time) = finish(child, answers, &deadline)
            .and_then(|text| parse(&text, set.cases.len()).map_err(io::Error::other))
            .map_err(|cause| failure(Exit::Fault, &cause))?;
        let time = time.unwrap_or_else(|| clock::children() - before);
        Ok(Pass {
            name: self.name.clone(),
            output: None,
            is_router: false,
            lengths,
            is_proved: Vec::new(),
            time,
        })
    }

    fn start(&self, set: &Set) -> io::Result<(Child, File)> {
        let mut nets = BufWriter::new(tempfile::tempfile()?);
        for pins in set.cases.iter().map(|case| case.net.pins()) {
            write!(nets, "{}", pins.len())?;
            pins.iter().try_for_each(|pin| write!(nets, " {} {}", pin.x, pin.y))?;
            writeln!(nets)?;
        }
        let (mut nets, answers) = (nets.into_inner()?, tempfile::tempfile()?);
        nets.rewind()?;
        let child = Command::new(&self.words[0])
            .args(&self.words[1..])
            .stdin(nets)
            .stdout(answers.try_clone()?)
            .spawn();
        let naming = |cause| io::Error::other(format!("cannot start {}: {cause}", self.words[0]));
        Ok((child.map_err(naming)?, answers))
    }
}

fn finish(mut child: Child, mut answers: File, deadline: &Deadline) -> io::Result<String> {
    loop {
        match child.try_wait()? {
            Some(status) if status.success() => {
                return answers.rewind().and_then(|()| io::read_to_string(answers));
            }
            Some(status) => return Err(io::Error::other(format!("it ended with {status}"))),
            None if deadline.has_passed() => {
                child.kill().and_then(|()| child.wait())?;
                return Err(io::Error::other("it ran out of time; raise --time-limit"));
            }
            None => std::thread::sleep(POLL_INTERVAL),
        }
    }
}

/// The lengths, and the time if the peer gives its own.
fn parse(text: &str, nets: usize) -> Result<(Vec<Length>, Option<Duration>), String> {
    let (mut lengths, mut time) = (Vec::with_capacity(nets), None);
    for (line, number) in text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty()) {
        let at_line = |cause| format!("line {number} of its output: {cause}");
        match line.strip_prefix("seconds") {
            Some(rest) => time = Some(crate::cli::values::seconds(rest.trim()).map_err(at_line)?),
            None => lengths
                .push(length(line).ok_or_else(|| at_line("write a length, or m and m times `x y parent`"))?),
        }
    }
    if lengths.len() != nets {
        return Err(format!("it answered {} of {nets} nets", lengths.len()));
    }
    Ok((lengths, time))
}

fn length(line: &str) -> Option<Length> {
    let numbers: Vec<i64> = line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let (&first, rest) = numbers.split_first()?;
    let length = match rest.as_chunks() {
        ([], []) => first,
        (nodes, []) if Ok(nodes.len()) == first.try_into() => {
            nodes.iter().try_fold(0, |sum: Length, &[x, y, parent]| {
                let [parent_x, parent_y, _] = *nodes.get(usize::try_from(parent).ok()?)?;
                sum.checked_add_unsigned(x.abs_diff(parent_x))?.checked_add_unsigned(y.abs_diff(parent_y))
            })?
        }
        _ => return None,
    };
    (0..=MAX_LENGTH).contains(&length).then_some(length)
}
