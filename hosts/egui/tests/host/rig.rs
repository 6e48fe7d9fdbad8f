//! A window with a loop like eframe's.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use composables::prelude::*;
use composables_egui::Host;
use egui::{Event, Key, Modifiers, OutputCommand, Ui, ViewportCommand, ViewportId, ViewportInfo};
use egui_kittest::Harness;

type Draw = Box<dyn FnMut(&mut Ui)>;

#[derive(Default)]
pub struct State {
    pub host: Option<Host>,
    draw: Option<Draw>,
    /// What the widgets have been given.
    pub given: Vec<Event>,
}

pub struct Rig {
    pub harness: Harness<'static, State>,
    requests: Receiver<Duration>,
    pub frames: usize,
    pub titles: Vec<String>,
    pub clipboard: String,
    /// Whether the last frame asked for a paste.
    will_paste: bool,
}

impl Rig {
    pub fn new() -> Self {
        let frame = |ui: &mut Ui, state: &mut State| {
            state.host.iter().for_each(Host::tick);
            state.given.extend(ui.input(|input| input.events.clone()));
            state.draw.iter_mut().for_each(|draw| draw(ui));
        };
        let builder = Harness::builder().with_size([640.0, 900.0]);
        let mut harness = builder
            .allow_missing_glyphs()
            .build_ui_state(frame, State::default());
        let (sender, requests) = mpsc::channel();
        (harness.ctx).set_request_repaint_callback(move |request| _ = sender.send(request.delay));
        harness.state_mut().host = Some(Host::new(App::new(), &harness.ctx));
        let mut rig = Self {
            harness,
            requests,
            frames: 0,
            titles: Vec::new(),
            clipboard: String::new(),
            will_paste: false,
        };
        rig.send([]);
        rig
    }

    pub fn host(&self) -> &Host {
        self.harness.state().host.as_ref().unwrap()
    }

    pub fn run<R>(&self, f: impl FnOnce() -> R) -> R {
        self.host().app().run(f)
    }

    pub fn show(&mut self, draw: impl FnMut(&mut Ui) + 'static) {
        self.harness.state_mut().draw = Some(Box::new(draw));
        self.send([]);
    }

    /// Shows a text box that has the focus.
    pub fn show_text_box(&mut self) -> Signal<String> {
        let (text, mut is_new) = (self.run(|| signal(String::new())), true);
        self.show(move |ui| {
            let text_box = text.edit(|text| ui.text_edit_singleline(text));
            if std::mem::take(&mut is_new) {
                text_box.request_focus();
                ui.request_repaint();
            }
            _ = ui.button("next");
        });
        text
    }

    pub fn root(&mut self) -> &mut ViewportInfo {
        let viewports = &mut self.harness.input_mut().viewports;
        viewports.get_mut(&ViewportId::ROOT).unwrap()
    }

    /// Draws a frame for `events` and for what the harness has queued, and then those asked for.
    pub fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        self.harness.input_mut().events.extend(events);
        self.frame();
        self.settle();
    }

    /// Draws for as long as egui asks.
    pub fn settle(&mut self) {
        for _ in 0..30 {
            if !self
                .requests
                .try_iter()
                .fold(false, |now, it| now | it.is_zero())
            {
                return;
            }
            self.frame();
        }
        panic!("it never rests: {:?}", self.harness.ctx.repaint_causes());
    }

    /// Sleeps until a frame is asked for, and tells whether one was.
    pub fn sleep(&mut self, timeout: Duration) -> bool {
        let is_woken = self.requests.recv_timeout(timeout).is_ok();
        if is_woken {
            self.send([]);
        }
        is_woken
    }

    pub fn frame(&mut self) {
        self.frames += 1;
        self.harness.step();
        let output = self.harness.output();
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.clipboard = text.clone();
            }
        }
        let commands = output.viewport_output[&ViewportId::ROOT].commands.clone();
        if std::mem::take(&mut self.will_paste) && !self.clipboard.is_empty() {
            let paste = Event::Paste(self.clipboard.clone());
            self.harness.input_mut().events.push(paste);
        }
        for command in commands {
            match command {
                ViewportCommand::Title(title) => self.titles.push(title),
                ViewportCommand::RequestPaste => self.will_paste = true,
                _ => {}
            }
        }
    }

    /// What eframe does in place of a frame while the window is hidden.
    pub fn tick_hidden(&mut self) -> egui::LogicOutput {
        self.root().minimized = Some(true);
        let input = self.harness.input();
        self.harness.ctx.run_logic(input, |_| self.host().tick())
    }
}

pub const CTRL: Modifiers = Modifiers::CTRL.plus(Modifiers::COMMAND);
pub const CMD: Modifiers = Modifiers::MAC_CMD.plus(Modifiers::COMMAND);
pub const NONE: Modifiers = Modifiers::NONE;

pub fn key(modifiers: Modifiers, key: Key, place: Key, pressed: bool) -> Event {
    Event::Key {
        key,
        physical_key: Some(place),
        pressed,
        repeat: false,
        modifiers,
    }
}

/// What egui-winit sends for a key that is pressed and let go, and types `text`.
pub fn tap_at(modifiers: Modifiers, logical: Key, place: Key, text: &str) -> Vec<Event> {
    let changed = |to| (modifiers != NONE).then_some(Event::ModifiersChanged(to));
    let events = [
        changed(modifiers),
        Some(key(modifiers, logical, place, true)),
        (!text.is_empty()).then(|| Event::Text(text.into())),
        Some(key(modifiers, logical, place, false)),
        changed(NONE),
    ];
    events.into_iter().flatten().collect()
}

pub fn tap(modifiers: Modifiers, key: Key, text: &str) -> Vec<Event> {
    tap_at(modifiers, key, key, text)
}
