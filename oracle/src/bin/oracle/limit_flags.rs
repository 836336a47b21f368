//! Path limits given on the command line.

use hanan_model::Case;

#[derive(Clone, clap::Args)]
pub struct LimitFlags {}

impl LimitFlags {
    /// Changes a case as it is read. An error is a cause, and makes the case unreadable.
    pub fn apply(&self, case: Case) -> Result<Case, String> {
        Ok(case)
    }
}
