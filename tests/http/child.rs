//! For what the environment decides: a test that runs itself again, with other variables.

use std::process::Command;
use std::{env, thread};

use composables::testing;

const CLEARED: [&str; 7] = [
    "ALL_PROXY",
    "HTTPS_PROXY",
    "HTTP_PROXY",
    "NO_PROXY",
    "REQUEST_METHOD",
    "SSL_CERT_DIR",
    "SSL_CERT_FILE",
];

/// Runs `body` in one process for each case, with that case's variables, and gives it its text.
pub fn in_children<'a>(cases: &[(&[(&'a str, &'a str)], &'a str)], body: impl AsyncFnOnce(String)) {
    if let Ok(expected) = env::var("TEST_CHILD_EXPECTS") {
        return testing::app().block_on(body(expected));
    }
    for (variables, expected) in cases {
        let mut child = Command::new(env::current_exe().unwrap());
        child.args(["--exact", thread::current().name().unwrap()]);
        for name in CLEARED {
            child.env_remove(name).env_remove(name.to_lowercase());
        }
        child.envs(variables.iter().copied());
        child.env("TEST_CHILD_EXPECTS", expected);
        let report = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert!(report.contains(" 1 passed"), "{variables:?}: {report}");
    }
}
