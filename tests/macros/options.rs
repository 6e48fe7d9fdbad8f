use composables::prelude::*;
use std::time::Duration;

/// Counts in steps.
#[composable]
pub fn use_counter(
    initial: i32,
    #[default(1)] step: i32,
    #[default(initial + step)] max: i32,
) -> Counter {
    let count = signal(initial);
    expose! { count: i32, fn increment() = move || count.set(max.min(count.get() + step)) }
}

#[composables::test]
fn defaults_apply_and_may_use_earlier_parameters() {
    let after_two_steps = |counter: Counter| {
        counter.increment();
        counter.increment();
        counter.count.get()
    };
    let options = CounterOptions::new;
    assert_eq!(after_two_steps(use_counter(10)), 11);
    assert_eq!(
        after_two_steps(use_counter_with(10, CounterOptions::default())),
        11
    );
    assert_eq!(after_two_steps(use_counter_with(10, options().step(3))), 13);
    assert_eq!(
        after_two_steps(use_counter_with(10, options().max(99).step(3))),
        16
    );
}

#[test]
fn options_show_what_is_set() {
    let text = format!("{:?}", CounterOptions::new().step(3));
    assert_eq!(text, "CounterOptions { step: Some(3), max: None, .. }");
}

#[composables::test]
fn an_optional_option_takes_a_bare_value_or_an_option() {
    #[composable]
    fn use_limits(
        #[default(Some(1))] size: Option<usize>,
        #[default] wait: Option<Duration>,
    ) -> (Option<usize>, Option<Duration>) {
        (size, wait)
    }
    let options = LimitsOptions::new;
    assert_eq!(use_limits(), (Some(1), None));
    assert_eq!(use_limits_with(options().size(5)).0, Some(5));
    assert_eq!(use_limits_with(options().size(Some(6))).0, Some(6));
    let limits = use_limits_with(options().size(None).wait(Duration::ZERO));
    assert_eq!(limits, (None, Some(Duration::ZERO)));
}

#[composable]
fn use_gate(#[default(true)] open: impl Into<ReadSignal<bool>>) -> ReadSignal<bool> {
    open.into()
}

#[test]
fn a_live_option_is_converted_in_the_composables_scope() {
    let closed = GateOptions::new().open(false);
    let app = App::new();
    let gate = app.mount(|| use_gate_with(closed));
    let open = *gate;
    assert!(!open.get());
    gate.unmount();
    assert_eq!(open.try_get(), None);
}

#[composables::test]
fn a_live_option_follows_a_signal() {
    let open = signal(true);
    let gate = use_gate_with(GateOptions::new().open(open));
    open.set(false);
    assert_eq!((gate.get(), use_gate().get()), (false, true));
}

#[composables::test]
fn options_may_borrow() {
    #[composable]
    fn use_greeting(
        #[default("Hello")] word: &str,
        #[default("world")] name: impl Into<String>,
        #[default(&[])] marks: &[char],
    ) -> String {
        let name = name.into();
        format!("{word}, {name}{}", String::from_iter(marks))
    }
    let (word, name) = ("Hi".to_owned(), "you".to_owned());
    let options = GreetingOptions::new().word(&word).name(name.as_str());
    assert_eq!(use_greeting(), "Hello, world");
    assert_eq!(use_greeting_with(options.marks(&['!'])), "Hi, you!");
}

#[composable]
fn use_request<P: 'static, T: 'static, E: 'static>(
    fetch: impl AsyncFn(P) -> Result<T, E> + 'static,
    #[default(None)] timeout: Option<(Duration, E)>,
    #[default(|_| {})] on_success: impl Fn(&T) + 'static,
    #[default(None)] on_error: Option<impl Fn(&E) + 'static>,
) -> Request<P, T, E> {
    let data = signal(None);
    let shared = std::rc::Rc::new((fetch, on_success, on_error));
    let run = move |params| {
        let shared = shared.clone();
        spawn(async move {
            let (fetch, on_success, on_error) = &*shared;
            let result = fetch(params).await;
            match (&result, on_error) {
                (Ok(value), _) => on_success(value),
                (Err(error), Some(on_error)) => on_error(error),
                (Err(_), None) => {}
            }
            data.update(|data| *data = Some(result));
        })
    };
    expose! {
        data: Option<Result<T, E>>,
        let has_timeout: bool = timeout.is_some(),
        fn run(params: P) -> Task<()>,
    }
}

#[composables::test]
async fn generic_options_take_bare_closures() {
    let log = signal(Vec::new());
    let options: RequestOptions<&str, u8, String> = RequestOptions::new();
    let options = options
        .timeout((Duration::ZERO, "late".to_owned()))
        .on_success(move |n| log.update(|log| log.push(n.to_string())))
        .on_error(move |error| log.update(|log| log.push(error.clone())));
    let parse = async |text: &str| text.parse().map_err(|_| format!("not {text}"));
    let request = use_request_with(parse, options);
    request.run("7").await.unwrap();
    request.run("x").await.unwrap();
    assert_eq!(log.get(), ["7", "not x"]);
    assert!(request.has_timeout);

    let plain = use_request(parse);
    plain.run("8").await.unwrap();
    assert_eq!(plain.data.get(), Some(Ok(8)));
}

#[composables::test]
fn callbacks_may_change_or_consume_what_they_capture() {
    #[composable]
    fn use_callbacks(
        #[default(|| 0)] mut next: impl FnMut() -> u8 + 'static,
        #[default(String::new)] finish: impl FnOnce() -> String + 'static,
    ) -> String {
        format!("{}{}{}", next(), next(), finish())
    }
    let (mut n, end) = (0, "!".to_owned());
    let options = CallbacksOptions::new().finish(move || end).next(move || {
        n += 1;
        n
    });
    assert_eq!(use_callbacks(), "00");
    assert_eq!(use_callbacks_with(options), "12!");
}

#[composables::test]
async fn an_option_may_be_an_async_callback() {
    #[composable]
    fn use_check<T: 'static>(
        value: T,
        #[default(async |_, _| true)] accept: impl AsyncFn(&T, u8) -> bool + 'static,
    ) -> Task<(T, bool)> {
        spawn(async move {
            let is_accepted = accept(&value, 3).await;
            (value, is_accepted)
        })
    }
    let banned = "root".to_owned();
    let options = CheckOptions::new().accept(async move |name: &String, _| *name != banned);
    assert!(!use_check_with("root".to_owned(), options).await.unwrap().1);
    assert!(use_check(1).await.unwrap().1);
}

#[composables::test]
fn required_parameters_keep_their_patterns_and_attributes() {
    #[composable]
    fn use_sum<T: Default, const N: usize>(
        (a, b): (usize, usize),
        mut c: usize,
        _unused: u8,
        #[cfg(any())] gone: Missing,
        #[cfg(any())]
        #[default(missing())]
        also_gone: Missing,
        /// Added last.
        #[default(1)]
        r#in: usize,
    ) -> usize {
        c += size_of_val(&T::default());
        a + b + c + N + r#in
    }
    assert_eq!(use_sum::<u16, 10>((1, 2), 3, 0), 19);
    assert_eq!(
        use_sum_with::<u8, 0>((0, 0), 0, 0, SumOptions::new().r#in(5)),
        6
    );
}
