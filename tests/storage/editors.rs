//! The ways in which editors and tools save a file, each run as a process of its own.

use std::process::Command;

use composables::hooks::LocalStorageOptions;
use serde_json::json;

use crate::folder::{Folder, prefs};

/// Each script makes `$2` the content of the file `$1`.
const WAYS: [&str; 6] = [
    // In place, as nano and VS Code do.
    r#"printf %s "$2" >"$1""#,
    // A new file over the old, as gedit and `sed -i` do.
    r#"printf %s "$2" >"$1.new" && mv "$1.new" "$1""#,
    // The old one moved away first, as Vim and Emacs do.
    r#"mv "$1" "$1~" && printf %s "$2" >"$1" && rm "$1~""#,
    // Two renames, as JetBrains' editors do.
    r#"printf %s "$2" >"$1.tmp" && mv "$1" "$1.old" && mv "$1.tmp" "$1" && rm "$1.old""#,
    // Deleted and made again, as by `git checkout`.
    r#"rm "$1" && printf %s "$2" >"$1""#,
    // With its old time, as by `cp -p` or `rsync`.
    r#"touch -r "$1" "$1.time" && printf %s "$2" >"$1" && touch -r "$1.time" "$1" && rm "$1.time""#,
];

/// Saves `prefs.json` in each way in turn, and calls `then` with the name that is in it.
fn in_each_way(folder: &Folder, mut then: impl FnMut(&str)) {
    for (number, way) in WAYS.iter().enumerate() {
        let name = format!("way {number}");
        let text = folder
            .text("prefs.json")
            .replace(folder.json()["name"].as_str().unwrap(), &name);
        let mut shell = Command::new("sh");
        shell
            .args(["-c", way, "sh"])
            .arg(folder.file("prefs.json"))
            .arg(text);
        assert!(shell.status().unwrap().success());
        then(&name);
    }
}

const START: &str = r#"{"name": "start", "size": 0}"#;

#[test]
fn each_way_of_saving_is_set_aside_or_merged() {
    for merges in [false, true] {
        let folder = Folder::holding(START);
        let (app, stored) = folder.start(prefs("", 0), LocalStorageOptions::new().merge(merges));
        in_each_way(&folder, |name| {
            stored.value.update(|prefs| prefs.size += 1);
            app.block_on(crate::folder::saved(stored));
            let kept = if merges { name } else { "start" };
            assert_eq!(
                folder.json(),
                json!({"name": kept, "size": stored.value.get().size})
            );
            assert_eq!(
                folder.copies().iter().any(|copy| copy.contains(name)),
                !merges
            );
        });
    }
}

#[cfg(feature = "watch")]
#[test]
fn each_way_of_saving_is_followed_with_nothing_in_between() {
    use composables::{prelude::*, testing::until};

    let folder = Folder::holding(START);
    let (app, stored) = folder.start(prefs("", 0), LocalStorageOptions::new().follow(true));
    let seen = app.run(|| {
        let seen = signal(Vec::new());
        let state = move || (stored.value.get().name, stored.error.get());
        watch(state, move |new, _| {
            seen.update(|seen| seen.push(new.clone()))
        });
        seen
    });
    let mut expected = Vec::new();
    in_each_way(&folder, |name| {
        app.block_on(until(|| stored.value.get().name == name));
        expected.push((name.to_owned(), None));
    });
    assert_eq!(seen.get(), expected);
    drop(app);
    assert_eq!(folder.names(), ["prefs.json"]);
}
