//! An app's keyboard: the keys that are down, and the shortcuts that wait for them.

mod editing;
mod held;
mod keystroke;
mod names;
mod reports;
mod shortcut;

use std::cell::RefCell;
use std::rc::Rc;

pub use keystroke::Keystroke;
pub(super) use shortcut::Shortcut;
pub use shortcut::ShortcutError;

use self::held::{Held, is_same_key};
use self::shortcut::Fit;
use super::claims::Claims;
use super::reading::Reading;
use super::readings::use_focused_reading;
use super::sensors;
use super::shared::Shared;
use crate::Callback;
use crate::prelude::*;

#[derive(Clone, Copy, Debug)]
pub(super) struct Keyboard {
    pub(super) held: Signal<Held>,
    is_mac: Signal<bool>,
    /// Unknown until a host says what keys it has, or a page's key comes.
    is_terminal: Stored<Option<bool>>,
    bindings: Claims<Rc<Binding>>,
    /// Whether a text box has the focus, if the host has said.
    typing: Stored<Option<bool>>,
    /// Until a host reports a key.
    hears_page: Stored<bool>,
    /// The page's last key, if a shortcut took it. A host that draws on a canvas hears of keys a
    /// frame late, so its first may be that same one.
    taken_from_page: Stored<Option<Keystroke>>,
    focused: Reading<bool>,
    listeners: Shared,
}

#[derive(Debug)]
pub(super) struct Binding {
    pub shortcut: Shortcut,
    pub active: ReadSignal<bool>,
    pub while_typing: Option<bool>,
    pub repeat: bool,
    pub handler: Callback<()>,
    /// Borrowed while the handler runs, so that a key which it presses goes to an older binding.
    pub running: RefCell<()>,
}

/// What a page does with a key before any shortcut sees it.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "only a browser makes one")]
pub(super) enum PageUse {
    Nothing,
    TextBox,
    Handled,
}

#[store]
pub(super) fn use_host_keyboard() -> Keyboard {
    Keyboard::new(use_focused_reading())
}

impl Keyboard {
    fn new(focused: Reading<bool>) -> Self {
        Self {
            held: signal(Held::default()),
            is_mac: signal(sensors::is_mac()),
            is_terminal: stored(None),
            bindings: Claims::new(),
            typing: stored(None),
            hears_page: stored(true),
            taken_from_page: stored(None),
            focused,
            listeners: Shared::new(),
        }
    }

    /// Hears a page's keys until the current scope ends.
    pub(super) fn follow(self) {
        self.listeners.join(move || {
            let Some(sensor) = sensors::keys(self) else {
                return;
            };
            stored(sensor);
            watch(self.focused.follow(), move |focused, _| {
                if !focused {
                    self.page_lost_keys();
                }
            });
            on_cleanup(move || self.page_lost_keys());
        });
    }

    /// Offers keys to `binding` until the current scope ends.
    pub(super) fn bind(self, binding: Binding) {
        self.follow();
        self.bindings.add(Rc::new(binding));
    }

    pub(super) fn is_held(self, keys: &Shortcut) -> bool {
        (self.held).with(|held| held.includes(keys, self.is_mac.get()))
    }

    pub(super) fn release_all(self) {
        self.held.set(Held::default());
    }

    fn is_fed_by_page(self) -> bool {
        self.hears_page.try_get() == Some(true)
    }

    /// Unless the host has said that it is a terminal.
    fn assume_window(self) {
        self.is_terminal
            .update(|known| _ = known.get_or_insert(false));
    }

    fn change_held(self, change: impl FnOnce(&mut Held)) {
        if let Some(mut held) = untrack(|| self.held.try_get()) {
            change(&mut held);
            self.held.set(held);
        }
    }

    /// Whether a shortcut took the key.
    fn down(self, stroke: &Keystroke, page: PageUse) -> bool {
        batch(|| {
            self.change_held(|held| held.press(stroke));
            let typing = match page {
                PageUse::Handled => return false,
                page => {
                    (self.typing.try_get().flatten()).unwrap_or(matches!(page, PageUse::TextBox))
                }
            };
            untrack(|| self.offer(stroke, typing))
        })
    }

    fn up(self, stroke: &Keystroke) {
        self.change_held(|held| held.release(stroke));
    }

    fn offer(self, stroke: &Keystroke, typing: bool) -> bool {
        let Some(is_mac) = self.is_mac.try_get() else {
            return false;
        };
        let is_terminal = self.is_terminal.try_get().flatten();
        let edits = editing::edits(stroke, is_mac, is_terminal == Some(true));
        // A host that has not said may be a terminal, whose user would have no way out.
        let is_command = |keys: &Shortcut| !edits || (is_terminal.is_none() && keys.is_interrupt());
        for fit in [Fit::Exact, Fit::Shifted, Fit::Loose] {
            for binding in self.bindings.newest_first() {
                if binding.shortcut.fit(stroke, is_mac) == Some(fit)
                    && (!typing
                        || binding
                            .while_typing
                            .unwrap_or(is_command(&binding.shortcut)))
                    && binding.active.try_get() == Some(true)
                    && let Ok(_running) = binding.running.try_borrow_mut()
                {
                    if binding.repeat || !stroke.repeat {
                        binding.handler.call(());
                    }
                    return true;
                }
            }
        }
        false
    }

    fn host_down(self, stroke: &Keystroke) -> bool {
        self.hears_page.set(false);
        let mut taken = None;
        if names::modifier(&stroke.key) == 0 && !stroke.key.is_empty() {
            self.taken_from_page.update(|last| taken = last.take());
        }
        taken.is_some_and(|taken| is_same_key(&taken, stroke))
            || self.down(stroke, PageUse::Nothing)
    }
}

#[allow(dead_code, reason = "only a browser calls these")]
impl Keyboard {
    pub(super) fn page_down(self, stroke: Keystroke, page: PageUse) -> bool {
        self.assume_window();
        let taken = self.is_fed_by_page() && self.down(&stroke, page);
        self.taken_from_page.set(taken.then_some(stroke));
        taken
    }

    /// The page will not hear the releases of the keys that are down.
    pub(super) fn page_lost_keys(self) {
        if self.is_fed_by_page() {
            self.release_all();
        }
    }

    pub(super) fn page_up(self, stroke: &Keystroke) {
        if self.is_fed_by_page() {
            self.up(stroke);
        }
    }
}
