//! One case of the input, and the kinds of case that a command refuses.

use std::path::Path;
use std::sync::Arc;

use hanan_formats::ReadError;
use hanan_model::{AnyCase, Case, DelayError, Kind};

pub const STDIN: &str = "-";

/// A case, and the path that it was read from.
pub struct Input<C = Case> {
    pub file: Arc<str>,
    /// Its place among all the cases read, chosen or not.
    pub index: usize,
    pub case: C,
}

/// A case as it comes from its file. It is in a box, since it is large and is passed on many times.
pub type Read = Result<Box<Input<AnyCase>>, ReadError>;

/// Runs one body on an `Input<AnyCase>`, as an input of its own kind.
macro_rules! by_kind {
    ($any:expr, |$input:pat_param| $body:expr) => {{
        use $crate::cli::inputs::Input;
        let Input { file, index, case } = $any;
        match case {
            hanan_model::AnyCase::Net(case) => {
                let $input = Input { file, index, case };
                $body
            }
            hanan_model::AnyCase::Graph(case) => {
                let $input = Input { file, index, case };
                $body
            }
            hanan_model::AnyCase::Layered(case) => {
                let $input = Input { file, index, case };
                $body
            }
        }
    }};
}
pub(crate) use by_kind;

impl Input<AnyCase> {
    /// Anything but a net in the plane counts as unreadable, since `taker` takes only those.
    pub fn into_net(self, taker: &str) -> Result<Input, ReadError> {
        match self.case.into_net(taker) {
            Ok(case) => Ok(Input { file: self.file, index: self.index, case }),
            Err(cause) => Err(ReadError::in_file(Path::new(&*self.file), cause)),
        }
    }

    /// Refuses anything but a net in the plane, if some `flag` is given that has a meaning only in the plane.
    pub fn unless(&self, flag: Option<&str>) -> Result<(), ReadError> {
        match flag.filter(|_| self.case.as_net().is_none()) {
            Some(flag) => Err(ReadError::in_file(Path::new(&*self.file), self.case.refusal_by(flag))),
            None => Ok(()),
        }
    }

    /// A routed net as the problem that its metal is held to. Any other case stays as it is.
    pub fn over_shapes(self) -> Self {
        match self.case.as_net().and_then(Case::over_shapes) {
            Some(case) => Self { case: AnyCase::Layered(case), ..self },
            None => self,
        }
    }

    /// Refuses anything but a net in the plane with `rc`, if some `flag` is given that needs one.
    pub fn timed(&self, flag: Option<&str>) -> Result<(), ReadError> {
        match flag.filter(|_| self.case.as_net().is_some_and(|case| case.net.rc().is_none())) {
            Some(_) => Err(self.error(DelayError::NoParasitics)),
            None => self.unless(flag),
        }
    }

    /// Refuses a net with a limit on delay, if some `flag` is given that cannot honour one.
    pub fn unless_max_delay(&self, flag: Option<&str>) -> Result<(), ReadError> {
        match flag.filter(|_| self.case.view().max_delay().is_some()) {
            Some(flag) => Err(self.error(format_args!("{flag} cannot honour max_delay"))),
            None => Ok(()),
        }
    }

    fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::in_file(Path::new(&*self.file), format!("case `{}`: {cause}", self.case.name()))
    }

    /// Refuses a graph, if some `flag` is given that needs coordinates.
    pub fn unless_graph(&self, flag: Option<&str>) -> Result<(), ReadError> {
        let flag = flag.filter(|_| matches!(self.case, AnyCase::Graph(_)));
        self.unless(flag)
    }
}

impl<C> Input<C> {
    pub fn is_from_stdin(&self) -> bool {
        &*self.file == STDIN
    }
}
