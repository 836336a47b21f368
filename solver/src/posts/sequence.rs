//! Position sequences, and patterns of them.

use std::fmt;
use std::str::FromStr;

use hanan_model::{Net, Point};

use super::error::{PostsError, Result, at_most};
use super::measure::Vectors;

/// The x ranks of pins, from 1, in order of rising y. It has 1 to 15 pins.
///
/// It is read from `3,1,4,2`, `3 1 4 2` or `3142`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sequence(Vec<u8>);

impl Sequence {
    /// `ranks` must hold each number from 1 to its length once.
    pub fn new(ranks: &[u8]) -> Result<Self> {
        at_most(Vectors::MAX_PINS, ranks.len(), "pins in a position sequence")?;
        let sequence = Self(ranks.to_vec());
        let is_whole = !ranks.is_empty() && (1..=ranks.len() as u8).all(|rank| ranks.contains(&rank));
        if is_whole { Ok(sequence) } else { Err(PostsError::Sequence(sequence.to_string())) }
    }

    /// The sequence of a net whose pins all differ in x and in y.
    pub fn of(net: &Net) -> Option<Self> {
        let mut pins = net.distinct_pins();
        let xs = Vec::from_iter(pins.iter().map(|pin| pin.x));
        pins.sort_unstable_by_key(|pin| pin.y);
        let ranks = pins.iter().map(|pin| u8::try_from(xs.partition_point(|&x| x <= pin.x)).ok());
        let ranks: Vec<u8> = ranks.collect::<Option<_>>()?;
        Self::new(&ranks).ok().filter(|_| pins.is_sorted_by(|a, b| a.y < b.y))
    }

    /// The ranks.
    pub fn ranks(&self) -> &[u8] {
        &self.0
    }

    /// The net with pin i at (rank i, i), counted from 1. Its source is the first pin.
    pub fn net(&self) -> Net {
        Net::new(self.0.iter().zip(1..).map(|(&x, y)| Point::new(x.into(), y)).collect())
            .expect("a sequence has a pin, and small coordinates")
    }
}

impl FromStr for Sequence {
    type Err = PostsError;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Pattern>()?.sequence().ok_or_else(|| PostsError::Sequence(text.into()))
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Pattern(self.0.iter().copied().map(Some).collect()).fmt(out)
    }
}

/// A position sequence in which `X` stands for any rank, such as `X1XXXXX`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Vec<Option<u8>>);

impl Pattern {
    /// The ranks, with `None` for each `X`.
    pub fn ranks(&self) -> &[Option<u8>] {
        &self.0
    }

    /// The one sequence that it stands for, if it has no `X`.
    pub fn sequence(&self) -> Option<Sequence> {
        self.0.iter().copied().collect::<Option<_>>().map(Sequence)
    }

    /// The sequences that match, in rising order.
    pub fn sequences(&self) -> impl Iterator<Item = Sequence> + Send + use<> {
        let places = self.0.clone();
        let free = Vec::from_iter((1..=places.len() as u8).filter(|&rank| !places.contains(&Some(rank))));
        std::iter::successors(Some(free), |free| next_order(free.clone())).map(move |free| {
            let mut free = free.into_iter();
            Sequence(places.iter().filter_map(|place| place.or_else(|| free.next())).collect())
        })
    }
}

impl FromStr for Pattern {
    type Err = PostsError;

    fn from_str(text: &str) -> Result<Self> {
        let inner = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let words: Vec<&str> = match inner {
            _ if inner.contains(',') => inner.split(',').map(str::trim).collect(),
            _ if inner.contains(' ') => inner.split_whitespace().collect(),
            _ => inner.split_inclusive(|_| true).collect(),
        };
        let mut places = Vec::new();
        for word in &words {
            let is_new =
                |rank: &u8| (1..=words.len()).contains(&(*rank).into()) && !places.contains(&Some(*rank));
            match word.parse().ok().filter(is_new) {
                None if !word.eq_ignore_ascii_case("x") => return Err(PostsError::Sequence(text.into())),
                place => places.push(place),
            }
        }
        at_most(Vectors::MAX_PINS, places.len(), "pins in a position sequence")?;
        if places.is_empty() { Err(PostsError::Sequence(text.into())) } else { Ok(Self(places)) }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.0.iter().map(|place| place.map_or("X".into(), |rank| rank.to_string()));
        out.write_str(&Vec::from_iter(words).join(","))
    }
}

/// The next permutation in rising order.
fn next_order(mut items: Vec<u8>) -> Option<Vec<u8>> {
    let pivot = items.windows(2).rposition(|pair| pair[0] < pair[1])?;
    let successor = items.iter().rposition(|&item| item > items[pivot])?;
    items.swap(pivot, successor);
    items[pivot + 1..].reverse();
    Some(items)
}
