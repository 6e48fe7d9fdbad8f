//! A key's file that is a symbolic link.

use std::fs;
use std::os::unix::fs::symlink;

use composables::hooks::{LocalStorageOptions, use_local_storage};

use crate::folder::{Folder, saved};

fn linked_to(dotfiles: &Folder) -> Folder {
    let folder = Folder::new();
    symlink(dotfiles.file("prefs.json"), folder.file("prefs.json")).unwrap();
    folder
}

#[test]
fn a_write_goes_through_the_link_and_copies_stay_beside_it() {
    let dotfiles = Folder::holding("5");
    let folder = linked_to(&dotfiles);
    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    assert_eq!(stored.value.get(), 5);
    dotfiles.edit("6");
    stored.value.set(7);
    drop(app);
    assert!(folder.file("prefs.json").is_symlink());
    assert_eq!((dotfiles.names().len(), dotfiles.json()), (1, 7.into()));
    assert_eq!(folder.copies(), ["6"]);
}

#[test]
fn relative_links_are_followed_to_a_file_that_is_not_there_yet() {
    let folder = Folder::new();
    fs::create_dir(folder.file("dotfiles")).unwrap();
    symlink("dotfiles/first", folder.file("prefs.json")).unwrap();
    symlink("../dotfiles/second", folder.file("dotfiles/first")).unwrap();
    folder.save(0, 1);
    assert_eq!(folder.text("dotfiles/second"), "1\n");
}

#[test]
fn remove_deletes_the_data_and_leaves_the_link_for_the_next_write() {
    let dotfiles = Folder::holding("5");
    let folder = linked_to(&dotfiles);
    folder.session(|| use_local_storage("prefs", 0).remove());
    assert_eq!(dotfiles.names(), [""; 0]);
    folder.save(0, 1);
    assert_eq!(dotfiles.text("prefs.json"), "1\n");
}

#[test]
fn a_link_that_leads_nowhere_is_an_error_and_stays() {
    for (target, cause) in [
        ("prefs.json", "form a loop"),
        ("unmounted/prefs.json", "No such file"),
    ] {
        let folder = Folder::new();
        symlink(target, folder.file("prefs.json")).unwrap();
        let (app, stored) = folder.start(0, LocalStorageOptions::new());
        stored.value.set(1);
        app.block_on(saved(stored));
        let error = stored.error.get().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
        drop(app);
        assert!(folder.file("prefs.json").is_symlink());
        assert_eq!(folder.names(), ["prefs.json"]);
    }
}
