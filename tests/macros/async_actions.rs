//! `async fn` entries.

use composables::Call;
use composables::prelude::*;
use composables::testing::{advance, finish};
use std::num::ParseIntError;
use std::time::Duration;

const SECOND: Duration = Duration::from_secs(1);

#[composable]
fn use_saver() -> Saver {
    let (started, saved) = (signal(0), signal(Vec::new()));
    let prefix = String::from("#");
    let clear = async move || saved.set(Vec::new());
    expose! {
        started: u8,
        saved: Vec<String>,
        async fn save(text: impl Into<String>, wait: u32) -> usize = async move |text, wait| {
            started.update(|n| *n += 1);
            sleep(SECOND * wait).await;
            saved.update(|saved| saved.push(format!("{prefix}{}", text.trim())));
            text.len()
        },
        async fn clear(),
        async fn parse(text: &'static str) -> Result<u8, ParseIntError> = async |text| Ok(text.parse::<u8>()? + 1),
        async fn double(n: u8) -> u8 = |n| std::future::ready(n * 2),
        async fn ask(first: impl AsyncFn(u8) -> u8 + 'static, then: impl FnOnce(u8) -> u8 + 'static) -> u8 =
            async |first, then| then(first(1).await),
        async fn read(value: impl Into<ReadSignal<u8>>) -> u8 = async |value| {
            sleep(SECOND).await;
            value.get()
        },
    }
}

#[composables::test]
fn a_call_starts_at_once_and_goes_on_when_dropped() {
    let saver = use_saver();
    saver.save(String::from(" a ").as_str(), 1);
    assert_eq!((saver.started.get(), saver.saved.with(Vec::len)), (1, 0));
    advance(SECOND);
    assert_eq!(saver.saved.get(), ["#a"]);
    saver.clear();
    assert_eq!(saver.saved.with(Vec::len), 0);
}

#[composables::test]
async fn each_caller_gets_its_own_result() {
    let saver = use_saver();
    let (slow, fast): (Call<usize>, _) = (saver.save("slow", 2), saver.save("up", 1));
    assert_eq!((finish(slow).await, fast.await), (4, 2));
    assert_eq!(saver.saved.get(), ["#up", "#slow"]);
}

#[composables::test]
async fn a_closure_takes_its_types_from_the_entry() {
    let saver = use_saver();
    assert_eq!(saver.parse("1").await, Ok(2));
    assert!(saver.parse("one").await.is_err());
    assert_eq!(saver.double(2).await, 4);
    assert_eq!(saver.ask(async |n| n + 1, |n| n * 10).await, 20);
}

#[composables::test]
async fn a_call_and_its_parameters_outlive_the_caller() {
    let saver = use_saver();
    let mut call = None;
    mount(|| call = Some(saver.read(7))).unmount();
    assert_eq!(finish(call.unwrap()).await, 7);
}

#[composables::test]
async fn a_call_ends_with_the_composable_and_none_starts_after() {
    let page = mount(use_saver);
    let saver = *page;
    let running = saver.save("a", 1).task();
    page.unmount();
    assert_eq!(running.await, Err(Cancelled));
    assert_eq!(saver.read(1).task().await, Err(Cancelled));
}

#[composables::test]
#[should_panic(expected = "action `save`")]
async fn a_cancelled_call_names_its_action() {
    let page = mount(use_saver);
    let call = page.save("a", 1);
    page.unmount();
    call.await;
}

#[store]
fn use_api() -> Api {
    expose! {
        async fn load(id: u32) -> String = async |id| format!("real {id}"),
        async fn ping() = async || {},
    }
}

#[composable(stand_in)]
fn use_fake_api() -> Api {
    expose! { async fn load(id: u32) -> String = async |id| format!("fake {}", id.pow(2)) }
}

#[composables::test]
async fn a_stand_in_replaces_an_async_action(app: &App) {
    app.replace_store(use_api, use_fake_api);
    assert_eq!(use_api().load(3).await, "fake 9");
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Api` leaves out `ping`")]
fn an_async_action_left_out_panics_when_called() {
    use_fake_api().ping();
}

#[composables::test]
async fn an_async_action_takes_twelve_parameters() {
    #[composable]
    fn use_wide() -> Wide {
        expose! {
            #[expect(clippy::too_many_arguments)]
            async fn ends(_: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8, _: u8) -> (u8, u8) =
                async |first, _, _, _, _, _, _, _, _, _, _, last| (first, last),
        }
    }
    assert_eq!(
        use_wide().ends(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12).await,
        (1, 12)
    );
}
