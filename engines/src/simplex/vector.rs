//! A vector that is nearly all zero. A pivot in a large program touches a few hundred of its numbers.

/// An index and a value.
pub(crate) type Entry = (u32, f64);

/// Less than this is rounding noise.
pub(super) const TINY: f64 = 1e-12;

#[derive(Clone, Default)]
pub(super) struct Vector {
    values: Vec<f64>,
    /// A bit for each value that may not be zero.
    marks: Vec<u64>,
}

impl Vector {
    /// Makes it so many zeros.
    pub fn reset(&mut self, length: usize) {
        self.drain(|_, _| ());
        self.values.resize(length, 0.0);
        self.marks.resize(length.div_ceil(64), 0);
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> f64 {
        self.values[index as usize]
    }

    #[inline(always)]
    pub fn add(&mut self, index: u32, value: f64) {
        self.values[index as usize] += value;
        self.marks[index as usize / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn set(&mut self, index: u32, value: f64) {
        self.values[index as usize] = value;
        self.marks[index as usize / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn add_all(&mut self, entries: &[Entry], times: f64) {
        entries.iter().for_each(|&(index, value)| self.add(index, times * value));
    }

    /// Visits the marked places in rising order, also those that are marked on the way.
    #[inline(always)]
    pub fn rise(&mut self, mut visit: impl FnMut(&mut Self, u32)) {
        for word in 0..self.marks.len() {
            let mut ahead = u64::MAX;
            while self.marks[word] & ahead != 0 {
                let bit = (self.marks[word] & ahead).trailing_zeros();
                ahead = u64::MAX << 1 << bit;
                visit(self, 64 * word as u32 + bit);
            }
        }
    }

    /// The same in falling order.
    #[inline(always)]
    pub fn fall(&mut self, mut visit: impl FnMut(&mut Self, u32)) {
        for word in (0..self.marks.len()).rev() {
            let mut ahead = u64::MAX;
            while let Some(bit) = (self.marks[word] & ahead).checked_ilog2() {
                ahead = (1 << bit) - 1;
                visit(self, 64 * word as u32 + bit);
            }
        }
    }

    /// Visits the marked values, and leaves zeros.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(u32, f64)) {
        for (word, marks) in self.marks.iter_mut().enumerate() {
            while *marks != 0 {
                let index = 64 * word + marks.trailing_zeros() as usize;
                visit(index as u32, std::mem::take(&mut self.values[index]));
                *marks &= *marks - 1;
            }
        }
    }

    /// Moves the values that are more than noise to a list. It has no branch on them, since they cannot be foreseen.
    pub fn drain_into(&mut self, list: &mut Vec<Entry>) {
        list.resize(self.marks.iter().map(|marks| marks.count_ones() as usize).sum(), (0, 0.0));
        let mut count = 0;
        self.drain(|index, value| {
            list[count] = (index, value);
            count += usize::from(value.abs() > TINY);
        });
        list.truncate(count);
    }
}
