//! Eight nets of one size at a time, with a net in each lane.
//!
//! One look-up is a long chain of steps that each wait for the last. Eight share the steps of ranking, and
//! wait for the table together. The results are those of one at a time, ties included.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use hanan_model::{Length, Point};

use super::avx2::{score, weights};
use super::format::{Block, LANES, MAX_GAPS, MAX_PINS, Symmetry};
use super::limbs::{Least, Limbs, exceeds, joined, limb, reach, vector};
use super::stored::{Branches, Nets, Order, Sections, unpack};
use crate::plain::wide::has_avx2;

/// By limb, by the class's axis, by gap, and by net.
type Gaps<const L: usize> = [[[[i32; LANES]; MAX_GAPS]; 2]; L];

/// Looks up eight nets of N pins, unless the processor lacks AVX2.
#[inline(always)]
pub(super) fn look_up<const N: usize, const TREE: bool>(group: &[u16; LANES], nets: &mut impl Nets) -> bool {
    // SAFETY: the processor has the features that these ask for.
    has_avx2() && unsafe { run::<N, TREE, 1>(group, nets) || run_on_a_copy::<N, TREE>(group, nets) }
}

/// Eight nets that need two limbs. The code for those is compiled once for all callers, and so takes a copy.
struct Wide<'a> {
    pins: &'a [Point],
    lengths: [Length; LANES],
    trees: &'a mut [Branches],
}

impl Nets for Wide<'_> {
    #[inline(always)]
    fn pins(&self, net: u16, count: usize) -> impl Fn(usize) -> Point + Copy {
        let pins = &self.pins[usize::from(net) * count..][..count];
        #[inline(always)]
        move |pin| pins[pin]
    }

    #[inline(always)]
    fn take<const TREE: bool>(&mut self, net: u16, _: usize, length: Length, tree: &Branches) {
        self.lengths[usize::from(net)] = length;
        if TREE {
            self.trees[usize::from(net)] = Branches { ..*tree };
        }
    }
}

impl Wide<'_> {
    #[inline(never)]
    #[target_feature(enable = "avx2,bmi2,popcnt")]
    fn look_up(&mut self) -> bool {
        macro_rules! by_size {
            ($($pins:literal)*) => {
                match (self.pins.len() / LANES, self.trees.is_empty()) {
                    $(($pins, true) => run::<$pins, false, 2>(&[0, 1, 2, 3, 4, 5, 6, 7], self),
                    ($pins, false) => run::<$pins, true, 2>(&[0, 1, 2, 3, 4, 5, 6, 7], self),)*
                    _ => false,
                }
            };
        }
        const { assert!(MAX_PINS == 9) };
        by_size!(4 5 6 7 8 9)
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn run_on_a_copy<const N: usize, const TREE: bool>(group: &[u16; LANES], nets: &mut impl Nets) -> bool {
    let (mut pins, mut trees) = ([[Point::default(); N]; LANES], TREE.then(<[Branches; LANES]>::default));
    for (pins, &net) in pins.iter_mut().zip(group) {
        let pin = nets.pins(net, N);
        (0..N).for_each(|index| pins[index] = pin(index));
    }
    let trees = trees.as_mut().map_or(&mut [][..], |trees| trees);
    let (mut wide, none) =
        (Wide { pins: pins.as_flattened(), lengths: [0; LANES], trees }, Branches::default());
    let is_done = wide.look_up();
    for (lane, &net) in group.iter().enumerate().filter(|_| is_done) {
        nets.take::<TREE>(net, N, wide.lengths[lane], wide.trees.get(lane).unwrap_or(&none));
    }
    is_done
}

/// Does nothing if a net does not fit `L` limbs.
#[target_feature(enable = "avx2,bmi2,popcnt")]
fn run<const N: usize, const TREE: bool, const L: usize>(group: &[u16; LANES], nets: &mut impl Nets) -> bool {
    let ([mut xs, mut ys], mut all, reach) = ([[[[0; LANES]; L]; N]; 2], 0, reach::<L>());
    for (lane, &net) in group.iter().enumerate() {
        let pin = nets.pins(net, N);
        let origin = Point::new(pin(0).x - reach, pin(0).y - reach);
        for index in 0..N {
            let (x, y) = (pin(index).x - origin.x, pin(index).y - origin.y);
            all |= x | y;
            for own in 0..L {
                (xs[index][own][lane], ys[index][own][lane]) = (limb::<L>(x, own), limb::<L>(y, own));
            }
        }
        if (lane == 0 || lane == LANES - 1) && !(0..2 * reach).contains(&all) {
            return false;
        }
    }
    // Loops, because a closure in here would not be inlined into `map`.
    let mut lines = [[[_mm256_setzero_si256(); L]; N]; 2];
    for pin in 0..N {
        for own in 0..L {
            (lines[0][pin][own], lines[1][pin][own]) = (vector(xs[pin][own]), vector(ys[pin][own]));
        }
    }
    let (table, (ranks, codes)) = (Sections::new(), rank::<N, L>(&lines[0], &lines[1]));
    let [mut symmetries, mut starts, mut ends] = [[0; LANES]; 3];
    for (lane, code) in lanes(codes).into_iter().enumerate() {
        let (Symmetry(symmetry), blocks) = table.class::<N>(code as usize);
        (symmetries[lane], starts[lane], ends[lane]) =
            (symmetry.into(), blocks.start as i32, blocks.end as i32);
        for block in table.blocks.iter().skip(blocks.start).step_by(2).take(N.saturating_sub(6)) {
            _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().cast());
        }
    }
    let (gaps, spans) = measure::<N, L>(lines, vector(symmetries));
    let (mut extras, mut vectors) =
        if N <= 5 { score_few::<N, L>(table.blocks, starts, &gaps) } else { ([0; LANES], [0; LANES]) };
    for lane in (0..LANES).filter(|_| N > 5) {
        let blocks = &table.blocks[starts[lane] as usize..ends[lane] as usize];
        // SAFETY: this function has AVX2.
        let (extra, vector) = unsafe { score::<N, L>(blocks, |limb, axis, gap| gaps[limb][axis][gap][lane]) };
        (extras[lane], vectors[lane]) = (extra, vector as i32);
        if TREE && N > 7 {
            _mm_prefetch::<_MM_HINT_T0>(table.trees[starts[lane] as usize * LANES + vector].as_ptr().cast());
        }
    }
    let (columns, rows, mut tree) = (order::<N>(&ranks[0]), order::<N>(&ranks[1]), Branches::default());
    for (lane, &net) in group.iter().enumerate() {
        if TREE {
            let stored = &table.trees[starts[lane] as usize * LANES + vectors[lane] as usize];
            unpack::<N>(
                stored,
                nets.pins(net, N),
                [columns[lane], rows[lane]],
                Symmetry(symmetries[lane] as u8),
                &mut tree,
            );
        }
        nets.take::<TREE>(net, N, joined::<L>(|limb| spans[limb][lane]) + extras[lane], &tree);
    }
    true
}

/// [`score`] for 4 or 5 pins, whose classes have at most N − 2 vectors: too few to give each a lane.
#[inline]
#[target_feature(enable = "avx2")]
fn score_few<const N: usize, const L: usize>(
    blocks: &[Block],
    starts: [i32; LANES],
    gaps: &Gaps<L>,
) -> ([Length; LANES], [i32; LANES]) {
    let mut least = Least::<L>::new();
    for index in 0..N - 2 {
        let mut stored = [0; LANES];
        for (stored, start) in stored.iter_mut().zip(starts) {
            *stored = i32::from_le_bytes(blocks[start as usize].as_chunks().0[index]);
        }
        let (mut vectors, mut extra) = (vector(stored), [_mm256_setzero_si256(); L]);
        for axis in 0..2 {
            for gap in 0..N - 3 {
                let times = _mm256_and_si256(vectors, _mm256_set1_epi32(3));
                for (extra, gaps) in extra.iter_mut().zip(gaps) {
                    *extra = _mm256_add_epi32(*extra, _mm256_mullo_epi32(times, vector(gaps[axis][gap])));
                }
                vectors = _mm256_srli_epi32::<2>(vectors);
            }
        }
        // SAFETY: this function has AVX2.
        unsafe { least.offer(extra, _mm256_set1_epi32(index as i32)) };
    }
    let mut extras = [0; LANES];
    for (lane, extra) in extras.iter_mut().enumerate() {
        *extra = joined::<L>(|limb| lanes(least.sum[limb])[lane]);
    }
    (extras, lanes(least.index))
}

#[inline(always)]
fn lanes(vector: __m256i) -> [i32; LANES] {
    // SAFETY: both types are 32 bytes, and any bits are valid for either.
    unsafe { transmute(vector) }
}

/// Each pin's rank along x and along y, and the codes.
#[inline]
#[target_feature(enable = "avx2")]
fn rank<const N: usize, const L: usize>(
    xs: &[Limbs<L>; N],
    ys: &[Limbs<L>; N],
) -> ([[__m256i; N]; 2], __m256i) {
    // Each pin starts as if it were past all later ones. A true lane is −1.
    let mut columns = [_mm256_setzero_si256(); N];
    for (column, later) in columns.iter_mut().rev().zip(0..) {
        *column = _mm256_set1_epi32(later);
    }
    let (mut rows, mut lower_right) = (columns, [_mm256_setzero_si256(); N]);
    for i in 0..N {
        for j in 0..i {
            // SAFETY: this function has AVX2.
            let (is_right, is_above) = unsafe {
                let is_right = exceeds(&xs[i], &xs[j], exceeds(&ys[i], &ys[j], _mm256_set1_epi32(-1)));
                (is_right, exceeds(&ys[i], &ys[j], is_right))
            };
            (columns[i], columns[j]) =
                (_mm256_sub_epi32(columns[i], is_right), _mm256_add_epi32(columns[j], is_right));
            (rows[i], rows[j]) = (_mm256_sub_epi32(rows[i], is_above), _mm256_add_epi32(rows[j], is_above));
            lower_right[i] = _mm256_sub_epi32(lower_right[i], _mm256_andnot_si256(is_right, is_above));
            lower_right[j] = _mm256_sub_epi32(lower_right[j], _mm256_andnot_si256(is_above, is_right));
        }
    }
    let mut codes = _mm256_setzero_si256();
    for (row, count) in rows.into_iter().zip(lower_right) {
        codes =
            _mm256_add_epi32(codes, _mm256_mullo_epi32(count, _mm256_permutevar8x32_epi32(weights(), row)));
    }
    ([columns, rows], codes)
}

/// The inner gaps along the classes' axes, and the half-perimeters.
#[inline]
#[target_feature(enable = "avx2")]
fn measure<const N: usize, const L: usize>(
    mut lines: [[Limbs<L>; N]; 2],
    symmetries: __m256i,
) -> (Gaps<L>, [[i32; LANES]; L]) {
    let has = |bit: usize| {
        let bit = _mm256_set1_epi32(1 << bit);
        _mm256_cmpeq_epi32(_mm256_and_si256(symmetries, bit), bit)
    };
    for line in &mut lines {
        for new in 1..N {
            for old in 0..new {
                let (a, b) = (line[old], line[new]);
                if L > 1 {
                    // SAFETY: this function has AVX2.
                    let is_over = unsafe { exceeds(&a, &b, _mm256_setzero_si256()) };
                    let change = _mm256_and_si256(is_over, _mm256_xor_si256(a[0], b[0]));
                    (line[old][0], line[new][0]) =
                        (_mm256_xor_si256(a[0], change), _mm256_xor_si256(b[0], change));
                }
                (line[old][L - 1], line[new][L - 1]) =
                    (_mm256_min_epi32(a[L - 1], b[L - 1]), _mm256_max_epi32(a[L - 1], b[L - 1]));
            }
        }
    }
    let (mut gaps, mut spans) = ([[[[0; LANES]; MAX_GAPS]; 2]; L], [[0; LANES]; L]);
    for limb in 0..L {
        let apart = |axis: usize, low: usize, high: usize| {
            _mm256_sub_epi32(lines[axis][high][limb], lines[axis][low][limb])
        };
        let width = |axis: usize, gap: usize| apart(axis, gap + 1, gap + 2);
        let mirrored = |axis: usize, gap: usize| {
            _mm256_blendv_epi8(width(axis, gap), width(axis, N - 4 - gap), has(axis))
        };
        for (axis, gaps) in gaps[limb].iter_mut().enumerate() {
            for (gap, widths) in gaps[..N - 3].iter_mut().enumerate() {
                *widths = lanes(_mm256_blendv_epi8(mirrored(axis, gap), mirrored(1 - axis, gap), has(2)));
            }
        }
        spans[limb] = lanes(_mm256_add_epi32(apart(0, 0, N - 1), apart(1, 0, N - 1)));
    }
    (gaps, spans)
}

#[inline]
#[target_feature(enable = "avx2")]
fn order<const N: usize>(ranks: &[__m256i; N]) -> [Order; LANES] {
    // A lane holds eight ranks. A shift by 32 or more, or by less than 0, leaves nothing.
    let mut halves = [_mm256_setzero_si256(); 2];
    for (&rank, pin) in ranks.iter().zip(0..) {
        for (half, start) in halves.iter_mut().zip([0, 32]).take(N.div_ceil(LANES)) {
            let shift = _mm256_sub_epi32(_mm256_slli_epi32::<2>(rank), _mm256_set1_epi32(start));
            *half = _mm256_or_si256(*half, _mm256_sllv_epi32(_mm256_set1_epi32(pin), shift));
        }
    }
    let (low, high, mut orders) = (lanes(halves[0]), lanes(halves[1]), [Order(0); LANES]);
    for (lane, Order(order)) in orders.iter_mut().enumerate() {
        *order = u64::from(low[lane] as u32) | (high[lane] as u64) << 32;
    }
    orders
}
