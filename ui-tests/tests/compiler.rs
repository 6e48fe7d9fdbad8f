//! What must not compile, with its exact message, and what must.
//!
//! After a change of wording, run with `TRYBUILD=overwrite` and read the difference.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
fn cases() {
    let cases = trybuild::TestCases::new();
    // With a passing case, trybuild builds where it would only check, and so evaluates constants.
    cases.pass("tests/pass/*.rs");
    cases.compile_fail("tests/fail/*.rs");
    cases.compile_fail("tests/lints/*.rs");
    // These errors quote the standard library, and read differently where its source is absent.
    if has_rust_src() {
        cases.compile_fail("tests/fail/quoting_std/*.rs");
    } else {
        eprintln!("skipping tests/fail/quoting_std; `rustup component add rust-src` to run it");
    }
}

fn has_rust_src() -> bool {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let output = Command::new(rustc).arg("--print=sysroot").output().unwrap();
    let sysroot = String::from_utf8(output.stdout).unwrap();
    Path::new(sysroot.trim())
        .join("lib/rustlib/src/rust/library")
        .exists()
}

#[test]
fn one_mistake_gives_one_error() {
    let mut checked = 0;
    let folders = ["tests/fail", "tests/fail/quoting_std"];
    for file in folders.iter().flat_map(|it| fs::read_dir(it).unwrap()) {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|it| it == "stderr") {
            let text = fs::read_to_string(&path).unwrap();
            let is_report = |line: &&str| line.starts_with("error") || line.starts_with("warning");
            assert_eq!(text.lines().filter(is_report).count(), 1, "{path:?}");
            let is_apart = path.starts_with(folders[1]);
            assert_eq!(text.contains("$RUST"), is_apart, "{path:?}");
            checked += 1;
        }
    }
    assert!(checked > 0);
}
