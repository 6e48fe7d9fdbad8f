//! `use_infinite` under random calls, against a model of which page is due.

use crate::probe::*;
use composables::{hooks::*, prelude::*, testing};

const PAGES: u32 = 5;

fn page_of(topic: u32, page: u32) -> Vec<u32> {
    (0..(topic + page) % 3)
        .map(|at| topic * 100 + page * 10 + at)
        .collect()
}

#[derive(Default)]
struct Model {
    topic: u32,
    items: Vec<u32>,
    pages: u32,
    is_asked: bool,
    is_refreshing: bool,
    has_failed: bool,
    in_flight: u32,
}

impl Model {
    fn due(&self) -> u32 {
        if self.is_refreshing { 0 } else { self.pages }
    }

    fn ask(&mut self) {
        (self.is_asked, self.has_failed) = (true, false);
    }

    fn answer(&mut self, fails: bool) {
        (self.is_asked, self.has_failed) = (false, fails);
        let is_refresh = std::mem::take(&mut self.is_refreshing);
        if !fails {
            if is_refresh {
                (self.items, self.pages) = (Vec::new(), 0);
            }
            self.items.extend(page_of(self.topic, self.pages));
            self.pages += 1;
        }
    }
}

fn play(seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (topic, luck, model) = (signal(1), stored(rng.fork()), stored(Model::default()));
    model.update(|it| (it.topic, it.is_asked) = (1, true));
    let list = use_infinite(topic, async move |topic, cursor: Option<u32>| {
        let page = cursor.unwrap_or(0);
        model.update(|it| {
            let expected = (it.topic, it.due(), it.is_asked, it.in_flight);
            assert_eq!((topic, page, true, 0), expected, "seed {seed}");
            it.in_flight += 1;
        });
        on_cleanup(move || model.update(|it| it.in_flight -= 1));
        let (delay, fails) = luck.with_mut(|it| (it.u64(0..10), it.u8(0..4) == 0));
        sleep(ms(delay)).await;
        model.update(|it| it.answer(fails));
        let answer = (
            page_of(topic, page),
            Some(page + 1).filter(|it| *it < PAGES),
        );
        if fails { Err(()) } else { Ok(answer) }
    });

    let check = || {
        let flags = (
            list.has_more.get(),
            list.loading.get(),
            list.error.get().is_some(),
        );
        let expected = model.with(|it| {
            (
                it.items.clone(),
                (it.pages < PAGES, it.is_asked, it.has_failed),
            )
        });
        assert_eq!((list.items.get(), flags), expected, "seed {seed}");
    };
    let act = |action| {
        model.update(|it| match action {
            0 => {
                (it.topic, it.pages, it.is_refreshing) = (it.topic + 1, 0, false);
                it.items.clear();
                it.ask();
            }
            1 => (it.is_refreshing, it.is_asked, it.has_failed) = (true, true, false),
            2 => {
                it.items.insert(0, 7);
                if it.is_asked && std::mem::take(&mut it.is_refreshing) {
                    it.is_asked = it.pages == 0;
                }
            }
            _ if it.due() < PAGES => it.ask(),
            _ => {}
        });
        match action {
            0 => topic.update(|it| *it += 1),
            1 => list.refresh(),
            2 => list.mutate(|items| items.insert(0, 7)),
            _ => list.load_more(),
        }
    };
    for _ in 0..100 {
        match rng.u8(0..5) {
            0 | 1 => pass(rng.u64(0..15)),
            2 => batch(|| {
                (0..3).for_each(|_| act(rng.u8(0..24)));
                if rng.bool() {
                    check();
                }
            }),
            _ => act(rng.u8(0..24)),
        }
        check();
    }
    pass(10);
    assert!(!list.loading.get(), "seed {seed}");
}

#[test]
fn no_page_is_skipped_repeated_or_of_another_list() {
    (0..300).for_each(|seed| testing::app().run(|| play(seed)));
}

/// Each page is one item, which names its topic and its number, and takes up to 900 ms.
fn play_with_no_pause(seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (topic, luck, is_down) = (signal(0), stored(rng.fork()), stored(false));
    let (asked, asked_in_vain) = (stored(0), stored(0));
    let list = use_infinite(topic, async move |topic: u32, cursor: Option<u32>| {
        asked.update(|n| *n += 1);
        asked_in_vain.update(|n| *n += 1);
        if is_down.get() {
            return Err(());
        }
        sleep(ms(luck.with_mut(|it| it.u64(..900)))).await;
        asked_in_vain.set(0);
        let page = cursor.unwrap_or(0);
        Ok((vec![(topic, page)], Some(page + 1).filter(|it| *it < PAGES)))
    });
    // The end of the list is always in view.
    whenever(move || !list.loading.get(), move || list.load_more());
    use_interval(ms(rng.u64(50..2_000)), move || list.refresh());

    let mut go_on = |millis: u64| {
        for _ in 0..millis / 50 {
            pass(50);
            if !is_down.get() && rng.u8(..200) == 0 {
                asked_in_vain.set(0);
                topic.update(|it| *it += 1);
            }
            let items = list.items.get();
            let pages = Vec::from_iter((0..items.len() as u32).map(|page| (topic.get(), page)));
            assert_eq!(items, pages, "seed {seed}");
            assert!(is_down.get() || asked_in_vain.get() <= 5, "seed {seed}");
        }
    };
    go_on(30_000);
    let kept = allocation_counter::measure(|| go_on(90_000)).bytes_current;
    assert!(kept < 4_000, "seed {seed} keeps {kept} bytes");

    is_down.set(true);
    go_on(1_000);
    let (before, items) = (asked.get(), list.items.get());
    go_on(60_000);
    assert!(
        asked.get() - before <= 60,
        "seed {seed}: {}",
        asked.get() - before
    );
    assert_eq!(list.items.get(), items, "seed {seed}");
}

#[test]
fn under_refreshes_that_never_pause_pages_keep_coming_and_a_failing_server_is_spared() {
    (0..30).for_each(|seed| testing::app().run(|| play_with_no_pause(seed)));
}
