//! The choice of a method, and the threads that it runs on.

use std::ffi::{CStr, c_char};
use std::time::Duration;

use hanan_oracle::{Lengths, Method};

use crate::error::{Error, HananCode, Result, bad_input};
use crate::memory::require_zero;

/// How to solve. Zero is each field's default, and NULL stands for all the defaults.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct HananOptions {
    /// A name that `oracle methods` lists. The default is "exact".
    pub method: *const c_char,
    /// The seconds for each net. The default is no limit.
    pub time_limit: f64,
    /// The dial of the methods that have one: higher is slower and shorter.
    pub accuracy: u32,
    /// The threads of a batch. The default is one for each core.
    pub threads: u32,
    /// Under path limits, search all trees with integer coordinates, and not just the Hanan grid.
    pub whole_plane: bool,
    /// Room for later fields. Leave it zero.
    pub reserved: [u64; 8],
}

impl HananOptions {
    pub(crate) unsafe fn read(options: *const Self) -> Self {
        unsafe { options.as_ref() }.copied().unwrap_or_default()
    }

    /// The method, or else the one named `default`, with its dials.
    pub(crate) unsafe fn choice(&self, default: &CStr) -> Result<Lengths> {
        require_zero("options", self.reserved)?;
        let name = if self.method.is_null() { default } else { unsafe { CStr::from_ptr(self.method) } };
        let name = name.to_string_lossy();
        let mut choice = Lengths::by(Method::named(&name).ok_or_else(|| {
            let names = Vec::from_iter(Method::all().iter().map(Method::name)).join(", ");
            bad_input(format_args!("there is no method `{name}`; the methods are {names}"))
        })?);
        if self.time_limit.is_nan() || self.time_limit < 0.0 {
            return Err(bad_input("time_limit must be a number of seconds, or 0 for none"));
        }
        choice.time_limit =
            Duration::try_from_secs_f64(self.time_limit).ok().filter(|_| self.time_limit > 0.0);
        choice.accuracy = (self.accuracy > 0).then_some(self.accuracy);
        Ok(choice)
    }
}

/// Runs `work` in a pool that ends with it, so that the caller may fork or unload the library.
pub(crate) fn on_threads<T: Send>(threads: u32, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if threads == 0 { cores } else { cores.min(threads as usize) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(Method::STACK_BYTES);
    pool.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work))
        .map_err(|cause| Error(HananCode::HananInternal, format!("cannot start a thread: {cause}")))?
}
