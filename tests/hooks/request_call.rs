//! `call`, which gives one run's own result.

use crate::probe::*;
use crate::request::{Script, fields, play};
use composables::{hooks::*, prelude::*};
use futures_util::FutureExt;

type Answer = Result<u8, char>;
type Options = RequestOptions<Script, u8, char>;

const DROPPED: Option<Result<Answer, Cancelled>> = Some(Err(Cancelled));

fn after<T>(wait: u64, task: Task<T>) -> Option<Result<T, Cancelled>> {
    pass(wait);
    task.now_or_never()
}

fn gave(answer: Answer) -> Option<Result<Answer, Cancelled>> {
    Some(Ok(answer))
}

fn three_calls(options: Options) -> [Option<Result<Answer, Cancelled>>; 3] {
    let request = use_request_with(play, options);
    let tasks = [Ok(1), Err('x'), Ok(3)].map(|answer| {
        let task = request.call((10, answer));
        pass(1);
        task
    });
    tasks.map(|task| after(1000, task))
}

#[composables::test]
fn each_call_has_its_own_result_or_is_cancelled(app: &App) {
    let overlap = |overlap| Options::new().overlap(overlap);
    let (first, second, third) = (gave(Ok(1)), gave(Err('x')), gave(Ok(3)));
    for (options, expected) in [
        (overlap(Overlap::Latest), [DROPPED, DROPPED, third]),
        (overlap(Overlap::Queue), [first, second, third]),
        (overlap(Overlap::Ignore), [first, DROPPED, DROPPED]),
        (Options::new().debounce(ms(5)), [DROPPED, DROPPED, third]),
        (Options::new().throttle(ms(50)), [first, DROPPED, third]),
        (Options::new().ready(false), [DROPPED, DROPPED, None]),
    ] {
        assert_eq!(three_calls(options), expected);
    }
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn the_fields_are_set_by_the_time_it_answers() {
    let request = use_request(play);
    let task = spawn(async move { (request.call((5, Ok(1))).await, fields(request)) });
    let expected = (Ok(Ok(1)), (Some(1), None, false));
    assert_eq!(after(5, task), Some(Ok(expected)));
}

#[composables::test]
fn a_result_that_is_kept_out_of_the_fields_still_reaches_its_caller() {
    let request = use_request_with(play, Options::new().throttle(ms(50)));
    let failed = request.call((10, Err('x')));
    let outdated = request.call((10, Ok(2)));
    request.mutate(|data| *data = Some(9));
    assert_eq!(after(10, failed), gave(Err('x')));
    assert_eq!(request.error.get(), None);
    assert_eq!(after(100, outdated), gave(Ok(2)));
    assert_eq!(request.data.get(), Some(9));
}

#[composables::test]
fn it_answers_after_the_last_retry_and_not_with_a_later_poll() {
    let tries = signal(0);
    let fetcher = async move |()| {
        tries.update(|n| *n += 1);
        Some(tries.get()).filter(|n| *n >= 3).ok_or('x')
    };
    let options = RequestOptions::new().retry(5).backoff(ms(10)).poll(ms(10));
    let request = use_request_with(fetcher, options);
    let task = request.call(());
    pass(29);
    assert!(!task.is_finished());
    assert_eq!(after(21, task), gave(Ok(3)));
    assert_eq!(request.data.get(), Some(5));

    let slow = use_request_with(play, Options::new().timeout((ms(5), 't')));
    assert_eq!(after(5, slow.call((10, Ok(1)))), gave(Err('t')));
}

#[composables::test]
fn a_held_call_keeps_its_caller_through_refresh_flush_and_ready() {
    let ready = signal(false);
    let request = use_request_with(play, Options::new().debounce(ms(500)).ready(ready));
    let task = request.call((10, Ok(1)));
    request.refresh();
    request.flush();
    pass(100);
    ready.set(true);
    assert_eq!(after(10, task), gave(Ok(1)));
}

#[composables::test]
fn cancel_reset_and_unmount_end_the_calls_at_every_stage() {
    type Page = Mounted<Request<Script, u8, char>>;
    let ends: [fn(Page); 3] = [|it| it.cancel(), |it| it.reset(), |it| it.unmount()];
    for end in ends {
        let options = Options::new().overlap(Overlap::Queue).debounce(ms(5));
        let page = mount(|| use_request_with(play, options));
        // A paused reader keeps a disposed scope's signals.
        effect(move || _ = page.loading.try_get()).pause();
        let tasks = [6, 6, 0].map(|wait| (page.call((100, Ok(1))), pass(wait)).0);
        end(page);
        assert_eq!(tasks.map(|task| after(0, task)), [DROPPED; 3]);
    }
}

#[test]
fn a_call_needs_no_scope_and_after_the_end_is_cancelled() {
    let app = App::new();
    let page = app.mount(|| use_request(play));
    assert_eq!(app.block_on(page.call((0, Ok(1)))), Ok(Ok(1)));
    page.unmount();
    assert_eq!(page.call((0, Ok(1))).now_or_never(), DROPPED);

    let task = app.mount(|| use_request(play)).call((0, Ok(1)));
    drop(app);
    assert_eq!(task.now_or_never(), DROPPED);
}

#[composables::test]
fn a_call_from_a_cleanup_is_cancelled_with_a_warning_at_its_line(app: &App) {
    let task = stored(None);
    mount(|| {
        let request = use_request(play);
        on_cleanup(move || task.set(Some(request.call((0, Ok(1))))));
    })
    .unmount();
    assert_eq!(after(0, task.with_mut(Option::take).unwrap()), DROPPED);
    let is_warned = app.inspect().warnings().concat().contains(file!());
    assert_eq!(is_warned, cfg!(debug_assertions));
}

#[composables::test]
fn a_success_that_unmounts_the_request_still_reaches_its_caller() {
    let dialog = Scope::new();
    let options = Options::new().on_success(move |_| dialog.dispose());
    let save = dialog.run(|| use_request_with(play, options));
    assert_eq!(after(10, save.call((10, Ok(1)))), gave(Ok(1)));
}

#[composables::test]
fn a_call_outlasts_the_effect_that_made_it_and_its_own_task_handle() {
    let (request, again, task) = (use_request(play), signal(false), stored(None));
    effect(move || {
        if !again.get() {
            task.set(Some(request.call((10, Ok(1)))));
        }
    });
    again.set(true);
    assert_eq!(after(10, task.with_mut(Option::take).unwrap()), gave(Ok(1)));

    drop(request.call((10, Ok(2))));
    pass(10);
    assert_eq!(request.data.get(), Some(2));
}

#[composables::test]
fn cancelling_the_task_drops_that_run_alone_and_no_poll_repeats_it() {
    let sent = Log::new();
    let fetcher = async move |n| (sent.push(n), play((10, Ok(n))).await).1;
    let options = RequestOptions::new().overlap(Overlap::Queue).poll(ms(100));
    let request = use_request_with(fetcher, options);
    let [first, second, third] = [1, 2, 3].map(|n| request.call(n));
    pass(1);
    third.cancel();
    first.cancel();
    assert_eq!(after(115, second), gave(Ok(2)));
    assert_eq!(sent.take_timed(), [(0, 1), (1, 2), (111, 2)]);
}

#[composables::test]
fn a_panic_in_the_fetcher_cancels_its_call_and_not_the_next() {
    let fetcher = async |n: u8| Ok(n.checked_sub(1).expect("zero"));
    let request = use_request_with(fetcher, RequestOptions::new().overlap(Overlap::Queue));
    let [first, second] = [0, 2].map(|n| request.call(n));
    assert!(panic_of(|| pass(0)).contains("zero"));
    assert_eq!([after(0, first), after(0, second)], [DROPPED, gave(Ok(1))]);
}

#[composables::test]
fn a_request_asks_nothing_new_of_its_types() {
    struct Plain;
    struct Holder<P, T: 'static, E>(Request<P, T, E>);

    let request = Holder(use_request(async |()| Err::<Plain, _>(Plain))).0;
    request.run(());
    pass(0);
    assert!(request.error.with(Option::is_some));
}

#[test]
fn under_any_mix_every_call_ends_with_its_own_result_or_none() {
    for seed in 0..300 {
        let (mut rng, app) = (fastrand::Rng::with_seed(seed), composables::testing::app());
        app.run(|| {
            let (ready, answered) = (signal(true), stored(Vec::new()));
            let mut maybe = || rng.bool().then(|| ms(rng.u64(0..20)));
            let options = (RequestOptions::new().ready(ready))
                .debounce(maybe())
                .throttle(maybe())
                .overlap([Overlap::Latest, Overlap::Queue, Overlap::Ignore][rng.usize(0..3)]);
            let fetcher = async move |n: u8| {
                sleep(ms(u64::from(n % 16))).await;
                answered.update(|it| it.push(n));
                if n.is_multiple_of(3) { Err(n) } else { Ok(n) }
            };
            let request = use_request_with(fetcher, options);
            let (before, mut tasks) = (app.inspect().counts().tasks, Vec::new());
            for n in 0..60 {
                match rng.u8(0..12) {
                    0 => request.cancel(),
                    1 => request.flush(),
                    2 => request.mutate(|data| *data = None),
                    3 => ready.set(!ready.get()),
                    4..8 => pass(rng.u64(0..15)),
                    _ => tasks.push((n, request.call(n))),
                }
            }
            ready.set(true);
            pass(10_000);
            for (n, task) in tasks {
                let answer = if n.is_multiple_of(3) { Err(n) } else { Ok(n) };
                let expected = answered.with(|it| it.contains(&n)).then_some(answer);
                assert_eq!(
                    task.now_or_never(),
                    Some(expected.ok_or(Cancelled)),
                    "seed {seed}"
                );
            }
            assert_eq!(app.inspect().counts().tasks, before, "seed {seed}");
        });
    }
}
