//! The one safe wrapper over HiGHS: repeated solves with warm starts, duals, and a deadline that
//! interrupts a solve. Nothing that comes out of here is exact; callers prove their bounds in integers.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;

use hanan_model::Deadline;
use highs_sys as sys;

pub(crate) struct Highs {
    model: highs::Model,
}

/// Values for each column, and multipliers for each row.
pub(crate) struct Solution {
    pub columns: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Highs {
    pub fn new(mut model: highs::Model) -> Self {
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", 0.0);
        Self { model }
    }

    /// A linear program with a column in [0, 1] for each cost, and no rows yet.
    #[allow(dead_code)]
    pub fn with_columns(costs: impl IntoIterator<Item = f64>) -> Self {
        let mut problem = highs::RowProblem::default();
        for cost in costs {
            problem.add_column(cost, 0.0..=1.0);
        }
        Self::new(problem.optimise(highs::Sense::Minimise))
    }

    /// Appends `lower ≤ Σ value · column ≤ upper`. No column may come twice.
    #[allow(dead_code)]
    pub fn add_row(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (usize, f64)>) {
        let (columns, values): (Vec<_>, Vec<_>) =
            terms.into_iter().map(|(c, value)| (c as sys::HighsInt, value)).unzip();
        let (highs, count) = (self.model.as_mut_ptr(), columns.len() as sys::HighsInt);
        // SAFETY: the model is live, both buffers hold `count` items, and HiGHS checks the indices.
        let status =
            unsafe { sys::Highs_addRow(highs, lower, upper, count, columns.as_ptr(), values.as_ptr()) };
        assert_ne!(status, sys::kHighsStatusError, "the row is malformed");
    }

    /// Deletes the rows that `keep` refuses. The others keep their order.
    #[allow(dead_code)]
    pub fn retain_rows(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut mask: Vec<sys::HighsInt> =
            (0..self.model.num_rows()).map(|row| (!keep(row)).into()).collect();
        // SAFETY: the model is live, and the mask has an item for each row.
        unsafe { sys::Highs_deleteRowsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) };
    }

    /// If the last run found the rows infeasible, multipliers on them that may prove it.
    #[allow(dead_code)]
    pub fn dual_ray(&self) -> Option<Vec<f64>> {
        let (mut found, mut ray) = (0, vec![0.0; self.model.num_rows()]);
        // SAFETY: the model is live, and the buffer has an item for each row.
        unsafe {
            if sys::Highs_getModelStatus(self.model.as_ptr()) == sys::kHighsModelStatusInfeasible {
                sys::Highs_getDualRay(self.model.as_ptr(), &mut found, ray.as_mut_ptr());
            }
        }
        (found != 0).then_some(ray)
    }

    pub fn set(&mut self, option: &str, value: impl highs::HighsOptionValue) {
        self.model.set_option(option, value);
    }

    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        // SAFETY: the model is live, and HiGHS checks the index.
        let status = unsafe {
            sys::Highs_changeColBounds(self.model.as_mut_ptr(), column as sys::HighsInt, lower, upper)
        };
        assert_ne!(status, sys::kHighsStatusError, "no column {column}");
    }

    /// Holds a column at 0 or at 1, or frees it between them.
    pub fn fix_column(&mut self, column: usize, value: Option<bool>) {
        self.set_column_bounds(column, f64::from(value == Some(true)), f64::from(value != Some(false)));
    }

    /// Solves from the last basis, and says whether HiGHS holds the result to be optimal.
    pub fn run(&mut self, deadline: &Deadline) -> bool {
        // SAFETY: the model is live.
        let used = unsafe { sys::Highs_getRunTime(self.model.as_ptr()) };
        // Presolve calls no callback, but it does read the clock.
        self.set("time_limit", deadline.remaining().map_or(f64::INFINITY, |left| used + left.as_secs_f64()));
        let highs = self.model.as_mut_ptr();
        // SAFETY: the model is live, and the callback is removed before the borrow of `deadline` ends.
        unsafe {
            sys::Highs_setCallback(highs, Some(interrupt), std::ptr::from_ref(deadline).cast_mut().cast());
            sys::Highs_startCallback(highs, sys::kHighsCallbackSimplexInterrupt);
            sys::Highs_startCallback(highs, sys::kHighsCallbackMipInterrupt);
            let status = sys::Highs_run(highs);
            sys::Highs_setCallback(highs, None, std::ptr::null_mut());
            status != sys::kHighsStatusError
                && sys::Highs_getModelStatus(highs) == sys::kHighsModelStatusOptimal
        }
    }

    /// What the last run left, optimal or not. What it lacks is zero.
    pub fn solution(&self) -> Solution {
        let (mut columns, mut duals) = (vec![0.0; self.model.num_cols()], vec![0.0; self.model.num_rows()]);
        let unwanted = std::ptr::null_mut();
        // SAFETY: the model is live, the buffers have its sizes, and HiGHS skips a null buffer.
        unsafe {
            sys::Highs_getSolution(
                self.model.as_ptr(),
                columns.as_mut_ptr(),
                unwanted,
                unwanted,
                duals.as_mut_ptr(),
            )
        };
        Solution { columns, duals }
    }

    /// The bound that the last run of branch and cut reached.
    #[allow(dead_code)]
    pub fn mip_bound(&self) -> Option<f64> {
        let mut bound = f64::NAN;
        // SAFETY: the model is live, and the name ends in a nul.
        let status = unsafe {
            sys::Highs_getDoubleInfoValue(self.model.as_ptr(), c"mip_dual_bound".as_ptr(), &mut bound)
        };
        (status == sys::kHighsStatusOk && bound.is_finite()).then_some(bound)
    }

    /// Writes the model with these column names, in the format of the path's extension. Says whether it did.
    pub fn write(&mut self, path: &Path, column_names: impl Iterator<Item = String>) -> bool {
        let Ok(path) = CString::new(path.as_os_str().as_encoded_bytes()) else { return false };
        for (column, name) in (0..).zip(column_names.flat_map(CString::new)) {
            // SAFETY: the model is live, HiGHS checks the index, and it copies the name.
            unsafe { sys::Highs_passColName(self.model.as_ptr(), column, name.as_ptr()) };
        }
        // SAFETY: the model is live, and the path ends in a nul.
        unsafe { sys::Highs_writeModel(self.model.as_mut_ptr(), path.as_ptr()) != sys::kHighsStatusError }
    }
}

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _progress: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    deadline: *mut c_void,
) {
    // SAFETY: `run` passed a live `Deadline`, and HiGHS passes a reply that is null or ours to write.
    if let (Some(reply), Some(deadline)) = unsafe { (reply.as_mut(), deadline.cast::<Deadline>().as_ref()) } {
        reply.user_interrupt = deadline.has_passed().into();
    }
}
