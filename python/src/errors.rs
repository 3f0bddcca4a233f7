//! The crate's errors as the package's exceptions.

use std::io::ErrorKind;

use fuzzy_kripke::{DegreeFault, Error, InputFault, Message, Remedy};
use pyo3::prelude::*;

/// The exception of the class `name`.
pub fn exception(name: &str, message: String) -> PyErr {
    make("make", (name, message))
}

fn make<A: for<'py> pyo3::call::PyCallArgs<'py>>(function: &str, arguments: A) -> PyErr {
    Python::attach(|py| {
        let made = py
            .import("fuzzy_kripke._errors")
            .and_then(|errors| errors.call_method1(function, arguments));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

pub fn invalid(message: String) -> PyErr {
    exception("DataError", message)
}

/// The value of the choice that has this `name`.
pub fn chosen<T: Copy>(keyword: &str, choices: &[(&str, T)], name: &str) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        invalid(format!("`{keyword}=` is one of {names:?}, not {name:?}"))
    })
}

/// The keyword or the call for a remedy, if the package has one.
fn keyword(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Columns => "columns=",
        Remedy::Separator => "separator=",
        Remedy::Encoding => "encoding=",
        Remedy::Missing => "missing=",
        Remedy::Names => "names=",
        Remedy::Rename => "rename=",
        Remedy::Rescale => "rescale=",
        Remedy::Undirected => "undirected=",
        Remedy::Duplicates => "duplicates=\"max\"",
        Remedy::Sum => "duplicates=\"sum\"",
        Remedy::Signed => "signed=True",
        Remedy::ReadMatrix => "format=\"matrix\"",
        Remedy::ReadPaper => "format=\"paper\"",
        Remedy::ReadTable => "format=\"csv\"",
        Remedy::ReadBa => "format=\"ba\"",
        Remedy::Traces => "traces=True",
        Remedy::Hide => "hide=",
        Remedy::Renumber => "Model.renumbered",
        Remedy::Root => "Model.rooted",
        Remedy::InitialFrom => "initial_from=",
        Remedy::Depth => "depth=",
        Remedy::Pairs => "compare_pairs",
        Remedy::Scores => "similar",
        _ => return None,
    })
}

/// An error or a warning of the crate, in the package's words.
pub fn worded(message: &Message) -> String {
    message.worded(keyword)
}

pub fn raised(error: Error) -> PyErr {
    let name = match &error {
        Error::Io { cause, .. } if cause.kind() == ErrorKind::OutOfMemory => {
            return exception(
                "TooLargeError",
                "the result would need more memory than is free".into(),
            );
        }
        Error::Io { place, cause, .. } => {
            let is_denied = cause.kind() == ErrorKind::PermissionDenied;
            let kinds = (cause.kind() == ErrorKind::NotFound, is_denied);
            let file = place.file().map(|file| file.as_os_str().to_owned());
            return make("of_file", (cause.to_string(), cause.raw_os_error(), kinds, file));
        }
        Error::UnknownState { .. } => "UnknownStateError",
        Error::TooLarge { .. } => "TooLargeError",
        Error::Deadline => "DeadlineError",
        Error::Violated(_) => "ViolationError",
        _ => "DataError",
    };
    exception(name, worded(&error.message()))
}

/// `describe` says where the caller has an `entry`, counted from 0.
fn place(describe: &Bound<'_, PyAny>, entry: usize) -> PyResult<String> {
    describe.call1((entry,))?.extract()
}

/// If `describe` has a `cure`, that says what a keyword can do about an entry that is out of range.
pub fn refused_at(describe: &Bound<'_, PyAny>, entry: usize, cause: &InputFault) -> PyErr {
    let error = || {
        let fault = match cause {
            InputFault::Conflict { entry, first, second, earlier, .. } => {
                let earlier = place(describe, earlier.entry().unwrap_or(1) - 1)?;
                let advised = cause.message();
                let cures = [(Remedy::Duplicates, "keeps the better"), (Remedy::Sum, "adds them")];
                let cures = cures
                    .into_iter()
                    .filter(|cure| advised.remedies().any(|remedy| remedy == cure.0));
                let cures = cures.filter_map(|(remedy, effect)| {
                    Some(format!("; `{}` {effect}", keyword(remedy)?))
                });
                format!(
                    "{entry} has degree {second} here but {first} at {earlier}{}",
                    String::from_iter(cures)
                )
            }
            _ => worded(&cause.message()),
        };
        let is_outside =
            matches!(cause, InputFault::Degree(it) if it.fault() == DegreeFault::OutOfRange);
        let cure: String = match describe.getattr_opt("cure")?.filter(|_| is_outside) {
            Some(cure) => cure.call1((entry,))?.extract()?,
            None => String::new(),
        };
        Ok(invalid(format!("{}: {fault}{cure}", place(describe, entry)?)))
    };
    error().unwrap_or_else(|error| error)
}

/// As [`raised`], with the caller's places for the crate's entries.
pub fn raised_at(describe: &Bound<'_, PyAny>, error: Error) -> PyErr {
    if let Error::Input { place, cause, .. } = &error
        && let Some(entry) = place.entry()
    {
        return refused_at(describe, entry - 1, cause);
    }
    raised(error)
}
