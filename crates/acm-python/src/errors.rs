//! The crates' errors as Python exceptions.

use std::io;
use std::path::Path;

use acm_convert::{ConvertError, ErrorKind};
use acm_graph::GraphError;
use acm_miner::MineError;
use acm_synth::SynthError;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::{PyErr, import_exception};

use crate::flags::as_keywords;

import_exception!(acmine._errors, FormatError);
import_exception!(acmine._errors, UnknownNameError);

/// For `map_err`.
pub(crate) fn raise(error: impl Exception) -> PyErr {
    error.exception()
}

pub(crate) trait Exception {
    fn exception(self) -> PyErr;
}

/// `OSError` picks its subclass, such as `FileNotFoundError`, from the number.
pub(crate) fn os_error(path: &Path, error: &io::Error) -> PyErr {
    match error.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => {
            let reason = error.to_string().replace(&format!(" (os error {number})"), "");
            PyOSError::new_err((number, reason, path.as_os_str().to_owned()))
        }
        None => io::Error::new(error.kind(), format!("{}: {error}", path.display())).into(),
    }
}

impl Exception for GraphError {
    fn exception(self) -> PyErr {
        match self {
            Self::Io { path, source, .. } => os_error(&path, &source),
            Self::Invalid { .. } => PyValueError::new_err(self.to_string()),
            _ => FormatError::new_err(self.to_string()),
        }
    }
}

impl Exception for MineError {
    fn exception(self) -> PyErr {
        match self {
            Self::Graph(error) => error.exception(),
            Self::UnknownAttribute { .. } | Self::UnknownNode { .. } => {
                UnknownNameError::new_err(self.to_string())
            }
            _ => PyValueError::new_err(self.to_string()),
        }
    }
}

impl Exception for SynthError {
    fn exception(self) -> PyErr {
        match self {
            Self::Graph(error) => error.exception(),
            Self::Io { path, source, .. } => os_error(&path, &source),
            Self::Malformed { .. } => FormatError::new_err(self.to_string()),
            _ => PyValueError::new_err(self.to_string()),
        }
    }
}

impl Exception for ConvertError {
    fn exception(self) -> PyErr {
        let message = as_keywords(&self.to_string());
        match self.kind() {
            ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
            ErrorKind::Options => PyValueError::new_err(message),
            _ => FormatError::new_err(message),
        }
    }
}
