//! `--move-pins`.

use hanan_model::Case;

use crate::cli::console::{self, printable};

#[derive(Clone, clap::Args)]
pub struct MovePins {
    /// Move a pin that is inside an obstacle to a corner of it, and report the move
    #[arg(long, help_heading = "Input")]
    move_pins: bool,
}

impl MovePins {
    pub fn is_set(&self) -> bool {
        self.move_pins
    }

    /// Changes a case as it is read. An error is a cause, and makes the case unreadable.
    pub fn apply(&self, case: Case) -> Result<Case, String> {
        if !self.move_pins {
            return Ok(case);
        }
        let name = case.name.clone();
        // The progress bar reads the cases a second time.
        let hear = |moved| console::note_once(format!("{}: {moved}", printable(&name)));
        crate::move_pins(case, hear).map_err(|cause| format!("{name}: {cause}"))
    }
}
