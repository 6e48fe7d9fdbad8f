//! What holds for every mix of options, over seeded runs of random events.

use crate::probe::*;
use composables::{hooks::*, prelude::*, testing};
use fastrand::Rng;
use std::rc::Rc;
use std::sync::LazyLock;

const SEEDS: u64 = 600;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    /// A run, or a change of the source, with a number higher than any before.
    Ask,
    Ready(bool),
    Refresh,
    Flush,
    Cancel,
    Reset,
    Mutate,
    /// The network goes and comes back.
    Reconnect,
}

#[derive(Clone, Debug)]
struct Case {
    seed: u64,
    is_resource: bool,
    overlap: Overlap,
    debounce: Option<u64>,
    throttle: Option<u64>,
    poll: Option<u64>,
    retry: u32,
    timeout: Option<u64>,
    starts_ready: bool,
    /// Of three attempts, how many fail.
    failures: u8,
    refreshes_on_error: bool,
    /// Events that come together, and the milliseconds that then pass.
    script: Vec<(Vec<Event>, u64)>,
}

impl Case {
    fn new(seed: u64) -> Self {
        use Event::*;
        let mut random = Rng::with_seed(seed);
        let mut maybe = |times: [u64; 3]| random.choice(times).filter(|_| random.u8(..5) < 2);
        let [debounce, throttle, poll, timeout] =
            [[0, 10, 40], [0, 25, 90], [15, 50, 120], [5, 20, 45]].map(&mut maybe);
        let events = [Ask, Ask, Ask, Ask, Ready(true), Ready(true), Ready(false)];
        let events = [&events[..], &events, &[Refresh, Refresh, Mutate, Mutate]].concat();
        let events = [events, vec![Flush, Cancel, Reset]].concat();
        let script = (0..random.u8(1..12)).map(|_| {
            let together = (0..random.u8(1..4)).map(|_| *random.choice(&events).unwrap());
            (
                together.collect(),
                random.choice([0, 3, 10, 30, 100]).unwrap(),
            )
        });
        Self {
            script: script.collect(),
            seed,
            is_resource: random.bool(),
            overlap: (random.choice([Overlap::Latest, Overlap::Queue, Overlap::Ignore])).unwrap(),
            debounce,
            throttle,
            poll,
            retry: random.u32(..3),
            timeout,
            starts_ready: random.u8(..4) > 0,
            failures: 1,
            refreshes_on_error: false,
        }
    }

    /// One ask, and then `events` at random for two seconds, with never a pause as long as a load.
    fn without_pause(seed: u64, events: &[Event]) -> Self {
        let mut random = Rng::with_seed(seed);
        let rest = (0..400).map(|_| (vec![*random.choice(events).unwrap()], random.u64(1..10)));
        Self {
            script: [(vec![Event::Ask], 0)].into_iter().chain(rest).collect(),
            starts_ready: true,
            timeout: None,
            failures: 0,
            ..Self::new(seed)
        }
    }

    /// Whether a newer ask makes an older one pointless.
    fn is_a_read(&self) -> bool {
        self.is_resource || self.overlap == Overlap::Latest
    }
}

/// The number that was asked for, and the place in the history at which it was sent.
type Answer = (u32, usize);
type Fields = (Option<Answer>, Option<u32>, bool);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fact {
    /// With the newest number, and whether it was then ready.
    Did(Event, u32, bool),
    Sent(u32, bool),
    Ended,
    Landed(Answer),
    Saw(Fields),
}

type History = Vec<(u64, Fact)>;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    InTurn,
    Batched,
    /// With no read inside the batch, but where the runtime would fold two writes into one.
    BatchedBlind,
}

/// The same calls, for a request and for a resource.
macro_rules! controls {
    ($hook:ident, $ask:expr) => {{
        let act: Rc<dyn Fn(Event)> = Rc::new(move |event| match event {
            Event::Ask => $ask,
            Event::Ready(_) => {}
            Event::Reconnect => {
                HostWindow::current().set_online(false);
                HostWindow::current().set_online(true);
            }
            Event::Refresh => $hook.refresh(),
            Event::Flush => $hook.flush(),
            Event::Cancel => $hook.cancel(),
            Event::Reset => $hook.reset(),
            Event::Mutate => $hook.mutate(|data| data.get_or_insert_default().1 = usize::MAX),
        });
        (act, ($hook.data, $hook.error, $hook.loading))
    }};
}

macro_rules! options {
    ($builder:ident, $case:ident, $ready:ident, $number:ident) => {
        $builder::new()
            .overlap($case.overlap)
            .debounce($case.debounce.map(ms))
            .throttle($case.throttle.map(ms))
            .poll($case.poll.map(ms))
            .retry($case.retry)
            .backoff(ms(20))
            .timeout($case.timeout.map_or_else(TimeLimit::none, |limit| {
                TimeLimit::new(ms(limit), move || $number.get())
            }))
            .ready($ready)
    };
}

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Plays the script, and then leaves the hook ready until all that was asked for has had its time.
fn play(case: &Case, style: Style) -> History {
    let app = testing::app();
    app.run(|| {
        let (history, start) = (stored(History::new()), now());
        let note = move |fact| {
            let at = (now() - start).as_millis() as u64;
            history.update(|history| history.push((at, fact)));
        };
        let (number, ready, in_flight) = (signal(1), signal(case.starts_ready), stored(0));
        let failures = case.failures;
        let server = stored(Rng::with_seed(case.seed));
        let fetcher = async move |asked: u32| {
            let place = history.with(Vec::len);
            in_flight.set(asked);
            note(Fact::Sent(asked, ready.get()));
            let _end = OnDrop(move || note(Fact::Ended));
            let (delay, is_up) = server.with_mut(|it| (it.u64(..50), it.u8(..3) >= failures));
            sleep(ms(delay)).await;
            if is_up {
                Ok((asked, place))
            } else {
                Err(asked)
            }
        };
        let hook = mount(|| {
            if case.is_resource {
                note(Fact::Did(Event::Ask, 1, case.starts_ready));
                note(Fact::Did(Event::Flush, 1, case.starts_ready));
                let options = options!(ResourceOptions, case, ready, in_flight);
                let resource = use_resource_with(number, fetcher, options);
                controls!(resource, ())
            } else {
                let options = options!(RequestOptions, case, ready, in_flight);
                let request = use_request_with(fetcher, options);
                controls!(request, request.run(number.get()))
            }
        });
        let (act, (data, error, loading)) = (&hook.0, hook.1);
        if case.refreshes_on_error {
            let act = act.clone();
            whenever(move || error.get().is_some(), move || act(Event::Refresh));
        }
        watch(data, move |data, _| {
            let landed = data.filter(|answer| answer.1 != usize::MAX);
            landed.into_iter().for_each(|it| note(Fact::Landed(it)));
        });
        let fields = || (data.get(), error.get(), loading.get());
        let apply = |events: &[Event]| {
            for (at, &event) in events.iter().enumerate() {
                match event {
                    Event::Ask => number.update(|n| *n += 1),
                    Event::Ready(is) => ready.set(is),
                    _ => {}
                }
                act(event);
                note(Fact::Did(event, number.peek(), ready.peek()));
                let folds =
                    |it: &Event| matches!(it, Event::Ask | Event::Ready(_) | Event::Refresh);
                if style != Style::BatchedBlind {
                    note(Fact::Saw(fields()));
                } else if folds(&event) && events.get(at + 1).is_some_and(folds) {
                    fields();
                }
            }
        };
        let last = (vec![Event::Ready(true)], 4000);
        for (events, pause) in case.script.iter().chain([&last]) {
            match style {
                Style::InTurn => apply(events),
                _ => batch(|| apply(events)),
            }
            pass(if case.poll.is_some() {
                *pause.min(&1500)
            } else {
                *pause
            });
            note(Fact::Saw(fields()));
        }
        let told = history.get();
        hook.unmount();
        assert_eq!(app.inspect().counts().tasks, 0, "{case:?}");
        assert!(app.inspect().warnings().is_empty(), "{case:?}");
        told
    })
}

/// Checks `rule` on every case. It returns how often it had something to judge.
fn check(rule: impl Fn(&Case, &History) -> usize) {
    static PLAYED: LazyLock<Vec<(Case, History)>> = LazyLock::new(|| {
        let cases = (0..SEEDS).map(Case::new);
        cases
            .map(|case| (case.clone(), play(&case, Style::InTurn)))
            .collect()
    });
    let mut judged = 0;
    for (case, history) in &*PLAYED {
        let _explain = OnDrop(|| {
            if std::thread::panicking() {
                eprintln!("{case:?}\n{history:?}");
            }
        });
        judged += rule(case, history);
    }
    assert!(judged > 20, "only {judged} cases were in point");
}

fn events(history: &[(u64, Fact)]) -> impl DoubleEndedIterator<Item = Event> {
    history.iter().filter_map(|fact| match fact.1 {
        Fact::Did(event, ..) => Some(event),
        _ => None,
    })
}

fn ending(history: &History) -> Fields {
    match history.last() {
        Some(&(_, Fact::Saw(fields))) => fields,
        _ => unreachable!("each script ends with a look"),
    }
}

/// The place, time and number of each attempt.
fn sends(history: &History) -> Vec<(usize, u64, u32)> {
    let facts = history.iter().enumerate();
    let sends = facts.filter_map(|(place, fact)| match fact.1 {
        Fact::Sent(number, _) => Some((place, fact.0, number)),
        _ => None,
    });
    sends.collect()
}

fn first_sends(history: &History) -> Vec<(usize, u64, u32)> {
    let mut sends = sends(history);
    sends.dedup_by_key(|send| send.2);
    sends
}

/// The place and time at which `number` was asked for, and whether it was then ready.
fn ask_of(number: u32, history: &History) -> (usize, u64, bool) {
    let mut facts = history.iter().enumerate();
    let ask = facts.find_map(|(place, fact)| match fact.1 {
        Fact::Did(Event::Ask, it, is_ready) if it == number => Some((place, fact.0, is_ready)),
        _ => None,
    });
    ask.unwrap()
}

#[test]
fn attempts_go_out_only_while_ready_in_order_and_one_at_a_time() {
    check(|_, history| {
        let (mut is_out, mut last) = (false, 0);
        for (_, fact) in history {
            if let Fact::Sent(number, is_ready) = *fact {
                assert!(is_ready && !is_out && number >= last);
                (is_out, last) = (true, number);
            }
            is_out &= *fact != Fact::Ended;
        }
        sends(history).len()
    });
}

#[test]
fn what_was_asked_for_while_not_ready_goes_out_only_if_it_is_still_the_newest() {
    check(|case, history| {
        let sends = first_sends(history)
            .into_iter()
            .filter(|_| case.is_a_read());
        let late = sends.filter(|send| !ask_of(send.2, history).2);
        let judge = |&(place, _, number): &(usize, u64, u32)| {
            let since = &history[ask_of(number, history).0 + 1..place];
            // A refresh while ready asks for it anew.
            let since = since.split(|it| it.1 == Fact::Did(Event::Refresh, number, true));
            let mut unrenewed = since.take(1).flat_map(events);
            assert!(unrenewed.all(|it| it != Event::Ask), "{number} is old");
        };
        late.inspect(judge).count()
    });
}

#[test]
fn a_read_ends_on_the_outcome_for_the_newest_parameters() {
    check(|case, history| {
        let stops = |it: &Event| matches!(it, Event::Ask | Event::Cancel | Event::Reset);
        if !case.is_a_read() || events(history).rfind(stops) != Some(Event::Ask) {
            return 0;
        }
        let newest = events(history).filter(|it| *it == Event::Ask).count() as u32;
        let newest = newest + u32::from(!case.is_resource);
        let (data, error, loading) = ending(history);
        let since = &history[ask_of(newest, history).0..];
        let keeps_mutation = !case.is_resource && events(since).any(|it| it == Event::Mutate);
        let has_answer = data.is_some_and(|it| it.0 == newest) || keeps_mutation;
        assert!(error.map_or(has_answer, |failed| failed == newest));
        assert!(!loading || case.poll.is_some());
        1
    });
}

#[test]
fn no_answer_lands_across_a_mutation_a_cancel_or_a_reset() {
    check(|_, history| {
        let mut judged = 0;
        for (place, (_, fact)) in history.iter().enumerate() {
            if let Fact::Landed((_, sent)) = *fact {
                let bars = |it| matches!(it, Event::Mutate | Event::Cancel | Event::Reset);
                assert!(!events(&history[sent..place]).any(bars));
                judged += 1;
            }
        }
        judged
    });
}

#[test]
fn an_error_stays_through_polls_until_one_succeeds() {
    check(|case, history| {
        // After this no event comes, and there has been time for all that was asked for.
        let calm = |&(at, _): &(u64, Fact)| at + 1000 > history.last().unwrap().0;
        let facts: Vec<_> = history
            .iter()
            .filter(|it| calm(it))
            .map(|it| it.1)
            .collect();
        let since_success = facts
            .rsplit(|it| matches!(it, Fact::Landed(_)))
            .next()
            .unwrap();
        let failures = since_success
            .iter()
            .filter(|it| **it == Fact::Ended)
            .count();
        let has_failed = case.poll.is_some() && failures > case.retry as usize;
        assert!(!has_failed || ending(history).1.is_some());
        has_failed.into()
    });
}

#[test]
fn debounce_and_throttle_keep_their_distance_unless_flushed() {
    check(|case, history| {
        let sends = first_sends(history);
        let hurries = |it| matches!(it, Event::Flush | Event::Cancel | Event::Reset);
        let mut judged = 0;
        for (at, &(place, time, number)) in sends.iter().enumerate() {
            let (asked, asked_at, _) = ask_of(number, history);
            let before = at.checked_sub(1).map(|at| sends[at]);
            if !events(&history[before.map_or(asked, |it| it.0.min(asked))..place]).any(hurries) {
                assert!(time >= asked_at + case.debounce.unwrap_or(0));
                assert!(before.is_none_or(|it| time >= it.1 + case.throttle.unwrap_or(0)));
                judged += 1;
            }
        }
        judged
    });
}

#[test]
fn a_queue_of_writes_loses_none() {
    check(|case, history| {
        let is_plain = case.debounce.is_none() && case.throttle.is_none();
        if case.is_resource || case.overlap != Overlap::Queue || !is_plain {
            return 0;
        }
        let mut kept = (history.iter().rev()).map_while(|fact| match fact.1 {
            Fact::Did(Event::Cancel | Event::Reset, ..) => None,
            Fact::Did(Event::Ask, number, _) => Some(Some(number)),
            _ => Some(None),
        });
        let sends = sends(history);
        let is_sent = |number: &u32| assert!(sends.iter().any(|it| it.2 == *number));
        kept.by_ref().flatten().inspect(is_sent).count()
    });
}

#[test]
fn a_batch_ends_where_its_calls_in_turn_would_and_reads_inside_it_are_fresh() {
    /// What the server saw, and how it all ended.
    fn outline(history: &History) -> impl PartialEq + std::fmt::Debug {
        let sends: Vec<_> = sends(history).iter().map(|it| (it.1, it.2)).collect();
        let (data, error, loading) = ending(history);
        (
            sends,
            data.map(|it| (it.0, it.1 == usize::MAX)),
            error,
            loading,
        )
    }
    /// What each read gave.
    fn looks(history: &History) -> Vec<(u64, Option<u32>, Option<u32>, bool)> {
        let looks = history.iter().filter_map(|&(at, fact)| match fact {
            Fact::Saw((data, error, loading)) => Some((at, data.map(|it| it.0), error, loading)),
            _ => None,
        });
        looks.collect()
    }
    check(|case, history| {
        assert_eq!(looks(&play(case, Style::Batched)), looks(history));
        assert_eq!(outline(&play(case, Style::BatchedBlind)), outline(history));
        1
    });
}

fn explained(case: &Case) -> History {
    // Shown only if the test fails.
    println!(
        "{:?}",
        Case {
            script: Vec::new(),
            ..case.clone()
        }
    );
    play(case, Style::InTurn)
}

#[test]
fn a_refresh_at_each_failure_never_goes_out_sooner_than_the_backoff() {
    for seed in 0..60 {
        let case = Case {
            failures: 3,
            refreshes_on_error: true,
            poll: None,
            ..Case::without_pause(seed, &[Event::Flush, Event::Ready(true)])
        };
        let history = explained(&case);
        let sends = sends(&history);
        assert!((6..=60).contains(&sends.len()), "{sends:?}");
        // A run that was asked for before the failure does not wait.
        let again = sends.windows(2).filter(|it| it[0].2 == it[1].2);
        for (place, time, _) in again
            .map(|it| it[1])
            .filter(|_| case.overlap != Overlap::Queue)
        {
            let failed = history[..place].iter().rfind(|it| it.1 == Fact::Ended);
            assert!(time >= failed.unwrap().0 + 20, "{sends:?}");
        }
    }
}

#[test]
fn answers_keep_landing_under_refreshes_that_never_pause() {
    for seed in 0..60 {
        let events = [Event::Refresh, Event::Refresh, Event::Refresh, Event::Flush];
        let history = explained(&Case::without_pause(seed, &events[..3 + seed as usize % 2]));
        let busy = history.iter().take_while(|it| it.0 < 1800);
        let facts = Vec::from_iter(busy.map(|it| it.1));
        let spells = Vec::from_iter(facts.split(|it| matches!(it, Fact::Landed(_))));
        assert!(spells.len() > 2);
        for spell in spells {
            assert!(
                spell
                    .iter()
                    .filter(|it| matches!(it, Fact::Sent(..)))
                    .count()
                    <= 4
            );
        }
    }
}

#[test]
fn each_write_goes_out_once_and_in_order_however_the_network_flaps() {
    for seed in 0..20 {
        let events = [
            Event::Ask,
            Event::Reconnect,
            Event::Reconnect,
            Event::Mutate,
        ];
        let history = explained(&Case {
            is_resource: false,
            overlap: Overlap::Queue,
            debounce: None,
            throttle: None,
            poll: None,
            ..Case::without_pause(seed, &events)
        });
        let asks = self::events(&history)
            .filter(|it| *it == Event::Ask)
            .count() as u32;
        let sent = Vec::from_iter(sends(&history).iter().map(|it| it.2));
        assert_eq!(sent, Vec::from_iter(2..2 + asks));
    }
}

#[test]
fn a_long_run_keeps_no_more_memory_than_a_short_one() {
    for case in (0..30).map(Case::new) {
        testing::app().run(|| {
            let (number, ready, luck) =
                (signal(1), signal(true), stored(Rng::with_seed(case.seed)));
            let fetcher = async move |asked: u32| {
                sleep(ms(luck.with_mut(|it| it.u64(..50)))).await;
                luck.with_mut(Rng::bool).then_some((asked, 0)).ok_or(asked)
            };
            let options = options!(ResourceOptions, case, ready, number);
            let resource = use_resource_with(number, fetcher, options);
            let act = controls!(resource, number.update(|n| *n += 1)).0;
            let go_on = |steps| {
                for step in 0..steps {
                    let events = [Event::Ask, Event::Refresh, Event::Mutate, Event::Reconnect];
                    act(*luck.with_mut(|it| it.choice(&events)).unwrap());
                    pass(step % 10);
                }
                // What a queue holds is work to be done, and no leak.
                act(Event::Cancel);
                pass(0);
            };
            go_on(500);
            let kept = allocation_counter::measure(|| (0..3).for_each(|_| go_on(300)));
            assert!(kept.bytes_current < 1_000, "{kept:?} of {case:?}");
        });
    }
}
