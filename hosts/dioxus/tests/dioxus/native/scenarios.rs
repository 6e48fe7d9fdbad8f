use std::time::Duration;

use composables::Counts;
use composables::hooks::HostWindow;
use scenarios::Screen;

use super::window::Window;
use crate::page::{Page, logged};

impl Screen for Window {
    async fn open() -> Self {
        Self::show(Page)
    }

    async fn close(self) {}

    fn text(&mut self) -> String {
        self.html().replace("&#60;", "<").replace("&#62;", ">")
    }

    fn box_text(&mut self) -> String {
        self.typed()
    }

    async fn click(&mut self, label: &str) {
        self.click_on(label);
    }

    async fn type_text(&mut self, text: &str) {
        text.chars().for_each(|key| self.type_key(key));
    }

    /// A bare `VirtualDom` has no keyboard. The webview's tests and the browser's have real ones.
    async fn press_shortcut(&mut self) {
        HostWindow::of(&self.app).press("ctrl+k");
        self.settle();
    }

    async fn wait(&mut self) {
        self.sleep();
    }

    async fn stays_asleep(&mut self) -> bool {
        !self.is_woken_within(Duration::from_millis(200))
    }

    fn counts(&mut self) -> Counts {
        self.app.inspect().counts()
    }
}

macro_rules! test {
    ($name:ident) => {
        #[test]
        fn $name() {
            futures_executor::block_on(scenarios::list::$name::<Window>());
        }
    };
}

scenarios::scenarios!(test);

#[test]
fn only_what_read_a_changed_value_renders_again() {
    let mut window = Window::show(Page);
    logged();
    for (button, renders) in [
        ("increment", &["panel"][..]),
        ("add", &["page", "panel"]),
        ("raise step", &["page", "panel"]),
        ("remove 2", &["rows"]),
    ] {
        window.click_on(button);
        assert_eq!(logged(), renders, "after {button}");
    }
}
