//! What a user sees of a window, and does to it.

use i_slint_backend_testing::{AccessibleRole, ElementHandle, ElementQuery, ElementRoot};
use slint::platform::{PointerEventButton, WindowEvent};
use slint::{ComponentHandle, LogicalPosition, SharedString};

use super::event_loop::settle;

pub trait User: ComponentHandle + ElementRoot + Sized {
    fn all(&self, role: AccessibleRole) -> Vec<ElementHandle> {
        let query = ElementQuery::from_root(self);
        query.match_accessible_role(role).find_all()
    }

    fn texts(&self) -> Vec<String> {
        let texts = self.all(AccessibleRole::Text).into_iter();
        let labels = texts.filter_map(|text| text.accessible_label());
        labels
            .map(String::from)
            .filter(|it| !it.is_empty())
            .collect()
    }

    fn box_text(&self) -> String {
        let text = self.all(AccessibleRole::TextInput)[0].accessible_value();
        text.unwrap().into()
    }

    fn click(&self, label: &str) {
        let mut buttons = self.all(AccessibleRole::Button).into_iter();
        let button = buttons.find(|it| it.accessible_label().is_some_and(|it| it == label));
        self.click_on(&button.expect("no button has this label"));
    }

    fn click_on(&self, element: &ElementHandle) {
        let (corner, size) = (element.absolute_position(), element.size());
        let position =
            LogicalPosition::new(corner.x + size.width / 2.0, corner.y + size.height / 2.0);
        let button = PointerEventButton::Left;
        self.input(WindowEvent::PointerMoved { position });
        self.input(WindowEvent::PointerPressed { position, button });
        self.input(WindowEvent::PointerReleased { position, button });
    }

    fn type_text(&self, text: &str) {
        self.click_on(&self.all(AccessibleRole::TextInput)[0]);
        text.chars().for_each(|letter| self.press(&[letter]));
    }

    /// Presses `keys` in turn, and then lets them go.
    fn press(&self, keys: &[char]) {
        let texts = keys.iter().copied().map(SharedString::from);
        for text in texts.clone() {
            self.input(WindowEvent::KeyPressed { text });
        }
        for text in texts.rev() {
            self.input(WindowEvent::KeyReleased { text });
        }
    }

    fn input(&self, event: WindowEvent) {
        self.window().dispatch_event(event);
        settle();
    }
}

impl<Ui: ComponentHandle + ElementRoot> User for Ui {}
