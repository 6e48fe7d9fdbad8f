//! What needs a process of its own: being killed, other limits, another environment.
//!
//! Each test runs itself again as the child.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use composables::hooks::{LocalStorageOptions, Storage, use_local_storage, use_local_storage_with};
use composables::prelude::*;

use crate::folder::Folder;

const FOLDER: &str = "COMPOSABLES_TEST_FOLDER";

fn folder_if_child() -> Option<PathBuf> {
    env::var_os(FOLDER).map(PathBuf::from)
}

fn as_child(mut command: Command, test: &str, folder: &Path) -> Command {
    command.args(["--exact", "--nocapture", &format!("processes::{test}")]);
    command.env(FOLDER, folder);
    command
}

fn this_program() -> Command {
    Command::new(env::current_exe().unwrap())
}

#[test]
fn a_killed_writer_leaves_the_old_value_or_the_new() {
    const LENGTH: usize = 50_000;
    if let Some(folder) = folder_if_child() {
        // Dropping the app skips the writer's rest, so most of the time goes on writing.
        for letter in ('a'..='z').cycle() {
            let app = App::new();
            app.run(|| {
                provide(Storage::at(&folder));
                let text = use_local_storage("prefs", String::new());
                text.value.set(letter.to_string().repeat(LENGTH));
            });
            println!("writing");
        }
    }
    let folder = Folder::holding(format!("{:?}", "-".repeat(LENGTH)));
    let mut rng = fastrand::Rng::with_seed(3);
    let mut replaced = 0;
    for _ in 0..60 {
        let test = "a_killed_writer_leaves_the_old_value_or_the_new";
        let mut child = as_child(this_program(), test, folder.path());
        let mut child = child.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut writes = lines.by_ref().map(Result::unwrap);
        (0..2).for_each(|_| assert!(writes.any(|line| line.ends_with("writing"))));
        thread::sleep(Duration::from_micros(rng.u64(..5000)));
        child.kill().unwrap();
        child.wait().unwrap();

        let (text, error) = folder.open(String::new());
        assert_eq!(error, None);
        assert_eq!(text, text[..1].repeat(LENGTH));
        replaced += usize::from(!text.starts_with('-'));
    }
    assert_eq!(replaced, 60);
    folder.save(String::new(), "the next write sweeps up".into());
    assert_eq!(folder.names(), ["prefs.json"]);
}

/// Each process counts up its own member, and says each number once it is saved.
#[test]
fn two_processes_that_merge_and_are_killed_at_random_lose_no_saved_change() {
    const WHO: &str = "COMPOSABLES_TEST_WHO";
    type Counts = BTreeMap<String, u32>;

    if let Some(folder) = folder_if_child() {
        let who = env::var(WHO).unwrap();
        for round in 0.. {
            let (app, options) = (App::new(), LocalStorageOptions::new().merge(true));
            app.run(|| provide(Storage::at(&folder)));
            let counts = app.run(|| use_local_storage_with("prefs", Counts::new(), options));
            counts
                .value
                .update(|all| *all.entry(who.clone()).or_default() += 1);
            let count = counts.value.with(|all| all[&who]);
            // A running app merges in another way than one that is ending.
            if round % 2 == 0 {
                app.block_on(crate::folder::saved(counts));
                assert_eq!(counts.error.get(), None);
            }
            drop(app);
            println!("\nsaved {count}");
        }
    }
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(19));
    let mut known = Counts::new();
    for _ in 0..15 {
        let mut children = ["a", "b"].map(|who| {
            let test = "two_processes_that_merge_and_are_killed_at_random_lose_no_saved_change";
            let mut child = as_child(this_program(), test, folder.path());
            let mut child = child.env(WHO, who).stdout(Stdio::piped()).spawn().unwrap();
            let lines = BufReader::new(child.stdout.take().unwrap()).lines();
            let counts = lines.filter_map(|line| line.ok()?.strip_prefix("saved ")?.parse().ok());
            (who, child, counts.peekable())
        });
        let are_running = children
            .each_mut()
            .map(|(_, _, counts)| counts.peek().is_some());
        rng.shuffle(&mut children);
        for (_, child, _) in &mut children {
            thread::sleep(Duration::from_micros(rng.u64(..40_000)));
            child.kill().unwrap();
            child.wait().unwrap();
        }
        assert_eq!(are_running, [true; 2]);

        let (stored, error) = folder.open(Counts::new());
        assert_eq!(error, None);
        for (who, _, counts) in children {
            let mut last = known.get(who).copied().unwrap_or(0);
            for count in counts {
                assert_eq!(
                    (who, count),
                    (who, last + 1),
                    "the other undid a saved change"
                );
                last = count;
            }
            assert!(
                (last..=last + 1).contains(&stored[who]),
                "{who} saved {last}: {stored:?}"
            );
        }
        known = stored;
    }
    folder.save(Counts::new(), Counts::new());
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::io::ErrorKind;
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    use composables::hooks::StorageError;
    use composables::testing::{self, until};

    use super::*;

    fn passes(child: &mut Command) {
        let output = child.output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains(" 1 passed"), "{output:?}");
    }

    fn write_fails(folder: &Path, expected: ErrorKind) {
        testing::app().block_on(async {
            provide(Storage::at(folder));
            let text = use_local_storage("prefs", String::new());
            text.value.set("x".repeat(100_000));
            until(|| !text.saving.get()).await;
            let Some(StorageError::Write { kind, .. }) = text.error.get() else {
                panic!("{:?}", text.error.get());
            };
            assert_eq!((kind, text.value.with(String::len)), (expected, 100_000));
        });
    }

    #[test]
    fn a_write_that_runs_out_of_room_keeps_the_old_file() {
        if let Some(folder) = folder_if_child() {
            return write_fails(&folder, ErrorKind::FileTooLarge);
        }
        let folder = Folder::holding("\"old\"");
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"trap '' XFSZ; ulimit -f 8; exec "$0" "$@""#]);
        shell.arg(env::current_exe().unwrap());
        let test = "unix::a_write_that_runs_out_of_room_keeps_the_old_file";
        passes(&mut as_child(shell, test, folder.path()));
        assert_eq!(folder.names(), ["prefs.json"]);
        assert_eq!(folder.text("prefs.json"), "\"old\"");
    }

    #[test]
    fn a_read_only_folder_sets_error() {
        if let Some(folder) = folder_if_child() {
            return write_fails(&folder, ErrorKind::PermissionDenied);
        }
        let folder = Folder::new();
        let mut child = this_program();
        // Root may write anywhere, so its child runs as nobody, from where nobody can read it.
        if folder.path().metadata().unwrap().uid() == 0 {
            // Not `fs::copy`: another test's fork could hold the file open for writing.
            let mut copy = Command::new("cp");
            copy.arg(env::current_exe().unwrap())
                .arg(folder.file("test"));
            assert!(copy.status().unwrap().success());
            fs::set_permissions(folder.file("test"), Permissions::from_mode(0o755)).unwrap();
            child = Command::new(folder.file("test"));
            child.uid(65534).current_dir(folder.path());
        }
        fs::set_permissions(folder.path(), Permissions::from_mode(0o555)).unwrap();
        let test = "unix::a_read_only_folder_sets_error";
        passes(&mut as_child(child, test, folder.path()));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn for_app_uses_the_config_folder() {
        if folder_if_child().is_some() {
            return App::new().run(|| {
                provide(Storage::for_app("My App"));
                use_local_storage("prefs", 0).value.set(1);
            });
        }
        let home = Folder::new();
        let table = [
            (home.file("xdg"), "xdg/My App/prefs.json"),
            (PathBuf::from("relative"), ".config/My App/prefs.json"),
        ];
        for (xdg, file) in table {
            let test = "unix::for_app_uses_the_config_folder";
            let mut child = as_child(this_program(), test, home.path());
            passes(child.env("HOME", home.path()).env("XDG_CONFIG_HOME", xdg));
            assert_eq!(home.text(file), "1\n");
        }
    }

    #[test]
    fn a_new_config_folder_is_private_and_no_other_is_touched() {
        if let Some(home) = folder_if_child() {
            let for_app = Storage::for_app("notes");
            let dir = for_app.dir().unwrap().to_owned();
            for storage in [for_app, Storage::at(home.join("shared"))] {
                App::new().run(|| {
                    provide(storage);
                    use_local_storage("token", 0).value.set(1);
                });
            }
            let mode = |path: &Path| path.metadata().unwrap().mode() & 0o777;
            let modes = [&dir, dir.parent().unwrap(), &home, &home.join("shared")].map(mode);
            return assert_eq!(modes, [0o700, 0o700, 0o751, 0o755]);
        }
        let home = Folder::new();
        fs::set_permissions(home.path(), Permissions::from_mode(0o751)).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"umask 022; exec "$0" "$@""#]);
        shell.arg(env::current_exe().unwrap());
        let test = "unix::a_new_config_folder_is_private_and_no_other_is_touched";
        let mut child = as_child(shell, test, home.path());
        passes(child.env("HOME", home.path()).env_remove("XDG_CONFIG_HOME"));
    }

    /// No file system at hand refuses a sync, so the child's C library is made to.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[test]
    fn a_sync_that_is_refused_falls_back_and_one_that_fails_is_an_error() {
        if let Some(folder) = folder_if_child() {
            return App::new().run(|| {
                provide(Storage::at(folder));
                use_local_storage("prefs", 0).value.set(2);
            });
        }
        let tools = Folder::new();
        let source = r#"
            #include <errno.h>
            #include <stdlib.h>
            static int as_told(const char *name) {
                errno = atoi(getenv(name));
                return errno ? -1 : 0;
            }
            int fsync(int file) { return as_told("FULL_SYNC"); }
            int fdatasync(int file) { return as_told("LESSER_SYNC"); }
        "#;
        fs::write(tools.file("sync.c"), source).unwrap();
        let mut cc = Command::new("cc");
        cc.args(["-shared", "-fPIC", "-o", "sync.so", "sync.c"]);
        assert!(cc.current_dir(tools.path()).status().unwrap().success());

        let (works, fails, invalid, unsupported) = ("0", "5", "22", "95");
        let table = [
            (unsupported, works, "2\n"),
            (invalid, unsupported, "2\n"),
            (unsupported, fails, "1"),
            (fails, works, "1"),
        ];
        for (full, lesser, text) in table {
            let folder = Folder::holding("1");
            let test = "unix::a_sync_that_is_refused_falls_back_and_one_that_fails_is_an_error";
            let mut child = as_child(this_program(), test, folder.path());
            child.env("LD_PRELOAD", tools.file("sync.so"));
            passes(child.env("FULL_SYNC", full).env("LESSER_SYNC", lesser));
            assert_eq!(folder.text("prefs.json"), text, "for {full} and {lesser}");
            assert_eq!(folder.names(), ["prefs.json"]);
        }
    }
}
