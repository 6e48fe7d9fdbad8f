//! Finding out what a closure reads, with no lasting node to subscribe.

use super::framework;
use crate::engine::running::flush::Batch;
use crate::engine::running::read::{Read, lend};
use crate::engine::running::run::Interrupted;
use crate::engine::state::{Activity, Id, Ix, Kind, NIL, NO_RESULT, Place};
use crate::engine::with;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Dependency {
    id: Id,
    is_weak: bool,
}

impl Dependency {
    fn how(self) -> Read {
        if self.is_weak {
            Read::Weak
        } else {
            Read::Strong
        }
    }

    /// Reads it again, as it was read.
    pub(crate) fn follow(self, place: Place) {
        lend(self.id, self.how(), place);
    }
}

pub(crate) fn is_tracking() -> bool {
    with(|rt| rt.graph.is_tracking() || rt.is_framework_reading())
}

/// While this lives, reads go to a computed that is in no scope. If a panic drops it, they are
/// passed on to the reader around it.
pub(crate) struct Capture {
    reader: Option<(Ix, Interrupted)>,
    _batch: Batch,
}

impl Capture {
    pub(crate) fn start() -> Self {
        with(|rt| {
            // Until the thread has an app, there is nothing to read.
            let reader = (!rt.graph.is_empty()).then(|| {
                let (outer, owner) = (rt.interrupted(), &rt.graph[rt.owner()]);
                let origin = (rt.owner() != NIL).then(|| owner.id().origin());
                let app = owner.app();
                let ix = rt.tree.insert(
                    &mut rt.graph,
                    Kind::Computed,
                    origin.unwrap_or(u16::MAX),
                    app,
                );
                rt.graph[ix].clear(NO_RESULT);
                rt.graph[ix].set_activity(Activity::Running);
                rt.graph.start_tracking(ix, NIL);
                (ix, outer)
            });
            let _batch = Batch::open();
            Self { reader, _batch }
        })
    }

    /// What has been read, in order.
    pub(crate) fn end(&mut self) -> Vec<Dependency> {
        let Some((ix, outer)) = self.reader.take() else {
            return Vec::new();
        };
        with(|rt| {
            let links = rt.graph.deps(ix).filter(|(_, link)| link.dep() != NIL);
            let read = links.map(|(_, link)| Dependency {
                id: rt.graph[link.dep()].id(),
                is_weak: link.is_weak(),
            });
            let read = read.collect();
            rt.return_to(&outer);
            rt.isolate(ix);
            rt.graph[ix].vacate();
            rt.tree.free_slot(&mut rt.graph, ix);
            read
        })
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        for read in self.end() {
            with(|rt| {
                rt.graph.note_seen(read.id.ix());
                rt.graph.track(read.id.ix(), read.is_weak);
            });
            framework::follow(read.id, read.how(), |_| None);
        }
    }
}
