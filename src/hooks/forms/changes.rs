//! Counting the changes of a field's value, so that a verdict on one value never shows for another.

use crate::prelude::*;

/// Gives a function to call in the scope of the field. Nothing is counted until its first call, so
/// a field with a plain rule alone has no effect.
pub(super) fn count_changes<T: Clone + PartialEq + 'static>(
    value: Signal<T>,
) -> impl Fn() -> ReadSignal<u64> + Copy {
    let counter = stored(None);
    move || {
        counter.get().unwrap_or_else(|| {
            let count = signal(0);
            // Feeding the value itself counts each write before the next, even within a batch.
            watch(value, move |_, _| count.update(|count| *count += 1))
                .feeds(count)
                .feeds(value);
            counter.set(Some(count.readonly()));
            count.readonly()
        })
    }
}
