//! `oracle hunt`.

use std::io;

use crate::exit::Exit;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> io::Result<Exit> {
    Err(io::Error::other("this command is not built yet"))
}
