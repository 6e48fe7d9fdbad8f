//! A mistake is reported with the user's line, and correct use with nothing.

use crate::form::positive;
use crate::form_checks::odd;
use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// Makes `$call` while `$signal` is lent, and expects a panic that names the line of the call.
macro_rules! assert_names_its_line {
    ($signal:expr, $call:expr) => {{
        let call = || $call;
        let message = panic_of(|| lend($signal.into(), call));
        let place = format!("{}:{}:", file!(), line!());
        assert!(message.contains("inside its own"), "{message}");
        assert!(message.contains(&place), "no {place} in: {message}");
    }};
}

fn lend<T: 'static>(signal: ReadSignal<T>, f: impl FnOnce()) {
    signal.with(|_| f());
}

#[composables::test]
fn a_borrow_panic_names_the_line_that_called_the_hook() {
    let list = use_list(vec![1]);
    assert_names_its_line!(list.items, list.retain(|_| false));
    assert_names_its_line!(list.items, list.update(Vec::clear));

    let total = use_reducer(|total, n: i32| total + n, 0);
    assert_names_its_line!(total.state, total.dispatch(1));

    let n = signal(0);
    let history = use_history(n);
    (1..=3).for_each(|value| n.set(value));
    history.undo();
    assert_names_its_line!(n.readonly(), history.undo());
    assert_names_its_line!(n.readonly(), history.redo());

    let field = positive(1);
    let form = use_form(field);
    assert_names_its_line!(field.value, field.load(2));
    assert_names_its_line!(field.touched, form.submit(async || Ok(())));
}

#[composables::test]
fn an_undo_that_cannot_write_loses_no_step() {
    let n = signal(0);
    let history = use_history(n);
    n.set(1);
    assert!(panic_of(|| n.with(|_| history.undo())).contains("inside its own"));
    assert!(!history.can_redo.get());
    history.undo();
    assert_eq!((n.get(), history.can_undo.get()), (0, false));
}

#[composables::test]
fn hooks_called_from_an_effect_give_no_warning(app: &App) {
    let no_rows = use_form(signal(Vec::<Form>::new()));
    let (field, round) = (odd(Log::new(), Some(ms(5))), signal(0));
    let (form, history) = (use_form(field), use_history(signal(0)));
    effect(move || {
        field.value.set(round.get());
        assert!(no_rows.validate());
        form.validate();
        history.undo();
        form.submit(async move || {
            round.set(4);
            sleep(ms(5)).await;
            Ok(())
        });
    });
    round.set(3);
    pass(1000);
    assert_eq!(round.get(), 4);
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn hooks_called_from_a_cleanup_give_no_warning(app: &App) {
    let log = Log::new();
    let page = mount(|| {
        let timeout = use_timeout(ms(10), || unreachable!());
        let interval = use_interval(ms(10), || unreachable!());
        let save = use_debounce_fn(ms(10), move |n| log.push(n));
        let show = use_throttle_fn(ms(10), move |n| log.push(n));
        let field = odd(log, Some(ms(10)));
        let form = use_form(field);
        field.value.set(3);
        on_cleanup(move || {
            timeout.start();
            interval.pause();
            interval.resume();
            save.call(1);
            save.flush();
            (2..=3).for_each(|n| show.call(n));
            field.set_error("no");
            field.value.set(5);
            form.submit(async || unreachable!());
        });
    });
    page.unmount();
    pass(1000);
    assert_eq!(log.take(), [1, 2]);
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn a_form_in_long_use_keeps_nothing(app: &App) {
    let field = odd(Log::new(), Some(ms(5)));
    let form = use_form(field);
    let round = |n| {
        field.set_error("no");
        field.value.set(2 * n + 1);
        form.submit(async || Ok(()));
        pass(200);
        app.inspect().counts()
    };
    let first = round(1);
    assert!((2..20).all(|n| round(n) == first));
}
