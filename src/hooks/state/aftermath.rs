//! Waiting until the effects that a write has woken are done.

use crate::prelude::*;

/// How often effects that have had a turn may wake each other again, and still be waited for.
const ROUNDS: u8 = 4;

/// Gives a function for an effect to call. `f` then runs late in the same flush, after the other
/// effects, and a further call puts it off again.
///
/// An effect that is woken after its turn goes behind all that wait. So two effects that wake each
/// other let everyone else go first, whatever their ages.
pub(super) fn after_effects(f: impl Fn() + 'static) -> impl Fn() + Copy {
    let (rounds_left, serve, answer) = (stored(0), signal(()), signal(()));
    effect(move || {
        serve.get();
        answer.update(|()| ());
    });
    effect(move || {
        answer.get();
        let left: u8 = rounds_left.get();
        rounds_left.set(left.saturating_sub(1));
        match left {
            0 => {}
            1 => untrack(&f),
            _ => serve.update(|()| ()),
        }
    });
    move || {
        rounds_left.set(ROUNDS);
        serve.update(|()| ());
    }
}
