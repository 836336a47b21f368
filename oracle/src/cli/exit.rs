//! Exit statuses.

use crate::Verdict;

pub const HELP: &str = "Exit status, first that applies: 2 bad usage or unreadable input, 1 a fault, \
                        3 a question stayed undecided, else 0.";

/// In rising order of precedence, so a run's status is the greatest of its cases'.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Success,
    Undecided,
    Fault,
    BadInput,
    ClosedPipe,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Success,
            Verdict::Undecided => Self::Undecided,
            Verdict::Fail => Self::Fault,
        }
    }
}

impl From<Exit> for u8 {
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Success => 0,
            Exit::Fault => 1,
            Exit::BadInput => 2,
            Exit::Undecided => 3,
            // What a shell shows for a program that SIGPIPE ends.
            Exit::ClosedPipe => 141,
        }
    }
}
