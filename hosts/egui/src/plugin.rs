//! The way into egui's passes. Only a plugin sees the keys before egui moves the focus by them.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use egui::{Context, FullOutput, Plugin, RawInput, Ui};

use crate::link::Link;

thread_local! {
    /// A plugin must be `Send`, which a link is not.
    static LINKS: RefCell<Vec<Weak<Link>>> = RefCell::default();
}

#[track_caller]
pub(crate) fn install(link: &Rc<Link>) {
    assert!(
        link_of(&link.ctx).is_none(),
        "this egui context already has a `Host`; drop that first, or mount both in one `App`"
    );
    LINKS.with_borrow_mut(|links| {
        links.retain(|other| other.strong_count() > 0);
        links.push(Rc::downgrade(link));
    });
    // egui keeps one plugin of each type, so a later host shares this one.
    link.ctx.add_plugin(Composables);
}

fn link_of(ctx: &Context) -> Option<Rc<Link>> {
    LINKS.with_borrow(|links| (links.iter().filter_map(Weak::upgrade)).find(|it| it.ctx == *ctx))
}

struct Composables;

impl Plugin for Composables {
    fn debug_name(&self) -> &'static str {
        "composables"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        if let Some(link) = link_of(ctx) {
            link.before_pass(input);
        }
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if let Some(link) = link_of(ui.ctx()) {
            link.after_widgets();
        }
    }

    fn output_hook(&mut self, ctx: &Context, output: &mut FullOutput) {
        if let Some(link) = link_of(ctx) {
            link.after_pass(output);
        }
    }
}
