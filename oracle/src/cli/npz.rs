//! `--npz`: labels as a file of NumPy's arrays.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::cli::files::AtomicFile;
use crate::labels::{ARRAYS, Rows, Sizes};

const BUFFER_BYTES: usize = 1 << 17;

fn no_room(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("cannot write a temporary file for --npz: {cause}"))
}

/// The rows wait in temporary files until the longest is known.
pub struct Npz {
    file: AtomicFile,
    /// For each array, its rows, each after its size.
    spools: Vec<BufWriter<File>>,
    sizes: Sizes,
}

impl Npz {
    pub fn create(path: &Path) -> io::Result<Self> {
        let spools = ARRAYS.iter().map(|_| Ok(BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile()?)));
        Ok(Self {
            file: AtomicFile::create(path)?,
            spools: spools.collect::<io::Result<_>>()?,
            sizes: Sizes::default(),
        })
    }

    pub fn add(&mut self, rows: &Rows) -> io::Result<()> {
        for (array, spool) in self.spools.iter_mut().enumerate() {
            for bytes in rows.parts(array) {
                spool.write_all(&(bytes.len() as u32).to_le_bytes()).map_err(no_room)?;
                spool.write_all(bytes).map_err(no_room)?;
            }
        }
        self.sizes
            .add(rows)
            .map_err(|cause| io::Error::other(format!("--npz: {cause}; choose some with --max-pins")))
    }

    pub fn finish(mut self) -> io::Result<()> {
        let (mut zip, rows) = (ZipWriter::new_stream(&mut self.file), self.sizes.rows);
        for ((array, spool), width) in ARRAYS.iter().zip(self.spools).zip(self.sizes.widths) {
            zip.start_file(format!("{}.npy", array.name), SimpleFileOptions::default().large_file(true))?;
            let shape = match array.shape(rows, width)[..] {
                [rows, items, 2] => format!("{rows}, {items}, 2"),
                _ => format!("{rows},"),
            };
            let header =
                format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({shape})}}", array.dtype(width));
            // Version 1, and a header that makes 128 bytes with these ten.
            zip.write_all(&[b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat())?;
            let mut spool = BufReader::with_capacity(BUFFER_BYTES, spool.into_inner().map_err(no_room)?);
            let (padding, mut size) = (array.padding(width), [0; 4]);
            let mut block = Vec::with_capacity(BUFFER_BYTES + width);
            spool.rewind()?;
            for left in (0..rows).rev() {
                let start = block.len();
                block.extend_from_slice(&padding);
                spool.read_exact(&mut size)?;
                spool.read_exact(&mut block[start..][..u32::from_le_bytes(size) as usize])?;
                if block.len() >= BUFFER_BYTES || left == 0 {
                    zip.write_all(&block)?;
                    block.clear();
                }
            }
        }
        zip.finish()?;
        self.file.commit()
    }
}
