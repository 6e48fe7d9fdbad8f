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
