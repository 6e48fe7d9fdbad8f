//! The testing backend's event loop, with a note of each time that something wakes it.

use std::cell::OnceCell;
use std::process::Command;
use std::rc::Rc;
use std::sync::mpsc;
use std::{env, time::Duration};

use i_slint_backend_testing::{TestingBackend, TestingBackendOptions};
use i_slint_core::{InternalToken, SlintContextWeak};
use slint::platform::{EventLoopProxy, Platform, WindowAdapter};
use slint::{EventLoopError, PlatformError};

thread_local!(static WAKES: OnceCell<mpsc::Receiver<()>> = const { OnceCell::new() });

struct Watched<T>(T, mpsc::Sender<()>);

impl Platform for Watched<TestingBackend> {
    fn create_window_adapter(&self) -> Result<Rc<dyn WindowAdapter>, PlatformError> {
        self.0.create_window_adapter()
    }

    fn bind_context(&self, context: SlintContextWeak, token: InternalToken) {
        self.0.bind_context(context, token);
    }

    fn run_event_loop(&self) -> Result<(), PlatformError> {
        self.0.run_event_loop()
    }

    fn new_event_loop_proxy(&self) -> Option<Box<dyn EventLoopProxy>> {
        let proxy = self.0.new_event_loop_proxy()?;
        Some(Box::new(Watched(proxy, self.1.clone())))
    }
}

impl EventLoopProxy for Watched<Box<dyn EventLoopProxy>> {
    fn quit_event_loop(&self) -> Result<(), EventLoopError> {
        self.0.quit_event_loop()
    }

    fn invoke_from_event_loop(&self, f: Box<dyn FnOnce() + Send>) -> Result<(), EventLoopError> {
        self.0.invoke_from_event_loop(f)?;
        _ = self.1.send(());
        Ok(())
    }
}

/// Runs this binary again, for the one test at `path`.
pub fn run_alone(path: &str, test: fn()) {
    const ALONE: &str = "RECIPES_TEST_IS_ALONE";
    if env::var_os(ALONE).is_some() {
        let backend = TestingBackend::new(TestingBackendOptions {
            mock_time: false,
            threading: true,
        });
        let (wake, wakes) = mpsc::channel();
        WAKES.with(|slot| slot.set(wakes)).unwrap();
        slint::platform::set_platform(Box::new(Watched(backend, wake))).unwrap();
        return test();
    }
    let (_crate, name) = path.split_once("::").unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    let output = command.args(["--exact", name]).env(ALONE, "1").output();
    let output = output.unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{text}");
    assert!(text.contains("1 passed"), "{text}");
}

fn take_wake(limit: Duration) -> bool {
    WAKES.with(|wakes| wakes.get().unwrap().recv_timeout(limit).is_ok())
}

/// Runs the loop until its queue is empty.
pub fn settle() {
    for _ in 0..1000 {
        slint::quit_event_loop().unwrap();
        slint::run_event_loop().unwrap();
        if !take_wake(Duration::ZERO) {
            return;
        }
    }
    panic!("the wakes never end");
}

/// Sleeps until something wakes the loop, and tells whether anything did within `limit`.
pub fn is_woken_within(limit: Duration) -> bool {
    let is_woken = take_wake(limit);
    settle();
    is_woken
}

pub fn wait() {
    let is_woken = is_woken_within(Duration::from_secs(30));
    assert!(is_woken, "nothing woke the loop");
}
