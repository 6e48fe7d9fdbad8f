//! Keeping runs that nest from overflowing the stack.
//!
//! Marking and checking use no recursion. But a closure that reads a stale computed runs it from
//! the middle of its own run, and a chain of those is as deep as it is long.

use crate::engine::running::scope::origin;
use crate::engine::state::{Id, Place};
use crate::engine::with;

// On these platforms the stack can grow, and this module is `growing.rs` in spite of its name.
#[cfg_attr(
    all(
        not(miri),
        any(
            all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
            all(windows, target_arch = "x86_64")
        )
    ),
    path = "growing.rs"
)]
mod fixed;

use fixed as platform;

/// How many first runs may be inside each other. Only they can nest without end.
pub(crate) const FIRST_RUN_LIMIT: u32 = 1_024;

pub(crate) struct Stack {
    /// Below this address a run needs `nest`. `UNMEASURED` until the outermost run has set it.
    floor: usize,
    #[allow(dead_code, reason = "only some platforms have any")]
    platform: platform::State,
}

const UNMEASURED: usize = usize::MAX;

#[inline(always)]
fn here() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl Stack {
    pub(super) const fn new() -> Self {
        Self {
            floor: UNMEASURED,
            platform: platform::State::NEW,
        }
    }

    #[inline(always)]
    pub(crate) fn has_room(&self, is_first: bool) -> bool {
        here() > self.floor || is_first && platform::has_room_for_first_run(self.floor)
    }

    /// Called before the outermost run. The result goes to `restore` afterwards.
    #[inline(always)]
    pub(crate) fn measure(&mut self) -> usize {
        let before = self.floor;
        if before == UNMEASURED {
            self.floor = here().saturating_sub(platform::TRUSTED);
        }
        before
    }

    #[inline(always)]
    pub(crate) fn restore(&mut self, floor: usize) {
        self.floor = floor;
    }
}

/// Why a run could not begin.
pub(crate) enum Limit {
    FirstRuns,
    #[allow(dead_code, reason = "only some platforms have it")]
    Bytes,
}

impl Limit {
    #[cold]
    pub(crate) fn panic(self, id: Id, place: Place) -> ! {
        let limit = match self {
            Self::FirstRuns => format!("the limit for first runs is {FIRST_RUN_LIMIT}"),
            Self::Bytes => "the stack is nearly full".to_owned(),
        };
        panic!(
            "computeds and effects are nested too deep at {place}: {limit}, and the next was {}. \
             Read each link of a long chain of computeds once, from its start, so that each finds \
             the one before it ready",
            origin(id)
        )
    }
}

/// Calls `run`, which runs `id`, where there is room for it.
#[inline]
pub(crate) fn nest<R>(id: Id, is_first: bool, run: impl FnOnce() -> R) -> Result<R, Limit> {
    let (_level, has_room, first_runs) = with(|rt| {
        let level = Level {
            floor: rt.services.stack.measure(),
            first_runs: *rt.first_runs(),
        };
        *rt.first_runs() += u32::from(is_first);
        (
            level,
            rt.services.stack.has_room(is_first),
            *rt.first_runs(),
        )
    });
    if first_runs > FIRST_RUN_LIMIT {
        Err(Limit::FirstRuns)
    } else if has_room {
        Ok(run())
    } else {
        platform::make_room(id, run)
    }
}

struct Level {
    floor: usize,
    first_runs: u32,
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        with(|rt| (rt.services.stack.floor, *rt.first_runs()) = (self.floor, self.first_runs));
    }
}
