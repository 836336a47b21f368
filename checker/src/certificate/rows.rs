//! Rows that hold for every way to join the pins by full trees: those of sets of pins, and those that come of adding up
//! others and rounding down (Chvátal, Discrete Math. 4, 1973).

use super::branching::Sum;
use super::error::{Checked, bad, require};
use super::format::Row;
use super::full_trees::{FullTree, index_of};

/// The most entries that the rounded rows of one proof may have in all.
pub const MAX_ROUNDED_ENTRIES: usize = 1 << 26;

/// The sum of these multiples of the trees that are taken is at most `most`.
#[derive(Clone)]
pub(super) struct Inequality {
    pub entries: Vec<(u32, i32)>,
    pub most: i128,
}

pub(super) struct Rows<'a> {
    trees: &'a [FullTree],
    trees_at: Vec<Vec<u32>>,
    stated: &'a [Row],
    /// For each row so far, what it says if it is a rounded one.
    rounded: Vec<Option<Inequality>>,
}

impl<'a> Rows<'a> {
    pub fn new(trees: &'a [FullTree], pin_count: usize, stated: &'a [Row]) -> Checked<Self> {
        let mut rows = Self { trees, trees_at: vec![Vec::new(); pin_count], stated, rounded: Vec::new() };
        for (index, tree) in (0..).zip(trees) {
            tree.pins.iter().for_each(|&pin| rows.trees_at[pin].push(index));
        }
        let mut entries = 0;
        for row in stated {
            let rounded = match row {
                Row::Set { .. } => None,
                Row::Rounded { divisor, parts, raised } => {
                    Some(rows.round((*divisor).into(), parts, raised)?)
                }
            };
            entries += rounded.as_ref().map_or(0, |row| row.entries.len());
            require(entries <= MAX_ROUNDED_ENTRIES, "the rounded rows have too many entries")?;
            rows.rounded.push(rounded);
        }
        Ok(rows)
    }

    pub fn get(&self, index: usize) -> Checked<Inequality> {
        match self.stated.get(index).zip(self.rounded.get(index)) {
            Some((Row::Set { pins, is_complement }, _)) => self.of_set(pins, *is_complement),
            Some((_, Some(rounded))) => Ok(rounded.clone()),
            _ => Err(bad("a row is used before it is stated")),
        }
    }

    /// The joins within a set. For a complement, that less all the joins, so that only the trees at `pins` have entries.
    pub fn of_set(&self, pins: &[usize], is_complement: bool) -> Checked<Inequality> {
        let pin_count = self.trees_at.len();
        let is_a_set = pins.is_sorted_by(|a, b| a < b) && pins.last().is_none_or(|&last| last < pin_count);
        require(is_a_set, "a set of pins is not sorted, or names a pin that is not there")?;
        let joins = |pins: usize| pins.saturating_sub(1) as i32;
        let counted =
            |listed, of: usize| if is_complement { joins(of - listed) - joins(of) } else { joins(listed) };
        let mut met = Vec::from_iter(pins.iter().flat_map(|&pin| &self.trees_at[pin]).copied());
        met.sort_unstable();
        let entry = |same: &[u32]| (same[0], counted(same.len(), self.trees[same[0] as usize].pins.len()));
        let entries = met.chunk_by(|a, b| a == b).map(entry).filter(|entry| entry.1 != 0).collect();
        Ok(Inequality { entries, most: counted(pins.len(), pin_count).into() })
    }

    /// No tree is taken twice. So the multiple of a raised one may be rounded up, if the right side gains as much.
    fn round(&self, divisor: i128, parts: &[(usize, u32)], raised: &[Vec<usize>]) -> Checked<Inequality> {
        require(divisor > 0, "a divisor is zero")?;
        let (mut sums, mut most) = (vec![Sum::default(); self.trees.len()], Sum::default());
        for &(row, times) in parts {
            let row = self.get(row)?;
            most.add(row.most, times)?;
            row.entries.iter().try_for_each(|&(tree, each)| sums[tree as usize].add(each.into(), times))?;
        }
        for pins in raised {
            let tree =
                index_of(self.trees, pins).ok_or_else(|| bad("a row raises a tree that is not there"))?;
            let rise = (divisor - sums[tree].value().rem_euclid(divisor)) % divisor;
            sums[tree].add(rise, 1)?;
            most.add(rise, 1)?;
        }
        let mut entries = Vec::new();
        for (tree, sum) in (0..).zip(sums).filter(|(_, sum)| !(0..divisor).contains(&sum.value())) {
            let each = sum.value().div_euclid(divisor).try_into();
            entries.push((tree, each.map_err(|_| bad("a rounded row has an entry of over 32 bits"))?));
        }
        Ok(Inequality { entries, most: most.value().div_euclid(divisor) })
    }
}
