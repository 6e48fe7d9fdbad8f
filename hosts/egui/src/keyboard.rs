//! Offers a frame's keys to the shortcuts, and leaves the rest for the widgets.

use std::collections::VecDeque;

use composables::hooks::{HostWindow, Keystroke};
use egui::{Context, Event, Key, Modifiers, RawInput, ViewportIdMap};

use crate::keystroke::{behind, is_modifier, is_super, name, typed, with_modifiers};

#[derive(Default)]
pub(crate) struct Keyboard {
    is_mac: bool,
    modifiers: Modifiers,
    down: Vec<Down>,
    /// Events that wait for their viewport's next frame.
    later: ViewportIdMap<VecDeque<Event>>,
}

struct Down {
    key: Key,
    place: Option<Key>,
    /// What it was reported as, which by its release it may no longer type.
    name: String,
    is_taken: bool,
    /// Whether the widgets have had a press, and so need the release.
    was_given: bool,
    /// Whether it is known only from a clipboard event.
    is_inferred: bool,
    /// A Mac's browsers tell of no release while Cmd is down.
    may_be_up: bool,
}

impl Keyboard {
    pub(crate) fn filter(
        &mut self,
        ctx: &Context,
        window: HostWindow,
        input: &mut RawInput,
        is_typing: bool,
    ) {
        let mut events = self.later.remove(&input.viewport_id).unwrap_or_default();
        events.extend(input.events.drain(..));
        self.is_mac = ctx.os().is_mac();
        window.set_mac_keys(self.is_mac);
        window.set_typing(is_typing);

        let mut widgets_have_work = false;
        while let Some(event) = events.pop_front() {
            // A shortcut runs at once, and a widget only when it is drawn. Save must not overtake
            // the letters that were typed before it, nor a letter the click on its text box.
            let is_text = is_typing && matches!(events.front(), Some(Event::Text(_)));
            if widgets_have_work && !is_text && self.is_new_press(&event) {
                events.push_front(event);
                self.later.insert(input.viewport_id, events);
                ctx.request_repaint_of(input.viewport_id);
                return;
            }
            let is_press = matches!(event, Event::Key { pressed: true, .. });
            let text = events.pop_front_if(|next| is_press && matches!(next, Event::Text(_)));
            if self.report(window, &event, text.as_ref(), is_typing) {
                widgets_have_work |= is_work(&event);
                input.events.push(event);
                input.events.extend(text);
            }
        }
    }

    /// A repeat never waits, since repeats can come faster than frames.
    fn is_new_press(&self, event: &Event) -> bool {
        let is_up = |key, place| (self.find(key, place)).is_none_or(|at| self.down[at].may_be_up);
        match *event {
            Event::Key {
                key,
                physical_key,
                pressed,
                ..
            } => pressed && !is_modifier(key) && is_up(key, physical_key),
            _ => behind(event, self.modifiers).is_some_and(|key| is_up(key, None)),
        }
    }

    /// Tells whether the widgets are to have the event, and the text that came with it.
    fn report(
        &mut self,
        window: HostWindow,
        event: &Event,
        text: Option<&Event>,
        is_typing: bool,
    ) -> bool {
        match *event {
            Event::Key {
                key,
                physical_key,
                pressed,
                modifiers,
                ..
            } => {
                self.set_modifiers(modifiers);
                if pressed {
                    self.press(window, key, physical_key, text.and_then(typed), false)
                } else {
                    self.release(window, key, physical_key)
                }
            }
            Event::ModifiersChanged(modifiers) => {
                self.set_modifiers(modifiers);
                window.key_up(self.stroke("", None));
                true
            }
            Event::WindowFocused(false) => {
                (self.modifiers, self.down) = Default::default();
                window.release_keys();
                true
            }
            // A page sends only the text of a key that egui has no name for.
            Event::Text(_) if !is_typing => typed(event).is_none_or(|typed| {
                let is_taken = window.key_down(self.stroke(typed, None));
                window.key_up(self.stroke(typed, None));
                !is_taken
            }),
            _ => behind(event, self.modifiers).is_none_or(|key| {
                match self.find(key, None).map(|at| &self.down[at]) {
                    // A page sends the key as well.
                    Some(down) if !down.is_inferred => !down.is_taken,
                    _ => self.press(window, key, None, None, true),
                }
            }),
        }
    }

    fn press(
        &mut self,
        window: HostWindow,
        key: Key,
        place: Option<Key>,
        typed: Option<char>,
        is_inferred: bool,
    ) -> bool {
        let before = self.find(key, place).map(|at| self.down.remove(at));
        let name = match typed {
            _ if is_modifier(key) => String::new(),
            Some(typed) => typed.into(),
            None => name(key),
        };
        // AltGr is the right Alt key where that is no Alt, or else Ctrl with Alt.
        let is_alt_graph = typed.is_some()
            && match self.modifiers.alt {
                true => self.modifiers.ctrl,
                false => self.find(Key::AltRight, None).is_some(),
            };
        let stroke = (self.stroke(&*name, place).meta(is_super(key)))
            .alt_graph(is_alt_graph)
            .repeat(before.as_ref().is_some_and(|it| !it.may_be_up));
        let is_taken = window.key_down(stroke);
        self.down.push(Down {
            key,
            place,
            name,
            is_taken,
            was_given: !is_taken || before.is_some_and(|it| it.was_given),
            is_inferred,
            may_be_up: false,
        });
        !is_taken
    }

    fn release(&mut self, window: HostWindow, key: Key, place: Option<Key>) -> bool {
        let Some(down) = self.find(key, place).map(|at| self.down.remove(at)) else {
            window.key_up(self.stroke(name(key), place));
            return true;
        };
        window.key_up(self.stroke(down.name, down.place));
        down.was_given
    }

    fn set_modifiers(&mut self, modifiers: Modifiers) {
        if self.modifiers.mac_cmd && !modifiers.mac_cmd {
            self.down.iter_mut().for_each(|down| down.may_be_up = true);
        }
        self.modifiers = modifiers;
    }

    fn find(&self, key: Key, place: Option<Key>) -> Option<usize> {
        self.down.iter().position(|down| match (down.place, place) {
            (Some(a), Some(b)) => a == b,
            _ => down.key == key,
        })
    }

    /// Away from a Mac, egui has no modifier for the Windows key, but tells of the key itself.
    fn stroke(&self, key: impl Into<String>, place: Option<Key>) -> Keystroke {
        let has_super = !self.is_mac && self.down.iter().any(|down| is_super(down.key));
        let stroke = Keystroke::new(key).code(place.map(name).unwrap_or_default());
        with_modifiers(stroke.meta(has_super), self.modifiers, self.is_mac)
    }
}

/// Whether a widget may change a value or take the focus for it.
fn is_work(event: &Event) -> bool {
    match *event {
        Event::Key { key, pressed, .. } => pressed && !is_modifier(key),
        Event::Text(_)
        | Event::Ime(_)
        | Event::Cut
        | Event::Paste(_)
        | Event::PointerButton { .. }
        | Event::AccessKitActionRequest(_) => true,
        _ => false,
    }
}
