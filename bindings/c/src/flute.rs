//! FLUTE's calls and its layout of trees, served by our own table. `include/flute.h` declares them.
//!
//! They have no error codes. So a call that fails gives the length -1, and sets `hanan_last_error`.

#![allow(non_snake_case)]

use std::ffi::{c_int, c_void};

use hanan_solver::plain::{Batch, Branch, Heuristic, node_count};
use smallvec::SmallVec;

use crate::error::{Error, HananCode, Result, bad_input, guard};
use crate::memory::{input, output};

/// Most nets have no more pins, and need no allocation for them.
const FEW: usize = 32;
type Few<T> = SmallVec<[T; 2 * FEW]>;

// FLUTE's callers free a tree with `free`.
unsafe extern "C" {
    safe fn malloc(bytes: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tree {
    deg: c_int,
    length: c_int,
    branch: *mut Branch<c_int>,
}

const NO_TREE: Tree = Tree { deg: 0, length: -1, branch: std::ptr::null_mut() };

#[unsafe(no_mangle)]
pub extern "C" fn readLUT() {}

#[unsafe(no_mangle)]
pub extern "C" fn deleteLUT() {}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn flute_wl(d: c_int, x: *const c_int, y: *const c_int, acc: c_int) -> c_int {
    or_else(-1, || unsafe { length(array("x", x, d)?, array("y", y, d)?, acc) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn flute(d: c_int, x: *const c_int, y: *const c_int, acc: c_int) -> Tree {
    or_else(NO_TREE, || {
        let (xs, ys) = unsafe { (array("x", x, d)?, array("y", y, d)?) };
        let (mut keys, mut sorted) = (Few::new(), Few::new());
        // One integer sorts faster than a pair.
        keys.extend(xs.iter().zip(ys).map(|(&x, &y)| i64::from(y) << 32 | i64::from(x as u32 ^ 1 << 31)));
        sort(&mut keys);
        sorted.extend(keys.iter().map(|&key| (key as u32 ^ 1 << 31) as c_int));
        sorted.extend(keys.iter().map(|&key| (key >> 32) as c_int));
        let (xs, ys) = sorted.split_at(keys.len());
        tree(xs, ys, acc)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn flutes_wl(
    d: c_int,
    xs: *const c_int,
    ys: *const c_int,
    s: *const c_int,
    acc: c_int,
) -> c_int {
    or_else(-1, || unsafe { length(&by_rising_y(d, xs, s)?, array("ys", ys, d)?, acc) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn flutes(
    d: c_int,
    xs: *const c_int,
    ys: *const c_int,
    s: *const c_int,
    acc: c_int,
) -> Tree {
    or_else(NO_TREE, || unsafe { tree(&by_rising_y(d, xs, s)?, array("ys", ys, d)?, acc) })
}

/// In FLUTE's own header, `flutes` and `flutes_wl` are macros. Objects compiled with it call these names.
macro_rules! aliases {
    ($target:ident -> $result:ty: $low:ident, $($higher:ident),*) => {
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $low(d: c_int, xs: *const c_int, ys: *const c_int, s: *const c_int) -> $result {
            unsafe { $target(d, xs, ys, s, 3) }
        }
        $(#[unsafe(no_mangle)]
        pub unsafe extern "C" fn $higher(
            d: c_int, xs: *const c_int, ys: *const c_int, s: *const c_int, acc: c_int,
        ) -> $result {
            unsafe { $target(d, xs, ys, s, acc) }
        })*
    };
}

aliases!(flutes_wl -> c_int: flutes_wl_LD, flutes_wl_MD, flutes_wl_RDP);
aliases!(flutes -> Tree: flutes_LD, flutes_MD, flutes_HD, flutes_RDP);

#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirelength(tree: Tree) -> c_int {
    if tree.branch.is_null() && tree.length < 0 {
        return -1;
    }
    or_else(-1, || {
        let nodes = unsafe { input("branch", tree.branch, node_count(degree(tree.deg)?)) }?;
        let edge = |node: &Branch<c_int>| {
            let parent =
                nodes.get(node.parent as usize).ok_or_else(|| bad_input("a parent is past the branches"))?;
            Ok(i128::from(node.x.abs_diff(parent.x)) + i128::from(node.y.abs_diff(parent.y)))
        };
        narrow(nodes.iter().map(edge).sum::<Result<_>>()?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_tree(tree: Tree) {
    unsafe { free(tree.branch.cast()) }
}

#[inline]
fn or_else<T>(mut result: T, body: impl FnOnce() -> Result<T>) -> T {
    guard(|| body().map(|value| result = value));
    result
}

fn degree(d: c_int) -> Result<usize> {
    usize::try_from(d).map_err(|_| bad_input("the degree is negative"))
}

unsafe fn array<'a>(name: &str, items: *const c_int, d: c_int) -> Result<&'a [c_int]> {
    unsafe { input(name, items, degree(d)?) }
}

/// A few keys sort fastest with no branch on their values.
fn sort(keys: &mut [i64]) {
    if keys.len() > FEW {
        return keys.sort_unstable();
    }
    for end in 1..keys.len() {
        let mut last = keys[end];
        for key in &mut keys[..end] {
            (*key, last) = (last.min(*key), last.max(*key));
        }
        keys[end] = last;
    }
}

/// The x of each pin of a position sequence.
unsafe fn by_rising_y(d: c_int, xs: *const c_int, s: *const c_int) -> Result<Few<c_int>> {
    let (xs, ranks) = unsafe { (array("xs", xs, d)?, array("s", s, d)?) };
    let x = |&rank: &c_int| {
        xs.get(rank as usize).copied().ok_or_else(|| bad_input("`s` must have ranks from 0 to d - 1"))
    };
    ranks.iter().map(x).collect()
}

fn narrow(length: i128) -> Result<c_int> {
    c_int::try_from(length).map_err(|_| bad_input("the length does not fit an int; use hanan_lengths"))
}

fn heuristic(acc: c_int) -> Heuristic {
    Heuristic::flute(acc.max(1).unsigned_abs())
}

fn length(xs: &[c_int], ys: &[c_int], acc: c_int) -> Result<c_int> {
    let (starts, mut length) = ([0, xs.len()], [0]);
    Batch::new(xs, ys, &starts)
        .and_then(|net| net.lengths(heuristic(acc), &mut length))
        .map_err(bad_input)?;
    narrow(length[0].into())
}

fn tree(xs: &[c_int], ys: &[c_int], acc: c_int) -> Result<Tree> {
    let (starts, mut length, count) = ([0, xs.len()], [0], node_count(xs.len()));
    let branch = malloc(count.max(1) * size_of::<Branch<c_int>>()).cast();
    let nodes = unsafe { output("branch", branch, count) };
    let nodes = nodes.map_err(|_| Error(HananCode::HananInternal, "out of memory".into()))?;
    match Batch::new(xs, ys, &starts)
        .and_then(|net| net.trees(heuristic(acc), &mut length, nodes))
        .map_err(bad_input)
        .and_then(|()| narrow(length[0].into()))
    {
        Ok(length) => Ok(Tree { deg: xs.len() as c_int, length, branch }),
        Err(error) => {
            unsafe { free(branch.cast()) };
            Err(error)
        }
    }
}
