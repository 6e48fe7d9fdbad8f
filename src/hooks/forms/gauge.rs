//! What a form wants to know of a field, or of any number of fields.

use crate::prelude::*;

/// From best to worst. A form stands as its worst field does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Valid,
    /// Nothing is known to be wrong, but a verdict is still to come.
    Undecided,
    Invalid,
}

/// Three signals and not one, so that a reader of `dirty` runs no rule.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    pub(super) standing: ReadSignal<Standing>,
    pub(super) checking: ReadSignal<bool>,
    pub(super) dirty: ReadSignal<bool>,
}

impl Gauge {
    /// Sums up `parts`, which `refresh` brings up to date. A part whose scope has ended counts for
    /// nothing, since a row may end before its list says so.
    pub(super) fn over(parts: Signal<Vec<Self>>, refresh: impl Fn() + Copy + 'static) -> Self {
        let any = |flag: fn(&Self) -> ReadSignal<bool>| {
            computed(move || {
                refresh();
                parts.with(|parts| parts.iter().any(|it| flag(it).try_get() == Some(true)))
            })
        };
        Self {
            standing: computed(move || {
                refresh();
                parts.with(|parts| worst(parts))
            }),
            checking: any(|it| it.checking),
            dirty: any(|it| it.dirty),
        }
    }
}

fn worst(parts: &[Gauge]) -> Standing {
    let mut worst = Standing::Valid;
    for standing in parts.iter().filter_map(|it| it.standing.try_get()) {
        worst = worst.max(standing);
        // The rest cannot change the answer, so their rules need not run.
        if worst == Standing::Invalid {
            break;
        }
    }
    worst
}
