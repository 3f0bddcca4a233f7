//! The new content of a file, and the two ways in which it gets there: by a new name, or by a copy.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use super::{folder_of, system};

/// It is in a file with no name, which no interrupt can leave behind.
pub(super) struct Draft {
    pub file: File,
    /// The caller's name for the file. Whatever is opened is opened by this.
    path: PathBuf,
    /// Where its links lead.
    target: PathBuf,
}

impl Draft {
    pub fn of_new_file(path: PathBuf, target: PathBuf) -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile_in(folder_of(&target))?, path, target })
    }

    /// A file may be open to a user to whom its folder is not.
    pub fn of_old_file(path: PathBuf, target: PathBuf) -> io::Result<Self> {
        let file = tempfile::tempfile_in(folder_of(&target)).or_else(|_| tempfile::tempfile())?;
        Ok(Self { file, path, target })
    }

    pub fn publish(mut self) -> io::Result<()> {
        let mut old = match File::options().write(true).open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return self.make_new(),
            old => old?,
        };
        // Only Linux gets as far as the new name, and there the old file may stay open.
        if system::is_only_name(&old, &self.target)? {
            match self.take_place(Some(&old)) {
                Err(error) if is_refusal(&error) => {}
                outcome => return outcome,
            }
        }
        self.copy_into(&mut old)
    }

    fn make_new(mut self) -> io::Result<()> {
        if self.path == self.target {
            return self.take_place(None);
        }
        // The system decides whether the link may be followed.
        let mut new = File::options().write(true).create(true).truncate(false).open(&self.path)?;
        let outcome = self.copy_into(&mut new);
        if outcome.is_err() && system::is_only_name(&new, &self.target)? {
            fs::remove_file(&self.target)?;
        }
        outcome
    }

    /// Gives the draft a name beside the target, and then the target's.
    fn take_place(&mut self, like: Option<&File>) -> io::Result<()> {
        let folder = folder_of(&self.target);
        let builder = tempfile::Builder::new();
        let settle = |file: &File| like.map_or(Ok(()), |like| system::imitate(file, like));
        settle(&self.file)?;
        self.file.sync_all()?;
        if let Ok(linked) = builder.make_in(folder, |name| system::link(&self.file, name)) {
            return linked.persist(&self.target).map_err(|failure| failure.error);
        }
        let mut copy = match like {
            // It is private until it is like the old one.
            Some(_) => builder.tempfile_in(folder)?,
            None => builder.make_in(folder, |name| File::create_new(name))?,
        };
        settle(copy.as_file())?;
        self.file.rewind()?;
        io::copy(&mut self.file, copy.as_file_mut())?;
        copy.as_file().sync_all()?;
        copy.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }

    fn copy_into(&mut self, old: &mut File) -> io::Result<()> {
        let (length, old_length) = (self.file.metadata()?.len(), old.metadata()?.len());
        overwrite(old, [old_length, length], |old, part| {
            self.file.seek(SeekFrom::Start(part.start))?;
            old.seek(SeekFrom::Start(part.start))?;
            io::copy(&mut (&self.file).take(part.end - part.start), old)?;
            old.sync_all()
        })
    }
}

/// Has `copy` write each part of the new content. The part past the old end comes first, so nothing
/// of the old content changes until there is room for all of the new.
fn overwrite(
    old: &mut File,
    [old_length, length]: [u64; 2],
    mut copy: impl FnMut(&mut File, Range<u64>) -> io::Result<()>,
) -> io::Result<()> {
    let shared = length.min(old_length);
    if let Err(error) = system::fill_holes(old, shared).and_then(|()| copy(old, shared..length)) {
        old.set_len(old_length)?;
        return Err(error);
    }
    copy(old, 0..shared)?;
    old.set_len(length)?;
    old.sync_all()
}

/// Whether the system will not put another file in the place of this one, as for a mounted file.
fn is_refusal(error: &io::Error) -> bool {
    use ErrorKind::{
        InvalidInput, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported,
    };
    matches!(
        error.kind(),
        PermissionDenied | ResourceBusy | ReadOnlyFilesystem | InvalidInput | Unsupported
    )
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_full_disk_leaves_the_old_content() {
        let mut old = tempfile::NamedTempFile::new().unwrap();
        old.write_all(b"old").unwrap();
        let outcome = overwrite(old.as_file_mut(), [3, 100], |old, part| {
            old.seek(SeekFrom::Start(part.start))?;
            old.write_all(b"new")?;
            if part.end > 10 { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::StorageFull);
        assert_eq!(fs::read(old.path()).unwrap(), b"old");
    }
}
