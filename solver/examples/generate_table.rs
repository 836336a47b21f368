//! Makes the look-up table afresh: `cargo run --release --example generate_table -- FILE`.

use std::io::{self, Write};
use std::path::{self, Path};

fn main() -> io::Result<()> {
    let target = std::env::args_os().nth(1).ok_or_else(|| io::Error::other("name the file to write"))?;
    let target = path::absolute(target)?;
    let mut file = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new("/")))?;
    file.write_all(&hanan_solver::plain::generate_table())?;
    file.persist(target)?;
    Ok(())
}
