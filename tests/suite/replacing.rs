//! A file that is written over keeps all but its content.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

use fuzzy_kripke::io::save_with;
use fuzzy_kripke::*;

fn put(path: &Path, text: &str) -> Result<()> {
    save_with(path, |out| Ok(out.write_all(text.as_bytes())?))
}

fn content(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn links_stay_links() {
    let folder = tempfile::tempdir().unwrap();
    let [file, soft, hard, ring] =
        ["file", "soft", "hard", "ring"].map(|name| folder.path().join(name));
    symlink("file", &soft).unwrap();
    put(&soft, "the first").unwrap();
    assert!(soft.is_symlink() && content(&file) == "the first");
    fs::hard_link(&file, &hard).unwrap();
    put(&soft, "second").unwrap();
    assert_eq!(content(&hard), "second");
    symlink("ring", &ring).unwrap();
    assert!(put(&ring, "").is_err() && ring.is_symlink());
}

#[test]
fn the_owner_and_the_permissions_stay() {
    let folder = tempfile::tempdir().unwrap();
    let [file, usual] = ["file", "usual"].map(|name| folder.path().join(name));
    let rights =
        |path: &Path| path.metadata().map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    put(&file, "old").unwrap();
    fs::write(&usual, "").unwrap();
    assert_eq!(rights(&file), rights(&usual));

    // Only the superuser can give a file away.
    let _ = chown(&file, Some(1234), Some(1234));
    fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    let before = rights(&file);
    put(&file, "new").unwrap();
    assert_eq!((rights(&file), content(&file)), (before, "new".into()));

    fs::set_permissions(&file, PermissionsExt::from_mode(0o440)).unwrap();
    assert!(put(&file, "newer").is_err() && content(&file) == "new");
}

#[test]
fn an_interrupt_would_leave_no_file_behind() {
    let folder = tempfile::tempdir().unwrap();
    save_with(folder.path().join("file"), |out| {
        out.write_all(&[0; 200_000])?;
        assert_eq!(fs::read_dir(folder.path())?.count(), 0);
        Ok(())
    })
    .unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn attributes_and_access_lists_are_neither_lost_nor_gained() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const ACCESS: &str = "system.posix_acl_access";

    let folder = tempfile::tempdir().unwrap();
    let [private, shared] = ["private", "shared"].map(|name| folder.path().join(name));
    let get = |path: &Path, name| {
        let mut value = [0; 100];
        getxattr(path, name, &mut value[..]).ok().map(|length| value[..length].to_vec())
    };
    // The version; then the owner, one user, the group, the mask and all others, with their rights.
    let list = |user: u32| -> Vec<u8> {
        let words = [2, 0x6_0001, !0, 0x6_0002, user, 0x0_0004, !0, 0x6_0010, !0, 0x0_0020, !0];
        words.into_iter().flat_map(u32::to_le_bytes).collect()
    };
    [&private, &shared].into_iter().for_each(|path| put(path, "old").unwrap());
    // Not every file system has these.
    let _ = setxattr(&shared, "user.note", b"mine", XattrFlags::empty());
    let _ = setxattr(&shared, ACCESS, &list(1234), XattrFlags::empty());
    let _ = setxattr(folder.path(), "system.posix_acl_default", &list(4321), XattrFlags::empty());
    for path in [&private, &shared] {
        let all = || (get(path, "user.note"), get(path, ACCESS), path.metadata().unwrap().mode());
        let before = all();
        put(path, "new").unwrap();
        assert_eq!((all(), content(path)), (before, "new".into()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_pipe_of_another_process_is_written() {
    use std::process::{Command, Stdio};

    let cat = Command::new("cat").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    put(Path::new(&format!("/proc/{}/fd/1", cat.id())), "through").unwrap();
    assert_eq!(cat.wait_with_output().unwrap().stdout, b"through");
}
