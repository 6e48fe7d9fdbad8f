//! The least that a UI framework is: views that draw when they are asked to.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use composables::host::{Framework, Watcher, attach};

thread_local! {
    static DRAWING: RefCell<Vec<Watcher>> = const { RefCell::new(Vec::new()) };
}

struct TinyUi;

impl Framework for TinyUi {
    fn reader() -> Option<u64> {
        DRAWING.with_borrow(|stack| (!stack.is_empty()).then_some(stack.len() as u64))
    }

    fn watcher() -> Option<Watcher> {
        DRAWING.with_borrow(|stack| stack.last().cloned())
    }
}

pub struct View {
    pub watcher: Watcher,
    wakes: Rc<Cell<u32>>,
}

impl View {
    pub fn new() -> Self {
        attach::<TinyUi>();
        let wakes = Rc::new(Cell::new(0));
        let counted = wakes.clone();
        let watcher = Watcher::new(move || counted.set(counted.get() + 1));
        Self { watcher, wakes }
    }

    pub fn of<R>(f: impl FnOnce() -> R) -> Self {
        let view = Self::new();
        view.draw(f);
        view
    }

    pub fn draw<R>(&self, f: impl FnOnce() -> R) -> R {
        self.watcher.restart();
        self.go_on(f)
    }

    /// Reads more, as an async reader does after a wait.
    pub fn go_on<R>(&self, f: impl FnOnce() -> R) -> R {
        struct Pop;
        impl Drop for Pop {
            fn drop(&mut self) {
                drop(DRAWING.with_borrow_mut(Vec::pop));
            }
        }
        DRAWING.with_borrow_mut(|stack| stack.push(self.watcher.clone()));
        let _pop = Pop;
        f()
    }

    /// How often it was woken since the last call.
    pub fn wakes(&self) -> u32 {
        self.wakes.take()
    }

    pub fn is_due(&self) -> bool {
        self.wakes() > 0 && self.watcher.has_changed()
    }
}
