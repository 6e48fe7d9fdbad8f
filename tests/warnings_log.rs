//! Warnings go to a logger. There is one for a whole process, so this test has its own.

#![cfg(all(debug_assertions, not(target_family = "wasm")))]

use std::sync::Mutex;

use composables::prelude::*;

struct Logger(Mutex<Vec<String>>);

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let line = format!("{} {}: {}", record.level(), record.target(), record.args());
        self.0.lock().unwrap().push(line);
    }

    fn flush(&self) {}
}

#[composables::test]
fn a_logger_gets_the_warning(app: &App) {
    static LOGGER: Logger = Logger(Mutex::new(Vec::new()));
    log::set_logger(&LOGGER).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    mount(|| on_cleanup(|| _ = spawn(async {}))).unmount();
    let expected = format!("WARN composables: {}", app.inspect().warnings()[0]);
    assert_eq!(*LOGGER.0.lock().unwrap(), [expected]);
}
