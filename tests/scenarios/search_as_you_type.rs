//! Search as you type.

use composables::{hooks::use_search, prelude::*, testing::advance};
use std::time::Duration;

const KEYSTROKE: Duration = Duration::from_millis(100);

#[composables::test]
fn typing_asks_once_for_each_pause_and_shows_only_the_latest_answer() {
    let asked = stored(Vec::new());
    let cities = use_search(3 * KEYSTROKE, async move |query: String| {
        asked.update(|asked| asked.push(query.clone()));
        // The vaguer the query, the slower the answer.
        sleep(Duration::from_secs(if query.len() < 3 { 5 } else { 1 })).await;
        let all = ["Paris", "Parma", "Palermo"].into_iter();
        Ok::<Vec<_>, String>(all.filter(|city| city.starts_with(&query)).collect())
    });
    let type_in = |text: &str| {
        for letter in text.chars() {
            cities.query.update(|query| query.push(letter));
            advance(KEYSTROKE);
        }
    };

    type_in("Pa");
    advance(Duration::from_secs(1));
    type_in("ri");
    assert!(cities.loading.get());
    advance(Duration::from_secs(10));
    assert_eq!(cities.results.get(), ["Paris"]);
    assert!(!cities.loading.get());

    cities.query.set(String::new());
    assert!(cities.results.get().is_empty());
    advance(Duration::from_secs(10));
    assert_eq!(asked.get(), ["Pa", "Pari"]);
}
