use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// How many milliseconds the answer takes, and what it is.
pub type Script = (u64, Result<u8, char>);

pub async fn play((delay, answer): Script) -> Result<u8, char> {
    sleep(ms(delay)).await;
    answer
}

pub fn fields<P>(request: Request<P, u8, char>) -> (Option<u8>, Option<char>, bool) {
    (
        request.data.get(),
        request.error.get(),
        request.loading.get(),
    )
}

#[composables::test]
fn the_three_fields_change_together_and_a_new_run_keeps_only_the_data() {
    let request = use_request(play);
    let seen = Log::of(move || fields(request));
    for answer in [Ok(1), Err('x'), Ok(2)] {
        request.run((10, answer));
        pass(10);
    }
    let expected = [
        (None, None, false),
        (None, None, true),
        (Some(1), None, false),
        (Some(1), None, true),
        (Some(1), Some('x'), false),
        (Some(1), None, true),
        (Some(2), None, false),
    ];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn an_old_response_touches_no_field_whenever_it_comes() {
    for old in [(20, Ok(1)), (20, Err('x')), (500, Ok(1)), (500, Err('x'))] {
        let request = use_request(play);
        request.run(old);
        pass(10);
        let seen = Log::of(move || fields(request));
        request.run((100, Ok(2)));
        pass(1000);
        let expected = [(0, (None, None, true)), (100, (Some(2), None, false))];
        assert_eq!(seen.take_timed(), expected);
    }
}

#[composables::test]
fn cancel_drops_the_run_and_keeps_the_data() {
    let request = use_request(play);
    request.run((0, Ok(1)));
    pass(0);
    request.run((10, Ok(2)));
    pass(5);
    request.cancel();
    assert_eq!(fields(request), (Some(1), None, false));
    pass(100);
    assert_eq!(fields(request), (Some(1), None, false));
}

#[composables::test]
fn refresh_repeats_the_last_parameters_until_reset_forgets_them() {
    let request = use_request(play);
    request.refresh();
    assert!(!request.loading.get());
    request.run((10, Ok(1)));
    pass(10);
    request.mutate(|data| *data = Some(9));
    request.refresh();
    assert_eq!(fields(request), (Some(9), None, true));
    pass(10);
    assert_eq!(fields(request), (Some(1), None, false));
    request.reset();
    request.refresh();
    assert_eq!(fields(request), (None, None, false));
}

#[composables::test]
fn each_run_is_a_scope_and_leaves_nothing_behind(app: &App) {
    let log = Log::new();
    let request = use_request(async move |name: char| {
        on_cleanup(move || log.push(name));
        use_timeout(ms(50), || unreachable!());
        play((10, Ok(0))).await
    });
    let idle = app.inspect().counts();
    request.run('a');
    pass(5);
    request.run('b');
    pass(100);
    assert_eq!(log.take_timed(), [(5, 'a'), (15, 'b')]);
    assert_eq!(app.inspect().counts(), idle);
}

#[composables::test]
fn a_run_outlives_the_effect_that_asked_for_it() {
    let request = use_request(play);
    effect(move || request.run((10, Ok(1)))).stop();
    pass(10);
    assert_eq!(request.data.get(), Some(1));
}

#[composables::test]
fn a_run_that_replaces_itself_does_not_land() {
    let this = stored(None::<Request<u8, u8, char>>);
    let request = use_request(async move |n| {
        if n == 1 {
            this.get().unwrap().run(2);
        }
        Ok(n)
    });
    this.set(Some(request));
    let seen = Log::of(move || request.data.get());
    request.run(1);
    pass(0);
    assert_eq!(seen.take(), [None, Some(2)]);
}

#[composables::test]
fn a_panic_in_the_fetcher_reaches_the_host_and_ends_the_run() {
    let request = use_request(async |n: u8| Ok(n.checked_sub(1).expect("zero")));
    request.run(0);
    assert_eq!(panic_of(|| pass(0)), "zero");
    assert_eq!(fields(request), (None, None, false));
    request.run(5);
    pass(0);
    assert_eq!(request.data.get(), Some(4));
}

#[composables::test]
fn settled_waits_for_the_latest_run_a_cancel_or_an_unmount() {
    let (request, log) = (mount(|| use_request(play)), Log::new());
    let wait = || {
        spawn(async move {
            request.settled().await;
            log.push(());
        });
        pass(10);
    };
    wait();
    request.run((20, Ok(1)));
    wait();
    request.run((20, Ok(2)));
    wait();
    pass(10);
    request.run((99, Ok(3)));
    wait();
    request.cancel();
    pass(0);
    request.run((99, Ok(4)));
    wait();
    request.unmount();
    wait();
    assert_eq!(log.take_times(), [0, 40, 40, 50, 60, 60]);
}

#[composables::test]
async fn neither_the_data_nor_the_error_needs_a_trait() {
    struct Data(u8);
    struct Error;
    let request = use_request(async |n: u8| if n > 0 { Ok(Data(n)) } else { Err(Error) });
    for n in [3, 0] {
        request.run(n);
        request.settled().await;
    }
    assert!(request.data.with(|data| matches!(data, Some(Data(3)))));
    assert!(request.error.with(Option::is_some));
}

#[composables::test]
fn every_usual_form_of_async_callback_is_taken() {
    struct Client(u8);
    impl Client {
        async fn get(&self, n: u8) -> Result<u8, char> {
            Ok(self.0 + n)
        }
    }
    async fn get(n: u8) -> Result<u8, char> {
        Ok(n + 1)
    }
    let (client, shared) = (Client(1), std::rc::Rc::new(Client(1)));
    let requests = [
        use_request(get),
        use_request(async |n| get(n).await),
        use_request(async move |n| client.get(n).await),
        use_request(|n| async move { get(n).await }),
        use_request(move |n| {
            let client = shared.clone();
            async move { client.get(n).await }
        }),
    ];
    requests.iter().for_each(|request| request.run(1));
    pass(0);
    assert_eq!(requests.map(|request| request.data.get()), [Some(2); 5]);
}
