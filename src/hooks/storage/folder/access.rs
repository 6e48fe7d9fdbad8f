//! Who may use a file, and what else the system keeps about it.

use std::fs::{self, File};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

/// Makes `new`, which is still private, like `old`. What the system refuses, as FAT does all of it,
/// is left as it is: a save matters more.
pub(super) fn copy(old: &Path, new: &File) {
    let Ok(found) = fs::metadata(old) else {
        return;
    };
    // Or a save under `sudo` would take the file from its owner. Others may still set the group.
    #[cfg(unix)]
    let _ = fchown(new, Some(found.uid()), Some(found.gid()))
        .or_else(|_| fchown(new, None, Some(found.gid())));
    if copy_attributes(old, new) {
        _ = new.set_permissions(found.permissions());
    }
}

/// False if an access list was left behind. The mode would then give the file's group all that the
/// list gave to anyone.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn copy_attributes(old: &Path, new: &File) -> bool {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};

    const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
    /// These vouch for the old content.
    const SEALS: [&[u8]; 2] = [b"security.ima", b"security.evm"];
    /// Linux's limit, for a value and for the list of names.
    const LONGEST: usize = 64 << 10;

    // One that it has inherited from its folder may let in more than the old file did.
    _ = fremovexattr(new, ACCESS_LIST);
    let (mut names, mut value) = (vec![0; LONGEST], vec![0; LONGEST]);
    let length = listxattr(old, &mut names[..]).unwrap_or(0);
    let names = names[..length].split(|&byte| byte == 0);
    let mut has_list = true;
    for name in names.filter(|name| !name.is_empty() && !SEALS.contains(name)) {
        let copied = getxattr(old, name, &mut value[..])
            .and_then(|length| fsetxattr(new, name, &value[..length], XattrFlags::empty()));
        has_list &= copied.is_ok() || name != ACCESS_LIST;
    }
    has_list
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn copy_attributes(_: &Path, _: &File) -> bool {
    true
}
