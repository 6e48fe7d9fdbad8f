use composables::hooks::{HostWindow, use_dark_mode};
use composables::prelude::*;

#[composables::test]
fn it_follows_the_system_until_the_user_chooses_and_again_when_told() {
    let (theme, window) = (use_dark_mode(), HostWindow::current());
    let state = || (theme.is_dark.get(), theme.choice.get());
    assert_eq!(state(), (false, None));
    window.set_dark(true);
    assert_eq!(state(), (true, None));

    theme.toggle();
    window.set_dark(false);
    window.set_dark(true);
    assert_eq!(state(), (false, Some(false)));

    theme.follow_system();
    assert_eq!(state(), (true, None));
}

#[composables::test]
fn choosing_what_the_system_shows_is_still_a_choice() {
    let theme = use_dark_mode();
    theme.set(false);
    HostWindow::current().set_dark(true);
    assert!(!theme.is_dark.get());
}

#[composables::test]
fn the_choice_is_shared_and_outlasts_the_component_that_made_it() {
    let (page, settings) = (mount(use_dark_mode), mount(use_dark_mode));
    settings.toggle();
    settings.unmount();
    assert!(page.is_dark.get());
}
