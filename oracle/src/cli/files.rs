//! Output files appear whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Written beside its target, and renamed over it by [`Self::commit`]. Dropping it leaves the target as it was.
pub struct AtomicFile {
    target: PathBuf,
    writer: BufWriter<fs::File>,
    /// `None` where the target is a device or a pipe, which cannot be replaced.
    temporary: Option<tempfile::TempPath>,
}

impl AtomicFile {
    /// Call it before the work, so that a bad path costs no time.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::open(path).map_err(|cause| naming(path, &cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self {
                target: path.into(),
                writer: BufWriter::new(fs::File::create(path)?),
                temporary: None,
            });
        }
        // A link keeps pointing at the file.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let made =
            tempfile::Builder::new().prefix(".oracle-").make_in(folder, |path| fs::File::create_new(path));
        let (file, temporary) = made.map(NamedTempFile::into_parts)?;
        existing.map(|metadata| file.set_permissions(metadata.permissions())).transpose()?;
        Ok(Self { target, writer: BufWriter::new(file), temporary: Some(temporary) })
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Some(temporary) = self.temporary else { return Ok(()) };
        let done = self.writer.get_ref().sync_all().and_then(|()| Ok(temporary.persist(&self.target)?));
        done.map_err(|cause| naming(&self.target, &cause))
    }

    /// Writes `content` as the whole file.
    pub fn finish(mut self, content: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_all(content.as_ref())?;
        self.commit()
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|cause| naming(&self.target, &cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|cause| naming(&self.target, &cause))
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
