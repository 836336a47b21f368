//! Output files appear whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use hanan_formats::{Format, read_file};

const PARTS: [&str; 5] = [".cap", ".lef", ".tlef", ".nodes", ".pl"];

/// Takes the place of its target at [`Self::commit`]. Until then it has no name, so not even a kill leaves a draft.
pub struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<fs::File>,
    /// `None` for a device or a pipe, which cannot be replaced.
    draft: Option<AtomicWriteFile>,
}

impl AtomicFile {
    /// Call it before the work, so that a bad path costs no time.
    pub fn create(path: &Path) -> io::Result<Self> {
        let open = || {
            let is_device = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
            // A link keeps pointing at the file.
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
            let draft = (!is_device).then(|| AtomicWriteFile::open(target)).transpose()?;
            let file = draft.as_ref().map_or_else(|| fs::File::create(path), |draft| draft.try_clone())?;
            Ok(Self { path: path.into(), writer: BufWriter::new(file), draft })
        };
        open().map_err(|cause| naming(path, &cause))
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        self.draft.map_or(Ok(()), AtomicWriteFile::commit).map_err(|cause| naming(&self.path, &cause))
    }

    /// Writes `content` as the whole file.
    pub fn finish(mut self, content: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_all(content.as_ref())?;
        self.commit()
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|cause| naming(&self.path, &cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|cause| naming(&self.path, &cause))
    }
}

/// Runs `write` on the file at `path`, or on stdout. The file is kept only if `write` says that it is complete.
pub fn with_output(
    path: Option<&Path>,
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<bool>,
) -> io::Result<()> {
    let Some(path) = path else {
        let mut stdout = BufWriter::new(io::stdout());
        return write(&mut stdout).and_then(|_| stdout.flush());
    };
    let mut file = AtomicFile::create(path)?;
    if write(&mut file)? { file.commit() } else { Ok(()) }
}

/// Refuses an output that would replace an input or another output.
pub fn keep_apart<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> io::Result<()> {
    let mut outputs = outputs.into_iter().peekable();
    if outputs.peek().is_none() {
        return Ok(());
    }
    let place = |path: &Path| match fs::canonicalize(path) {
        Ok(place) => place.is_file().then_some(place),
        Err(_) => Some(fs::canonicalize(Path::new(".").join(path).parent()?).ok()?.join(path.file_name()?)),
    };
    let (folders, files): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|input| input.is_dir());
    let folders = Vec::from_iter(folders.into_iter().flat_map(fs::canonicalize));
    let is_found = |place: &Path| {
        folders.iter().any(|folder| place.starts_with(folder)) && place.exists() && holds_cases(place)
    };
    let mut taken = Vec::from_iter(files.into_iter().filter_map(|input| place(input)));
    // A design's reader also opens some of the files beside it.
    let beside = Vec::from_iter(taken.iter().filter_map(|input| Some(input.parent()?.to_owned())));
    let is_part = |place: &Path| {
        let name = place.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_near = beside.iter().any(|it| place.parent() == Some(it))
            || folders.iter().any(|it| place.starts_with(it));
        is_near && place.exists() && PARTS.iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending))
    };
    for output in outputs {
        match place(output) {
            Some(place) if taken.contains(&place) || is_found(&place) || is_part(&place) => {
                return Err(naming(
                    output,
                    &io::Error::other("this run also reads it, or writes something else to it"),
                ));
            }
            place => taken.extend(place),
        }
    }
    Ok(())
}

/// Whether a search of its folder would take a case from the file.
fn holds_cases(path: &Path) -> bool {
    Format::recognises(path)
        && read_file(path, &Default::default())
            .of_any_kind()
            .next()
            .is_some_and(|case| !case.is_err_and(|error| error.is_foreign))
}

pub fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path).map_err(|cause| naming(path, &cause))
}

/// A case's name as a file name. Other bytes become `%XX`, so no two names share a file or leave the folder.
pub fn safe_name(name: &str) -> String {
    const MAX_BYTES: usize = 200;
    let is_kept = |index: usize, byte: u8| {
        byte.is_ascii_alphanumeric() || byte == b'_' || (index > 0 && b"-.".contains(&byte))
    };
    let encode = |(index, byte)| {
        if is_kept(index, byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    let safe: String = name.bytes().enumerate().map(encode).collect();
    if safe.len() <= MAX_BYTES {
        return safe;
    }
    // FNV-1a, written out because a file's name must never change with a library's version.
    let hash = name.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    });
    format!("{}~{hash:016x}", &safe[..MAX_BYTES])
}

fn naming(path: &Path, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display()))
}
