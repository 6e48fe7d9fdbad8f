//! A crate that has `composables` only through another.

#![deny(warnings, clippy::pedantic)]

use framework::state::{composable, reactive, store, Reactive};

framework::cell!(use_level, Level, u8);

#[derive(Reactive)]
#[reactive(crate = framework::state)]
pub struct Volume {
    pub percent: u8,
}

#[store(crate = framework::state)]
pub fn use_speaker() -> Speaker {
    let volume = reactive(Volume { percent: 50 });
    framework::state::expose! { percent: u8 = volume.percent, fn mute() = move || volume.percent.set(0) }
}

#[composable(crate = framework::state)]
pub fn use_limit(#[default(10)] low: u8, #[default(90)] high: u8) -> Option<Limit> {
    let span = high.checked_sub(low)?;
    Some(expose! { let span: u8 })
}

#[framework::state::test(crate = framework::state)]
fn the_macros_work_through_a_re_export() {
    use_speaker().mute();
    assert_eq!(use_speaker().percent.get(), 0);
    assert_eq!(
        use_level_with(LevelOptions::new().initial(3)).value.get(),
        3
    );
    assert_eq!(use_limit().unwrap().span, 80);
    assert!(use_limit_with(LimitOptions::new().high(5)).is_none());
}
