//! Where the stack cannot grow, as on wasm, a deep chain is refreshed from its far end.
//!
//! That is a guess: the nodes between may no longer read what they read last time. So it begins
//! only when the stack is short, and leaves alone whatever is shallow enough to be read on demand.

use super::{Limit, UNMEASURED, here};
use crate::engine::running::refresh;
use crate::engine::state::{Id, Ix, Kind, Table};
use crate::engine::{Runtime, with};

/// How much stack is used before guessing. A browser also has a hidden stack, which fills about as
/// fast as this one.
pub(super) const TRUSTED: usize = 64 << 10;

/// What is left for the innermost closure, and for reporting that there is no more.
const RESERVE: usize = 128 << 10;

/// The smallest stack that a main thread commonly has.
const SIZE: usize = 1 << 20;

/// A node with fewer stale levels under it is left for its reader to ask for.
const SHALLOW: u64 = 8;

pub(super) struct State;

impl State {
    pub(super) const NEW: Self = Self;
}

fn is_nearly_full(floor: usize) -> bool {
    // The stack of a wasm module ends at address zero.
    let end = if cfg!(target_family = "wasm") {
        0
    } else {
        (floor + TRUSTED).saturating_sub(SIZE)
    };
    here() < end + RESERVE
}

/// A first run has no dependencies to refresh ahead.
pub(super) fn has_room_for_first_run(floor: usize) -> bool {
    floor != UNMEASURED && !is_nearly_full(floor)
}

#[cold]
pub(super) fn make_room<R>(id: Id, run: impl FnOnce() -> R) -> Result<R, Limit> {
    if is_nearly_full(with(|rt| rt.services.stack.floor)) {
        return Err(Limit::Bytes);
    }
    with(|rt| rt.deep_dependencies(id.ix()))
        .into_iter()
        .for_each(refresh::refresh_ahead);
    Ok(run())
}

impl Runtime {
    /// The stale computeds under `top` that are not shallow, each after those that it last read.
    fn deep_dependencies(&self, top: Ix) -> Vec<Id> {
        let graph = &self.graph;
        let (mut heights, mut deep) = (Table::new(), Vec::new());
        let mut path = vec![(top, graph.deps(top).peekable(), 0)];
        while let Some((ix, links, height)) = path.last_mut() {
            let Some(dep) = links.peek().map(|(_, link)| link.dep()) else {
                heights.insert((*ix).into(), *height + 1);
                deep.extend((*height >= SHALLOW && *ix != top).then(|| graph[*ix].id()));
                path.pop();
                continue;
            };
            let node = &graph[dep];
            let is_idle = !node.is_running() && !node.is_checking();
            if node.kind() == Kind::Computed
                && node.is_stale()
                && is_idle
                && !heights.contains(dep.into())
            {
                heights.insert(dep.into(), 0);
                path.push((dep, graph.deps(dep).peekable(), 0));
            } else {
                *height = heights.get(dep.into()).copied().unwrap_or(0).max(*height);
                links.next();
            }
        }
        deep
    }
}
