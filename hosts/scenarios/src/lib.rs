//! One small app, and the one list of scenarios that it goes through under every host.
//!
//! A host's tests draw the app with that framework's own widgets, implement [`Screen`] on its real
//! machinery, and call [`scenarios!`]. What to draw:
//!
//! | part | text | buttons |
//! | --- | --- | --- |
//! | The page, from [`use_page`] | `page total: {total};` | `toggle`, `raise step` |
//! | While `shown`, a child from [`use_panel`], given the page's `step` as a prop | `count: {count};`, `panel total: {total};`, `answer: {answer};`, `status: {status};`, `theme: {theme};`, `shortcuts: {shortcuts};`, `outside: {outside};`, `echo: {echo};` and a text box bound to `text` | `increment`, `add`, `save` |
//! | A grandchild for each of the panel's `rows`, from [`use_row`] | `row: {title};` | `remove {key}` |

pub mod list;
mod logic;
mod outside;
mod screen;

pub use logic::*;
pub use screen::Screen;

/// Calls the macro `$test` with the name of each function of [`list`], to make a test of it.
#[macro_export]
macro_rules! scenarios {
    ($test:ident) => {
        $test!(a_counter_counts);
        $test!(a_store_is_shared_and_outlasts_a_component);
        $test!(a_late_resource_shows_by_itself);
        $test!(an_async_action_shows_its_start_and_its_end);
        $test!(a_changing_prop_reaches_the_composable);
        $test!(a_text_box_is_bound_both_ways);
        $test!(a_child_injects_what_its_parent_provides);
        $test!(a_removed_row_is_not_computed_again);
        $test!(a_shortcut_fires_once_and_ends_with_its_component);
        $test!(a_write_from_another_thread_shows_by_itself);
        $test!(an_unmount_cleans_up_and_cancels);
        $test!(a_hundred_remounts_leak_nothing);
        $test!(an_idle_app_does_nothing);
    };
}
