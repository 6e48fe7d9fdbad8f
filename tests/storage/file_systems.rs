//! File systems that keep more about a file than the usual one, or refuse more.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::process::Command;
use std::{env, thread};

use composables::hooks::{Storage, use_local_storage};
use composables::prelude::*;
use rustix::fs::{XattrFlags, getxattr, setxattr};

use crate::folder::Folder;

const FOLDER: &str = "COMPOSABLES_TEST_FOLDER";

/// No file system at hand behaves so. This test runs again as a child whose C library has the
/// functions of `source`, and which saves a 2 in `folder`. The child gets `false`.
fn saves_under(source: &str, folder: &Folder) -> bool {
    if let Some(folder) = env::var_os(FOLDER) {
        App::new().run(|| {
            provide(Storage::at(folder));
            use_local_storage("prefs", 0).value.set(2);
        });
        return false;
    }
    let tools = Folder::new();
    let headers = [
        "errno.h",
        "fcntl.h",
        "stdio.h",
        "sys/file.h",
        "sys/syscall.h",
        "unistd.h",
    ];
    let headers = headers.map(|name| format!("#include <{name}>\n")).concat();
    fs::write(tools.file("system.c"), headers + source).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-o", "system.so", "system.c"]);
    assert!(cc.current_dir(tools.path()).status().unwrap().success());

    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["--exact", thread::current().name().unwrap()]);
    child.env("LD_PRELOAD", tools.file("system.so"));
    let output = child.env(FOLDER, folder.path()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains(" 1 passed"), "{output:?}");
    true
}

#[test]
fn a_save_and_its_copy_succeed_where_permissions_cannot_be_set() {
    let fat = "
        int fchmod(int file, mode_t mode) { errno = EPERM; return -1; }
        int fchown(int file, uid_t user, gid_t group) { errno = EPERM; return -1; }
    ";
    let folder = Folder::holding("broken");
    if saves_under(fat, &folder) {
        assert_eq!(folder.text("prefs.json"), "2\n");
        assert_eq!(folder.copies(), ["broken"]);
    }
}

#[test]
fn a_dead_draft_is_swept_where_an_exclusive_lock_needs_a_handle_for_writing() {
    let nfs = "
        int flock(int file, int how) {
            if (how & LOCK_EX && (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY) {
                errno = EBADF;
                return -1;
            }
            return syscall(SYS_flock, file, how);
        }
    ";
    let folder = Folder::holding("1");
    fs::write(folder.file(".composables-0.tmp"), "half").unwrap();
    if saves_under(nfs, &folder) {
        assert_eq!(folder.names(), [".composables.lock", "prefs.json"]);
        assert_eq!(folder.text("prefs.json"), "2\n");
    }
}

#[test]
fn a_save_waits_for_a_file_that_is_open_and_sets_aside_what_was_written_meanwhile() {
    let share = r#"
        int rename(const char *from, const char *to) {
            static int tries;
            if (++tries > 3) return renameat(AT_FDCWD, from, AT_FDCWD, to);
            if (tries == 1) {
                FILE *file = fopen(to, "w");
                fputs("5", file);
                fclose(file);
            }
            errno = EBUSY;
            return -1;
        }
    "#;
    let folder = Folder::holding("1");
    if saves_under(share, &folder) {
        assert_eq!(folder.text("prefs.json"), "2\n");
        assert_eq!(folder.copies(), ["5"]);
    }
}

const ACCESS_LIST: &str = "system.posix_acl_access";

/// `user::rw-, user:1234:rw-, group::---, mask::rw-, other::---`, as the kernel stores it.
fn access_list() -> Vec<u8> {
    let entries = [
        (1, 6, !0),
        (2, 6, 1234),
        (4, 0, !0),
        (16, 6, !0),
        (32, 0, !0),
    ];
    let words = (entries.into_iter()).flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2].into_iter()
        .chain(words)
        .flat_map(u32::to_le_bytes)
        .collect()
}

fn attribute(path: &Path, name: &str) -> Option<Vec<u8>> {
    let mut value = [0; 256];
    let length = getxattr(path, name, &mut value[..]).ok()?;
    Some(value[..length].to_vec())
}

#[test]
fn a_save_and_its_copy_keep_the_files_access_list_and_extended_attributes() {
    let folder = Folder::holding("broken");
    let attributes = [
        (ACCESS_LIST, access_list()),
        ("user.xdg.comment", b"shared".to_vec()),
    ];
    for (name, value) in &attributes {
        setxattr(folder.file("prefs.json"), *name, value, XattrFlags::empty()).unwrap();
    }
    folder.save(0, 2);
    assert_eq!(folder.json(), 2);
    for file in ["prefs.json", "prefs.json.1.bak"] {
        for (name, value) in &attributes {
            assert_eq!(attribute(&folder.file(file), name).as_ref(), Some(value));
        }
    }
}

#[test]
fn a_file_without_an_access_list_does_not_get_its_folders() {
    let folder = Folder::holding("1");
    let file = folder.file("prefs.json");
    fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
    let inherited = "system.posix_acl_default";
    setxattr(
        folder.path(),
        inherited,
        &access_list(),
        XattrFlags::empty(),
    )
    .unwrap();
    folder.save(0, 2);
    assert_eq!(folder.json(), 2);
    assert_eq!(attribute(&file, ACCESS_LIST), None);
    assert_eq!(file.metadata().unwrap().mode() & 0o777, 0o640);
}
