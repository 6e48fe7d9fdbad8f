//! What needs a process of its own: being killed, other limits, another environment.
//!
//! Each test runs itself again as the child.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use composables::hooks::{Storage, use_local_storage};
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
}
