//! Values that last only while something reads them.

use super::arena::{Id, NIL};
use super::batch::Batch;
use super::node::{DYING, ON_DEMAND};
use super::{dispose, with};

pub(crate) fn dispose_when_unread(id: Id) {
    let _batch = with(|rt| {
        rt.graph.nodes.get(id)?.set(ON_DEMAND);
        rt.graph.unread.push(id);
        rt.graph.has_chores = true;
        // A framework's reader has no batch around it, and is about to read.
        rt.following_framework().is_none().then(Batch::open)
    });
}

/// The caller holds the last batch open.
pub(super) fn dispose_all() {
    while let Some(id) = with(|rt| rt.graph.unread.pop()) {
        let is_unread = with(|rt| {
            let node = rt.graph.nodes.get(id);
            node.is_some_and(|node| node.first_sub == NIL && !node.has(DYING))
        });
        if is_unread {
            dispose::finish_late(id);
        }
    }
}
