//! The libraries' errors as the exceptions of `hanan.errors`.

use std::fmt::Display;

use hanan_oracle::MethodError;
use pyo3::prelude::*;

pyo3::import_exception!(hanan.errors, InputError);
pyo3::import_exception!(hanan.errors, InternalError);
pyo3::import_exception!(hanan.errors, ReadError);
pyo3::import_exception!(hanan.errors, UndecidedError);
pyo3::import_exception!(hanan.errors, UnsupportedError);

pub fn bad_input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string().replace("write null", "write None"))
}

pub fn internal(cause: impl Display) -> PyErr {
    InternalError::new_err(cause.to_string())
}

pub fn of_method(error: &MethodError, message: String) -> PyErr {
    if matches!(error, MethodError::Unsupported(_)) {
        UnsupportedError::new_err(message)
    } else {
        internal(message)
    }
}

pub fn to_json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(internal)
}
