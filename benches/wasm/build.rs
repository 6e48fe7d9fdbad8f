//! Writes the quickstart with one more line, which starts a task that sleeps.

use std::{env, fs};

const QUICKSTART: &str = "../../examples/quickstart.rs";
const APP: &str = "let app = App::new();";
const TASK: &str = "app.run(|| spawn(sleep(std::time::Duration::from_secs(1))));";

fn main() {
    println!("cargo::rerun-if-changed={QUICKSTART}");
    let code = fs::read_to_string(QUICKSTART).unwrap();
    assert!(code.contains(APP), "the quickstart has no `{APP}`");
    // An included file cannot have docs of its own.
    let code = (code.replace("//!", "//")).replace(APP, &format!("{APP} {TASK}"));
    fs::write(env::var("OUT_DIR").unwrap() + "/quickstart.rs", code).unwrap();
}
