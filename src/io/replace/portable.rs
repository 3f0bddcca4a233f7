//! Where the access lists of a file cannot be copied, it is never replaced, only written.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

pub(super) fn is_only_name(_: &File, _: &Path) -> io::Result<bool> {
    Ok(false)
}

pub(super) fn imitate(_: &File, _: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(super) fn fill_holes(_: &File, _: u64) -> io::Result<()> {
    Ok(())
}
