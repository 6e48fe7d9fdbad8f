//! A `VirtualDom` under the loop that Dioxus's renderers run.

use std::any::Any;
use std::collections::HashMap;
use std::pin::pin;
use std::rc::Rc;
use std::sync::{Arc, mpsc};
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use composables::App;
use dioxus::prelude::*;
use dioxus_core::{AttributeValue, ElementId, Mutation, Mutations};
use dioxus_html::{SerializedFormData, SerializedHtmlEventConverter, SerializedMouseData};

struct Bell(mpsc::Sender<()>);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        _ = self.0.send(());
    }
}

pub struct Window {
    pub dom: VirtualDom,
    pub app: Rc<App>,
    waker: Waker,
    woken: mpsc::Receiver<()>,
    named: HashMap<String, ElementId>,
    text_box: Option<(ElementId, String)>,
}

impl Window {
    pub fn show(root: fn() -> Element) -> Self {
        Self::of(Rc::new(App::new()), VirtualDom::new(root))
    }

    /// Shows `root`, which finds what `setup` returns as a context.
    pub fn with<T: Clone + 'static>(setup: impl FnOnce() -> T, root: fn() -> Element) -> (Self, T) {
        let app = Rc::new(App::new());
        let state = app.run(setup);
        let dom = VirtualDom::new(root).with_root_context(state.clone());
        (Self::of(app, dom), state)
    }

    pub fn of(app: Rc<App>, dom: VirtualDom) -> Self {
        dioxus_html::set_event_converter(Box::new(SerializedHtmlEventConverter));
        let (bell, woken) = mpsc::channel();
        let mut window = Self {
            dom: dom.with_root_context(app.clone()),
            app,
            waker: Arc::new(Bell(bell)).into(),
            woken,
            named: HashMap::new(),
            text_box: None,
        };
        let mutations = window.dom.rebuild_to_vec();
        window.apply(mutations);
        window.settle();
        window
    }

    fn apply(&mut self, mutations: Mutations) {
        for edit in mutations.edits {
            if let Mutation::SetAttribute {
                name, value, id, ..
            } = edit
            {
                match (name, value) {
                    ("name", AttributeValue::Text(name)) => _ = self.named.insert(name, id),
                    ("value", AttributeValue::Text(text)) => self.text_box = Some((id, text)),
                    _ => {}
                }
            }
        }
    }

    /// Renders until Dioxus asks for nothing more, and gives the HTML.
    pub fn settle(&mut self) -> String {
        for _ in 0..1000 {
            let cx = &mut Context::from_waker(&self.waker);
            if pin!(self.dom.wait_for_work()).poll(cx).is_ready() {
                let mutations = self.dom.render_immediate_to_vec();
                self.apply(mutations);
            } else if self.woken.try_iter().count() == 0 {
                return self.html();
            }
        }
        panic!("it does not settle");
    }

    pub fn html(&self) -> String {
        dioxus_ssr::render(&self.dom)
    }

    pub fn is_woken_within(&self, limit: Duration) -> bool {
        self.woken.recv_timeout(limit).is_ok()
    }

    /// Sleeps until something wakes the loop.
    #[track_caller]
    pub fn sleep(&mut self) -> String {
        let is_woken = self.is_woken_within(Duration::from_secs(60));
        assert!(is_woken, "nothing woke it from {:?}", self.html());
        self.settle()
    }

    pub fn click_on(&mut self, label: &str) -> String {
        self.send("click", self.named[label], SerializedMouseData::default())
    }

    pub fn typed(&self) -> String {
        self.text_box.clone().unwrap().1
    }

    pub fn type_key(&mut self, key: char) {
        let (id, text) = self.text_box.as_mut().unwrap();
        text.push(key);
        let (id, data) = (*id, SerializedFormData::new(text.clone(), Vec::new()));
        self.send("input", id, data);
    }

    fn send(&mut self, name: &str, id: ElementId, data: impl Any) -> String {
        let data: Rc<dyn Any> = Rc::new(PlatformEventData::new(Box::new(data)));
        (self.dom.runtime()).handle_event(name, Event::new(data, true), id);
        self.settle()
    }
}
