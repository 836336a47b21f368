//! The picture that a command draws of its cases.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cli::console;
use crate::cli::files::{self, AtomicFile};
use crate::cli::inputs::Inputs;

/// A sheet with more is too large to look at.
const MAX_PANELS: usize = 120;

/// The file of `--svg`, which takes the first few cases.
pub struct Sheet {
    file: Option<AtomicFile>,
    has_room: AtomicBool,
}

impl Sheet {
    pub fn create(path: Option<&PathBuf>, inputs: &Inputs) -> io::Result<Self> {
        files::keep_apart(path, inputs.named())?;
        Ok(Self {
            file: path.map(|path| AtomicFile::create(path)).transpose()?,
            has_room: path.is_some().into(),
        })
    }

    pub fn has_room(&self) -> bool {
        self.has_room.load(Ordering::Relaxed)
    }

    pub fn add<T>(&self, panels: &mut Vec<T>, panel: Option<T>) {
        panels.extend(panel);
        if panels.len() > MAX_PANELS {
            self.has_room.store(false, Ordering::Relaxed);
        }
    }

    pub fn finish<T>(self, panels: &[T], draw: fn(&[T]) -> String) -> io::Result<()> {
        if panels.len() > MAX_PANELS {
            console::note(format_args!(
                "the picture has the first {MAX_PANELS} cases; choose another with --case"
            ));
        }
        let file = self.file.filter(|_| !panels.is_empty());
        file.map_or(Ok(()), |file| file.finish(draw(&panels[..panels.len().min(MAX_PANELS)])))
    }
}
