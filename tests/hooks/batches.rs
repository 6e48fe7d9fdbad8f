//! Calls in one batch end where they would in turn, and what a hook derives is fresh between them.

use crate::form::positive;
use crate::form_checks::odd;
use crate::probe::*;
use composables::{hooks::*, prelude::*, testing};
use fastrand::Rng;

/// A hook under test: a way to make a random call, and a way to read all that it shows.
type Subject = (Box<dyn Fn(&mut Rng)>, Box<dyn Fn() -> String>);

fn subject<T: std::fmt::Debug>(
    call: impl Fn(u8, i32) + 'static,
    read: impl Fn() -> T + 'static,
) -> Subject {
    (
        Box::new(move |rng| call(rng.u8(..), rng.i32(0..6))),
        Box::new(move || format!("{:?}", read())),
    )
}

/// All that is seen of the same calls, made in groups with time between the groups.
fn trace(setup: fn(Log<i32>) -> Subject, seed: u64, in_batches: bool) -> Vec<String> {
    let app = testing::app();
    let seen = app.run(|| {
        let (mut rng, log, mut seen) = (Rng::with_seed(seed), Log::new(), Vec::new());
        let (call, read) = setup(log);
        // A read can hide a fault, by bringing the hook up to date. So not every call has one.
        for _ in 0..60 {
            let mut group = || {
                for _ in 0..rng.u8(1..5) {
                    call(&mut rng);
                    seen.extend((rng.u8(..3) == 0).then(&read));
                }
            };
            if in_batches {
                batch(group)
            } else {
                group()
            }
            pass(rng.u64(..130));
            // Tasks that are due at one instant may take their turns in either order.
            let mut calls = log.take_timed();
            calls.sort_unstable();
            seen.push(format!("{} after {calls:?}", read()));
        }
        seen
    });
    assert_eq!(app.inspect().warnings(), [""; 0]);
    seen
}

fn agrees(setup: fn(Log<i32>) -> Subject) {
    for seed in 0..20 {
        let (in_turn, in_batches) = (trace(setup, seed, false), trace(setup, seed, true));
        for (at, (in_turn, in_batch)) in in_turn.iter().zip(&in_batches).enumerate() {
            assert_eq!(in_batch, in_turn, "seed {seed}, observation {at}");
        }
    }
}

#[test]
fn toggle_and_counter() {
    agrees(|_| {
        let flag = use_toggle(false);
        let counter = use_counter_with(1, CounterOptions::new().min(0).max(3));
        let call = move |which, n: i32| match which % 6 {
            0 => flag.toggle(),
            1 => flag.set(n > 2),
            2 => counter.increment(),
            3 => counter.decrement(),
            4 => counter.set(n.into()),
            _ => counter.reset(),
        };
        subject(call, move || (flag.value.get(), counter.count.get()))
    });
}

#[test]
fn list() {
    agrees(|_| {
        let list = use_list(vec![1]);
        let call = move |which, n| match which % 8 {
            0 => list.remove(n as usize),
            1 => list.retain(|item| *item != n),
            2 => list.update(|items| items.reverse()),
            3 => list.clear(),
            _ => list.push(n),
        };
        subject(call, move || (list.items.get(), list.len.get()))
    });
}

#[test]
fn reducers_fed_by_a_bus() {
    agrees(|log| {
        let add = |total: &i32, n: i32| (total + n) % 4;
        let (plain, lazy) = (use_reducer(add, 0), use_lazy_reducer(add, || 1));
        let bus = use_event_bus::<i32>();
        let call = move |which, n| match which % 8 {
            0 => plain.reset(),
            1 => lazy.reset(),
            2 => _ = bus.on(move |&n| plain.dispatch(n)),
            3 => _ = bus.once(move |&n| log.push(n)),
            4 => bus.clear(),
            5 => lazy.dispatch(n),
            _ => bus.emit(n),
        };
        subject(call, move || (plain.state.get(), lazy.state.get()))
    });
}

#[test]
fn timeout() {
    agrees(|log| {
        let timeout = use_timeout(ms(70), move || log.push(0));
        let call = move |which, _| match which % 2 {
            0 => timeout.start(),
            _ => timeout.cancel(),
        };
        subject(call, move || timeout.pending.get())
    });
}

#[test]
fn interval() {
    agrees(|log| {
        let period = signal(ms(20));
        let interval = use_interval(period, move || log.push(0));
        let call = move |which, _| match which % 8 {
            0 => period.set(period.get() + ms(1)),
            1..4 => interval.pause(),
            _ => interval.resume(),
        };
        subject(call, move || interval.active.get())
    });
}

#[test]
fn debounced_and_throttled_functions() {
    agrees(|log| {
        let options = DebounceFnOptions::new().max_wait(ms(150));
        let debounced = use_debounce_fn_with(ms(70), move |n| log.push(n), options);
        let throttled = use_throttle_fn(ms(70), move |n: i32| log.push(-n));
        let call = move |which, n| match which % 12 {
            0 => debounced.cancel(),
            1 => debounced.flush(),
            2 => throttled.cancel(),
            3 => throttled.flush(),
            4..8 => debounced.call(n),
            _ => throttled.call(n),
        };
        subject(call, move || {
            [debounced.pending.get(), throttled.pending.get()]
        })
    });
}

#[test]
fn debounced_and_throttled_values() {
    agrees(|_| {
        let n = signal(0);
        let at_once = use_debounce_with(n, ms(70), DebounceOptions::new().max_wait(ms(0)));
        let all = [use_debounce(n, ms(70)), use_throttle(n, ms(70)), at_once];
        let read = move || all.map(ReadSignal::get);
        // Writes that nobody has read between are one change of a source, as they are for an effect.
        let call = move |_, by| {
            n.set(n.get() + by);
            read();
        };
        subject(call, read)
    });
}

#[test]
fn the_window() {
    agrees(|_| {
        let (window, theme) = (HostWindow::current(), use_dark_mode());
        let (pointer, layout) = (use_mouse_position(), use_breakpoints([('s', 0), ('l', 3)]));
        let call = move |which, n| match which % 6 {
            0 => window.set_size(n, n),
            1 => window.set_pointer(n, n),
            2 => window.set_dark(n > 2),
            3 => theme.toggle(),
            4 => theme.set(n > 2),
            _ => theme.follow_system(),
        };
        subject(call, move || {
            (theme.is_dark.get(), pointer.x.get(), layout.get())
        })
    });
}

#[test]
fn forms() {
    agrees(|log| {
        let fields = [positive(1), odd(log, None), odd(log, Some(ms(40)))];
        let rows = signal(fields.to_vec());
        let form = use_form(use_form(rows));
        let send = async move || {
            log.push(100 + fields[1].value.get());
            sleep(ms(50)).await;
            (fields[0].value.get() > 2)
                .then_some(())
                .ok_or("down".into())
        };
        let call = move |which: u8, n: i32| {
            let field = fields[usize::from(which / 16) % 3];
            match which % 16 {
                0 => field.touch(),
                1 => field.reset(),
                2 => field.load(n + 1),
                3 => field.set_error("no"),
                4 => field.clear_error(),
                5 => form.reset(),
                6 => form.mark_saved(),
                7 => _ = form.validate(),
                8 => rows.update(|rows| *rows = fields[..(n as usize).min(3)].to_vec()),
                9..12 => form.submit(send),
                _ => field.value.set(n),
            }
        };
        let read = move || {
            let flags = |it: Field<i32>| [it.valid, it.checking, it.dirty, it.touched];
            let of_form = [form.valid, form.checking, form.dirty, form.submitting];
            (
                fields.map(|it| {
                    (
                        it.value.get(),
                        it.error.get(),
                        flags(it).map(ReadSignal::get),
                    )
                }),
                of_form.map(ReadSignal::get),
                form.error.get(),
            )
        };
        subject(call, read)
    });
}
