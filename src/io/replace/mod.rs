//! Writes a file so that a failure or an interrupt leaves what was there.

mod draft;
#[cfg(target_os = "linux")]
#[path = "linux.rs"]
mod system;
#[cfg(not(target_os = "linux"))]
#[path = "portable.rs"]
mod system;

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use draft::Draft;

use super::in_file;
use crate::error::Result;

/// The most links that are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// What fills a file. It is boxed so that the code around it is compiled once.
pub(super) type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

/// Has `write` fill a new file, which then takes the place of `path`.
pub(super) fn replace(path: &Path, write: Content<'_>) -> Result<()> {
    let attempt = || {
        let mut destination = Destination::open(path)?;
        buffered(destination.stream(), write)?;
        Ok(destination.finish()?)
    };
    attempt().map_err(|error| in_file(error, path))
}

pub(super) fn buffered(
    mut out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    through_buffer(&mut out, Box::new(write))
}

fn through_buffer(out: &mut dyn Write, write: Content<'_>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    Ok(out.flush()?)
}

enum Destination {
    Direct(Box<dyn Write>),
    Draft(Draft),
}

impl Destination {
    fn open(path: &Path) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        // The system follows the links first, so that its rules on who may follow them hold.
        let old = match fs::metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            old => Some(old?),
        };
        let end = end_of_links(&path);
        if is_descriptor(&end) {
            return open_descriptor(&end).map(Self::Direct);
        }
        let Some(old) = old else { return Draft::of_new_file(path, end).map(Self::Draft) };
        if old.is_file() && old.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // Opening asks the system whether this user may write, and changes nothing.
        let old = File::options().write(true).open(&path)?;
        match old.metadata()?.is_file() {
            true => Draft::of_old_file(path, end).map(Self::Draft),
            false => Ok(Self::Direct(Box::new(old))),
        }
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Direct(stream) => stream,
            Self::Draft(draft) => &mut draft.file,
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Direct(_) => Ok(()),
            Self::Draft(draft) => draft.publish(),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Where the links from `path` lead: to a file, which may be yet to be made, or to a descriptor.
fn end_of_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            Ok(_) | Err(_) => break,
        }
    }
    path
}

/// Whether `path` is in the folder of some process's open descriptors.
fn is_descriptor(path: &Path) -> bool {
    let folder = fs::canonicalize(folder_of(path)).unwrap_or_default();
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

fn open_descriptor(path: &Path) -> io::Result<Box<dyn Write>> {
    let folder = fs::canonicalize(folder_of(path))?;
    let own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    let is_own = own.into_iter().any(|own| fs::canonicalize(own).is_ok_and(|own| own == folder));
    Ok(match path.file_name().and_then(|number| number.to_str()).filter(|_| is_own) {
        Some("1") => Box::new(io::stdout()),
        Some("2") => Box::new(io::stderr()),
        // Linux would open the file behind the descriptor anew, even if that is open for reading.
        _ if fs::symlink_metadata(path)?.permissions().readonly() => {
            return Err(ErrorKind::PermissionDenied.into());
        }
        _ => Box::new(File::options().append(true).open(path)?),
    })
}
