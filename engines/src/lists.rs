//! Many short lists in one allocation: the rows of a sparse matrix, or the edges of a hypergraph.

use std::ops::Index;

#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Lists<T> {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all lists, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    pub fn truncate(&mut self, lists: usize) {
        self.starts.truncate(lists + 1);
        self.items.truncate(self.starts[self.len()]);
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Keeps the lists whose number passes, in order.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (mut kept, mut start) = (0, 0);
        for list in 0..self.len() {
            let end = self.starts[list + 1];
            if keep(list) {
                self.items.copy_within(start..end, self.starts[kept]);
                self.starts[kept + 1] = self.starts[kept] + end - start;
                kept += 1;
            }
            start = end;
        }
        self.truncate(kept);
    }

    /// Deals the items out to `count` new lists. From an item and the number of its list, `deal` makes
    /// the number of the new list and the new item.
    pub fn transposed(&self, count: usize, deal: impl Fn(T, u32) -> (u32, T)) -> Self {
        let mut starts = vec![0; count + 2];
        self.items.iter().for_each(|&item| starts[deal(item, 0).0 as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut items = vec![T::default(); self.items.len()];
        for (number, list) in (0..).zip(self.iter()) {
            for &item in list {
                let (target, item) = deal(item, number);
                let next = &mut starts[target as usize + 1];
                items[*next] = item;
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}
