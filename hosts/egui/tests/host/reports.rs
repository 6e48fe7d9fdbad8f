//! The size, pointer, focus and theme.

use composables::hooks::*;
use egui::{Event, Theme, ThemePreference, ViewportId, ViewportInfo, pos2, vec2};

use crate::rig::Rig;

#[test]
fn the_size_and_the_pointer_are_in_points() {
    let mut rig = Rig::new();
    let (size, pointer) = rig.run(|| (use_window_size(), use_mouse_position()));
    assert_eq!((size.width.get(), size.height.get()), (640.0, 900.0));

    rig.root().native_pixels_per_point = Some(2.0);
    rig.harness.set_size(vec2(300.0, 200.0));
    rig.send([Event::PointerMoved(pos2(12.5, 40.0))]);
    rig.send([Event::PointerGone]);
    assert_eq!((size.width.get(), size.height.get()), (300.0, 200.0));
    assert_eq!((pointer.x.get(), pointer.y.get()), (12.5, 40.0));
}

#[test]
fn the_app_has_the_focus_while_any_of_its_windows_does() {
    let mut rig = Rig::new();
    let focused = rig.run(use_window_focus);
    assert!(focused.get());
    rig.harness.input_mut().focused = false;
    rig.send([Event::WindowFocused(false)]);
    assert!(!focused.get());

    let other = ViewportInfo {
        focused: Some(true),
        ..ViewportInfo::default()
    };
    (rig.harness.input_mut().viewports).insert(ViewportId::from_hash_of("other"), other);
    rig.send([]);
    assert!(focused.get());
}

fn with_system(system: Option<Theme>) -> (Rig, DarkMode) {
    let mut rig = Rig::new();
    let theme = rig.run(use_dark_mode);
    rig.harness.ctx.set_theme(ThemePreference::System);
    rig.harness.input_mut().system_theme = system;
    rig.send([]);
    (rig, theme)
}

/// Whether it is dark, on which the hook and egui must agree.
#[track_caller]
fn is_dark(rig: &Rig, theme: DarkMode) -> bool {
    assert_eq!(theme.is_dark.get(), rig.harness.ctx.theme() == Theme::Dark);
    theme.is_dark.get()
}

#[test]
fn the_theme_follows_the_system_until_the_app_chooses() {
    let (mut rig, theme) = with_system(Some(Theme::Light));
    assert!(!is_dark(&rig, theme));
    rig.harness.input_mut().system_theme = Some(Theme::Dark);
    rig.send([]);
    assert!(is_dark(&rig, theme));

    theme.toggle();
    rig.settle();
    assert!(!is_dark(&rig, theme));
    theme.follow_system();
    rig.settle();
    assert!(is_dark(&rig, theme));
}

#[test]
fn where_the_system_does_not_tell_both_take_the_fallback() {
    let (mut rig, theme) = with_system(None);
    assert!(is_dark(&rig, theme));
    (rig.harness.ctx).options_mut(|options| options.fallback_theme = Theme::Light);
    rig.send([]);
    assert!(!is_dark(&rig, theme));
}

#[test]
fn the_hook_follows_the_switch_of_egui() {
    let (mut rig, theme) = with_system(Some(Theme::Light));
    let mut switch = |to| {
        rig.harness.ctx.set_theme(to);
        rig.send([]);
        (is_dark(&rig, theme), theme.choice.get())
    };
    assert_eq!(switch(ThemePreference::Dark), (true, None));
    theme.set(true);
    assert_eq!(switch(ThemePreference::Dark), (true, Some(true)));
    assert_eq!(switch(ThemePreference::Light), (false, Some(false)));
    assert_eq!(switch(ThemePreference::System), (false, None));
}
