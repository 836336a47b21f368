//! `--shard I/N`.

use std::str::FromStr;

/// One of several equal shares of a run.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    pub number: u64,
    pub total: u64,
}

impl Shard {
    pub fn holds(self, index: u64) -> bool {
        index % self.total == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        let shard = numbers.map(|(number, total)| Self { number, total });
        shard.filter(|shard| (1..=shard.total).contains(&shard.number)).ok_or("write I/N, with I from 1 to N")
    }
}
