//! The one safe wrapper over HiGHS: repeated solves with warm starts, duals, and a deadline that
//! interrupts a solve. Nothing that comes out of here is exact; callers prove their bounds in integers.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::time::Duration;

use hanan_model::Deadline;
use highs_sys as sys;

/// Presolve calls no callback and seldom reads the clock, so it is begun only with this much time left. That is ten
/// times what it needs.
const PRESOLVE_PER_COLUMN: Duration = Duration::from_micros(50);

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

    /// Solves from the last basis.
    pub fn run(&mut self, deadline: &Deadline) {
        // SAFETY: the model is live.
        let used = unsafe { sys::Highs_getRunTime(self.model.as_ptr()) };
        let presolve = PRESOLVE_PER_COLUMN * self.model.num_cols() as u32;
        if deadline.remaining().is_some_and(|left| left < presolve) {
            self.set("presolve", "off");
        }
        self.set("time_limit", deadline.remaining().map_or(f64::INFINITY, |left| used + left.as_secs_f64()));
        let highs = self.model.as_mut_ptr();
        // SAFETY: the model is live, and the callback is removed before the borrow of `deadline` ends.
        unsafe {
            sys::Highs_setCallback(highs, Some(interrupt), std::ptr::from_ref(deadline).cast_mut().cast());
            sys::Highs_startCallback(highs, sys::kHighsCallbackSimplexInterrupt);
            sys::Highs_run(highs);
            sys::Highs_setCallback(highs, None, std::ptr::null_mut());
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

    /// Writes the model with this constant in its objective and these column names, in the format of the path's
    /// extension. Says whether it did.
    pub fn write(&mut self, path: &Path, offset: f64, column_names: impl Iterator<Item = String>) -> bool {
        let Ok(path) = CString::new(path.as_os_str().as_encoded_bytes()) else { return false };
        // SAFETY: the model is live.
        unsafe { sys::Highs_changeObjectiveOffset(self.model.as_mut_ptr(), offset) };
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
