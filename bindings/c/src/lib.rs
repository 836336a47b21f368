//! Hanan as a C library. It converts arguments and results, and must never hold an algorithm.
//!
//! `include/hanan.h` is generated from these sources, comments included. Each call trusts its pointers to be
//! null or to hold as many items as their counts say, and checks everything else.

#![allow(unsafe_code, missing_docs, clippy::missing_safety_doc)]
// C has one namespace, so each variant carries the prefix.
#![allow(clippy::enum_variant_names)]

mod batch;
mod check;
mod error;
/// cbindgen:ignore
mod flute;
mod memory;
mod net;
mod options;
mod solve;

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn hanan_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
