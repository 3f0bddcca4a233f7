//! What Linux offers for replacing a file.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{
    AtFlags, CWD, FallocateFlags, XattrFlags, fallocate, fgetxattr, flistxattr, fremovexattr,
    fsetxattr, linkat,
};
use rustix::io::Errno;

use crate::util::IndexMap;

/// The most bytes of an extended attribute, and of the list of their names.
const MOST_BYTES: usize = 1 << 16;

/// These vouch for the content, and the system drops or renews them when that changes.
const OF_CONTENT: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];

/// Whether `file` has this `name` and no other, so that a new file could take its place.
pub(super) fn is_only_name(file: &File, name: &Path) -> io::Result<bool> {
    let file = file.metadata()?;
    let is_same = |named: fs::Metadata| (named.dev(), named.ino()) == (file.dev(), file.ino());
    Ok(file.nlink() == 1 && fs::symlink_metadata(name).is_ok_and(is_same))
}

/// The extended attributes by name. Access lists are among them.
fn attributes(file: &File) -> io::Result<IndexMap<Vec<u8>, Vec<u8>>> {
    let (mut names, mut value) = (vec![0; MOST_BYTES], vec![0; MOST_BYTES]);
    let length = match flistxattr(file, &mut names[..]) {
        Err(Errno::NOTSUP) => 0,
        length => length?,
    };
    let names = names[..length]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty() && !OF_CONTENT.contains(name));
    names
        .map(|name| {
            let length = fgetxattr(file, name, &mut value[..])?;
            Ok((name.to_vec(), value[..length].to_vec()))
        })
        .collect()
}

/// Gives `file` the owner, the permissions and the extended attributes of another, and takes away
/// those that it has from its folder.
pub(super) fn imitate(file: &File, like: &File) -> io::Result<()> {
    let (metadata, wanted, own) = (like.metadata()?, attributes(like)?, attributes(file)?);
    for name in own.keys().filter(|name| !wanted.contains_key(*name)) {
        fremovexattr(file, &name[..])?;
    }
    fchown(file, Some(metadata.uid()), Some(metadata.gid()))?;
    for (name, value) in wanted.iter().filter(|(name, value)| own.get(*name) != Some(value)) {
        fsetxattr(file, &name[..], value, XattrFlags::empty())?;
    }
    file.set_permissions(metadata.permissions())
}

/// Names a file that has no name, which spares copying it.
pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Reserves the blocks of the first bytes of `file`, which a sparse one may lack.
pub(super) fn fill_holes(file: &File, length: u64) -> io::Result<()> {
    match fallocate(file, FallocateFlags::KEEP_SIZE, 0, length) {
        Err(Errno::NOTSUP | Errno::NOSYS | Errno::INVAL) => Ok(()),
        outcome => Ok(outcome?),
    }
}
