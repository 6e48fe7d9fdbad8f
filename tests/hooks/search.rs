use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// A search that takes 50 ms, finds its query, and fails for "!".
fn echo() -> (Search<String, char>, Log<String>) {
    let asked = Log::new();
    let search = use_search(ms(100), move |query: String| async move {
        asked.push(query.clone());
        sleep(ms(50)).await;
        if query == "!" {
            Err('!')
        } else {
            Ok(vec![query])
        }
    });
    (search, asked)
}

#[composables::test]
fn an_answer_to_an_old_query_never_shows() {
    let (search, asked) = echo();
    let seen = Log::of(move || (search.results.get().concat(), search.loading.get()));
    search.query.set("a".into());
    pass(120);
    search.query.set(" ab".into());
    pass(1000);
    assert_eq!(asked.take(), ["a", " ab"]);
    assert_eq!(
        seen.take()[1..],
        [(String::new(), true), (" ab".into(), false)]
    );
}

#[composables::test]
fn a_blank_query_clears_everything_at_once_and_asks_nothing() {
    for wait in [10, 120, 200] {
        let (search, asked) = echo();
        search.query.set("a".into());
        pass(200);
        search.query.set("!".into());
        pass(wait);
        asked.take();
        search.query.set(" \t".into());
        search.refresh();
        let seen = Log::of(move || {
            (
                search.results.get(),
                search.error.get(),
                search.loading.get(),
            )
        });
        pass(1000);
        assert_eq!(seen.take(), [(vec![], None, false)]);
        assert!(asked.take().is_empty());
    }
}

#[composables::test]
fn a_failure_keeps_the_results_and_refresh_asks_again_at_once() {
    let (search, asked) = echo();
    for query in ["a", "!"] {
        search.query.set(query.into());
        pass(200);
    }
    assert_eq!(
        (search.results.get().concat(), search.error.get()),
        ("a".into(), Some('!'))
    );
    search.refresh();
    assert_eq!(search.error.get(), None);
    pass(1000);
    assert_eq!(asked.take_times(), [100, 300, 400]);
}

#[composables::test]
fn refresh_in_the_batch_that_sets_the_query_skips_the_delay() {
    let (search, asked) = echo();
    batch(|| {
        search.query.set("a".into());
        search.refresh();
    });
    pass(1000);
    assert_eq!(asked.take_times(), [0]);
}

#[composables::test]
fn a_change_of_the_query_shows_inside_its_batch() {
    let (search, _) = echo();
    for query in ["a", "!"] {
        search.query.set(query.into());
        pass(200);
    }
    batch(|| {
        search.query.set("b".into());
        assert_eq!((search.error.get(), search.loading.get()), (None, true));
        search.query.set(String::new());
        assert_eq!(
            (search.results.get(), search.loading.get()),
            (vec![], false)
        );
    });
}

#[composables::test]
fn a_query_that_is_set_back_after_a_refresh_is_searched_again() {
    let (search, asked) = echo();
    search.query.set("a".into());
    pass(200);
    batch(|| {
        search.query.set(String::new());
        search.refresh();
        search.query.set("a".into());
    });
    assert!(search.results.get().is_empty());
    pass(200);
    assert_eq!(asked.take(), ["a", "a"]);
}

#[composables::test]
fn the_query_may_be_cleared_while_the_results_are_borrowed() {
    let (search, _) = echo();
    search.query.set("a".into());
    pass(200);
    search.results.with(|_| {
        search.query.set(String::new());
        assert!(!search.loading.get());
    });
    assert!(search.results.get().is_empty());
}
